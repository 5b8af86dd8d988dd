"""Values on their way to and from NetworkX, NumPy, pandas and Arrow."""

import datetime

import networkx
import numpy
import pandas
import pytest
import rdflib
from conftest import ROOT

import trivium
from trivium import IRI, Literal
from trivium.frames import KnowledgeGraph, TriviumClient

XSD = "http://www.w3.org/2001/XMLSchema#"


def table(variables, rows):
    text = f"SELECT * {{ VALUES ({variables}) {{ {rows} }} }}"
    return trivium.open().query(text, prefixes={"xsd": XSD})


def test_numbers_are_weights():
    rows = "(<x:a> 10 <x:c>) (<x:a> 2.5 <x:b>) (<x:b> 1e0 <x:c>)"
    graph = table("?a ?weight ?b", rows).to_networkx()
    assert networkx.single_source_dijkstra(graph, "x:a", "x:c") == (3.5, ["x:a", "x:b", "x:c"])


def test_other_attributes_and_nodes_keep_their_kind():
    result = table("?a ?t ?s ?d ?b", "(1 false '7' '2020-01-02'^^xsd:date 1.0)")
    plain = {"t": False, "s": "7", "d": "2020-01-02"}
    assert list(result.to_networkx().edges(data=True)) == [("1", "1.0", plain)]
    assert result.to_networkx(dates=True)["1"]["1.0"][0]["d"] == datetime.date(2020, 1, 2)


def test_provenance_is_an_attribute_of_its_triple():
    folder = ROOT / "examples/lineage"
    result = trivium.open(folder / "data.ttl").query(folder / "provenance.trial")
    expected = [
        (s.value, o.value, {"p": p.value, "prov": tuple(term.value for term in word)})
        for s, p, o, word in result
    ]
    assert expected
    assert sorted(result.to_networkx().edges(data=True), key=str) == sorted(expected, key=str)


def test_strings_of_numpy_are_read_as_strings_are():
    rows = [("x:a", "x:p", "x:b"), ("x:b", "x:p", "urn:c"), ("_:n", "x:p", "a text")]
    everything = "SELECT (isIRI(?s) AS ?named) ?p ?o { ?s ?p ?o }"
    expected = set(trivium.open(rows).query(everything))
    assert {row.o for row in expected} == {IRI("x:b"), IRI("urn:c"), Literal("a text")}
    assert set(trivium.open(numpy.array(rows)).query(everything)) == expected
    theirs = trivium.open([("x:a", "x:p", rdflib.Literal("urn:c"))])
    assert theirs.query(everything)[0].o == Literal("urn:c")


@pytest.mark.parametrize("missing", [pandas.NaT, numpy.datetime64("NaT"), numpy.timedelta64("NaT")])
def test_not_a_time_is_no_term(missing):
    with pytest.raises(trivium.UsageError, match="NaT"):
        trivium.open().query("SELECT (?t AS ?x) {}", {"t": missing})
    with pytest.raises(trivium.DataError, match="object of row 0: it is missing"):
        trivium.open([("x:a", "x:p", missing)])


@pytest.mark.parametrize(
    ("value", "lexical", "datatype"),
    [
        (datetime.timedelta(0), "PT0S", "dayTimeDuration"),
        (datetime.timedelta(days=100, minutes=10), "P100DT10M", "dayTimeDuration"),
        (-datetime.timedelta(hours=1, microseconds=5), "-PT1H0.000005S", "dayTimeDuration"),
        (pandas.Timedelta(-1), "-PT0.000000001S", "dayTimeDuration"),
        (numpy.timedelta64(90, "m"), "PT1H30M", "dayTimeDuration"),
        (numpy.timedelta64(-3, "M"), "-P3M", "yearMonthDuration"),
        (numpy.datetime64("2020-02"), "2020-02", "gYearMonth"),
        (numpy.datetime64("2020-02-29"), "2020-02-29", "date"),
        (numpy.datetime64("2020-02-29T03"), "2020-02-29T03:00:00", "dateTime"),
        (numpy.datetime64("2020-02-29T03", "ns"), "2020-02-29T03:00:00", "dateTime"),
    ],
)
def test_a_time_has_its_datatype(value, lexical, datatype):
    term = Literal(value)
    assert term == Literal(lexical, datatype=XSD + datatype)
    if type(value) is datetime.timedelta:
        assert term.to_python() == value


@pytest.mark.parametrize(
    ("datatype", "lexical", "dtype", "arrow", "expected"),
    [
        ("date", "0800-12-25+01:00", "datetime64[us]", "date32[day]", datetime.date(800, 12, 25)),
        (
            "dateTime",
            "2020-01-02T03:04:05.5",
            "datetime64[us]",
            "timestamp[us]",
            datetime.datetime(2020, 1, 2, 3, 4, 5, 500_000),
        ),
        (
            "dateTime",
            "2020-01-02T00:00:00+02:00",
            "datetime64[us, UTC]",
            "timestamp[us, tz=UTC]",
            datetime.datetime(2020, 1, 1, 22, tzinfo=datetime.UTC),
        ),
        (
            "dateTime",
            "0001-01-01T00:00:00",
            "datetime64[us]",
            "timestamp[us]",
            datetime.datetime.min,
        ),
        ("dayTimeDuration", "PT36H", "timedelta64[us]", "duration[us]", datetime.timedelta(1.5)),
    ],
)
def test_dates_are_dates_on_request(datatype, lexical, dtype, arrow, expected):
    result = table("?x", f"('{lexical}'^^xsd:{datatype}) (UNDEF)")
    assert result.to_pandas()["x"][0] == lexical
    series, array = result.to_pandas(dates=True)["x"], result.to_arrow(dates=True)["x"]
    assert (str(series.dtype), str(array.type)) == (dtype, arrow)
    assert array.to_pylist() == [expected, None]
    assert series[0] == pandas.Series([expected], dtype=dtype)[0] and series[1] is pandas.NaT


@pytest.mark.parametrize(
    "other", ["'2020-01-02T00:00:00Z'^^xsd:dateTime", "'x'^^xsd:dateTime", "1"]
)
def test_times_of_different_kinds_stay_strings(other):
    result = table("?x", f"('2020-01-02T00:00:00'^^xsd:dateTime) ({other})")
    assert result.to_pandas(dates=True).equals(result.to_pandas())
    assert result.to_arrow(dates=True) == result.to_arrow()


def test_a_frame_has_dates_if_its_client_does():
    client = TriviumClient(trivium.open([("x:a", "x:on", datetime.date(2020, 1, 2))]), dates=True)
    frame = KnowledgeGraph().feature_domain_range("<x:on>", "s", "day")
    assert list(frame.execute(client)["day"]) == [pandas.Timestamp("2020-01-02")]


def test_strings_reach_arrow_and_pandas_without_their_escapes():
    result = table("?x", r"""('a\"\\\n') ('') (UNDEF) ('é'@fr) (<x:a>) ('') (1)""")
    expected = ['a"\\\n', "", None, "é", "x:a", "", "1"]
    assert result.to_arrow()["x"].to_pylist() == expected
    assert [None if pandas.isna(cell) else cell for cell in result.to_pandas()["x"]] == expected
