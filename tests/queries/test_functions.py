"""The functions and aggregates that SPARQL itself lacks."""

import math
import random
import statistics

import pytest
from asking import data, ordered_rows, rows


def value_of(trivium, expression):
    return ordered_rows(trivium.output("query", "-e", f"SELECT ({expression} AS ?v) {{}}"))[0]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        *(
            (f"math:{name}(0.5)", getattr(math, name)(0.5))
            for name in ["sin", "cos", "tan", "asin", "acos", "atan", "exp", "log", "log10", "sqrt"]
        ),
        ("math:pi()", math.pi),
        ("math:pow(2, 10)", 1024),
        ("math:exp10(2)", 100),
        ("math:atan2(1, -2)", math.atan2(1, -2)),
        ("math:log(0)", -math.inf),
    ],
)
def test_math(trivium, expression, expected):
    assert float(value_of(trivium, expression)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ('fn:concat("a", 1)', '"a1"'),
        ('fn:normalize-space("  a \\t b ")', '"a b"'),
        ('fn:substring(fn:upper-case("hello"), 2, 3)', '"ELL"'),
        ('fn:year-from-date("2024-02-29"^^xsd:date)', "2024"),
        ("fn:boolean(0)", "false"),
        ('math:sqrt("4")', ""),
        ("math:sqrt(4, 4)", ""),
    ],
)
def test_other_functions(trivium, expression, expected):
    assert value_of(trivium, expression) == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_medians_and_orders_agree_with_a_model(trivium, tmp_path, threads):
    draw = random.Random(threads)
    items = [(at, draw.randrange(7), draw.randrange(50)) for at in range(30_000)]
    flags = data(tmp_path, "".join(f":i{at} :at {at} ; :in {g} ; :v {v} .\n" for at, g, v in items))
    query = """SELECT ?g (MEDIAN(?v) AS ?m) (MEDIAN(DISTINCT ?v) AS ?d)
                      (GROUP_CONCAT(?at ORDER BY DESC(?v) ?at; SEPARATOR=",") AS ?all)
                      (GROUP_CONCAT(DISTINCT ?v ORDER BY ?v; SEPARATOR=",") AS ?each)
               { ?i :at ?at ; :in ?g ; :v ?v } GROUP BY ?g"""
    found = rows(trivium.output("query", *flags, "--threads", threads, "-e", query))
    assert len(found) == 7
    for group, median, of_distinct, ordered, each in map(str.split, found):
        own = sorted((-v, at) for at, g, v in items if g == int(group))
        values = [-v for v, _ in own]
        assert float(median) == statistics.median(values)
        assert float(of_distinct) == statistics.median(set(values))
        assert ordered.strip('"') == ",".join(str(at) for _, at in own)
        assert each.strip('"') == ",".join(map(str, sorted(set(values))))


@pytest.mark.parametrize(("values", "expected"), [("1 2", "1.5"), ("", ""), ('1 "a" 3', "")])
def test_a_median_needs_numbers(trivium, values, expected):
    query = f"SELECT (MEDIAN(?v) AS ?m) {{ VALUES ?v {{ {values} }} }}"
    assert rows(trivium.output("query", "-e", query)) == [expected]
