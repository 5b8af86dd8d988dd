"""Time loading into a store, beside pyoxigraph's bulk_load. See docs/store.md."""

from __future__ import annotations

import argparse
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from engines import measure
from suite import BUILD, data_of

BULK_LOAD = """
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=pyoxigraph.RdfFormat.N_TRIPLES)
store.flush()
"""
LOAD_RUNS = 5
SMALL_RUNS = 21


def timed(command: Sequence[str | Path]) -> tuple[float, float]:
    """Return the seconds of the whole process, and its peak memory in MiB."""
    start = time.perf_counter()
    _, _, peak = measure(command)
    return time.perf_counter() - start, peak


def median_load(trivium: Path, store: Path, data: Path) -> tuple[float, float]:
    """Load into a new store each time, and leave the last one."""
    runs = []
    for _ in range(LOAD_RUNS):
        shutil.rmtree(store, ignore_errors=True)
        runs.append(timed([trivium, "load", store, data]))
    print("Trivium's loads:", ", ".join(f"{seconds:.2f} s" for seconds, _ in runs), flush=True)
    return statistics.median_low(runs)


def print_load(name: str, seconds: float, peak_mib: float, store: Path, triples: int) -> None:
    stored = sum(path.stat().st_size for path in store.rglob("*"))
    print(
        f"{name}: {seconds:.2f} s, {triples / seconds / 1e6:.2f} million triples/s; "
        f"bytes a triple: {peak_mib * 2**20 / triples:.0f} at the peak, "
        f"{stored / triples:.0f} on disk",
        flush=True,
    )


def print_median(name: str, commands: Sequence[Sequence[str | Path]]) -> None:
    median = statistics.median(timed(command)[0] for command in commands)
    print(f"{name}: {1000 * median:.1f} ms, the median of {len(commands)} processes", flush=True)


def time_small_requests(trivium: Path, store: Path, data: Path) -> None:
    with data.open(encoding="utf-8") as lines:
        subject, predicate, _ = lines.readline().split(maxsplit=2)
    for name, pattern in ("one predicate", predicate), ("all predicates", "?p"):
        query = f"SELECT * {{ {subject} {pattern} ?o }}"
        command: list[str | Path] = [trivium, "query", "--store", store, "-e", query]
        print_median(f"One subject, {name}", [command] * SMALL_RUNS)
    inserts = [f"INSERT DATA {{ {subject} {predicate} <x:{run}> }}" for run in range(SMALL_RUNS)]
    print_median(
        "Inserting one triple, with its syncs",
        [[trivium, "update", store, "-e", insert] for insert in inserts],
    )


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="1 is 5 million triples")
    parser.add_argument("--data", type=Path, help="an N-Triples file, in place of the workload")
    parser.add_argument("--no-peers", action="store_true", help="run Trivium alone")
    parser.add_argument("--trivium", type=Path, default=BUILD / "bin" / "trivium")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    data = arguments.data or data_of("load", arguments.scale) / "data.nt"
    # Counting also brings the file into the page cache, for both engines alike.
    with data.open("rb") as file:
        triples = sum(piece.count(b"\n") for piece in iter(lambda: file.read(1 << 20), b""))
    print(f"{triples:,} triples, {data.stat().st_size / 1e6:,.0f} MB", flush=True)

    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        ours, theirs = Path(scratch) / "trivium", Path(scratch) / "oxigraph"
        seconds, peak = median_load(arguments.trivium, ours, data)
        print_load("Trivium", seconds, peak, ours, triples)
        time_small_requests(arguments.trivium, ours, data)
        if not arguments.no_peers:
            their_seconds, peak = timed([sys.executable, "-c", BULK_LOAD, theirs, data])
            print_load("pyoxigraph", their_seconds, peak, theirs, triples)
            print(f"Trivium is {their_seconds / seconds:.1f} times as fast")


if __name__ == "__main__":
    main()
