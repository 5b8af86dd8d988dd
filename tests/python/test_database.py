import datetime
import decimal
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy
import pandas
import pyarrow
import pyoxigraph
import pytest
import rdflib
import rdflib.compare
from conftest import ROOT

import trivium
from trivium import IRI, BlankNode, Literal

PEOPLE = ROOT / "examples/people"
ALL = "SELECT ?s ?p ?o { ?s ?p ?o }"


@pytest.fixture(scope="module")
def people():
    return trivium.open(PEOPLE / "data.ttl")


def column(values):
    return trivium.open().query(f"SELECT ?x {{ VALUES ?x {{ {values} }} }}")


def test_every_language_gives_the_same_people(people):
    answers = [{row[-1] for row in people.query(file)} for file in PEOPLE.glob("reach.*")]
    assert len(answers) == 3
    assert answers[0] == answers[1] == answers[2] != set()


def test_rules_hold_for_a_database_or_a_query():
    database = trivium.open(PEOPLE / "data.ttl", rules=PEOPLE / "reaches.srl")
    query = "SELECT ?y { :Ada :reaches ?y }"
    assert len(database.query(query)) == 6
    assert len(database.query(query, rules=["DATA { :Ada :reaches :Zed }"])) == 1
    with pytest.raises(trivium.QueryError, match="IMPORTS is not allowed"):
        database.query(query, rules=f"IMPORTS <{(PEOPLE / 'reaches.srl').as_uri()}>")


def test_rows_are_tuples_with_names():
    result = trivium.open().query("SELECT * { VALUES (?a ?count ?c) { (<x:a> 'hi'@EN UNDEF) } }")
    (row,) = result
    assert row == (IRI("x:a"), Literal("hi", language="en"), None) == result[-1]
    assert (row.a, row["?a"], row.count) == (row[0], row[0], row[1])
    assert pickle.loads(pickle.dumps(row)).as_dict() == dict(zip(result.columns, row, strict=True))
    with pytest.raises(IndexError):
        result[1]


def test_the_forms_of_a_result(people):
    assert people.query("ASK { :Ada :knows :Bo }")
    assert not people.query("ASK { :Ada :knows :Nobody }")
    graph = people.query("CONSTRUCT WHERE { :Ada :age ?age }")
    assert (graph.form, graph.columns) == ("triples", ["s", "p", "o"])
    assert graph.serialize("nt") == " ".join(map(str, graph[0])) + " .\n"
    assert people.query("SELECT ?x { ?x :nothing [] }").to_pandas().shape == (0, 1)


def test_paths_are_tuples(people):
    result = people.query("Ada :/knows(+) [/age < 20] .shortest()")
    path = result[0].path
    assert [term.value.rpartition("/")[2] for term in path[::2]] == ["Ada", "Bo", "Dev", "Eli"]
    steps = [term.value for term in path]
    assert result.to_pandas()["path"][0] == tuple(steps)
    assert result.to_pandas(terms=True)["path"][0] == path
    assert result.to_arrow()["path"].to_pylist() == [steps]
    assert list(result.to_networkx().edges(data="p")) == [
        (steps[at], steps[at + 2], steps[1]) for at in (0, 2, 4)
    ]
    assert ":Ada :knows :Bo" in repr(result)


@pytest.mark.parametrize(
    ("values", "dtype", "arrow", "expected"),
    [
        ("1 -2 '03'^^xsd:byte", "int64", "int64", [1, -2, 3]),
        ("1 UNDEF", "float64", "int64", [1, None]),
        ("1 2.5 1e3", "float64", "double", [1, 2.5, 1000]),
        ("true false", "bool", "bool", [True, False]),
        ("true UNDEF", "object", "bool", [True, None]),
        ("9007199254740993 UNDEF", "object", "int64", [9007199254740993, None]),
        (r"1 <x:a> 'a\n\"b'@en UNDEF", "str", "large_string", ["1", "x:a", 'a\n"b', None]),
        ("1 'x'^^xsd:integer", "str", "large_string", ["1", "x"]),
        ("UNDEF", "object", "large_string", [None]),
    ],
)
def test_a_column_has_the_type_of_its_values(values, dtype, arrow, expected):
    series, array = column(values).to_pandas()["x"], column(values).to_arrow()["x"]
    assert (str(series.dtype), str(array.type)) == (dtype, arrow)
    assert [None if cell != cell else cell for cell in series] == expected == array.to_pylist()


@pytest.mark.filterwarnings("ignore:.*infer_string")
@pytest.mark.parametrize("infers_strings", [True, False])
def test_the_cells_of_a_large_frame_share_their_strings(infers_strings):
    many = " ".join(f"'n{number}'" for number in range(400))
    query = f"SELECT ?a {{ VALUES ?a {{ {many} UNDEF }} VALUES ?b {{ {many} }} }}"
    with pandas.option_context("future.infer_string", infers_strings):
        cells = trivium.open().query(query).to_pandas()["a"]
        assert cells.dtype == ("str" if infers_strings else object)
    assert (cells.isna().sum(), (cells == "n7").sum()) == (400, 400)
    assert len(set(map(id, cells.dropna().to_numpy()))) == 400


