"""Patterns with a variable predicate or graph, on enough triples that they are not sorted."""

import collections
import random

import pytest
from executables import AsExecutable

NODES = 60_000
PREFIX = ("--prefix", ":=x:")


@pytest.fixture(scope="module")
def stored(trivium, tmp_path_factory):
    """A store, and the triples of its default graph and of its named graphs alike."""
    rng = random.Random(1)
    triples = {
        (f"<x:{rng.randrange(NODES)}>", f"<x:p{rng.choice((0, 0, 0, 1, 2))}>", f"<x:{number}>")
        for number in (rng.randrange(NODES) for _ in range(240_000))
    } | {("<x:7>", "<x:mark>", "<x:9>"), ("<x:7>", "<x:p0>", "<x:7>")}
    folder = tmp_path_factory.mktemp("open")

    def quads(some):
        return "".join(f"{s} {p} {o} .\n{s} {p} {o} <x:g{len(s) % 2}> .\n" for s, p, o in some)

    (folder / "data.nq").write_text(quads(triples))
    trivium.output("load", folder / "store", folder / "data.nq")
    # The changes stay in a segment of their own.
    gone, new = sorted(triples)[1000], ("<x:7>", "<x:p1>", "<x:new>")
    changes = [
        f"{verb} DATA {{ {text} GRAPH <x:g{len(each[0]) % 2}> {{ {text} }} }}"
        for verb, each in (("DELETE", gone), ("INSERT", new))
        for text in [" ".join(each)]
    ]
    trivium.output("update", folder / "store", "-e", " ; ".join(changes))
    return folder / "store", triples - {gone} | {new}


def counted(names):
    integer = '"{}"^^<http://www.w3.org/2001/XMLSchema#integer>'
    return [(name, integer.format(n)) for name, n in collections.Counter(names).items()]


QUERIES = [
    ("SELECT ?s ?p ?o { ?s ?p ?o }", lambda data: data),
    ("SELECT ?s ?p { ?s ?p ?s }", lambda data: [(s, p) for s, p, o in data if s == o]),
    ("SELECT DISTINCT ?p { ?s ?p ?o }", lambda data: {(p,) for _, p, _ in data}),
    (
        "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
        lambda data: counted(t[1] for t in data),
    ),
    ("SELECT ?s ?p ?o { ?s :mark [] ; ?p ?o }", lambda data: [t for t in data if t[0] == "<x:7>"]),
    (
        "SELECT ?s ?p ?o { [] :mark ?o . ?s ?p ?o }",
        lambda data: [t for t in data if t[2] == "<x:9>"],
    ),
    (
        "SELECT ?s ?p ?o { :7 ?p :9 . ?s ?p ?o }",
        lambda data: [t for t in data if t[1] == "<x:mark>"],
    ),
    (
        "SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }",
        lambda data: [(s, p, o, f"<x:g{len(s) % 2}>") for s, p, o in data],
    ),
]


def rows_of(result):
    assert result.returncode == 0, result.stderr
    return sorted(tuple(line.split("\t")) for line in result.stdout.splitlines()[1:])


@pytest.mark.parametrize(("query", "expected"), QUERIES)
def test_they_are_read_where_they_lie(trivium, stored, query, expected):
    store, triples = stored
    arguments = ("--store", store, *PREFIX, "-e", query)
    assert rows_of(trivium.run("query", *arguments)) == sorted(expected(triples))
    decisions = trivium.output("explain", *arguments, "--stage", "decisions")
    if "COUNT(*)" in query:
        assert "read sizes" in decisions
    else:
        assert "as they lie" in decisions or "gathered" in decisions


def test_describe_gathers_though_each_subject_has_many_triples(trivium, tmp_path):
    data = tmp_path / "data.nt"
    data.write_text(
        "".join(f"<x:{n // 20}> <x:p{n % 5}> <x:{n % 9973}> .\n" for n in range(200_000))
    )
    arguments = ("-d", data, "-e", "DESCRIBE <x:7>")
    assert len(trivium.output("query", *arguments).splitlines()) == 20
    assert trivium.output("explain", *arguments, "--stage", "decisions").count("gathered") == 2


def test_an_executable_gathers_the_triples_of_a_parameter(trivium, stored, tmp_path):
    store, triples = stored
    query = "SELECT ?s ?o { GRAPH $g { ?s ?p ?o } }"
    result = AsExecutable(trivium, tmp_path, with_sample=False).run(
        "query", "--store", store, "-e", query, "--param", "g=<x:g1>"
    )
    assert rows_of(result) == sorted((s, o) for s, _, o in triples if len(s) % 2)
