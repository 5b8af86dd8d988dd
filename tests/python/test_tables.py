"""Tables and networks as data, lists as parameters, and the terms of RDF 1.2."""

import datetime
import pickle

import networkx
import pandas
import pyarrow
import pyarrow.parquet
import pytest

import trivium
from trivium import IRI, Literal, Triple

PACKAGES = {
    "name": ["curl", "lib c", "gcc"],
    "needs": ["lib c", "gcc", None],
    "size": [12, 3, 40],
    "since": [datetime.date(2024, 2, 29), None, None],
    "share": [0.5, None, 1.0],
}


def values(result):
    return sorted(tuple(cell and cell.value for cell in row) for row in result)


def as_parquet(columns, folder):
    pyarrow.parquet.write_table(pyarrow.table(columns), folder / "a.parquet")
    return folder / "a.parquet"


@pytest.mark.parametrize(
    "make",
    [
        lambda columns, _: pandas.DataFrame(columns),
        lambda columns, _: (
            pandas.DataFrame(columns).astype({"needs": "category"}).set_index("name")
        ),
        lambda columns, _: pyarrow.table(columns),
        as_parquet,
    ],
    ids=["pandas", "indexed", "arrow", "parquet"],
)
def test_a_table_loads_as_its_csv_does(tmp_path, make):
    db = trivium.open(make(PACKAGES, tmp_path), subject="name", node="needs", prefix="e:")
    assert values(db.query("curl :/needs(+) .nodes()")) == [("e:gcc",), ("e:lib%20c",)]
    query = "SELECT (SUM(?size) AS ?n) (MAX(YEAR(?day)) AS ?y) "
    query += "{ ?x :size ?size OPTIONAL { ?x :since ?day } }"
    assert values(db.query(query)) == [("55", "2024")]
    assert len(db) == 8


def test_numbers_name_the_same_nodes_where_some_are_missing():
    db = trivium.open(
        pandas.DataFrame({"id": [1, 2, 3], "boss": [2, 3, None]}), subject="id", node="boss"
    )
    assert values(db.query("SELECT ?b { :1 :boss+ ?b }")) == [("urn:table:2",), ("urn:table:3",)]


def test_a_cell_without_a_term_is_named():
    with pytest.raises(trivium.DataError, match="the column `tags`"):
        trivium.open(pandas.DataFrame({"name": ["a"], "tags": [["x"]]}), subject="name")


def test_the_attributes_of_edges_become_annotations():
    graph = networkx.Graph([("a", "b", {"weight": 2}), ("b", 3, {"p": "likes"})])
    graph.nodes["a"]["colour"] = "red"
    db = trivium.open(graph, prefix="e:")
    found = db.query("SELECT ?y ?w { :b :edge ?y {| :weight ?w |} . ?y :colour 'red' }")
    assert values(found) == [("e:a", "2")]
    assert values(db.query("SELECT ?y { :3 :likes ?y }")) == [("e:b",)]


def test_values_and_graphs_are_options_of_a_query():
    db = trivium.open(text="<urn:g> { <urn:a> <urn:p> 1 . <urn:b> <urn:p> 2 }", format="trig")
    query = "SELECT ?n ?tag { ?x <urn:p> ?n } LIMIT ?most"
    lists = {"x": [IRI("urn:a"), "urn:b"], "tag": ["one", None]}
    for given in (lists, pandas.DataFrame(lists)):
        found = db.query(query, {"most": 5}, values=given, graphs="urn:g")
        assert values(found) == [("1", "one"), ("2", None)]
    assert len(db.query(query, {"most": 1}, values=lists, union_default_graph=True)) == 1
    assert (
        len(db.query(query, {"most": 5}, values={"x": [], "tag": []}, union_default_graph=True))
        == 0
    )


def test_triple_terms_and_directions_go_in_and_come_out():
    text = Literal("a", language="ar", direction="rtl")
    term = Triple(IRI("e:s"), IRI("e:p"), Triple(IRI("e:s"), IRI("e:p"), text))
    db = trivium.open([(IRI("e:x"), IRI("e:says"), term)])
    result = db.query("SELECT ?t { ?x ?p ?t }")
    assert list(result) == [(term,)]
    assert result.to_pandas()["t"][0] == str(term)
    assert values(db.query("SELECT ?x { ?x ?p $t }", {"t": term})) == [("e:x",)]
    assert pickle.loads(pickle.dumps(term)) == term
