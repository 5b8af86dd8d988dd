"""A cube of three dimensions over a million facts, beside the same in SQL. See docs/cubes.md."""

from __future__ import annotations

import argparse
import json
import random
import sys
import tempfile
import time
from pathlib import Path

import duckdb
from engines import Trivium, measure, query_seconds
from suite import BUILD, PROGRAM, print_head, print_row

EX = "http://example.org/"
# How many values each property of a sale has.
PROPERTIES = {"shop": 50, "product": 100, "month": 12, "amount": 1000}
NUMERIC = ("month", "amount")

CUBE = f"""PREFIX : <{EX}>
SCHEMA {{
  NODE ?x a :Sale {{ ?x a :Sale }}
  {" ".join(f"EDGE ?x :{name} ?y {{ ?x :{name} ?y }}" for name in PROPERTIES)}
}}
FACTS ?x {{ ?x a :Sale }}
BY ?shop {{ ?x :shop ?shop }}
BY ?product {{ ?x :product ?product }}
BY ?month {{ ?x :month ?month }}
MEASURE SUM(?a) AS ?total {{ ?x :amount ?a }}
"""
# The tables are sets, so the cube needs no DISTINCT.
SQL = """
SELECT shop.o, product.o, month.o, coalesce(sum(amount.o), 0)
FROM sale JOIN shop USING (s) JOIN product USING (s) JOIN month USING (s) LEFT JOIN amount USING (s)
GROUP BY ALL
"""

Cells = list[tuple[int, ...]]


def generate(folder: Path, facts: int) -> None:
    """One sale in twenty has a second product, and one in twenty no amount."""
    rng = random.Random(1)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "data.nt").open("w") as triples:
        kind = f"<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{EX}Sale>"
        triples.writelines(f"<{EX}sale{sale}> {kind} .\n" for sale in range(facts))
        (folder / "sale.tsv").write_text("".join(f"{sale}\t0\n" for sale in range(facts)))
        for name, size in PROPERTIES.items():
            unusual = {"product": 2, "amount": 0}.get(name, 1)
            pairs = [
                (sale, value)
                for sale in range(facts)
                for value in rng.sample(range(size), unusual if rng.random() < 0.05 else 1)
            ]
            (folder / f"{name}.tsv").write_text("".join(f"{s}\t{o}\n" for s, o in pairs))
            integer = '"{}"^^<http://www.w3.org/2001/XMLSchema#integer>'
            term = integer if name in NUMERIC else f"<{EX}{name}/{{}}>"
            triples.writelines(f"<{EX}sale{s}> <{EX}{name}> {term.format(o)} .\n" for s, o in pairs)
    (folder / "complete").touch()


def run_trivium(program: Path, data: Path, threads: int) -> tuple[float, float, Cells]:
    """The seconds of the query and of the whole process, both with writing the cells."""
    store = Trivium(program).store_of(data)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "cells.csv"
        flags = ["--threads", str(threads), "--stats", "-o", str(output)]
        start = time.perf_counter()
        _, errors, _ = measure([program, "query", "--store", store, "-e", CUBE, *flags])
        seconds = time.perf_counter() - start
        lines = output.read_text().splitlines()[1:]
    cells = [tuple(int(cell.rsplit("/")[-1]) for cell in line.split(",")) for line in lines]
    return query_seconds(json.loads(errors.splitlines()[-1])), seconds, sorted(cells)


def run_duckdb(data: Path, threads: int) -> tuple[float, Cells]:
    """The seconds of the query alone, on tables in memory and into another one."""
    database = duckdb.connect(config={"threads": threads, "preserve_insertion_order": False})
    for name in ("sale", *PROPERTIES):
        database.execute(
            f"CREATE TABLE {name} AS FROM read_csv(?, delim = '\t', header = false, columns = ?)",
            [str(data / f"{name}.tsv"), dict.fromkeys("so", "INTEGER")],
        )
    start = time.perf_counter()
    database.execute(f"CREATE TABLE cells AS {SQL}")
    seconds = time.perf_counter() - start
    return seconds, sorted(database.execute("FROM cells").fetchall())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    parser.add_argument("--facts", type=int, default=1_000_000)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    data = BUILD / "bench" / f"cube-{arguments.facts}"
    if not (data / "complete").exists():
        generate(data, arguments.facts)
    ours, process, our_cells = run_trivium(arguments.trivium, data, arguments.threads)
    theirs, their_cells = run_duckdb(data, arguments.threads)
    print_head(["Facts", "Cells", "Trivium s", "Process s", "DuckDB s", "Ratio"])
    figures = [f"{seconds:.3f}" for seconds in (ours, process, theirs)]
    print_row([f"{arguments.facts:,}", f"{len(our_cells):,}", *figures, f"{theirs / ours:.2f}"])
    agree = our_cells == their_cells
    print("\nThe answers agree." if agree else "\nThe answers differ.")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
