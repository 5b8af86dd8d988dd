"""Time the queries of bench/everyday beside DuckDB. See docs/performance.md."""

from __future__ import annotations

import csv
import json
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

import duckdb
from engines import Trivium, measure
from suite import BENCH, print_head, print_row

FOLDER = BENCH / "everyday"
PREFIXES = (
    "PREFIX : <http://example.org/ontology/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>"
    " PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
)
# Added to both times, so that no tiny query decides the mean.
SHIFT_SECONDS = 0.010


@dataclass(frozen=True)
class Outcome:
    ratio: float
    agrees: bool


def tables_of(data: Path, threads: int) -> duckdb.DuckDBPyConnection:
    """DuckDB, with the data's typed tables in its memory."""
    saved, draft = data / "tables.duckdb", data / "draft.duckdb"
    if not saved.exists():
        draft.unlink(missing_ok=True)
        with duckdb.connect(draft) as connection:
            script = (FOLDER / "tables.sql").read_text()
            connection.execute(script.replace("$data", quoted(data / "data.nt")))
        draft.rename(saved)
    connection = duckdb.connect(config={"threads": threads})
    connection.execute(f"ATTACH {quoted(saved)} AS saved (READ_ONLY)")
    connection.execute("COPY FROM DATABASE saved TO memory; DETACH saved")
    return connection


def quoted(path: Path) -> str:
    return "'" + str(path).replace("'", "''") + "'"


def by_value(cell: str) -> str:
    try:
        return f"{float(cell) + 0.0:.8g}"
    except ValueError:
        return cell


def rows_in(text: str, is_ordered: bool) -> list[list[str]]:
    rows = [[by_value(cell) for cell in row] for row in csv.reader(text.splitlines(True))][1:]
    return rows if is_ordered else sorted(rows)


def compare(trivium: Trivium, data: Path, threads: int, runs: int) -> dict[str, Outcome]:
    """Print a row for each query."""
    peer = tables_of(data, threads)
    flags = ["--store", str(trivium.store_of(data)), "--threads", str(threads), "--stats"]
    outcomes = {}
    print_head(["Query", "Ratio", "Trivium s", "DuckDB s"])
    for name, query in tomllib.loads((FOLDER / "queries.toml").read_text()).items():
        theirs, ours = [], []
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "duckdb.csv")
            for _ in range(runs):
                start = time.perf_counter()
                peer.execute(f"COPY ({query['sql']}) TO {quoted(out)} (FORMAT csv, HEADER)")
                theirs.append(time.perf_counter() - start)
                command = ["query", "-e", PREFIXES + query["sparql"], "--format", "csv", *flags]
                output, errors, _ = measure([trivium.program, *command])
                stats = json.loads(errors.splitlines()[-1])
                ours.append(stats["plan_s"] + stats["compile_s"] + stats["run_s"])
            is_ordered = "ORDER BY" in query["sparql"]
            agrees = rows_in(output, is_ordered) == rows_in(out.read_text(), is_ordered)
        ratio = (min(theirs) + SHIFT_SECONDS) / (min(ours) + SHIFT_SECONDS)
        outcomes[name] = Outcome(ratio, agrees)
        print_row([name, f"{ratio:.2f}", f"{min(ours):.3f}", f"{min(theirs):.3f}"])
    return outcomes
