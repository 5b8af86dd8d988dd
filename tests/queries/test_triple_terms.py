"""RDF 1.2 beyond the W3C's cases: joins on parts, and every place that a term can get to."""

import random
import subprocess

import pytest
from asking import PREFIX, data, rows, written

ROADS = """
:a :road :b {| :km 5 |} .  :b :road :c ~ :r {| :km 7 ; :by :survey |} .
<< :c :road :d >> :km 9 .  :x :says <<( :y :says <<( _:n :name "ada"@ar--rtl )>> )>> .
_:n :age 3 .
"""
LENGTHS = "SELECT ?s ?o ?km { ?s :road ?o {| :km ?km |} }"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (LENGTHS, ["a b 5", "b c 7"]),
        ("SELECT ?o { << :c :road ?o >> :km 9 }", ["d"]),
        ("SELECT ?km { << :b :road :c >> :km ?km }", ["7"]),
        ("SELECT ?age { :x :says <<( :y ?p <<( ?n :name ?v )>> )>> . ?n :age ?age }", ["3"]),
        ("SELECT ?p { ?x ?p <<( ?y ?p ?z )>> }", ["says"]),
        ("SELECT (LANGDIR(OBJECT(OBJECT(?t))) AS ?d) { :x :says ?t }", ['"rtl"']),
        ("SELECT ?r { VALUES ?t { <<( :b :road :c )>> } ?r rdf:reifies ?t }", ["r"]),
        ("SELECT ?r { ?s :road :c BIND(TRIPLE(?s, :road, :c) AS ?t) ?r rdf:reifies ?t }", ["r"]),
        ("SELECT ?s { BIND(<<( :q :q :q )>> AS ?t) BIND(SUBJECT(?t) AS ?s) }", ["q"]),
        ("SELECT ?s { ?s :road ?o FILTER(COALESCE(?s<<e:z>, true)) }", ["a", "b"]),
        (
            "WITH RECURSIVE :g AS { CONSTRUCT { ?r :is <<( ?o :back ?s )>> } WHERE "
            "{ << ?s :road ?o ~ ?r >> :by ?who } } "
            "SELECT ?o { GRAPH :g { ?r :is <<( ?o ?p :b )>> } }",
            ["c"],
        ),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--no-optimize"]])
def test_patterns_reach_into_triple_terms(trivium, tmp_path, query, expected, flags):
    assert rows(trivium.output("query", *data(tmp_path, ROADS), *flags, "-e", query)) == expected


@pytest.mark.parametrize("seed", range(6))
def test_joins_on_parts_agree_with_a_model_across_updates(trivium, tmp_path, seed):
    draw = random.Random(seed)

    def edges():
        return {
            tuple(draw.choices("abcd", k=2) + draw.choices("pq") + draw.choices("12"))
            for _ in range(12)
        }

    def spelt(some):
        return " ".join(f":{w} :about <<( :{s} :{p} :{o} )>> ." for s, o, p, w in some)

    known, store = edges(), tmp_path / "store"
    trivium.output("load", store, written(tmp_path, "a.ttl", PREFIX + spelt(known)))
    for _ in range(2):
        added, removed = edges(), edges()
        trivium.output(
            "update",
            store,
            "-e",
            f"DELETE DATA {{ {spelt(removed)} }} ; INSERT DATA {{ {spelt(added)} }}",
        )
        known = (known - removed) | added
        query = "SELECT ?w ?z ?v { ?w :about <<( :a ?p ?y )>> . ?v :about <<( ?y ?p ?z )>> }"
        expected = [
            f"{w} {z} {v}"
            for s, y, p, w in known
            for t, z, q, v in known
            if (s, t, q) == ("a", y, p)
        ]
        assert rows(trivium.output("query", "--store", store, "-e", query)) == sorted(expected)


@pytest.mark.parametrize("ending", ["nt", "nq", "ttl", "rdf"])
def test_each_syntax_reads_what_it_wrote(trivium, tmp_path, ending):
    copy = tmp_path / f"copy.{ending}"
    trivium.output(
        "query", *data(tmp_path, ROADS), "-e", "CONSTRUCT WHERE { ?s ?p ?o }", "-o", copy
    )
    query = (
        PREFIX + "SELECT ?v ?age { :x :says <<( :y :says <<( ?n :name ?v )>> )>> . ?n :age ?age }"
    )
    assert rows(trivium.output("query", "-d", copy, "-e", query)) == ['"ada"@ar--rtl 3']
    assert rows(trivium.output("query", "-d", copy, "-e", PREFIX + LENGTHS)) == ["a b 5", "b c 7"]


