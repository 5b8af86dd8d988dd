"""Spellings of one question cost about the same. These count rows, and time nothing."""

import json
import re
import subprocess
import sys

import pytest
from program import ROOT

NODES = 2000


def hunt(program, *flags):
    # The patience is long, so that a busy machine does not make a cliff.
    command = [sys.executable, ROOT / "bench/hunt/hunt.py", "--trivium", program, "--patience", 100]
    result = subprocess.run([*map(str, [*command, *flags])], capture_output=True, text=True)
    assert not result.stderr
    counts = re.search(r"(\d+) questions compared.* (\d+) cliffs, (\d+) wrong", result.stdout)
    compared, cliffs, wrong = map(int, counts.groups())
    assert result.returncode == (1 if cliffs or wrong else 0)
    return compared, cliffs, wrong, result.stdout


def test_a_short_hunt_finds_nothing(trivium):
    compared, cliffs, wrong, report = hunt(trivium.path, "--questions", 20)
    assert (compared, cliffs, wrong) == (20, 0, 0), report


def test_the_hunt_finds_the_cliff_that_a_missing_rewrite_leaves(trivium):
    flags = ("--seed", 30, "--questions", 1, "--disable-pass", "join-exists")
    _, cliffs, wrong, report = hunt(trivium.path, *flags)
    assert (cliffs, wrong) == (1, 0)
    assert "rows: by code in EXISTS\n" in report


def test_the_hunt_finds_a_wrong_answer(trivium, tmp_path):
    faulty = tmp_path / "faulty"
    faulty.write_text(
        f'#!/bin/sh\n"{trivium.path}" "$@"\ncase "$*" in query*BOUND*) echo "<x:extra>"; esac\n'
    )
    faulty.chmod(0o755)
    _, _, wrong, report = hunt(faulty, "--seed", 11, "--questions", 1)
    assert wrong == 1
    assert "Different answers" in report


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """A ring in which each node has its number, and a predicate of eight that it points on by."""
    path = tmp_path_factory.mktemp("ring") / "ring.ttl"
    lines = (
        f":n{n} :next :n{(n + 1) % NODES} ; :number {n} ; :p{n % 8} :n{(n + 1) % NODES} .\n"
        for n in range(NODES)
    )
    path.write_text("PREFIX : <x:>\n" + "".join(lines))
    return path


def run(trivium, data, query):
    """The rows of the result, and those of all loops together."""

    def figures(items):
        for item in items:
            if item["text"].startswith("for each"):
                yield item.get("rows", 0)
            yield from figures(item.get("children", []))

    flags = ("--analyze", "--format", "json", "--threads", 1)
    report = json.loads(trivium.output("explain", "-d", data, "-e", query, *flags))
    return report["rows"], sum(figures(report["tree"]))


@pytest.mark.parametrize(
    ("test", "rows"),
    [
        ("EXISTS { ?u :next/:number ?k FILTER(?k < 0) }", 0),
        ("NOT EXISTS { ?u :next/:number ?k FILTER(?k < 0) }", NODES),
        ("EXISTS { ?u :next ?v FILTER NOT EXISTS { ?v :number [] } }", 0),
        ("EXISTS { ?u :next+ ?v FILTER(?u != ?v) }", NODES),
        ("(?k0 < 5 || EXISTS { ?u :number ?k FILTER(?k < 0) })", 5),
    ],
)
def test_an_exists_that_shares_no_variable_runs_once(trivium, data, test, rows):
    found, work = run(trivium, data, f"SELECT ?a {{ ?a :number ?k0 FILTER {test} }}")
    assert found == rows
    assert work <= 6 * NODES


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        ("?a :number 7 ; :next ?b . ?c :next+ ?d FILTER(?b = ?c)", NODES),
        ("?a :number 7 ; :next ?b . ?c :next* ?d FILTER(?b = ?c)", NODES),
        ("?a :next+ ?b FILTER EXISTS { ?a :number ?k FILTER(?k < 1) }", NODES),
        ("?a :number [] OPTIONAL { ?a :next+ ?b } FILTER(!BOUND(?b))", 0),
        ("?a :number [] OPTIONAL { ?a :next+ ?b . ?b :number 7 } FILTER(BOUND(?b))", NODES),
    ],
)
def test_one_search_is_enough(trivium, data, pattern, rows):
    found, work = run(trivium, data, f"SELECT * {{ {pattern} }}")
    assert found == rows
    assert work <= 10 * NODES


@pytest.mark.parametrize(
    "pattern",
    [
        ":n0 :next+/:next+ ?b",
        ":n0 :next+/:next* ?b",
        "?b :next*/:next+ :n0",
        "?a :number ?k ; :next+ ?b FILTER(?k < 500)",
        "?b (:next|:p0)+ ?a . ?a :p1 []",
    ],
)
def test_starts_that_nothing_sees_share_one_search(trivium, data, pattern):
    found, work = run(trivium, data, f"SELECT DISTINCT ?b {{ {pattern} }}")
    assert found == NODES
    assert work <= 20 * NODES


