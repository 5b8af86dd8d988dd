"""Time work that goes on in files under a memory limit, beside the same without one.

See docs/memory.md.
"""

from __future__ import annotations

import argparse
import hashlib
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from suite import BUILD, PROGRAM, data_of, print_head, print_row

QUERIES = {
    "Sort all triples": "SELECT * { ?s ?p ?o } ORDER BY ?o ?s ?p",
    "Distinct texts": "SELECT DISTINCT (STR(?o) AS ?t) { ?s ?p ?o FILTER(isLiteral(?o)) }",
    "Distinct terms": "SELECT DISTINCT ?o { ?s ?p ?o }",
    "Group": "SELECT ?s ?p (COUNT(*) AS ?n) (MAX(?o) AS ?m) { ?s ?p ?o } GROUP BY ?s ?p",
}


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    own_mib: float
    """The most that was seen, without mapped files."""


def watched(command: Sequence[str | Path], output: Path) -> Cost:
    with output.open("wb") as file:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, stdout=file)
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max(peak, sum(map(int, re.findall(r"Rss(?:Anon|Shmem):\s+(\d+)", status))))
            time.sleep(0.002)
    if process.returncode != 0:
        raise SystemExit(f"Status {process.returncode}: {' '.join(map(str, command))}")
    return Cost(time.perf_counter() - start, peak / 1024)


def summary(rows: Path, is_ordered: bool) -> tuple[int, int]:
    """The number of lines, and a checksum."""
    count, total, running = 0, 0, hashlib.sha1()
    with rows.open("rb") as lines:
        for line in lines:
            count, total = count + 1, total + hash(line)
            running.update(line if is_ordered else b"")
    return count, total + int(running.hexdigest(), 16)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--memory-limit", default="64M")
    parser.add_argument("--runs", type=int, default=3, help="the quickest counts; default: 3")
    parser.add_argument("--only-load", action="store_true")
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    arguments = parser.parse_args()
    data = data_of("load", arguments.scale) / "data.nt"
    limit = ["--memory-limit", arguments.memory_limit]

    with tempfile.TemporaryDirectory(dir=BUILD / "bench") as folder:
        rows = Path(folder, "rows")

        def perform(query: str | None, flags: list[str]) -> tuple[Cost, tuple[int, int]]:
            store = Path(folder, "limited" if flags else "free")
            words: list[str | Path] = ["load", store, data]
            if query:
                words = ["query", "--store", store, "-e", query]
            costs = []
            for _ in range(arguments.runs):
                if not query:
                    shutil.rmtree(store, ignore_errors=True)
                costs.append(watched([arguments.trivium, *words, *flags], rows))
            if not query:
                count = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p"
                watched([arguments.trivium, "query", "--store", store, "-e", count], rows)
            cost = Cost(min(costs).seconds, max(each.own_mib for each in costs))
            return cost, summary(rows, "ORDER BY" in (query or ""))

        print_head(["Work", "Rows", "s", "MiB", "Limited s", "Limited MiB", "Time ratio"])
        tasks: dict[str, str | None] = {"Load": None, **({} if arguments.only_load else QUERIES)}
        for name, query in tasks.items():
            (free, expected), (limited, actual) = perform(query, []), perform(query, limit)
            if actual != expected:
                raise SystemExit(f"{name}: the rows differ")
            cells = [f"{cost.seconds:.2f} {cost.own_mib:.0f}" for cost in (free, limited)]
            count = f"{expected[0] - 1:,}" if query else ""
            ratio = f"{limited.seconds / free.seconds:.1f}"
            print_row([name, count, *" ".join(cells).split(), ratio])


if __name__ == "__main__":
    main()
