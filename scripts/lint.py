"""Run clang-format, clang-tidy, ruff and mypy over the project. Any finding fails.

clang-tidy spends most of its time in system headers. So it gets several files of a folder as one,
and a file that passed is remembered by a hash of all that it includes.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "trivium" / "tidy"
FILES_AT_ONCE = 8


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


@dataclass(frozen=True)
class Source:
    path: str
    command: tuple[str, ...]
    """The compiler and its flags."""
    stamp: Path
    """Exists once it has passed."""


def source_of(entry: dict[str, str]) -> Source:
    words = shlex.split(entry["command"])
    command = words[: words.index("-o")]
    rule = subprocess.check_output([*command, "-MM", entry["file"]], cwd=BUILD, text=True)
    digest = hashlib.sha256(" ".join(command).replace(str(ROOT), "").encode())
    for path in [str(ROOT / ".clang-tidy"), *shlex.split(rule.replace("\\\n", " "))[1:]]:
        digest.update((BUILD / path).read_bytes())
    return Source(entry["file"], tuple(command), PASSED / digest.hexdigest())


def are_tidy(batch: Sequence[Source]) -> bool:
    """Files whose private names clash are checked apart."""
    compiler, *flags = batch[0].command
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", dir=BUILD) as whole:
        whole.writelines(f'#include "{each.path}"  // NOLINT\n' for each in batch)
        whole.flush()
        trial = [compiler, *flags, "-Werror", "-fsyntax-only", whole.name]
        if len(batch) > 1 and subprocess.run(trial, capture_output=True, check=False).returncode:
            half = len(batch) // 2
            return are_tidy(batch[:half]) & are_tidy(batch[half:])
        command = ["clang-tidy-19", "--quiet", whole.name, "--", *flags]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    for each in batch:
        each.stamp.touch()
    return True


def batches_of(sources: Iterable[Source]) -> list[list[Source]]:
    alike: dict[object, list[Source]] = {}
    for each in sources:
        if not each.stamp.exists():
            alike.setdefault((os.path.dirname(each.path), each.command), []).append(each)
    return [
        group[start : start + FILES_AT_ONCE]
        for group in alike.values()
        for start in range(0, len(group), FILES_AT_ONCE)
    ]


def all_are_tidy(only: list[Path]) -> bool:
    PASSED.mkdir(parents=True, exist_ok=True)
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    entries = {str(Path(entry["file"]).resolve()): entry for entry in commands}
    sources = [
        path
        for path in project_files(".cpp")
        if not only or any(Path(path).is_relative_to(each.resolve()) for each in only)
    ]
    unbuilt = [path for path in sources if path not in entries]
    for path in unbuilt:
        print(f"{path}: no target compiles this file")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        built = pool.map(source_of, [entries[path] for path in sources if path in entries])
        results = list(pool.map(are_tidy, batches_of(built)))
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
