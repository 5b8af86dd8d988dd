"""Ask for one closure in many ways, of graphs of many shapes. See docs/performance.md."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from engines import Run, Trivium
from suite import PROGRAM, SHAPES, data_of, print_head, print_row

PREFIX = "PREFIX : <http://example.org/>\n"
COUNT = "SELECT (COUNT(*) AS ?n) "


def recursive(step: str) -> str:
    rule = f"CONSTRUCT {{ ?x :r ?y }} WHERE {{ {{ ?x :edge ?y }} UNION {{ {step} }} }}"
    return f"WITH RECURSIVE :t AS {{ {rule} }} {COUNT} {{ GRAPH :t {{ ?x :r ?y }} }}"


def grouped(column: str) -> str:
    groups = f"SELECT (COUNT(*) AS ?each) {{ ?x :edge+ ?y }} GROUP BY {column}"
    return f"SELECT (SUM(?each) AS ?n) {{ {groups} }}"


def trial(direction: str) -> str:
    edges = "edges = SELECT s, p, o FROM E FILTER p = edge;"
    return f"{edges} SELECT s1, p1, o2 FROM edges ON o1 = s2 USING {direction}"


# Each of these counts the pairs.
COUNTING = {
    "path": COUNT + "{ ?x :edge+ ?y }",
    "inverse path": COUNT + "{ ?y ^:edge+ ?x }",
    "sequence with a star": COUNT + "{ SELECT DISTINCT ?x ?y { ?x :edge/:edge* ?y } }",
    "star with a sequence": COUNT + "{ SELECT DISTINCT ?x ?y { ?x :edge*/:edge ?y } }",
    "alternative": COUNT + "{ ?x (:edge|:edge)+ ?y }",
    "left-linear": recursive("GRAPH :t { ?x :r ?z } ?z :edge ?y"),
    "right-linear": recursive("?x :edge ?z GRAPH :t { ?z :r ?y }"),
    "doubling": recursive("GRAPH :t { ?x :r ?z . ?z :r ?y }"),
    "filter in the step": recursive("GRAPH :t { ?x :r ?z } ?z :edge ?y FILTER(isIRI(?y))"),
    "filtered doubling": recursive("GRAPH :t { ?x :r ?z . ?z :r ?y } FILTER(isIRI(?z))"),
    "grouped by source": grouped("?x"),
    "grouped by target": grouped("?y"),
    "RDFPath": "* :/edge(+) .triple() .count()",
}
# TriAL-QL cannot count, so each of these writes triples.
LISTING = {
    "SPARQL, listed": "SELECT ?s (:edge AS ?p) ?o { ?s :edge+ ?o }",
    "RDFPath, listed": "* :/edge(+) .triple()",
    "TriAL-QL right, listed": trial("right"),
    "TriAL-QL left, listed": trial("left"),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=["tc-dense", "tc-deep", "tc-ladder", *SHAPES])
    parser.add_argument("--runs", type=int, default=3, help="the best one counts; default: 3")
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    arguments = parser.parse_args()
    trivium = Trivium(arguments.trivium)
    folders = [data_of(graph) for graph in arguments.graphs]

    def best(query: list[str], data: Path) -> Run:
        runs = (trivium.answer(query, data, threads=2) for _ in range(arguments.runs))
        return min(runs, key=lambda run: run.seconds)

    print_head(["Milliseconds", *arguments.graphs])
    answers = set()
    for queries, flags in ((COUNTING, []), (LISTING, ["-o", "/dev/null"])):
        rows = []
        for name, text in queries.items():
            runs = [best(["-e", PREFIX + text, *flags], data) for data in folders]
            answers.add(tuple(run.answer for run in runs))
            rows.append([run.seconds for run in runs])
            print_row([name, *(f"{1000 * seconds:.0f}" for seconds in rows[-1])])
        spreads = (max(column) / min(column) for column in zip(*rows, strict=True))
        print_row(["**slowest to fastest**", *(f"{spread:.1f}" for spread in spreads)])
    print("\nAll answers agree." if len(answers) == 1 else f"\nThe answers differ: {answers}")
    return 0 if len(answers) == 1 else 1


if __name__ == "__main__":
    sys.exit(main())
