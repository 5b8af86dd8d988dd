import gzip
import random

import pytest
from spark_support import ROOT, as_tsv, assert_same, native, run, wait_until, write_edges

import trivium

PEOPLE = ROOT / "examples/people/data.ttl"
XSD = "http://www.w3.org/2001/XMLSchema#"
VALUES = [
    *("0", "-0.0", "01", "1.0", "1e0", "0.1", "0.1e0", "-10", "-9.5", "-9.55", "1e308", "5e-324"),
    *("9007199254740993", "9007199254740992e0", "123456789012345678901234567890123456789012.5"),
    *('"NaN"^^xsd:double', '"-INF"^^xsd:float', '"0.1"^^xsd:float', '"x"^^xsd:integer', "true"),
    *('""', '"a"', '"a"@en', '"a"@de', '"a\\u0000"', '"a b"', '"a\\t"', '"é"', '"😀"', '"\\uFFFD"'),
    *('"2020-01-01T00:00:00Z"^^xsd:dateTime', '"2020-01-01T00:30:00+01:00"^^xsd:dateTime'),
    *('"2020-01-01T05:00:00"^^xsd:dateTime', '"-0044-03-15"^^xsd:date', '"2020-01-01"^^xsd:date'),
    *('"23:00:00-02:00"^^xsd:time', '"01:30:00Z"^^xsd:time', '"P1M"^^xsd:duration', "false"),
    *('"P31D"^^xsd:duration', '"999"^^xsd:gYear', '"1999"^^xsd:gYear', '"10000"^^xsd:gYear'),
    *("<e:a>", "<e:a!>", "<e:a/b>", "UNDEF"),
]


def check(graph, query, data=PEOPLE, is_ordered=False, **options):
    assert_same(graph.query(query, **options), native("-e", query, "-d", data), is_ordered)


def test_values_sort_and_compare_as_they_do_natively(graph):
    rows = " ".join(f"({i} {value})" for i, value in enumerate(VALUES))
    left, right = (f"VALUES (?{i} ?{x}) {{ {rows} }}" for i, x in ("ia", "jb"))
    check(graph, f"SELECT ?i {{ {left} }} ORDER BY ?a ?i", is_ordered=True)
    check(graph, f"SELECT ?i {{ {left} }} ORDER BY DESC(?a) ?i LIMIT 40 OFFSET 3", is_ordered=True)
    tests = "(?a = ?b AS ?same) (?a < ?b || !?a AS ?less) (?a / ?b AS ?quotient)"
    check(graph, f"SELECT ?i ?j {tests} {{ {left} {right} }}")
    extremes = "(MIN(?b) AS ?min) (MAX(?b) AS ?max) (SUM(?b) AS ?sum)"
    check(
        graph, f"SELECT ?i {extremes} {{ {left} {right} FILTER(?j IN (?i, ?i + 1)) }} GROUP BY ?i"
    )


@pytest.mark.parametrize(
    "query",
    [
        "ASK { :Ada :knows :Bo }",
        "SELECT * { :Ada :knows :Nobody }",
        "SELECT ?x ?X { ?x :age ?a OPTIONAL { ?x :knows ?X . ?X :age ?b FILTER(?b < ?a) } }",
        """SELECT * { ?x :age ?a OPTIONAL { ?x :worksWith ?y } OPTIONAL { ?x :knows ?y }
           MINUS { ?y :age 19 } }""",
        """SELECT ?x (EXISTS { { ?x :knows+ :Eli } UNION { ?x :worksWith ?y OPTIONAL { ?y :age ?b }
           FILTER NOT EXISTS { ?y :knows ?x } } } AS ?e) { ?x :age ?a }""",
        """SELECT ?c (AVG(?a) AS ?mean) (SUM(DISTINCT ?a) AS ?sum) (COUNT(DISTINCT ?x) AS ?n)
           (STRLEN(GROUP_CONCAT(?x; SEPARATOR="';")) AS ?all)
           { ?x :city ?c ; :age ?a ; :knows [] } GROUP BY ?c""",
        "SELECT DISTINCT ?c { ?x :city ?c ; :age ?a } ORDER BY DESC(?a) LIMIT 2",
        """SELECT (COUNT(DISTINCT ?b) AS ?n) (MAX(?r) < 1 && MIN(YEAR(NOW())) > 2000 AS ?fits)
           { ?x :age [] BIND(BNODE() AS ?b) BIND(RAND() AS ?r) }""",
        """SELECT ?x ?y { ?x :knows ?y FILTER EXISTS { { ?y :age 19 } UNION { ?y :knows ?z
           FILTER NOT EXISTS { { ?z :knows ?x } UNION
           { ?z :age ?b FILTER(?x != ?z && ?b > 40) } } } } }""",
        """SELECT ?x ?y { ?x :knows ?y FILTER EXISTS { { ?y :age 19 } UNION
           { ?y :knows* ?z . ?z :worksWith ?w FILTER(?w != ?x) } } }""",
        """SELECT ?x ?o (COALESCE(?a, 1 + 1, ?o) AS ?first) (isIRI(?o) AS ?i) (isBlank(?o) AS ?b)
           (STRLEN(STRUUID()) AS ?n) { ?x ?p ?o OPTIONAL { ?o :age ?a } }""",
        "SELECT * { { ?x :knows+ ?x } UNION { ?x ?p ?x } UNION { VALUES () { () () } } }",
        """SELECT (MIN(?n) AS ?least) (MAX(?n) AS ?most)
           { SELECT (COUNT(*) AS ?n) { ?x :knows [] } GROUP BY ?x }""",
    ],
)
def test_operators(graph, query):
    check(graph.load(PEOPLE), query)


