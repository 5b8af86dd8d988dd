"""How Trivium's time and memory follow the size of the data, and the number of threads."""

from __future__ import annotations

import argparse
from pathlib import Path

from engines import Run, Trivium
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
        ]
    )
    for name in arguments.workloads:
        small, large = best(name, 1, 2), best(name, arguments.scale, 2)
        alone = best(name, arguments.scale, 1)
        if alone.answer != large.answer:
            raise SystemExit(f"The answers to {name} differ: {alone.answer} and {large.answer}")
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
        ]
        print_row([name, *(f"{each:.1f}" for each in growth), *figures])


if __name__ == "__main__":
    main()
