"""What is installed works outside the checkout."""

import re
import shutil
import sys

from conftest import BUILD, ROOT, run

PEOPLE = ROOT / "examples/people/data.ttl"


def output(*command, **options):
    result = run(*command, timeout=3000, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_a_program_finds_the_installed_library(tmp_path):
    prefix = tmp_path / "usr"
    output("cmake", "--install", BUILD, "--prefix", prefix)
    headers = list((prefix / "include").rglob("*.h"))
    included = {name for h in headers for name in re.findall(r"#include (\S+)", h.read_text())}
    assert [name for name in included if not re.fullmatch(r'<\w+>|"trivium/\S+', name)] == []

    source = shutil.copytree(ROOT / "examples/embedding", tmp_path / "source")
    output("cmake", "-S", source, "-B", source, f"-DCMAKE_PREFIX_PATH={prefix}", "-GNinja")
    output("cmake", "--build", source)
    assert "Dev knows http://example.org/Eli\n" in output(source / "friends", PEOPLE, "Dev")


def test_a_wheel_runs_the_example_of_the_readme(tmp_path):
    scripts = tmp_path / "venv/bin"
    output(sys.executable, "-m", "venv", scripts.parent)
    # With the flags of the main build, the compiler's cache has nearly all of it.
    werror = re.search(r"TRIVIUM_WERROR:BOOL=(\w+)", (BUILD / "CMakeCache.txt").read_text())[1]
    flag = f"cmake.define.TRIVIUM_WERROR={werror}"
    output(scripts / "pip", "wheel", ROOT, "--wheel-dir", tmp_path, "--config-settings", flag)
    (wheel,) = tmp_path.glob("trivium-*.whl")
    output(scripts / "pip", "install", f"{wheel}[pandas]")

    shutil.copytree(PEOPLE.parent, tmp_path / "examples/people")
    shutil.copy(ROOT / "README.md", tmp_path)
    shown = output(scripts / "python", "-m", "doctest", "-v", "README.md", cwd=tmp_path)
    assert re.search(r"\b[1-9]\d* passed", shown)
    assert list(scripts.parent.glob("lib/*/site-packages/trivium/_core.pyi"))
    output(scripts / "trivium", "compile", "-e", "ASK { :Ada :knows+ :Eli }", "-o", tmp_path / "q")
    assert output(tmp_path / "q", "-d", PEOPLE) == "true\n"
