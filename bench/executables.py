"""Compile each workload, and run it beside the JIT's optimised tier. See docs/executables.md."""

from __future__ import annotations

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from engines import Trivium
from suite import BUILD, GROUPS, PROGRAM, data_of, print_head, print_row, queries_of


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def best_run(*command: str | Path) -> tuple[float, bytes]:
    """Its CPU seconds and its output."""
    runs = []
    for _ in range(2):
        before = cpu_seconds_of_children()
        output = subprocess.check_output([*command, "--threads", "1"])
        runs.append((cpu_seconds_of_children() - before, output))
    return min(runs)


def measure(trivium: Path, name: str, folder: Path) -> bool:
    """Prints a row, and returns whether the answers agree."""
    query, store = queries_of(name) / "query.rq", Trivium(trivium).store_of(data_of(name))
    informed, blind = folder / "informed", folder / "blind"
    subprocess.run([trivium, "compile", query, "-o", blind], check=True)
    start = time.perf_counter()
    subprocess.run([trivium, "compile", "--store", store, query, "-o", informed], check=True)
    figures = [time.perf_counter() - start, informed.stat().st_size / 1e6]
    runs = [
        best_run(trivium, "query", "--store", store, query, "--jit", "optimized"),
        best_run(informed, "--store", store),
        best_run(blind, "--store", store),
    ]
    figures += [seconds for seconds, _ in runs]
    print_row([name, *(f"{figure:.2f}" for figure in figures)])
    return len({output for _, output in runs}) == 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    trivium = parser.parse_args().trivium
    print_head(["Workload", "Compiling s", "Size MB", "JIT s", "With sample s", "Without s"])
    agree = True
    for name in GROUPS["recursion"] + GROUPS["joins"]:
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:
            agree &= measure(trivium, name, Path(folder))
    print("\nAll answers agree." if agree else "\nSome answers differ.")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