def test_duplicates_go_before_the_rows_are_sorted(trivium, data):
    query = "SELECT DISTINCT ?k { ?a :number ?k ; :next+ ?b } ORDER BY DESC(?k)"
    assert run(trivium, data, query)[1] <= 10 * NODES
    lines = trivium.output("query", "-d", data, "-e", query).splitlines()[1:]
    assert [int(re.search(r"\d+", line)[0]) for line in lines] == list(range(NODES))[::-1]


def test_equal_literals_still_join_by_value(trivium):
    data = "<x:a> <x:p> <x:n>, 1 . <x:b> <x:q> <x:n>, 1.0 ."
    query = "SELECT * { ?a <x:p> ?x . ?b <x:q> ?y FILTER(?x = ?y) }"
    assert len(trivium.output("query", "-d", "-", "-e", query, input=data).splitlines()) == 3


ARMS = " UNION ".join(f"{{ ?s :p{n}/:number ?o{n} }}" for n in range(8))
TRIPLES = " ".join(f"?s :q{n} ?o{n} ." for n in range(8))


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        (f"CONSTRUCT {{ {TRIPLES} }} {{ {ARMS} }}", NODES),
        (f"CONSTRUCT {{ {TRIPLES} }} {{ {ARMS} FILTER(?s != :n0) }}", NODES - 1),
        (f"CONSTRUCT {{ {TRIPLES.replace('?s', '_:made')} }} {{ {ARMS} }}", NODES),
        (
            f"WITH RECURSIVE :g AS {{ CONSTRUCT {{ {TRIPLES} }} {{ {ARMS} }} }} "
            "SELECT * { GRAPH :g { ?s ?p ?o } }",
            NODES,
        ),
    ],
)
def test_a_triple_reads_only_the_arms_that_can_fill_it(trivium, data, query, rows):
    found, work = run(trivium, data, query)
    assert found == rows
    assert work <= 5 * NODES


@pytest.mark.parametrize("unread", ["OPTIONAL { ?b :next+/:p1 ?c }", ". ?b :next+/:p1 ?c"])
def test_a_template_does_not_store_repeats_for_its_triples(trivium, data, unread):
    query = f"CONSTRUCT {{ ?a :to ?b . ?b :from ?a }} {{ ?a :p0 ?b {unread} }}"
    found, work = run(trivium, data, query)
    assert found == 2 * NODES // 8
    assert work <= 20 * NODES


def test_the_triples_of_one_arm_share_their_blank_node(trivium, data):
    template = "_:b :of ?s . _:b :first ?x . _:b :second ?y"
    query = f"CONSTRUCT {{ {template} }} {{ {{ ?s :p0 ?x }} UNION {{ ?s :p1/:next ?y }} }}"
    nodes = {}
    for line in trivium.output("query", "-d", data, "-e", query).splitlines():
        nodes.setdefault(line.split()[0], set()).add(line.split()[1])
    kinds = sorted(" ".join(sorted(each)) for each in nodes.values())
    assert kinds == ["<x:first> <x:of>"] * (NODES // 8) + ["<x:of> <x:second>"] * (NODES // 8)


@pytest.mark.parametrize(
    "pattern",
    [
        "?a :number [] ; :next+ ?b FILTER NOT EXISTS { ?b :p0 [] }",
        "?a :number [] { SELECT DISTINCT ?a ?b { ?a :next/:next* ?b } } MINUS { ?b :p0 [] }",
        ":n0 (:next+|:p1)+ ?b MINUS { ?b :p0 [] }",
    ],
)
def test_tests_and_subqueries_do_not_keep_searches_apart(trivium, data, pattern):
    found, work = run(trivium, data, f"SELECT DISTINCT ?b {{ {pattern} }}")
    assert found == NODES * 7 // 8
    assert work <= 20 * NODES


def test_a_closure_after_a_closure_is_searched_once_for_each_start(trivium, data):
    query = "SELECT DISTINCT ?a ?b { ?a :number ?k ; :next+/(:next|:p1)+ ?b FILTER(?k < 5) }"
    found, work = run(trivium, data, query)
    assert found == 5 * NODES
    assert work <= 20 * found


def test_the_first_row_in_an_order_needs_no_repeats(trivium, data):
    query = "SELECT ?k { ?a :number ?k ; ?p [] . [] ?p ?b . ?b :next [] } ORDER BY ?k LIMIT 1"
    found, work = run(trivium, data, query)
    assert found == 1
    assert work <= 30 * NODES


def test_a_negation_beside_a_closure_does_not_have_it_listed(trivium, data):
    query = "SELECT ?a (MAX(?k) AS ?m) { ?a :next+/:number ?k ; :next ?c MINUS { ?c :p0 [] } }"
    found, work = run(trivium, data, query + " GROUP BY ?a")
    assert found == NODES * 7 // 8
    assert work <= 30 * NODES
