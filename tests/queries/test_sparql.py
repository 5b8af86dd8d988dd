"""One query for each feature of SPARQL, with its rows as CSV and `;` between them."""

import pytest

DATA = """
@prefix : <x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:a :next :b ; :n 1 ; :tag "one"@en . :b :next :c ; :n 2.5 . :c :next :d ; :n 4 . :d :n 4 .
:a :born "2020-02-28T23:00:00Z"^^xsd:dateTime ; :home [ :city "Oslo" ] .
:list :items (1 (2) 3) .
:g { :a :next :z . :z :next :y } :h { :a :next :z }
"""
MAX = 2**63 - 1
WIDE = 70
WIDE_PATTERN = " ".join(f"?y :none ?v{i} ." for i in range(WIDE))
SOLUTIONS = {
    "?x ?t { ?x :next ?y OPTIONAL { ?x :tag ?t } }": "x:a,one;x:b,;x:c,",
    "?x { ?x :n ?v MINUS { ?x :next ?y } }": "x:d",
    "?x { ?x :tag ?v MINUS { ?s :next ?y } }": "x:a",
    "?x { ?x :n ?v FILTER NOT EXISTS { ?y :n ?w FILTER(?w > ?v) } }": "x:c;x:d",
    "?x (EXISTS { ?x :tag ?t } AS ?e) { ?x :next :b }": "x:a,true",
    "?g ?y { GRAPH ?g { :a :next+ ?y } }": "x:g,x:y;x:g,x:z;x:h,x:z",
    "?y FROM :g FROM :h { :a :next ?y }": "x:z",
    "?g FROM NAMED :h { GRAPH ?g {} }": "x:h",
    "?y { :a :next{2} ?y }": "x:c",
    "?y { :a :next{0,2} ?y }": "x:a;x:b;x:c",
    "?y { :a :next{2,} ?y }": "x:c;x:d",
    "?x { ?x :next* :nowhere }": "x:nowhere",
    "?y { :b (:next|^:next|:next)? ?y }": "x:a;x:b;x:c",
    "?y { :b (:next|:next) ?y }": "x:c;x:c",
    "?y { :d !(:n|^:tag) ?y }": "x:c",
    "(SUM(?v) AS ?s) (AVG(?v) AS ?a) { ?x :n ?v }": "11.5,2.875",
    "(MIN(?v) AS ?l) (COUNT(DISTINCT ?v) AS ?c) { ?x :n ?v }": "1,3",
    "(SUM(?v) AS ?s) (MAX(?v) AS ?m) (COUNT(*) AS ?c) { ?x :none ?v }": "0,,0",
    "?v (SAMPLE(?v) AS ?s) { ?x :n ?v } GROUP BY ?v HAVING (COUNT(*) > 1)": "4,4",
    '(GROUP_CONCAT(?v; SEPARATOR="+") AS ?s) { ?x :n ?v FILTER(?v = 4) }': "4+4",
    "?x { ?x :n ?v } ORDER BY DESC(?v) DESC(?x) OFFSET 1 LIMIT 1": "x:c",
    "?x ?y { VALUES (?x ?y) { (:a UNDEF) (:b :a) } ?x :next ?y }": "x:a,x:b",
    f"(?v + 1 AS ?w) {{ VALUES ?v {{ {MAX} }} }}": f"{MAX + 1}",
    f"(SUM(?v) AS ?w) {{ VALUES ?v {{ {MAX} {MAX} }} }}": f"{2 * MAX}",
    "(0.1 + 0.2 = 0.3 AS ?e) (1 / 0 AS ?z) (1e0 / 0 AS ?i) (1 < 1.5e0 AS ?l) {}": "true,,INF,true",
    "(?u || true AS ?a) (?u && false AS ?b) (?u && true AS ?c)  {}": "true,false,",
    "(2 IN (?u, 2) AS ?a) (2 NOT IN (?u) AS ?b) {}": "true,",
    '(UCASE(CONCAT(?t, "!")) AS ?s) { :a :tag ?t FILTER REGEX(?t, "^O", "i") }': "ONE!",
    '(?d + "PT2H"^^xsd:dayTimeDuration AS ?e) { :a :born ?d }': "2020-02-29T01:00:00Z",
    "?x ?v ?w { ?x :items (?v (?w) 3) }": "x:list,1,2",
    "?x { ?x :items (1 ?rest) }": "",
    "* { ?x :next ?y } VALUES (?y ?z) { (:b 1) (:a 2) }": "x:a,x:b,1",
    "?big (COUNT(*) AS ?c) { ?x :n ?v } GROUP BY (?v > 2 AS ?big)": "false,1;true,3",
    "?g ?y ?c { GRAPH ?g { SELECT ?y (COUNT(*) AS ?c) { ?x :next ?y } GROUP BY ?y } }": (
        "x:g,x:y,1;x:g,x:z,1;x:h,x:z,1"
    ),
    "?x { ?x :n ?v } GROUP BY ?x ORDER BY ?v LIMIT 1": "x:a",
    f"(SUM(?v) AS ?w) {{ VALUES ?v {{ {MAX} {MAX} 0.25 0.25 }} }}": f"{2 * MAX}.5",
    f"(SUM(?v) AS ?w) {{ VALUES ?v {{ -{MAX} -{MAX} 0.5 -0.5 }} }}": f"-{2 * MAX}.0",
    f"(ABS(-{MAX}0.5) AS ?a) (+{MAX}0.5 AS ?b) (+(1.5e0) = 1.5 AS ?c) {{}}": (
        f"{MAX}0.5,+{MAX}0.5,true"
    ),
    '(xsd:dayTimeDuration(" PT90M ") AS ?a) (xsd:dayTimeDuration("P1Y") AS ?b) {}': "PT1H30M,",
    '("P1Y"^^xsd:yearMonthDuration * 1.5 AS ?a) {}': "P1Y6M",
    r'(REPLACE("a1-2", "\\D", "x") AS ?a) (REPLACE("a_é-2", "\\W", "") AS ?b) {}': "x1x2,aé2",
    '(REPLACE("abcdefghij", "(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)", "$10$11") AS ?a) {}': "ja1",
    r'(STRENDS(LCASE(?t), "ς") AS ?e) { VALUES ?t { "Ω\u0301Σ" } }': "true",
    r'(STRENDS(LCASE(?t), "ς") AS ?e) { VALUES ?t { "\u0301Σ" } }': "false",
    f"?y ?v{WIDE - 1} {{ :a :next ?y OPTIONAL {{ {WIDE_PATTERN} }} }}": "x:b,",
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    path = tmp_path_factory.mktemp("sparql") / "data.trig"
    path.write_text(DATA)
    return path


@pytest.mark.parametrize("query", SOLUTIONS)
@pytest.mark.parametrize("flags", [[], ["--no-optimize"]], ids=["optimized", "plain"])
def test_select(trivium, data, query, flags):
    text = trivium.output("query", "-d", data, "-e", f"SELECT {query}", "--format", "csv", *flags)
    assert ";".join(sorted(text.split()[1:])) == SOLUTIONS[query]


def test_ask(trivium, data):
    assert trivium.output("query", "-d", data, "-e", "ASK { :a :next+ :d }") == "true\n"
    assert trivium.output("query", "-d", data, "-e", "ASK { :d :next+ :a }") == "false\n"


def test_construct_gives_valid_triples_once(trivium, data):
    query = (
        "CONSTRUCT { :all :has ?v . ?v :of ?x . ?x :tag ?none } WHERE { ?x :n ?v FILTER(?v = 4) }"
    )
    assert trivium.output("query", "-d", data, "-e", query).splitlines() == [
        '<x:all> <x:has> "4"^^<http://www.w3.org/2001/XMLSchema#integer> .'
    ]


def test_construct_makes_blank_nodes_for_each_row(trivium, data):
    text = trivium.output(
        "query", "-d", data, "-e", "CONSTRUCT { [] :from ?x ; :to ?y } { ?x :next ?y }"
    )
    subjects = [line.split()[0] for line in text.splitlines()]
    assert (len(subjects), len(set(subjects))) == (6, 3)


@pytest.mark.parametrize("what", ["?x", "*"])
def test_describe(trivium, data, what):
    text = trivium.output("query", "-d", data, "-e", f"DESCRIBE {what} {{ ?x :next :c }}")
    assert sorted(line.split()[1] for line in text.splitlines()) == ["<x:n>", "<x:next>"]
