"""How Trivium's time and memory follow the size of the data, and the number of threads."""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from engines import Run, Trivium, measure
from suite import GROUPS, PROGRAM, data_of, print_head, print_row, queries_of


def main() -> None:
    generated = [name for name in GROUPS["recursion"] + GROUPS["joins"] if "wordnet" not in name]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=generated)
    parser.add_argument("--scale", type=float, default=10)
    parser.add_argument("--runs", type=int, default=3, help="the best one counts; default: 3")
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    arguments = parser.parse_args()
    trivium = Trivium(arguments.trivium)

    def best(name: str, scale: float, threads: int) -> Run:
        query, data = [queries_of(name) / "query.rq"], data_of(name, scale)
        runs = (trivium.answer(query, data, threads) for _ in range(arguments.runs))
        return min(runs, key=lambda run: run.seconds)

    def serial_share(name: str) -> float:
        store = trivium.store_of(data_of(name, arguments.scale))
        flags = ["--analyze", "--format", "json", "--threads", "2", "--store", str(store)]
        output, _, _ = measure([trivium.program, "explain", queries_of(name) / "query.rq", *flags])
        analysis = json.loads(output)
        return float(analysis["serial_s"] / analysis["run_s"])

    print_head(
        [
            "Workload",
            "Answer grows",
            "Time grows",
            "Memory grows",
            "s",
            "MiB",
            "One thread s",
            "Speed-up",
            "Serial",
            "64 threads: time",
            "Memory",
        ]
    )
    for name in arguments.workloads:
        small, large = best(name, 1, 2), best(name, arguments.scale, 2)
        alone = best(name, arguments.scale, 1)
        crowded = best(name, arguments.scale, 64)
        if len({alone.answer, large.answer, crowded.answer}) > 1:
            raise SystemExit(f"The answers to {name} differ with the number of threads")
        growth = (
            sum(large.answer) / sum(small.answer),
            large.seconds / small.seconds,
            large.peak_mib / small.peak_mib,
        )
        figures = [
            f"{large.seconds:.2f}",
            f"{large.peak_mib:.0f}",
            f"{alone.seconds:.2f}",
            f"{alone.seconds / large.seconds:.2f}",
            f"{serial_share(name):.1%}",
            f"{crowded.seconds / large.seconds:.1f}",
            f"{crowded.peak_mib / large.peak_mib:.1f}",
        ]
        print_row([name, *(f"{each:.1f}" for each in growth), *figures])


if __name__ == "__main__":
    main()
