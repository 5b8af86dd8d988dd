"""What is installed works outside the checkout."""

import re
import shutil
import subprocess
import sys
import urllib.parse
import urllib.request

import pytest
from conftest import BUILD, ROOT, run

PEOPLE = ROOT / "examples/people/data.ttl"
CACHE = (BUILD / "CMakeCache.txt").read_text()
COMPILER = re.search(r"^CMAKE_CXX_COMPILER:\w+=(.*)", CACHE, re.MULTILINE)[1]

pytestmark = pytest.mark.uninstrumented


def output(*command, **options):
    result = run(*command, timeout=3000, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def check_commands(trivium, folder):
    query = "ASK { :Ada :knows+ :Eli }"
    assert output(trivium, "query", "-d", PEOPLE, "-e", query, cwd=folder) == "true\n"
    assert output(trivium, "repl", "-d", PEOPLE, input=query, cwd=folder) == "true\n"
    output(trivium, "compile", "-e", query, "-o", "ask", cwd=folder)
    assert output(folder / "ask", "-d", PEOPLE) == "true\n"
    command = [trivium, "serve", "-d", PEOPLE, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=folder) as server:
        try:
            url = re.search(r"http://127\S+", server.stderr.readline())[0]
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with opener.open(f"{url}sparql?query={urllib.parse.quote(query)}") as answer:
                assert b"true" in answer.read()
        finally:
            server.terminate()


def test_a_program_finds_the_installed_library(tmp_path):
    prefix = tmp_path / "usr"
    output("cmake", "--install", BUILD, "--prefix", prefix)
    headers = list((prefix / "include").rglob("*.h"))
    included = {name for h in headers for name in re.findall(r"#include (\S+)", h.read_text())}
    assert [name for name in included if not re.fullmatch(r'<\w+>|"trivium/\S+', name)] == []

    source = shutil.copytree(ROOT / "examples/embedding", tmp_path / "source")
    defines = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_COMPILER={COMPILER}"]
    output("cmake", "-S", source, "-B", source, *defines, "-GNinja")
    output("cmake", "--build", source)
    assert "Dev knows http://example.org/Eli\n" in output(source / "friends", PEOPLE, "Dev")
    check_commands(prefix / "bin/trivium", tmp_path)


def test_a_wheel_runs_the_example_of_the_readme(tmp_path):
    scripts = tmp_path / "venv/bin"
    output(sys.executable, "-m", "venv", scripts.parent)
    # With the flags of the main build, the compiler's cache has nearly all of it.
    werror = re.search(r"TRIVIUM_WERROR:BOOL=(\w+)", CACHE)[1]
    defines = [f"TRIVIUM_WERROR={werror}", f"CMAKE_CXX_COMPILER={COMPILER}"]
    settings = [f"--config-settings=cmake.define.{each}" for each in defines]
    output(scripts / "pip", "wheel", ROOT, "--wheel-dir", tmp_path, *settings)
    (wheel,) = tmp_path.glob("trivium-*.whl")
    output(scripts / "pip", "install", f"{wheel}[pandas]")

    shutil.copytree(PEOPLE.parent, tmp_path / "examples/people")
    shutil.copy(ROOT / "README.md", tmp_path)
    shown = output(scripts / "python", "-m", "doctest", "-v", "README.md", cwd=tmp_path)
    assert re.search(r"\b[1-9]\d* passed", shown)
    assert list(scripts.parent.glob("lib/*/site-packages/trivium/_core.pyi"))
    check_commands(scripts / "trivium", tmp_path)