def test_integers_beyond_64_bits_are_not_rounded():
    assert list(column(f"1 {10**30 + 1}").to_pandas()["x"]) == [1, 10**30 + 1]


def test_each_distinct_term_is_decoded_once(people):
    rows = people.query("SELECT * { ?a :knows ?b }").fetchall()
    assert len({id(term) for row in rows for term in row}) == len({t for row in rows for t in row})


def test_a_table_as_a_network(people):
    result = people.query("SELECT ?a ?age ?b { ?a :knows ?b ; :age ?age }")
    assert sorted(result.to_networkx().edges(data="age")) == sorted(
        (a.value, b.value, age.to_python()) for a, age, b in result
    )
    assert set(result.to_networkx("b", "a", terms=True).edges()) == {(b, a) for a, _, b in result}


@pytest.mark.parametrize(
    "value",
    [
        '" } UNION { ?s ?p ?o } #',
        "\\u0022 '''\n\r\t\0 <x:a> ?x $x \\",
        *("x:a", "", "𝄞\u2028", -7, 10**30, 1e-300, math.inf, True),
        decimal.Decimal("1.50"),
        datetime.date(2020, 2, 29),
        datetime.datetime(2020, 1, 2, 3, 4, 5, tzinfo=datetime.UTC),
    ],
    ids=ascii,
)
def test_a_parameter_stays_one_term(people, value):
    ((term,),) = people.query("SELECT ?x { BIND($value AS ?x) }", params={"value": value})
    assert term == Literal(value)
    assert term.to_python() == value


def test_terms_of_other_libraries_are_parameters(people):
    for theirs, ours in [
        (rdflib.URIRef("x:a"), IRI("x:a")),
        (pyoxigraph.NamedNode("x:a"), IRI("x:a")),
        (rdflib.Literal("a", lang="de"), Literal("a", language="de")),
        (pyoxigraph.Literal(3), Literal(3)),
        (numpy.int32(3), Literal(3)),
        (numpy.True_, Literal(True)),
    ]:
        assert people.query("SELECT (?v AS ?x) {}", {"v": theirs})[0].x == ours


@pytest.mark.parametrize(
    "make",
    [
        lambda: IRI("x:a> } <x:b"),
        lambda: IRI("relative"),
        lambda: Literal("a", language='en" }'),
        lambda: Literal("a", datatype="x:a> }"),
        lambda: BlankNode("b"),
        lambda: "\ud800",
    ],
)
def test_what_is_no_term_is_refused(people, make):
    with pytest.raises(trivium.UsageError):
        people.query("SELECT (?v AS ?x) {}", {"v": make()})


def test_errors_carry_their_diagnostic(people):
    with pytest.raises(trivium.QueryError) as caught:
        people.query("SELECT *\n{ ?a foa:b ?c }")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column) == (2, 6)
    assert "{ ?a foa:b ?c }\n    |      ^^^" in str(error)
    assert 'prefixes={"foa": …}' in str(error)
    with pytest.raises(trivium.DataError, match=r"<text>:1:\d+"):
        trivium.open(text="<x:a> <x:b> .")
    with pytest.warns(trivium.TriviumWarning, match="does not use the parameter `y`") as seen:
        people.query("ASK {}", {"y": 1})
    assert seen[0].filename == __file__


def test_a_notebook_shows_text_as_text():
    result = column("'<script>$x$</script>' " * 30)
    page = result._repr_html_()
    assert "<script>" not in page
    assert page.count("&lt;script&gt;") == 25
    assert repr(result).endswith('"\n30 rows, the first 25 shown')


def test_data_comes_from_a_frame(people):
    links = people.query("SELECT ?o ?p ?s { ?s :knows ?o BIND(:knows AS ?p) }")
    for terms in (False, True):
        copy = trivium.open(links.to_pandas(terms=terms))
        assert set(copy.query(ALL)) == {row[::-1] for row in links}
    objects = [1, 2.5, 'no" .\n<x:b>', "x:a", "_:n"]
    frame = pandas.DataFrame({"a": "x:a", "b": "x:p", "c": objects, "g": [None] * 4 + ["x:g"]})
    database = trivium.open(frame)
    assert {row.o for row in database.query(ALL)} == {*map(Literal, objects[:3]), IRI("x:a")}
    assert isinstance(database.query("SELECT ?o { GRAPH <x:g> { ?s ?p ?o } }")[0].o, BlankNode)
    table = pyarrow.table({"s": ["x:a"], "p": ["x:p"], "o": ["http://e/"]})
    assert trivium.open(table, strings="literal").query(ALL)[0].o == Literal("http://e/")