@pytest.mark.parametrize("ending", [".project(1,3,9)", ".rdfs()"])
def test_parts_of_paths(graph, ending):
    check(graph.load(PEOPLE), f"Ada :/knows(+) {ending}", ship_rows=0)


def test_each_graph_has_its_own_limit(graph, tmp_path):
    lines = (f"<e:{i}> <e:p> <e:o> <e:g{i % 2}> .\n" for i in range(9))
    (data := tmp_path / "data.nq").write_text("".join(lines))
    query = "SELECT * { GRAPH ?g { SELECT ?s { ?s ?p ?o } ORDER BY ?s OFFSET 1 LIMIT 2 } }"
    check(graph.load(data), query, data)


def test_constants_stay_constants(graph, tmp_path):
    text = "'); DROP TABLE triples; -- ${spark.master} {x} \\ :k1 `"
    query = f"SELECT ?x {{ VALUES ?x {{ {trivium.Literal(text)} 1 }} FILTER(?x = ?wanted) }}"
    assert as_tsv(graph.query(query, {"wanted": text}))[1:] == [str(trivium.Literal(text))]
    lines = graph.explain(query, {"wanted": text}).splitlines()
    assert all(line.startswith("-- :") for line in lines if "DROP" in line)


def test_service_is_refused_by_name(graph):
    with pytest.raises(trivium.QueryError, match="SERVICE is not supported on Spark"):
        graph.query("SELECT * { SERVICE <http://localhost/> { ?s ?p ?o } }")


def test_ways_to_run_a_chain(graph):
    query = "* :/knows(1,3) /age"
    graph.load(PEOPLE)
    plans = {}
    for chain in ("composed", "hybrid", "staged"):
        check(graph, query, chain=chain, ship_rows=0)
        plans[chain] = graph.explain("SELECT * { ?a :knows/:knows/:knows/:age ?b }", chain=chain)
    assert [plan.count("store ") for plan in plans.values()] == [0, 0, 2]
    assert "repeat" not in graph.explain(query, chain="composed", ship_rows=0)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?a ?b { ?a <e:p>+ ?b }",
        "SELECT ?b (COUNT(*) AS ?n) { ?a <e:p>+ ?b } GROUP BY ?b",
        "SELECT ?g ?a ?b { GRAPH ?g { ?a <e:p>+ ?b } ?b <e:p> ?a }",
        "* :/<e:p>(+) .shortest()",
    ],
)
def test_compiled_searches_give_what_rounds_give(graph, tmp_path, query):
    rng = random.Random(1)
    nodes = [*(f"<e:{i}>" for i in range(5)), "_:x", "_:y"]
    objects = [*nodes, '"a \\"b\\" \\\\"@en']
    lines = (
        f"{rng.choice(nodes)} <e:p> {rng.choice(objects)} {rng.choice(['', '<e:g>', '_:x'])} .\n"
        for _ in range(45)
    )
    (data := tmp_path / "data.nq").write_text("".join(lines))
    graph.load(data)
    for ship_rows, searches in ((None, 1), (0, 0)):
        check(graph, query, data, ship_rows=ship_rows)
        assert graph.statistics["searches"] == searches
        assert ("as compiled code" in graph.explain(query, ship_rows=ship_rows)) == bool(searches)


def test_a_search_that_proves_too_large_falls_back(graph, tmp_path):
    data = write_edges(tmp_path / "data.nt", [(0, 1), (1, 2)])
    query = "SELECT * { ?a <e:p>+ ?b }"
    assert "as compiled code" in graph.load(data).explain(query, ship_rows=2)
    check(graph, query, data, ship_rows=2)
    assert graph.statistics["searches"] == 0 and len(graph.statistics["round_seconds"]) == 2


def test_old_rounds_are_released(graph, tmp_path):
    data = write_edges(tmp_path / "data.nt", [(i, i + 1) for i in range(20)])
    check(graph.load(data), "SELECT ?x { <e:0> <e:p>+ ?x }", data)
    assert len(graph.statistics["round_seconds"]) == 20
    assert len(list(tmp_path.glob("scratch/*/*/*"))) < 10


