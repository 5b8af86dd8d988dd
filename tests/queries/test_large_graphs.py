"""Graphs large enough for morsels, threads, growing tables and the swap of tiers, in every mode."""

import random
from collections import Counter, defaultdict

import pytest

MODES = [
    "",
    "--threads 1 --reduce on",
    "--threads 4 --jit fast --fixpoint rounds",
    "--threads 3 --jit optimized --fixpoint search --reduce off",
    "--threads 2 --fixpoint lanes",
]
NODES = 3000
DICE = random.Random(7)
# Downhill within blocks, so that closures are large but not everything.
EDGES = {
    (a, a - 1 - int(DICE.random() ** 3 * (a % 300)))
    for a in range(NODES)
    for _ in range(4)
    if a % 300
}
LINKS = {(int(DICE.random() ** 2 * NODES), DICE.randrange(NODES)) for _ in range(30_000)}


def successors(pairs):
    table = defaultdict(set)
    for a, b in pairs:
        table[a].add(b)
    return table


def closure():
    reached = successors(EDGES)
    for node in range(NODES):
        reached[node] |= {far for near in reached[node] for far in reached[near]}
    return [(a, b) for a, ends in reached.items() for b in ends]


CLOSURE = closure()
OUT = successors(LINKS)
REACHES = set(CLOSURE)
DOUBLING = """WITH RECURSIVE :t AS { CONSTRUCT { ?x :r ?y } WHERE { { ?x :edge ?y } UNION
              { GRAPH :t { ?x :r ?z . ?z :r ?y } ?z :id ?i FILTER(?i >= 0 && ?i < 600) } } }"""
QUERIES = {
    "SELECT ?i (COUNT(*) AS ?n) { ?x :edge+ ?y . ?y :id ?i } GROUP BY ?i": lambda: Counter(
        b for _, b in CLOSURE
    ).items(),
    "SELECT ?i ?j { [:id ?i] :edge+/:id ?j } ORDER BY DESC(?j) ?i LIMIT 5000": lambda: sorted(
        CLOSURE, key=lambda pair: (-pair[1], pair[0])
    )[:5000],
    "SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?a ?c { ?b :link ?a, ?c } }": lambda: [
        (len({(a, c) for ends in OUT.values() for a in ends for c in ends}),)
    ],
    "SELECT (COUNT(*) AS ?n) { ?a :link ?b, ?c . ?b :link ?c }": lambda: [
        (sum(len(OUT[a] & OUT[b]) for a, b in LINKS),)
    ],
    "SELECT (COUNT(*) AS ?n) { ?a :link ?b . ?a :edge+ ?b }": lambda: [(len(LINKS & REACHES),)],
    "SELECT (SUM(?i) AS ?n) { ?a :link/:link/:link/:id ?i FILTER(?i < 5) }": lambda: [
        (sum(d for _, b in LINKS for c in OUT[b] for d in OUT[c] & {1, 2, 3, 4}),)
    ],
    "SELECT (COUNT(*) AS ?n) { SELECT * { ?x :edge+ ?y } OFFSET 1000 LIMIT 100000 }": lambda: [
        (100_000,)
    ],
    DOUBLING + "SELECT (COUNT(*) AS ?n) { GRAPH :t { ?x :r ?y } }": lambda: [
        (len({(a, b) for a, b in CLOSURE if a < 600} | EDGES),)
    ],
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    lines = ["@prefix : <http://e/> ."]
    lines += [f":n{a} :edge :n{b} ." for a, b in EDGES]
    lines += [f":n{a} :link :n{b} ." for a, b in LINKS]
    lines += [f":n{a} :id {a} ." for a in range(NODES)]
    path = tmp_path_factory.mktemp("large") / "data.ttl"
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize("query", QUERIES, ids=range(len(QUERIES)))
def test_every_mode_gives_the_answer(trivium, data, query):
    expected = list(QUERIES[query]())
    for mode in MODES:
        text = trivium.output("query", "-d", data, "-e", query, "--format", "csv", *mode.split())
        rows = [tuple(map(int, line.split(","))) for line in text.split()[1:]]
        assert rows == expected if "ORDER BY" in query else sorted(rows) == sorted(expected), mode


def test_no_stack_grows_with_a_list_of_a_million_items(trivium):
    data = "<x:a> <x:items> (" + " ".join(map(str, range(1_000_000))) + ") ."
    query = "SELECT (COUNT(?item) AS ?n) { <x:a> <x:items>/rdf:rest*/rdf:first ?item }"
    result = trivium.output("query", "-d", "-", "-e", query, "--format", "csv", input=data)
    assert result.split() == ["n", "1000000"]
