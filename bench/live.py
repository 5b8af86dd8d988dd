"""Small queries and small changes from Python, and rules that stay current. See docs/live.md."""

from __future__ import annotations

import argparse
import functools
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pyoxigraph
import universities
from suite import data_of, print_head, print_row

import trivium

EDGE = "<http://example.org/edge>"
CLOSURE = """PREFIX : <http://example.org/>
RULE { ?a :path ?b } WHERE { ?a :edge ?b }
RULE { ?a :path ?c } WHERE { ?a :path ?b . ?b :edge ?c }"""
PATHS = """.decl edge, path(a: symbol, b: symbol) .input edge .output path
path(a, b) :- edge(a, b); path(a, c), edge(c, b)."""
AXIOMS = """PREFIX owl: <http://www.w3.org/2002/07/owl#>
:subOrganizationOf a owl:TransitiveProperty .
:member owl:inverseOf :memberOf . :hasAlumnus owl:inverseOf :degreeFrom .
:emailAddress a owl:InverseFunctionalProperty .
:Student owl:intersectionOf (:Person [ owl:onProperty :takesCourse ; owl:someValuesFrom :Course ]) .
:Chair owl:intersectionOf (:Person [ owl:onProperty :headOf ; owl:someValuesFrom :Department ]) .
"""
Step = Callable[[], object]


def seconds_of(step: Step) -> float:
    start = time.perf_counter()
    step()
    return time.perf_counter() - start


def random_graph(edges: int, degree: int) -> str:
    rng, nodes = random.Random(1), edges // degree
    return "".join(
        f"<e:{a}> <e:p> <e:{b}> .\n" for a in range(nodes) for b in rng.sample(range(nodes), degree)
    )


def two_steps(node: int) -> str:
    return f"SELECT ?x {{ <e:{node}> <e:p> ?y . ?y <e:p> ?x }}"


def compare_lookups() -> None:
    print_head(["Rows of a look-up", "Trivium µs", "pyoxigraph µs", "Ratio"])
    for degree in 1, 2, 4, 8:
        text, nodes = random_graph(400_000, degree), 400_000 // degree
        ours, theirs = trivium.open(text=text, format="nt"), pyoxigraph.Store()
        theirs.bulk_load(text, pyoxigraph.RdfFormat.N_TRIPLES)
        askers: list[Callable[[str], Any]] = [ours.query, theirs.query]
        times: list[list[float]] = [[], []]
        for batch in range(20):
            queries = [two_steps(node) for node in random.Random(batch).sample(range(nodes), 250)]
            answers = []
            for ask, own in zip(askers, times, strict=True):
                start = time.perf_counter()
                answers.append([sorted(row[0].value for row in ask(each)) for each in queries])
                own.append((time.perf_counter() - start) / len(queries) * 1e6)
            if answers[0] != answers[1]:
                raise SystemExit("The rows differ.")
        mine, other = map(statistics.median, times)
        print_row([str(degree**2), f"{mine:.0f}", f"{other:.0f}", f"{other / mine:.2f}"])


def insert_and_ask(database: trivium.Database, node: int) -> None:
    database.update(f"INSERT DATA {{ <e:new{node}> <e:p> <e:{node}> }}")
    if len(database.query(f"SELECT ?x {{ <e:new{node}> <e:p> ?y . ?y <e:p> ?x }}")) != 8:
        raise SystemExit("The query has missed the change.")


def time_inserts(folder: Path) -> None:
    print_head(["Insert and look-up, ms", "In memory", "Mean", "In a store", "Mean"])
    for edges in 800_000, 8_000_000:
        (file := folder / "edges.nt").write_text(random_graph(edges, 8))
        cells = [f"{edges:,} edges"]
        for database in trivium.open(file), trivium.open_store(folder / str(edges)).load(file):
            times = [
                1000 * seconds_of(functools.partial(insert_and_ask, database, node))
                for node in range(500)
            ]
            cells += [f"{statistics.median(times):.2f}", f"{statistics.mean(times):.2f}"]
        print_row(cells)


