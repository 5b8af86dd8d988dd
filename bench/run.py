"""Run the workloads on Trivium, DuckDB and, if it is on PATH, Soufflé. See docs/performance.md."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
from pathlib import Path

from engines import DuckDb, Engine, Run, Souffle, Trivium

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"
WORKLOADS = BENCH / "workloads"
# A run this long hardly varies, and is not repeated.
LONG_RUN_SECONDS = 10


def data_for(workload: Path, scale: float, seed: int) -> Path:
    """A workload is named after its data, unless a file `data` in it names other data."""
    link = workload / "data"
    name = link.read_text().strip() if link.exists() else workload.name
    folder = BUILD / "bench" / f"{name}-{scale:g}-{seed}"
    if not (folder / "complete").exists():
        flags = ["--out", str(folder), "--scale", str(scale), "--seed", str(seed)]
        subprocess.run([sys.executable, BENCH / "generate.py", name, *flags], check=True)
        (folder / "complete").touch()
    return folder


def runs_of(engine: Engine, workload: Path, data: Path, threads: int, count: int) -> list[Run]:
    runs: list[Run] = []
    while len(runs) < count and (run := engine.run(workload, data, threads)):
        runs.append(run)
        if run.seconds > LONG_RUN_SECONDS:
            break
    return runs


def print_row(cells: list[str]) -> None:
    print(f"| {cells[0]:<26} |", " | ".join(f"{cell:>11}" for cell in cells[1:]), "|", flush=True)


def parse_arguments() -> argparse.Namespace:
    names = sorted(path.name for path in WORKLOADS.iterdir())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"default: all of {', '.join(names)}")
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--runs", type=int, default=2, help="the best one counts; default: 2")
    parser.add_argument("--no-peers", action="store_true", help="run Trivium alone")
    parser.add_argument("--trivium", type=Path, default=BUILD / "bin" / "trivium")
    arguments = parser.parse_args()
    for unknown in set(arguments.workloads) - set(names):
        parser.error(f"there is no workload {unknown}")
    arguments.workloads = arguments.workloads or names
    return arguments


def main() -> int:
    arguments = parse_arguments()
    engines: list[Engine] = [Trivium(arguments.trivium)]
    if not arguments.no_peers:
        souffle = Souffle.on_path(BUILD / "bench" / "souffle")
        if not souffle:
            print("Soufflé is not on PATH, and is left out.")
        engines += [souffle, DuckDb()] if souffle else [DuckDb()]
    versions = ", ".join(f"{engine.name} {engine.version()}" for engine in engines)
    print(f"{versions}; {arguments.threads} threads, scale {arguments.scale:g}\n")
    headers = [f"{engine.name} {unit}" for unit in ("s", "MiB") for engine in engines]
    print_row(["Workload", "Ratio", *headers])
    print_row(["---", *["--:"] * (len(headers) + 1)])

    ratios, disagreements = [], []
    for name in arguments.workloads:
        workload = WORKLOADS / name
        data = data_for(workload, arguments.scale, arguments.seed)
        runs = [
            runs_of(each, workload, data, arguments.threads, arguments.runs) for each in engines
        ]
        if len({run.answer for each in runs for run in each}) > 1:
            answers = {
                e.name: [run.answer for run in each] for e, each in zip(engines, runs, strict=True)
            }
            disagreements.append(f"The answers to {name} differ: {answers}")
        seconds = [min((run.seconds for run in each), default=0) for each in runs]
        peaks = [min((run.peak_mib for run in each), default=0) for each in runs]
        ratio = min(filter(None, seconds[1:]), default=0) / seconds[0]
        ratios += [ratio] if ratio else []
        figures = [(ratio, ".1f"), *((s, ".3f") for s in seconds), *((m, ".0f") for m in peaks)]
        print_row([name, *(format(figure, form) if figure else "-" for figure, form in figures)])

    if ratios:
        print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.1f}")
    print("\n".join(disagreements) or ("All answers agree." if ratios else ""))
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
