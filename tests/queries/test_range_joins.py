"""Joins by inequalities give the rows that comparing every pair gives, on every kind of value."""

import pytest

PREFIXES = ("--prefix", ":=x:", "--prefix", "xsd:=http://www.w3.org/2001/XMLSchema#")
EXACT = "-3 0 1 01 2 2 7 0.1 1.5 16777216 16777217 9007199254740993 1" + "0" * 40
DOUBLES = "0.1e0 1e0 -0e0 0.9e0 1e16 -1e16 9007199254740992e0 1e300 0.10000000001e0"
SPECIAL = "'INF'^^xsd:double '-INF'^^xsd:double 'NaN'^^xsd:double"
FLOATS = "'0.1'^^xsd:float '16777216'^^xsd:float 'INF'^^xsd:float '1e-45'^^xsd:float"
OTHERS = """:a :b "" "a" "ab" "b" "a"@en "b"@en "b"@de true false "x"^^:unknown
    "2020-01-01T00:00:00Z"^^xsd:dateTime "2020-01-01T01:00:00+01:00"^^xsd:dateTime
    "2020-01-01T05:00:00"^^xsd:dateTime "2020-01-03T00:00:00"^^xsd:dateTime "2020-01-01"^^xsd:date
    "2020-01-02"^^xsd:date "2019"^^xsd:gYear "2020"^^xsd:gYear "P1M"^^xsd:duration
    "P30D"^^xsd:duration "P40D"^^xsd:duration "PT1H"^^xsd:dayTimeDuration"""

CONDITIONS = [
    "?x < ?y",
    "?x <= ?y",
    "?y <= ?x",
    "?x <= ?y && ?y <= ?x",
    "?x < ?y && ?y <= ?x + 2",
    "?x < ?y + 1 && ?y < ?x + 1",
    "ABS(?x - ?y) <= 1",
    "?y - ?x <= -1e16",
    "0.5 + ?y >= ?x",
    "?y - ?x < 'P1D'^^xsd:dayTimeDuration",
    "?x <= ?y && ?y < ?x + 'P1D'^^xsd:dayTimeDuration",
    "STR(?x) < STR(?y)",
    "?x = ?y || ?y > ?x + 5",
]


@pytest.mark.parametrize("floats", ["", FLOATS], ids=["doubles", "floats"])
@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_range_misses_no_partner(trivium, condition, floats):
    values = f"{EXACT} {DOUBLES} {SPECIAL} {OTHERS} UNDEF"
    query = (
        f"SELECT * {{ VALUES ?x {{ {values} {FLOATS} }} "
        f"OPTIONAL {{ VALUES ?y {{ {values} {floats} }} FILTER({condition}) }} }}"
    )

    def run(*command):
        return trivium.output(*command, *PREFIXES, "-e", query)

    assert "read the range" in run("explain", "--stage", "decisions", "--reduce", "on")
    found, expected = (run("query", "--reduce", mode).splitlines() for mode in ("on", "off"))
    assert sorted(found) == sorted(expected)
    assert any(not line.endswith("\t") for line in expected[1:])