def time_operations() -> None:
    database = trivium.open(text=random_graph(3_000_000, 8), format="nt")
    request = " ; ".join(
        f"DELETE {{ <e:{n}> <e:p> ?o }} INSERT {{ ?o <e:p> <e:{n}> }} WHERE {{ <e:{n}> <e:p> ?o }}"
        for n in range(500)
    )
    seconds = seconds_of(lambda: database.update(request))
    print(f"500 operations with WHERE on 3,000,000 triples: {seconds:.2f} s")


def report_changes(name: str, derive_all: float, steps: Iterable[Step]) -> None:
    times = [seconds_of(step) for step in steps]
    median = statistics.median(times)
    print_row(
        [
            name,
            f"{derive_all:.2f}",
            f"{1000 * median:.2f}",
            f"1/{derive_all / median:.0f}",
            f"{max(times) / derive_all:.2f}",
        ]
    )


def time_kept(name: str, database: trivium.Database, keep: Step, triples: list[str]) -> None:
    """Deletes each triple, and puts it back."""
    size = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
    derive_all, before = seconds_of(keep), database.query(size).fetchall()
    updates = [f"{verb} DATA {{ {triple} }}" for triple in triples for verb in ("DELETE", "INSERT")]
    report_changes(name, derive_all, [functools.partial(database.update, each) for each in updates])
    if database.query(size).fetchall() != before:
        raise SystemExit("The changes have not cancelled out.")


def time_rules(folder: Path) -> None:
    print_head(["Change of one triple", "All, s", "Median, ms", "Share", "Worst share"])
    graph, rng = data_of("tc-deep") / "data.nt", random.Random(1)
    lines = graph.read_text().splitlines()
    edges = rng.sample(lines, 50)
    for place, database in (
        ("memory", trivium.open(graph)),
        ("store", trivium.open_store(folder / "closure").load(graph)),
    ):
        time_kept(f"tc-deep, {place}", database, functools.partial(database.keep, CLOSURE), edges)

    start = time.perf_counter()
    live = trivium.Datalog(PATHS).live({"edge": [line.split()[::2] for line in lines]})
    steps: list[Step] = []
    for facts in ({"edge": [edge.split()[::2]]} for edge in edges):
        steps += [
            functools.partial(live.change, remove=facts),
            functools.partial(live.change, add=facts),
        ]
    report_changes("tc-deep, Datalog", time.perf_counter() - start, steps)

    universities.write(file := folder / "universities.ttl", 3_000_000)
    file.write_text(file.read_text() + AXIOMS)
    plain = trivium.open(file)
    rows = plain.query(
        "SELECT * { ?s ?p ?o FILTER (isIRI(?s) && !isBLANK(?o)"
        " && STRSTARTS(MD5(CONCAT(STR(?s), STR(?o))), '000')) }"
    )
    triples = [" ".join(map(str, row)) for row in rng.sample(sorted(rows, key=str), 50)]
    triples += [":GraduateCourse rdfs:subClassOf :Course", ":member owl:inverseOf :memberOf"]
    for place, database in (
        ("memory", plain),
        ("store", trivium.open_store(folder / "owl").load(file)),
    ):
        time_kept(
            f"OWL 2 RL, {place}",
            database,
            functools.partial(database.keep, entail="owl2-rl"),
            triples,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["lookups", "inserts", "operations", "rules"])
    with tempfile.TemporaryDirectory() as scratch:
        parts: dict[str, Step] = {
            "lookups": compare_lookups,
            "inserts": lambda: time_inserts(Path(scratch)),
            "operations": time_operations,
            "rules": lambda: time_rules(Path(scratch)),
        }
        for name in parser.parse_args().parts:
            parts[name]()
            print()


if __name__ == "__main__":
    main()