def test_an_update_makes_and_removes_annotations(trivium, tmp_path):
    store = tmp_path / "store"
    trivium.output("load", store, written(tmp_path, "a.ttl", PREFIX + ":a :road :b . :b :road 1 ."))
    trivium.output(
        "update", store, "-e", "INSERT { << ?o :back ?s >> :km 2 } WHERE { ?s :road ?o }"
    )
    query = ["query", "--store", store, "-e", "SELECT ?s ?o { ?r rdf:reifies <<( ?s :back ?o )>> }"]
    assert rows(trivium.output(*query)) == ["b a"]
    trivium.output("update", store, "-e", "DELETE WHERE { ?r rdf:reifies <<( ?s ?p :a )>> }")
    assert rows(trivium.output(*query)) == []


RULES = """
DATA { _:m :name "m" . :w :says <<( _:m :road :z )>> }
RULE { ?s :near ?o } WHERE { << ?s :road ?o >> :km ?km FILTER(?km < 8) }
RULE { ?s :near ?z } WHERE { ?s :near/:near ?z }
RULE { ?r :turns <<( ?km :of ?r )>> ; :has <<( ?r :km ?km )>> } WHERE { ?r :km ?km ; :by ?who }
"""


@pytest.mark.parametrize("is_kept", [False, True])
def test_rules_match_and_make_triple_terms(trivium, tmp_path, is_kept):
    flags = [*data(tmp_path, ROADS), "--rules", written(tmp_path, "r.srl", PREFIX + RULES)]
    if is_kept:
        trivium.output("load", tmp_path / "store", *flags)
        flags = ["--store", tmp_path / "store"]

    def answer(query):
        return rows(trivium.output("query", *flags, "-e", query))

    assert answer("SELECT ?o { :a :near ?o }") == ["b", "c"]
    assert answer("SELECT ?t { :r :turns|:has ?t }") == ["<<( r km 7 )>>"]
    assert answer("SELECT ?name { :w :says <<( ?m :road :z )>> . ?m :name ?name }") == ['"m"']
    if is_kept:
        trivium.output("update", flags[1], "-e", "INSERT DATA { << :c :road :e >> :km 1 }")
        assert answer("SELECT ?o { :a :near ?o }") == ["b", "c", "e"]


def test_an_executable_takes_triple_terms_as_data_and_parameters(trivium, tmp_path):
    query = "SELECT ?km ?o { { ?r rdf:reifies ?t ; :km ?km } UNION { << :a :road ?o >> :km 5 } }"
    trivium.output("compile", "--param", "t", "-e", query, "-o", tmp_path / "ask")
    command = [tmp_path / "ask", *data(tmp_path, ROADS), "--param", "t=<<( :c :road :d )>>"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert rows(result.stdout) == [" b", "9 "]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (
            "WITH RECURSIVE :g AS { CONSTRUCT { :a :p <<( :a :p ?o )>> } WHERE "
            "{ { :a :road ?o } UNION { GRAPH :g { :a :p ?o } } } } ASK {}",
            "triple term over the recursive graph",
        ),
        ("ASK { ?s :road+ ?o {| :km 1 |} }", "cannot be annotated"),
        ("ASK { ?s ?p " + "<<( :a :p " * 70 + ":o" + " )>>" * 70 + " }", "nested more than 64"),
        ('VERSION "1.2" ASK { ?s :ro\\u0061d ?o }', "in SPARQL 1.2 only strings"),
    ],
    ids=["recursion", "path", "depth", "escape"],
)
def test_what_cannot_be_is_refused(trivium, query, message):
    result = trivium.run("query", "-e", PREFIX + query)
    assert result.returncode != 0
    assert message in result.stderr


def test_only_a_declared_version_changes_what_was_accepted(trivium, tmp_path):
    query = 'SELECT ?x { VALUES ?x { "a"@en "b" } FILTER(?x) }'
    assert rows(trivium.output("query", "-e", query)) == ['"a"@en', '"b"']
    assert rows(trivium.output("query", "-e", 'VERSION "1.2" ' + query)) == ['"b"']
    text = ':a :p "a"@cantbethislong .'
    assert trivium.run("query", *data(tmp_path, text), "-e", "ASK {}").returncode == 0
    strict = trivium.run("query", *data(tmp_path, 'VERSION "1.2" ' + text), "-e", "ASK {}")
    assert strict.returncode == 1
