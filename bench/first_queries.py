"""Time the queries that everyone tries first, on stores of two sizes. See docs/store.md."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from load import timed
from suite import PROGRAM, print_head, print_row

QUERIES = [
    "SELECT * { ?s ?p ?o } LIMIT 10",
    "DESCRIBE :s7",
    'SELECT * { ?s :name "n7" ; ?p ?v }',
    "SELECT * { GRAPH ?g { :s7 ?p ?o } }",
    "SELECT * { GRAPH ?g { :s7 :name ?o } }",
    "SELECT * { GRAPH ?g { ?s ?p :s7 } }",
    "SELECT * { GRAPH ?g { ?s ?p ?o } } LIMIT 10",
]
PREDICATES, LINKS, IN_EACH_GRAPH = 50, 9, 3


def quads(triples: int, graphs: int) -> Iterator[str]:
    """Each subject has a name and some links, and the first ones a small graph of their own."""
    subjects = max(1, (triples - IN_EACH_GRAPH * graphs) // (LINKS + 1))
    for number in range(subjects):
        subject = f"<x:s{number}>"
        facts = [f'{subject} <x:name> "n{number}"']
        for link in range(LINKS):
            target = (number * (2 * link + 3) + link) % subjects
            facts.append(f"{subject} <x:p{(number + link) % PREDICATES}> <x:s{target}>")
        yield "".join(f"{fact} .\n" for fact in facts)
        if number < graphs:
            yield "".join(f"{fact} <x:g{number}> .\n" for fact in facts[:IN_EACH_GRAPH])


def store_of(trivium: Path, folder: Path, triples: int, graphs: int) -> Path:
    store, data = folder / f"{triples}.db", folder / "data.nq"
    with data.open("w", encoding="utf-8") as file:
        file.writelines(quads(triples, graphs))
    subprocess.run([trivium, "load", store, data], check=True)
    data.unlink()
    return store


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--triples", type=int, nargs="+", default=[3_000_000, 30_000_000], help="of each store")
    add("--graphs", type=int, default=100_000, help="named graphs in each store")
    add("--runs", type=int, default=11, help="processes, of which the median counts")
    add("--trivium", type=Path, default=PROGRAM, help="the program")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        stores = [
            store_of(arguments.trivium, Path(folder), triples, arguments.graphs)
            for triples in arguments.triples
        ]
        print_head(["Triples", *(f"{triples:,}" for triples in arguments.triples)])
        for query in QUERIES:
            cells = []
            for store in stores:
                command = [arguments.trivium, "query", "--store", store, "--prefix", ":=x:"]
                runs = [timed([*command, "-e", query]) for _ in range(arguments.runs)]
                seconds, peak = (statistics.median(column) for column in zip(*runs, strict=True))
                cells.append(f"{1000 * seconds:.0f} ms, {peak:.0f} MiB")
            print_row([f"`{query}`", *cells])


if __name__ == "__main__":
    main()
