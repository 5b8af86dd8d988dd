"""Run clang-format, clang-tidy, ruff and mypy over the project. Any finding fails.

clang-tidy spends most of its time in system headers. So it gets a folder at a time, as the compiler
does, and one that passed is remembered by a hash of all that it includes.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "trivium" / "tidy"


def project_files(*endings: str) -> list[str]:
    found = []
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "build"))]
        found += [os.path.join(folder, name) for name in names if name.endswith(endings)]
    return sorted(found)


def succeeds(*command: str) -> bool:
    return subprocess.run(command, cwd=ROOT, check=False).returncode == 0


def python_tool(*arguments: str) -> bool:
    return succeeds(sys.executable, "-m", *arguments)


def sources_in(unit: str) -> list[str]:
    """A file of ours, or those that cmake/Folders.cmake has made one unit of."""
    path = Path(unit).resolve()
    if path.is_relative_to(BUILD.resolve() / "folders"):
        return [str(ROOT / name) for name in re.findall(r'#include "(.+)"', path.read_text())]
    return [] if path.is_relative_to(BUILD.resolve()) else [str(path)]


def stamp_of(unit: str, command: list[str]) -> Path:
    """Exists once the unit has passed."""
    rule = subprocess.check_output([*command, "-MM", unit], cwd=BUILD, text=True)
    digest = hashlib.sha256(" ".join(command).replace(str(ROOT), "").encode())
    for path in [str(ROOT / ".clang-tidy"), *shlex.split(rule.replace("\\\n", " "))[1:]]:
        digest.update((BUILD / path).read_bytes())
    return PASSED / digest.hexdigest()


def is_tidy(entry: dict[str, str]) -> bool:
    words = shlex.split(entry["command"])
    command = words[: words.index("-o")]
    stamp = stamp_of(entry["file"], command)
    if stamp.exists():
        return True
    tidy = ["clang-tidy-19", "--quiet", entry["file"], "--", *command[1:]]
    result = subprocess.run(tidy, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def all_are_tidy(only: list[Path]) -> bool:
    PASSED.mkdir(parents=True, exist_ok=True)
    wanted = {
        path
        for path in project_files(".cpp")
        if not only or any(Path(path).is_relative_to(each.resolve()) for each in only)
    }
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    entries = [entry for entry in commands if wanted.intersection(sources_in(entry["file"]))]
    unbuilt = wanted.difference(*(sources_in(entry["file"]) for entry in entries))
    for path in sorted(unbuilt):
        print(f"{path}: no target compiles this file")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(is_tidy, entries))
    return all(results) and not unbuilt


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--format", action="store_true", help="only format the files, in place")
    parser.add_argument("only", nargs="*", type=Path, help="run clang-tidy on these paths alone")
    arguments = parser.parse_args()
    cpp = project_files(".cpp", ".h")
    if arguments.format:
        return 0 if succeeds("clang-format-19", "-i", *cpp) and python_tool("ruff", "format") else 1

    typed = [path for path in project_files(".py") if not Path(path).is_relative_to(ROOT / "tests")]
    results = {
        "clang-format": succeeds("clang-format-19", "--dry-run", "--Werror", *cpp),
        "ruff format": python_tool("ruff", "format", "--check"),
        "ruff check": python_tool("ruff", "check"),
        "mypy": python_tool("mypy", *typed),
        "clang-tidy": all_are_tidy(arguments.only),
    }
    for tool, passed in results.items():
        print(f"{tool}: {'passed' if passed else 'FAILED'}")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
