"""Run the workloads on Trivium, DuckDB and, if it is on PATH, Soufflé. See docs/performance.md."""

from __future__ import annotations

import argparse
import statistics
import sys
from pathlib import Path

import everyday_queries
from chart import bar_chart
from engines import DuckDb, Engine, Run, Souffle, Trivium
from suite import BUILD, GROUPS, NAMES, PROGRAM, data_of, print_head, print_row, queries_of

# A run this long hardly varies, and is not repeated.
LONG_RUN_SECONDS = 4
EVERYDAY = "everyday"


def runs_of(engine: Engine, workload: Path, data: Path, threads: int, count: int) -> list[Run]:
    runs: list[Run] = []
    while len(runs) < count and (run := engine.run(workload, data, threads)):
        runs.append(run)
        if run.seconds > LONG_RUN_SECONDS:
            break
    return runs


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "workloads", nargs="*", help=f"default: all of {', '.join(NAMES)}, {EVERYDAY}"
    )
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--runs", type=int, default=3, help="the best one counts; default: 3")
    parser.add_argument("--no-peers", action="store_true", help="run Trivium alone")
    parser.add_argument(
        "--list", action="store_true", help="write the rows of the recursive workloads, not count"
    )
    parser.add_argument(
        "--against", type=Path, help="another build of Trivium, to take the place of the peers"
    )
    parser.add_argument("--chart", type=Path, help="draw the ratios in this SVG file")
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    arguments = parser.parse_args()
    for unknown in set(arguments.workloads) - {*NAMES, EVERYDAY}:
        parser.error(f"there is no workload {unknown}")
    has_duckdb = not arguments.against and not arguments.no_peers
    if EVERYDAY in arguments.workloads and not has_duckdb:
        parser.error(f"{EVERYDAY} runs only beside DuckDB")
    usual = [*NAMES, EVERYDAY] if has_duckdb else NAMES
    arguments.workloads = arguments.workloads or (GROUPS["recursion"] if arguments.list else usual)
    return arguments


def main() -> int:
    arguments = parse_arguments()
    engines: list[Engine] = [Trivium(arguments.trivium, lists=arguments.list)]
    if arguments.against:
        engines.append(Trivium(arguments.against, "Other", arguments.list))
    elif not arguments.no_peers:
        souffle = Souffle.on_path(BUILD / "bench" / "souffle", arguments.list)
        if not souffle:
            print("Soufflé is not on PATH, and is left out.")
        engines += [*filter(None, [souffle]), DuckDb(lists=arguments.list)]
    versions = ", ".join(f"{engine.name} {engine.version()}" for engine in engines)
    print(f"{versions}; {arguments.threads} threads, scale {arguments.scale:g}\n")
    headers = [f"{engine.name} {unit}" for unit in ("s", "MiB") for engine in engines]
    counted = [name for name in arguments.workloads if name != EVERYDAY]
    if counted:
        print_head(["Workload", "Ratio", *headers])

    ratios, disagreements = {}, []
    for name in counted:
        data = data_of(name, arguments.scale, arguments.seed)
        runs = [
            runs_of(each, queries_of(name), data, arguments.threads, arguments.runs)
            for each in engines
        ]
        if len({run.answer for each in runs for run in each}) > 1:
            answers = {
                e.name: [run.answer for run in each] for e, each in zip(engines, runs, strict=True)
            }
            disagreements.append(f"The answers to {name} differ: {answers}")
        seconds = [min((run.seconds for run in each), default=0) for each in runs]
        peaks = [min((run.peak_mib for run in each), default=0) for each in runs]
        ratio = min(filter(None, seconds[1:]), default=0) / seconds[0]
        if ratio:
            ratios[name] = ratio
        figures = [
            (ratio, ".2f" if arguments.against else ".1f"),
            *((s, ".3f") for s in seconds),
            *((m, ".0f") for m in peaks),
        ]
        print_row([name, *(format(figure, form) if figure else "-" for figure, form in figures)])

    print()
    groups = {
        group: {name: ratios[name] for name in names if name in ratios}
        for group, names in GROUPS.items()
    }
    groups = {group: each for group, each in groups.items() if each}
    for group, each in groups.items():
        print(f"Geometric mean for {group}: {statistics.geometric_mean(each.values()):.3g}")
    if EVERYDAY in arguments.workloads:
        print()
        data = data_of("load", arguments.scale, arguments.seed)
        outcomes = everyday_queries.compare(
            Trivium(arguments.trivium), data, arguments.threads, arguments.runs
        )
        ratios[EVERYDAY] = statistics.geometric_mean(each.ratio for each in outcomes.values())
        print(f"\nGeometric mean for {EVERYDAY}: {ratios[EVERYDAY]:.3g}")
        disagreements += [
            f"The rows of {name} differ." for name, each in outcomes.items() if not each.agrees
        ]
    if arguments.chart and groups:
        arguments.chart.write_text(bar_chart(groups), encoding="utf-8")
    print("\n".join(disagreements) or ("All answers agree." if ratios else ""))
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
