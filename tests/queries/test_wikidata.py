"""What queries for Wikidata's service rely on."""

import subprocess

import pytest
from asking import rows, written

EXTRACT = """
PREFIX e: <http://www.wikidata.org/entity/>  PREFIX d: <http://www.wikidata.org/prop/direct/>
PREFIX r: <http://www.w3.org/2000/01/rdf-schema#>  PREFIX k: <http://www.w3.org/2004/02/skos/core#>
e:Q1 d:P31 e:Q5 ; d:P40 e:Q2, e:Q3 ; r:label "Ada"@en, "Adele"@de ;
     k:altLabel "B"@en, "A"@en, "C"@de ;
     <http://schema.org/description> "Gräfin"@de .
e:Q2 d:P31 e:Q5 ; r:label "Bodo"@de ; d:P19 [] .
e:Q3 d:P31 e:Q5 .
"""


def labels(languages="en,de", lookups=""):
    return (
        f'SERVICE wikibase:label {{ bd:serviceParam wikibase:language "{languages}" . {lookups} }}'
    )


CASES = [
    (f"SELECT ?xLabel {{ {labels()} ?x wdt:P31 wd:Q5 }}", ['"Ada"@en', '"Bodo"@de', '"Q3"']),
    (f"SELECT ?xLabel {{ ?x wdt:P40 wd:Q2 {labels('[AUTO_LANGUAGE], DE')} }}", ['"Adele"@de']),
    (f"SELECT ?xLabel {{ ?x wdt:P40 wd:Q2 {labels('[AUTO_LANGUAGE]')} }}", ['"Ada"@en']),
    (
        f"SELECT ?xAltLabel ?xDescription {{ ?x wdt:P40 wd:Q2 {labels()} }}",
        ['"A, B"@en "Gräfin"@de'],
    ),
    (
        f"SELECT ?kidLabel {{ ?x wdt:P31 wd:Q5 OPTIONAL {{ ?x wdt:P40 ?kid {labels()} }} }}",
        ["", "", '"Bodo"@de', '"Q3"'],
    ),
    (
        f"SELECT ?xLabel (COUNT(*) AS ?n) {{ ?x wdt:P40 ?kid {labels()} }} GROUP BY ?xLabel ?n",
        ['"Ada"@en 2'],
    ),
    (
        f"SELECT ?big {{ {labels('de', '?x rdfs:label ?name')} ?x wdt:P31 wd:Q5 "
        'BIND(UCASE(?name) AS ?big) FILTER(LANG(?name) = "de") }',
        ['"ADELE"@de', '"BODO"@de'],
    ),
    (
        'SELECT ?xLabel { VALUES ?in { "en" "de" } ?x wdt:P40 wd:Q2 '
        "SERVICE wikibase:label { bd:serviceParam wikibase:language ?in } }",
        ['"Ada"@en', '"Adele"@de'],
    ),
    (
        "SELECT ?kidLabel WITH { SELECT ?kid { INCLUDE %all ?x wdt:P40 ?kid } } AS %kids "
        "WITH { SELECT ?x { ?x wdt:P31 wd:Q5 . hint:Prior hint:runFirst true } } AS %all "
        f"WHERE {{ INCLUDE %kids {labels()} }}",
        ['"Bodo"@de', '"Q3"'],
    ),
    (
        "SELECT (COUNT(DISTINCT ?id) AS ?n) WITH { SELECT (UUID() AS ?id) {} } AS %one "
        "WHERE { { INCLUDE %one } UNION { INCLUDE %one } }",
        ["1"],
    ),
    ("SELECT (COUNT(*) AS ?n) { ?x ?p ?v FILTER wikibase:isSomeValue(?v) }", ["1"]),
]


@pytest.mark.parametrize(("query", "expected"), CASES)
def test_a_query_runs_unchanged(trivium, tmp_path, query, expected):
    extract = written(tmp_path, "extract.ttl", EXTRACT)
    assert rows(trivium.output("query", "-d", extract, "-e", query)) == expected


def test_an_executable_needs_no_prefix_either(trivium, tmp_path):
    query, expected = CASES[8]
    trivium.output("compile", "-e", query, "-o", tmp_path / "ask")
    command = [tmp_path / "ask", "-d", written(tmp_path, "extract.ttl", EXTRACT)]
    assert (
        rows(subprocess.run(command, capture_output=True, text=True, check=True).stdout) == expected
    )


def test_the_prefixes_of_the_data_come_first(trivium, tmp_path):
    own = written(tmp_path, "own.ttl", "PREFIX wd: <e:> wd:a wd:p wd:b .")
    assert rows(trivium.output("query", "-d", own, "-e", "SELECT ?o { wd:a wd:p ?o }")) == ["b"]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("SERVICE wikibase:around { ?x wdt:P625 ?at }", "service wikibase:around"),
        ("SERVICE gas:service { gas:program gas:in wd:Q1 }", "service gas:service"),
        ("SERVICE wikibase:label { }", "needs a list of languages"),
        (labels("en", "?x wdt:P31 ?y"), "cannot answer this pattern"),
        ("INCLUDE %other", "no subquery is named `%other`"),
        ("INCLUDE %own", "`%own` includes itself"),
    ],
)
def test_what_is_missing_is_named(trivium, pattern, message):
    result = trivium.run("check", "-e", f"ASK WITH {{ SELECT * {{ {pattern} }} }} AS %own {{}}")
    assert result.returncode == 1
    assert message in result.stderr