def test_lines_are_read_as_natively(graph, tmp_path):
    lines = (
        '\ufeff# c\r\n_:a <e:p> "\\u0041\\n"@EN .\n\n<e:\\u00e9>\t<e:p>"1"^^<' + XSD + "string>.\n"
        '_:a <e:p> "A\\n"@en .'
    )
    files = [tmp_path / "a [1].nt", tmp_path / "b.nt.gz", tmp_path / "_c.nt", tmp_path / "d.nt"]
    for file, encode in zip(
        files,
        (bytes, gzip.compress, bytes, lambda text: text.decode().encode("utf-16-le")),
        strict=True,
    ):
        file.write_bytes(encode(lines.encode()))
    query = "SELECT * { ?s ?p ?o }"
    assert_same(
        graph.load(*files).query(query),
        native("-e", query, *(word for file in files for word in ("-d", file))),
    )


def test_blank_nodes_belong_to_their_file_or_to_one_write_of_spark(graph, tmp_path):
    (tmp_path / "in").mkdir()
    write = "0f8fad5b-d9cb-469f-a165-70867728950e"
    for name in ("a", "b", f"part-00000-{write}-c000", f"part-00001-{write}-c000"):
        (tmp_path / f"in/{name}.nt").write_text(
            f"_:x <e:in> <e:{name}> .\n# c\n_:x <e:is> <e:it> .\n"
        )
    graph.load(tmp_path / "in", format="nt")
    rows = graph.query("SELECT ?x { ?x <e:in> ?file ; <e:is> <e:it> }").collect()
    assert (len(rows), len(set(rows))) == (4, 3)


def test_a_folder_is_read_to_any_depth(graph, tmp_path):
    (tmp_path / "data/more").mkdir(parents=True)
    write_edges(tmp_path / "data/a.nt", [(1, 2)])
    write_edges(tmp_path / "data/more/b.nt", [(2, 3)])
    assert graph.load(tmp_path / "data", format="nt").query("SELECT * { ?s ?p ?o }").count() == 2


def test_a_bad_line_is_found(graph, tmp_path):
    data = write_edges(tmp_path / "bad.nt", [(i, i) for i in range(25_000)] + [("a b", 1)])
    with pytest.raises(trivium.DataError, match=r"bad\.nt:25001:\d+: error"):
        graph.load(data)


def test_saved_data_with_extvp(spark, graph, tmp_path):
    data = tmp_path / "data.ttl"
    data.write_text(
        "@prefix : <e:> . :1 :q :z . :z :r 1 . :9 :r 2 . "
        + " ".join(f":a{i} :p :{i} ." for i in range(9))
    )
    assert run("load", tmp_path / "native", data).returncode == 0
    graph.load(tmp_path / "native").save(tmp_path / "saved", extvp=True)
    assert len(list(tmp_path.glob("saved/triples/part=*"))) == 3
    with pytest.raises(trivium.UsageError, match="not empty"):
        graph.save(tmp_path / "saved")
    with trivium.spark.Graph(spark).load(tmp_path / "saved") as saved:
        for query in ("SELECT * { ?a :p/:q/:r ?b }", "SELECT * { ?a :q/:p ?b }"):
            assert "reductions" in saved.explain(query)
            check(saved, query, data)


def test_version_1_opens(graph):
    folder = ROOT / "tests/spark/version1"
    query = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } UNION { ?s :p/:q ?o } }"
    check(graph.load(folder / "saved"), query, folder / "data.trig")
    assert graph.query("SELECT * { :a :r ?o }", entail="rdfs").count() == 5


def test_the_result_belongs_to_the_users_session(spark, graph):
    frame = graph.load(PEOPLE).query("SELECT ?x { ?x :age ?a FILTER(?a < 20) }")
    assert frame.sparkSession is spark and spark.catalog.listTables() == []
    assert (
        frame.join(spark.createDataFrame([("<http://example.org/Eli>", 7)], "x string, n int"), "x")
        .first()
        .n
        == 7
    )


def test_a_timeout_cancels_the_jobs(spark, graph, tmp_path):
    graph.load(write_edges(tmp_path / "data.nt", [(a, b) for a in range(30) for b in range(30)]))
    with pytest.raises(trivium.LimitError):
        graph.query("* :/<e:p>(+).count()", timeout=6)
    wait_until(lambda: len(spark.sparkContext.statusTracker().getActiveJobsIds()) == 0)
    assert list(tmp_path.glob("scratch/*/*")) == []


def test_a_needed_bound_that_cuts_a_recursion_short_warns(graph):
    graph.load(PEOPLE)
    query = """WITH RECURSIVE :t AS { CONSTRUCT { ?y :depth ?d } WHERE {
        { :Ada :knows ?y BIND(1 AS ?d) }
        UNION { GRAPH :t { ?x :depth ?e } ?x :knows ?y BIND(?e + 1 AS ?d) } } } MAXRECURSION 2
      SELECT ?y ?d { GRAPH :t { ?y :depth ?d } }"""
    with pytest.warns(trivium.TriviumWarning, match="still growing when MAXRECURSION 2"):
        check(graph, query)
