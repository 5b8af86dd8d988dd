"""What TriAL-QL's STORE keeps for later programs."""

import pytest
from asking import PREFIX, ordered_rows, rows, written
from stores import refusal, run

TRIPS = "trips = SELECT s1, p1, o2 WITH r1 o1 r2 FROM E ON o1 = s2 USING right;"
TRIPS_WITH_WORDS = ['a p b ""', 'a p c "b"', 'a p d "b c"', 'b p c ""', 'b p d "c"', 'c p d ""']


@pytest.fixture
def folder(tmp_path):
    data = written(tmp_path, "data.ttl", PREFIX + ":a :p :b . :b :p :c . :c :p :d .")
    run("load", tmp_path / "db", data)
    return tmp_path / "db"


def ask(folder, text):
    return rows(run("query", "--store", folder, "-e", text))


def test_a_relation_outlasts_its_program_with_its_provenance(folder):
    run("update", folder, "-e", f"{TRIPS} STORE PROVENANCE trips AS far; STORE trips AS bare")
    run("update", folder, "-e", "DELETE WHERE { ?s :p ?o }")
    assert ask(folder, "SELECT s, p, o WITH r FROM far") == TRIPS_WITH_WORDS
    assert ask(folder, "SELECT s, p, o WITH r FROM bare FILTER o = d, s = a") == ['a p d ""']
    assert ask(folder, "SELECT ?o { GRAPH <urn:rdfp:relation:bare> { :b :p ?o } }") == ["c", "d"]
    assert ask(folder, "SELECT ?o { TRIAL { SELECT s, p, o FROM far FILTER s = c } }") == ["d"]
    assert ask(folder, "SELECT s, p, o FROM trips") == []


def test_triples_that_rdf_forbids_are_kept_too(folder):
    odd = 'odd = SELECT 1, "x", o WITH s s FROM E FILTER o = b; STORE PROVENANCE odd AS kept'
    run("update", folder, "-e", odd)
    assert ask(folder, "SELECT s, p, o WITH r FROM kept") == ['1 "x" b "a a"']
    assert ask(folder, "SELECT s, p, o FROM kept") == ['1 "x" b']


def test_all_relations_of_a_program_see_the_data_as_it_was(folder):
    two = "x = SELECT s, p, o FROM E FILTER s = a; y = SELECT s, p, o FROM E FILTER s = c;"
    run("update", folder, "-e", f"{two} STORE x AS one; STORE y AS other")
    run("update", folder, "-e", "t = one UNION one; STORE other AS one; STORE t AS other")
    assert ask(folder, "SELECT s, p, o FROM one") == ["c p d"]
    assert ask(folder, "SELECT s, p, o FROM other") == ["a p b"]


def test_an_empty_relation_is_not_taken_for_the_input_graph(folder):
    run("update", folder, "-e", "x = SELECT s, p, o FROM E FILTER s = d; STORE x AS none")
    assert ask(folder, "SELECT s, p, o FROM none") == []


def test_drop_removes_a_relation_or_its_provenance(folder):
    before = run("dump", folder)
    run("update", folder, "-e", f"{TRIPS} STORE PROVENANCE trips AS far")
    run("query", "--store", folder, "-e", "DROP far; SELECT s, p, o FROM E")
    run("update", folder, "-e", "DROP PROVENANCE far")
    assert ask(folder, "SELECT s, p, o WITH r FROM far FILTER s = a, o = d") == ['a p d ""']
    assigned = "far = SELECT s, p, o FROM E; DROP far"
    assert "stores no relation" in refusal("update", folder, "-e", assigned)
    run("update", folder, "-e", "DROP far")
    assert sorted(run("dump", folder).splitlines()) == sorted(before.splitlines())


def test_a_query_stores_nothing(folder):
    assert len(ask(folder, f"{TRIPS} STORE trips AS far")) == 6
    assert len(ask(folder, "SELECT s, p, o FROM far")) == 3


def test_the_repl_keeps_a_relation_as_it_was(folder, trivium):
    count = "SELECT (COUNT(*) AS ?n) { TRIAL { SELECT s, p, o FROM far } };"
    lines = [count, TRIPS, "STORE PROVENANCE trips AS far;", count, "DELETE WHERE { ?s :p ?o };"]
    lines += ["far;", ".undo", ".undo", count]
    shown = trivium.output("repl", "--store", folder, "--format", "tsv", input="\n".join(lines))
    found = [row for row in ordered_rows(shown) if not row.startswith("?") and row]
    assert (found[:2], sorted(found[2:-1]), found[-1]) == (["3", "6"], TRIPS_WITH_WORDS, "3")

    trivium.output("repl", "--store", folder, "--write", input=f"{TRIPS}\nSTORE trips AS far;")
    assert len(ask(folder, "SELECT s, p, o FROM far")) == 6
