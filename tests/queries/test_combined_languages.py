"""LATERAL, UNNEST, and RDFPath and TriAL-QL as patterns of SPARQL."""

import random

import pytest
from asking import data, rows

NEEDS = """
:a :needs :b, :c ; :size 1 .  :b :needs :d ; :size 10 .  :c :needs :d, :e ; :size 2 .
:d :size 4 .  :e :size 3 ; :wants :a .  :g { :a :needs :x . :x :needs :y }  :h { :a :needs :z }
"""


@pytest.mark.parametrize(
    ("pattern", "selected", "expected"),
    [
        (
            "?x :size ?n FILTER(?n > 1) RDFPATH { $x :/needs(+) .count() }",
            "?x ?count",
            ["b 1", "c 2", "d 0", "e 0"],
        ),
        ("?x :size 4, ?n OPTIONAL { RDFPATH { $x :/needs .nodes() } }", "?x ?node", ["d "]),
        (
            "VALUES ?x { :b :d } OPTIONAL { RDFPATH { $x :/needs .nodes() } }",
            "?x ?node",
            ["b d", "d "],
        ),
        ("?y :size 4 RDFPATH { a :/needs(+) [= $y] .cheapest(/size) }", "?last ?cost", ["d 6"]),
        (
            "RDFPATH { a :/needs(+) [= e] # }\n } UNNEST (?path AS ?at ?term)",
            "?at ?term",
            ["1 a", "2 needs", "3 c", "4 needs", "5 e"],
        ),
        ("RDFPATH { b :/{needs} } FILTER(STRLEN(?path) = 21)", "?last", ["d"]),
        ("GRAPH ?g { RDFPATH { a :/needs(+) .nodes() } }", "?g ?node", ["g x", "g y", "h z"]),
        ("GRAPH :h { RDFPATH { * :/needs .nodes() } }", "?node", ["z"]),
        (
            "?x :size 2 TRIAL { SELECT s, p, o FROM E FILTER s = $x, p = needs -- it's }\n }",
            "?o",
            ["d", "e"],
        ),
        (
            "TRIAL { SELECT s1, p1, o2 WITH o1 FROM E JOIN E ON o1 = s2 "
            "FILTER p1 = wants, o2 = b } UNNEST (?prov AS ?at ?term)",
            "?s ?term",
            ["e a"],
        ),
        (
            "?x :size 2 LATERAL { BIND(?x AS ?y) { ?y :needs ?z } UNION { FILTER(?x = :c) } }",
            "?z",
            ["", "d", "e"],
        ),
        ("?x :size 2 LATERAL { SELECT (COUNT(*) AS ?n) { ?x :needs ?y } }", "?n", ["5"]),
        (
            "VALUES ?x { :b UNDEF :b } "
            "LATERAL { SELECT ?x ?y { ?x :needs ?y } ORDER BY ?y LIMIT 1 }",
            "?x ?y",
            ["a b", "b d", "b d"],
        ),
        (
            "?x :size ?n LATERAL { SELECT ?x ?y { ?x :needs+ ?y "
            "FILTER NOT EXISTS { ?y :wants ?x } } ORDER BY DESC(?y) LIMIT 1 }",
            "?x ?y",
            ["a d", "b d", "c e"],
        ),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--no-optimize"]])
def test_bindings_flow_in(trivium, tmp_path, pattern, selected, expected, flags):
    query = f"SELECT {selected} {{ {pattern} }}"
    assert rows(trivium.output("query", *data(tmp_path, NEEDS), *flags, "-e", query)) == expected


@pytest.mark.parametrize(
    "inner",
    [
        "$x :/p(+) .nodes()",
        "$x :/p(2,*) .triple()",
        "$x :/p ?(/q) [/p /q = $x || != a]",
        "{$x, a} :/(p | q)(+) .shortest(all)",
        "* :/p(+) [= $x] .cheapest(/n) .count()",
        "$x :/(p /q || q)(1,3) .shortest(2)",
        "$x :/p /n .max()",
    ],
)
def test_a_variable_does_what_each_parameter_would(trivium, tmp_path, inner):
    draw = random.Random(inner)
    edges = [
        f":{draw.choice('abcde')} :{draw.choice('ppq')} :{draw.choice('abcde')} ."
        for _ in range(16)
    ]
    flags = data(tmp_path, " ".join(edges) + " :a :n 1 . :b :n 2 . :c :n 0 .")
    each = [
        f"{x} {row}"
        for x in "abcf"
        for row in rows(trivium.output("query", *flags, "--param", f"x={x}", "-e", inner))
    ]
    assert each
    query = f"SELECT * {{ VALUES ?x {{ :a :b :c :f }} RDFPATH {{ {inner} }} }}"
    assert rows(trivium.output("query", *flags, "-e", query)) == sorted(each)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("ASK { RDFPATH { $x :/needs } }", "nothing before it binds `?x`"),
        ("ASK { RDFPATH { a :/needs( } }", "<query>:1:27: error: expected"),
        ("ASK { RDFPATH { } }", "<query>:1:15: error: expected a query"),
        ("ASK { RDFPATH { a :/needs", "the text ends"),
        ("ASK { ?s ?p ?o UNNEST (?o AS ?at ?term) }", "UNNEST needs a path"),
        ("ASK { FILTER EXISTS { ?s ?p ?o LATERAL { } } }", "not supported inside EXISTS"),
        ("a :/needs(+) .walks()", "there may be no end to the paths"),
        ("a :/needs(+) .walks() .shortest(2)", "is not supported"),
        ("a :/needs(+) .nodes() .walks()", "`walks` comes first"),
        ("a :/needs(+) .cheapest(/debt)", "negative cost"),
    ],
)
def test_mistakes_are_named(trivium, tmp_path, query, message):
    result = trivium.run("query", *data(tmp_path, NEEDS + ":d :debt -1 ."), "-e", query)
    assert result.returncode == 1
    assert message in result.stderr


def test_a_query_that_must_list_all_paths_says_so(trivium, tmp_path):
    query = "a :/needs(+) [= c] /needs(+) "
    assert (
        "put `.walks()`"
        in trivium.run("check", "--prefix", ":=e:", "-e", query + ".shortest()").stderr
    )
    result = trivium.run(
        "query", *data(tmp_path, NEEDS), "-e", query + ".walks() .shortest() .count()"
    )
    assert (rows(result.stdout), result.stderr) == (["2"], "")


def test_what_the_left_of_a_lateral_binds_gets_no_warning(trivium):
    query = "SELECT * { ?s ?p ?o LATERAL { SELECT ?o ?n { BIND(STR(?o) AS ?n) } } }"
    assert trivium.run("check", "-e", query).stderr == ""
