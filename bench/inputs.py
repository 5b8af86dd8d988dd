"""Loading the same edges from tables and from RDF, and joins on the parts of triple terms."""

from __future__ import annotations

import random
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas
from suite import BUILD, PROGRAM, print_head, print_row

import trivium

EDGES, NODES, FRAME_ROWS, RUNS = 1_000_000, 200_000, 265_000, 5
FOLDER = BUILD / "bench" / "inputs"
PREFIX = "PREFIX : <urn:table:>\n"
INTEGER = "<http://www.w3.org/2001/XMLSchema#integer>"

FILES = {
    "table.csv": ("package,needs,size\n", "p{0},p{1},{2}\n"),
    "table.nt": (
        "",
        "<urn:table:p{0}> <urn:table:needs> <urn:table:p{1}> .\n"
        f'<urn:table:p{{0}}> <urn:table:size> "{{2}}"^^{INTEGER} .\n',
    ),
    "edges.ttl": (PREFIX, ":p{0} :needs :p{1} .\n"),
    "annotated.ttl": (PREFIX, ":p{0} :needs :p{1} {{| :w {2} |}} .\n"),
    "plain.ttl": (PREFIX, ":p{0} :needs :p{1} . [] :s :p{0} ; :p :needs ; :o :p{1} ; :w {2} .\n"),
}
# Each lists edges, by their two ends and their weight.
JOINS = {
    "The edges of one node": [(":p7", "?b", "?w")],
    "All edges": [("?a", "?b", "?w")],
    "All paths of two edges": [("?a", "?b", "?v"), ("?b", "?c", "?w")],
}
EDGE_PATTERNS = {
    "annotated": "<< {} :needs {} >> :w {} .",
    "plain": "[] :s {} ; :p :needs ; :o {} ; :w {} .",
}


def medians(*works: Callable[[], object]) -> list[str]:
    """They take turns, so that a change in the machine's speed meets all."""

    def seconds(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    rounds = [list(map(seconds, works)) for _ in range(RUNS)]
    return [f"{statistics.median(each):.2f}" for each in zip(*rounds, strict=True)]


def run(*words: str | Path) -> None:
    subprocess.run([PROGRAM, *words], check=True, stdout=subprocess.DEVNULL)


def load(name: str, *flags: str) -> None:
    store = FOLDER / f"{name}.db"
    shutil.rmtree(store, ignore_errors=True)
    run("load", "--quiet", store, FOLDER / name, *flags)


def ask(form: str, edges: list[tuple[str, str, str]]) -> None:
    pattern = " ".join(EDGE_PATTERNS[form].format(*edge) for edge in edges)
    run(
        "query",
        "--store",
        FOLDER / f"{form}.ttl.db",
        "-e",
        f"SELECT (SUM(?w) AS ?n) {{ {pattern} }}",
    )


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    draw = random.Random(1).randrange
    edges = [(draw(NODES), draw(NODES), draw(1000)) for _ in range(EDGES)]
    for name, (head, line) in FILES.items():
        (FOLDER / name).write_text(head + "".join(line.format(*edge) for edge in edges))

    table = pandas.read_csv(FOLDER / "table.csv", nrows=FRAME_ROWS, usecols=["package", "needs"])
    ends = "urn:table:" + table
    triples = pandas.DataFrame({"s": ends["package"], "p": "urn:table:needs", "o": ends["needs"]})
    loads: dict[str, Callable[[], object]] = {
        "`load`, of CSV": partial(load, "table.csv", "--subject=package", "--node=needs"),
        "`load`, of the same triples in N-Triples": partial(load, "table.nt"),
        "Python, the edges alone in Turtle": partial(trivium.open, FOLDER / "edges.ttl"),
        f"Python, {FRAME_ROWS:,} of them as a pandas table": partial(
            trivium.open, table, subject="package", node="needs"
        ),
        "Python, those as a pandas frame of triples": partial(trivium.open, triples),
    }
    print_head(["", "s"])
    for row in zip(loads, medians(*loads.values()), strict=True):
        print_row(list(row))

    for form in EDGE_PATTERNS:
        load(f"{form}.ttl")
    print_head(["The sum of weights over", "Annotations s", "Plain triples s"])
    for name, joined in JOINS.items():
        print_row([name, *medians(*(partial(ask, form, joined) for form in EDGE_PATTERNS))])
    shutil.rmtree(FOLDER)


if __name__ == "__main__":
    main()
