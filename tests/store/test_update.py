"""SPARQL Update."""

import pytest
from stores import chain, refusal, run

START = ":a :p 1 . :g { :b :p 2 } :h { :c :p 3 }"
A, B, C = "a p 1", "b p 2 g", "c p 3 h"


@pytest.mark.parametrize(
    ("update", "quads"),
    [
        ("INSERT DATA { :a :p 1, 4 GRAPH :new { :a :p 5 } }", [A, "a p 4", "a p 5 new", B, C]),
        ("DELETE DATA { :a :p 1, 01 GRAPH :g { :c :p 3 } :no :such :thing }", [B, C]),
        ("DELETE WHERE { GRAPH ?g { ?s :p 2 } }", [A, C]),
        ("DELETE { ?s :p ?o } INSERT { ?s :p ?o } WHERE { ?s :p ?o }", [A, B, C]),
        ("DELETE { ?s :p ?o } INSERT { ?s :p ?n } WHERE { ?s :p ?o BIND(?o + 1 AS ?n) }",
         ["a p 2", B, C]),
        ("DELETE { :a :p ?n } WHERE { BIND(3 - 2 AS ?n) }", [B, C]),
        ("INSERT { ?o :p ?s . ?s ?o 1 . ?s :p ?no . GRAPH ?o { ?s :p 1 } } WHERE { ?s :p ?o }",
         [A, B, C]),
        ("WITH :g DELETE { ?s ?p ?o } INSERT { ?t :q ?o } WHERE { ?s ?p ?o GRAPH :h { ?t ?p 3 } }",
         [A, C, "c q 2 g"]),
        ("WITH :new INSERT { :a :p ?n } WHERE { BIND(7 AS ?n) }", [A, "a p 7 new", B, C]),
        ("WITH :g INSERT { ?s :q ?o } USING :h WHERE { ?s :p ?o }", [A, B, C, "c q 3 g"]),
        ("INSERT { ?g :q ?o } USING NAMED :h WHERE { GRAPH ?g { ?s :p ?o } }", [A, B, C, "h q 3"]),
        ("INSERT { :a :p 9 } WHERE { :a :p 2 }", [A, B, C]),
        ("INSERT DATA { :x :y 5 } ; DELETE { ?s :y ?o } INSERT { ?s :z ?o } WHERE { ?s :y ?o }",
         [A, B, C, "x z 5"]),
        ("", [A, B, C]),
        ("CLEAR DEFAULT", [B, C]),
        ("DROP NAMED", [A]),
        ("CLEAR ALL", []),
        ("ADD :g TO DEFAULT", [A, "b p 2", B, C]),
        ("COPY :g TO :h", [A, B, "b p 2 h"]),
        ("MOVE DEFAULT TO GRAPH :g", ["a p 1 g", C]),
        ("MOVE :g TO :g", [A, B, C]),
        ("DROP SILENT GRAPH :no ; COPY SILENT :no TO :g ; LOAD SILENT <x:no>", [A, B, C]),
    ],
)  # fmt: skip
def test_operations(store, update, quads):
    assert store.load(START).update(update).quads() == sorted(quads)


def test_a_graph_exists_until_it_is_dropped(store):
    store.load(START).update("CREATE GRAPH :new ; CLEAR GRAPH :g ; MOVE :h TO :moved")
    assert store.rows("SELECT ?g { GRAPH ?g {} }") == ["g", "moved", "new"]
    assert store.update("DROP ALL").rows("SELECT ?g { GRAPH ?g {} }") == []


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("DROP GRAPH :no", "1:24: error: the store has no graph <x:no>"),
        ("CREATE GRAPH :g", "exists already"),
        ("LOAD <x:remote>", "is not a local file"),
        ("LOAD <missing.ttl>", "does not exist"),
        ("WITH RECURSIVE :t AS { CONSTRUCT {} WHERE {} } CLEAR ALL", "has no WHERE"),
    ],
)
def test_a_failing_operation_undoes_the_whole_request(store, last, message):
    assert message in refusal("update", store.load(START), "-e", f"CLEAR ALL ; {last}")
    assert store.quads() == [A, B, C]


def test_a_query_is_no_update(store):
    assert "this is a query" in refusal("update", store.load(START), "-e", "ASK {}")


def test_where_may_follow_recursive_clauses(store):
    reach = """WITH RECURSIVE :reach AS { CONSTRUCT { ?a :to ?c } WHERE {
        { ?a :next ?c } UNION { GRAPH :reach { ?a :to ?b } ?b :next ?c } } }"""
    insert = "INSERT { ?a :after ?c } WHERE { GRAPH :reach { ?a :to ?c } }"
    store.load(chain(4)).update(f"{reach} {insert} ; DELETE DATA {{ :n0 :after :n1 }}")
    assert store.rows("SELECT (COUNT(*) AS ?n) { ?a :after ?c }") == ["9"]
    assert store.info()["named graphs"] == "0"


def test_load_reads_a_file_beside_the_update(store, tmp_path):
    store.load("").file(":a :p 1 .", "café menu.ttl")
    (tmp_path / "load.ru").write_text("LOAD <caf%C3%A9%20menu.ttl> INTO GRAPH :g")
    run("update", store, tmp_path / "load.ru")
    assert store.quads() == ["a p 1 g"]


def test_parameters_fill_patterns_and_templates(store):
    store.load(START).update("INSERT { ?s :q ?v } WHERE { ?s :p ?v }", "--param", "v=1")
    assert store.quads() == [A, "a q 1", B, C]


@pytest.mark.parametrize(
    "insert",
    [
        "INSERT DATA { [] :is :new }",
        "INSERT { _:n :is :new } WHERE {}",
        "INSERT { ?n :is :new } WHERE { BIND(BNODE() AS ?n) }",
    ],
)
def test_new_blank_nodes_are_new_even_after_terms_were_dropped(store, insert):
    store.load(":keep :is :new, :dropped .").update(insert)
    # This rewrites the store, which then has as many terms as before the insertion.
    store.update("DELETE DATA { :keep :is :dropped }").update(f"{insert} ; {insert}")
    assert store.rows("SELECT (COUNT(?n) AS ?c) { ?n :is :new FILTER isBlank(?n) }") == ["3"]


def test_a_small_update_leaves_the_large_segment_alone(store):
    store.load(chain(5000))
    large = store.path / "000001.segment"
    before = large.read_bytes()
    for i in range(20):
        store.update(f"DELETE DATA {{ :n{i} :rank {i} }} ; INSERT DATA {{ :n{i} :rank -{i + 1} }}")
    assert large.read_bytes() == before
    assert int(store.info()["bytes"]) - len(before) < 150_000
    assert store.rows("SELECT ?p ?o { :n7 ?p ?o }") == ["next n8", "rank -8"]
    assert store.rows("SELECT ?s { ?s :rank -8 }") == ["n7"]
    assert store.rows("SELECT (COUNT(*) AS ?n) { ?s :rank ?r FILTER(?r < 30) }") == ["30"]
