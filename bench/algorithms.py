"""The procedures of examples/algorithms, beside the same passes in DuckDB. See docs/sparqal.md."""

from __future__ import annotations

import argparse
import json
import math
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import algorithms_sql as sql
import citations
import duckdb
from engines import Trivium, measure
from suite import BENCH, BUILD, PROGRAM, print_head, print_row

EXAMPLES = BENCH.parent / "examples" / "algorithms"


@dataclass(frozen=True)
class Algorithm:
    in_sql: Callable[[duckdb.DuckDBPyConnection, int], int]
    # Sums the result up in SPARQL and in SQL, so that neither engine spends its time on printing.
    summary: str
    sql_summary: str


ALGORITHMS = {
    "bfs": Algorithm(sql.bfs, "SUM(?depth)", "sum(value)"),
    "sssp": Algorithm(sql.sssp, "SUM(?distance)", "sum(value)"),
    "wcc": Algorithm(sql.wcc, "COUNT(DISTINCT ?component)", "count(DISTINCT value)"),
    "pagerank": Algorithm(sql.pagerank, "SUM(?rank * ?rank)", "sum(value * value)"),
}


def procedure(name: str) -> str:
    summary = f"(COUNT(*) AS ?n) ({ALGORITHMS[name].summary} AS ?sum)"
    return re.sub(
        r"RETURN\((\w+)\)",
        rf"LET summary = (SELECT {summary} {{ QVALUES(\1) }}); RETURN(summary)",
        (EXAMPLES / f"{name}.sparqal").read_text(),
    )


def run_trivium(command: list[str | Path], text: str) -> tuple[list[float], float, float]:
    """The summary, the seconds of the whole process, and its peak MiB without the mapped store."""
    start = time.perf_counter()
    output, errors, _ = measure([*command, "-e", text, "--stats", "--format", "csv"])
    seconds = time.perf_counter() - start
    stats = json.loads(errors.splitlines()[-1])
    summary = [float(cell) for cell in output.split()[1].split(",")]
    return summary, seconds, stats["peak_mib"] - stats["mapped_mib"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(ALGORITHMS))
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    data = BUILD / "bench" / f"citations-{arguments.scale:g}"
    database = duckdb.connect(
        config={"threads": arguments.threads, "preserve_insertion_order": False}
    )
    database.execute("SET enable_progress_bar = false")
    source = citations.create_tables(database, arguments.scale)
    if not (data / "complete").exists():
        citations.write_triples(database, data)
    store = Trivium(arguments.trivium).store_of(data)
    command = [arguments.trivium, "query", "--store", store, "--threads", str(arguments.threads)]
    for name, iri in citations.parameters(source).items():
        command += ["--param", f"{name}=<{iri}>"]

    all_agree = True
    print_head(["Algorithm", "Nodes", "Passes", "Trivium s", "DuckDB s", "Ratio", "Trivium MiB"])
    for name in arguments.names:
        ours, seconds, mib = run_trivium(command, procedure(name))
        start = time.perf_counter()
        passes = ALGORITHMS[name].in_sql(database, source)
        query = f"SELECT count(*), {ALGORITHMS[name].sql_summary} FROM result"
        theirs = database.execute(query).fetchall()[0]
        peer = time.perf_counter() - start
        figures = [f"{seconds:.2f}", f"{peer:.2f}", f"{peer / seconds:.1f}", f"{mib:.0f}"]
        print_row([name, f"{theirs[0]:,}", str(passes), *figures])
        if not all(map(math.isclose, ours, theirs)):
            print(f"The answers differ: {ours} and {theirs}")
            all_agree = False
    if "pagerank" in arguments.names:
        mib = run_trivium(command, procedure("pagerank").replace("TIMES 10", "TIMES 50"))[2]
        print(f"\nWith 50 passes, PageRank's peak is {mib:.0f} MiB.")
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