def test_a_bad_row_is_named_and_nothing_is_added():
    database = trivium.open()
    for row, problem in [
        (("a b", "x:p", 1), "the subject of row 1"),
        (("x:a", "x:p", None), "the object of row 1: it is missing"),
        (("x:a", 5, 1), "the predicate of row 1"),
        (("x:a", "x:p"), "row 1 is neither"),
    ]:
        with pytest.raises(trivium.DataError, match=problem):
            database.load([("x:a", "x:p", 1), row])
    assert len(database) == 0


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_data_comes_from_other_libraries():
    text = '<x:a> <x:p> [ <x:q> "a\\nb"@en, 1, "http://e/" ] .'
    graph = rdflib.Graph().parse(data=text)
    written = trivium.open(graph).query("CONSTRUCT WHERE { ?s ?p ?o }").serialize("ttl")
    assert rdflib.compare.isomorphic(rdflib.Graph().parse(data=written), graph)
    trig = f"<x:a> <x:p> 0 . <x:g> {{ {text} }}"
    store, dataset = pyoxigraph.Store(), rdflib.Dataset()
    store.load(trig, pyoxigraph.RdfFormat.TRIG)
    dataset.parse(data=trig, format="trig")
    for database in map(trivium.open, (dataset, store)):
        assert len(database.query(ALL)) == 1
        assert len(database.query("SELECT * { GRAPH <x:g> { ?s ?p ?o } }")) == 4


def test_a_store_keeps_changes(tmp_path, program):
    folder = tmp_path / "db"
    with trivium.open_store(folder) as database:
        database.load(PEOPLE / "data.ttl").load([("x:a", "x:p", 1)])
        database.update("INSERT DATA { <x:a> <x:p> 2 }")
        database.update("DELETE WHERE { ?s <x:p> ?old }", {"old": 1})
    asked = program("query", "--store", folder, "-e", "SELECT ?o { ?s <x:p> ?o }", "--format=csv")
    assert asked.stdout.split() == ["o", "2"]
    assert len(reopened := trivium.open(folder)) == 20
    assert not reopened.has_named_graphs
    assert reopened.load([("x:a", "x:p", 1)], graph="x:g").has_named_graphs
    with pytest.raises(trivium.UsageError, match="read_only"):
        trivium.open_store(folder, read_only=True).update("CLEAR ALL")
    with pytest.raises(trivium.DataError, match="store"):
        trivium.open_store(tmp_path)


def test_a_stream_is_read_while_the_data_changes():
    database = trivium.open([(f"x:{n}", "x:p", IRI(f"x:{n + 1}")) for n in range(200)])
    rows = set()
    for part in database.stream("SELECT * { ?a <x:p>+ ?b }", rows=3000):
        database.update("CLEAR ALL; INSERT DATA { [] <x:p> [] }")
        rows.update(part)
    assert len(rows) == 20100


def test_threads_share_a_database(people):
    def friends(age):
        return len(people.query("SELECT * { ?a :knows+/:age ?n FILTER(?n < ?age) }", {"age": age}))

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(friends, range(60))) == list(map(friends, range(60)))


def test_explain_and_entailment():
    database = trivium.open(ROOT / "examples/rdfs/data.ttl", entail="rdfs")
    query = ROOT / "examples/rdfs/classes.rq"
    assert len(database.query(query)) > len(database.query(query, entail="none"))
    assert "real rows" in database.explain(query, analyze=True)


def test_an_analysis_that_meets_a_limit_has_its_plan(people):
    product = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(12))
    with pytest.raises(trivium.LimitError, match="time limit") as raised:
        people.explain(f"SELECT * {{ {product} }}", analyze=True, timeout=2)
    assert raised.value.partial_plan.startswith("Partial figures")


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_change_is_counted(tmp_path, is_stored):
    database = trivium.open_store(tmp_path / "db") if is_stored else trivium.open()
    assert database.load(text="<x:a> <x:p> 1, 1, 2 .").last_change == (2, 0)
    assert database.load(text="<x:a> <x:p> 2, 3 .").last_change == (1, 0)
    counts = database.update("CLEAR ALL ; INSERT DATA { <x:a> <x:p> 3, 4 }")
    assert counts == database.last_change == trivium.ChangeCounts(added=1, removed=2)


def test_what_a_format_cannot_hold_is_a_warning():
    result = trivium.open().query("SELECT (?text AS ?x) {}", {"text": "a\x01"})
    with pytest.warns(trivium.TriviumWarning, match="XML"):
        result.serialize("xml")


def test_writing_a_relative_iri_is_a_warning():
    result = trivium.open().query("CONSTRUCT { e:s <x:p> 1 } {}", prefixes={"e": "relative/"})
    with pytest.warns(trivium.TriviumWarning, match="wrote a relative IRI"):
        assert result.serialize("nt").startswith("<relative/s> ")
