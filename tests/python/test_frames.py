import importlib
import json
from collections import Counter

import pytest
import sample_graphs
import workload
from conftest import ROOT
from frame_checks import Engines, plain_rows

import trivium
from trivium.frames import JoinType, KnowledgeGraph, PredicateDirection, RDFPredicate, TriviumClient

DATA = """PREFIX : <x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
:ada a :Person ; :age 36 ; :knows :bo, :cy ; :date "1815-12-10"^^xsd:date ; :club :chess .
:bo a :Person ; :age 28 ; :knows :cy ; :date 1990 ; :club :chess .
:cy a :Person, :Pilot ; :date "2001 or so" ; :club :chess .
:dev a :Person ; :date "999" ; :club :golf .
:g { :ada :knows :dev, :bo } :h { :ada :knows :bo . :bo :knows :eli }
"""
ADA, BO, CY, DEV = (f"<x:{name}>" for name in ("ada", "bo", "cy", "dev"))


@pytest.fixture(scope="module")
def small():
    return Engines(DATA)


@pytest.fixture(scope="module")
def samples():
    return Engines(sample_graphs.trig())


def graph(uri=None):
    return KnowledgeGraph(graph_uri=uri, prefixes={"x": "x:"})


def people():
    return graph().entities("x:Person", "people", "who").expand("who", [("x:age", "age", True)])


@pytest.mark.parametrize("name", workload.QUERIES)
def test_the_sixteen_queries(samples, name):
    make, sparql = workload.QUERIES[name]
    frame, direct = make(), samples.client.database.query(sparql)
    expected = plain_rows([row[column] for column in frame.columns] for row in direct)
    assert sorted(direct.columns) == sorted(frame.columns)
    assert samples.rows(frame) == Counter(expected) != Counter()


@pytest.mark.filterwarnings("ignore:the join on")
@pytest.mark.parametrize("name", ["movie_genres", "topics", "embeddings"])
def test_the_case_studies(samples, python, name):
    assert len(samples.rows(importlib.import_module(name).frame())) > 20
    assert python(ROOT / "examples/frames" / f"{name}.py")


@pytest.mark.parametrize(
    ("make", "columns", "rows"),
    [
        (lambda g: g.seed(" x:bo ", "<x:knows>", "o"), "o", [(CY,)]),
        (lambda g: g.entities_and_features("x:Pilot", [("x:club", "c")]), "entity c", 1),
        (lambda g: g.feature_domain_range("p"), "domain p range", 18),
        (lambda g: g.features("x:Pilot"), "entity feature_uri feature_value", 4),
        (lambda g: g.classes_and_freq(), "class frequency", [("<x:Person>", 4), ("<x:Pilot>", 1)]),
        (
            lambda g: g.features_and_freq("x:Person").filter({"feature": "= x:club"}),
            "feature frequency",
            [("<x:club>", 2)],
        ),
        (lambda g: g.num_entities("x:Person"), "num_entities", [(4,)]),
        (lambda g: g.describe_entity("x:cy"), "instance class feature feature_value", 8),
        (lambda g: g.dataset_with_entity(["x:ada", "x:bo"]), "entity", [(ADA,), (BO,)]),
    ],
)
def test_seeds(small, make, columns, rows):
    frame = make(graph())
    found = small.rows(frame)
    assert frame.columns == columns.split()
    assert found.total() == rows if isinstance(rows, int) else found == Counter(rows)


def test_a_direction_in_third_or_fourth_place(small):
    incoming = PredicateDirection.INCOMING
    for entry in (("x:knows", "by", incoming), RDFPredicate("x:knows", "by", direction=incoming)):
        frame = graph().dataset_with_entity("x:cy").expand("entity", [entry])
        assert small.rows(frame) == Counter([(CY, ADA), (CY, BO)])


@pytest.mark.parametrize(
    ("condition", "who"),
    [
        ("> 1900", [BO, CY]),
        ("< 1900", [ADA]),
        ("not in (1815, 1990)", [CY]),
        ('= "999"', [DEV]),
        ("isNumeric", [BO]),
        ('regex(str(?date), """^2.*\n?so""") # a comment', [CY]),
        ("EXISTS { ?who x:knows ?other . ?other a x:Pilot }", [ADA, BO]),
    ],
)
def test_conditions(small, condition, who):
    dates = graph().feature_domain_range("x:date", "who", "date").filter({"date": condition})
    assert small.rows(dates.select_cols(["who"])) == Counter((each,) for each in who)


def test_aggregates_skip_nulls_and_chain(small):
    clubs = people().expand("who", [("x:club", "club")]).group_by(["club"])
    clubs.count("who").sum("age").avg("age").min("age").max("age")
    assert clubs.columns == ["club", "count", "sum", "average", "min", "max"]
    assert small.rows(clubs.cache()) == Counter(
        [("<x:chess>", 3, 64, 32, 28, 36), ("<x:golf>", 1, 0, 0, None, None)]
    )
    assert small.rows(clubs.count()) == {(2,): 1}
    assert small.rows(clubs.max("count")) == {(3,): 1}
    assert small.rows(people().avg("age")) == {(32,): 1}
    assert small.rows(people().min("age")) == {(28,): 1}
    assert small.rows(graph().seed("s", "x:club", "o").count("o")) == {(2,): 1}


def test_windows_and_order(small):
    names = people().sort({"age": "desc", "who": "ASC"}).select_cols(["who"]).cache()
    for frame in (names.limit(2).offset(1), names.offset(1).limit(2), names.head(2, 1)):
        assert small.rows(frame, ordered=True) == [(BO,), (CY,)]
    assert small.rows(names.head(3).head(5, 2), ordered=True) == [(CY,)]


def test_operators_change_a_frame_until_it_is_cached():
    frame = people()
    assert frame.limit(1) is frame
    assert frame.cache().select_cols(["who"]) is not frame
    assert frame.columns == ["who", "age"]
    assert (frame.type(), frame.group_by(["age"]).type()) == ("ExpandableDataset", "GroupedDataset")


def test_graphs_are_merged_and_each_side_reads_its_own(small):
    both = graph("x:g")
    both.add_graph(graph_uri="x:h")
    assert small.rows(both.seed("x:ada", "x:knows", "o")) == Counter([(BO,), (DEV,)])
    theirs = graph("x:h").seed("a", "x:knows", "b")
    joined = graph().seed("x:ada", "x:knows", "friend").join(theirs, "friend", "a")
    assert small.rows(joined) == {(BO, "<x:eli>"): 1}


def test_without_named_graphs_every_uri_is_the_default_graph(tmp_path):
    (tmp_path / "dump.nt").write_text('<x:a> <x:p> "GRAPH <x:g>" .')
    left = graph("x:g").seed("s", "x:p", "o").cache()
    for frame in (left, left.join(graph("x:h").seed("s", "x:p", "other"), "s")):
        frame = frame.filter({"o": '= "GRAPH <x:g>"'})
        assert list(frame.execute(TriviumClient(tmp_path / "dump.nt"))["s"]) == ["x:a"]


def test_formats_and_files(small, tmp_path):
    frame = people().sort({"who": "ASC"})
    table = frame.execute(small.client, output_file=tmp_path / "out.csv")
    assert list(table["who"]) == ["x:ada", "x:bo", "x:cy", "x:dev"]
    assert table["age"].fillna(0).tolist() == [36, 28, 0, 0]
    text = frame.execute(small.client, "csv")
    assert text.encode() == (tmp_path / "out.csv").read_bytes()
    assert text.split()[:2] == ["who,age", "x:ada,36"]
    assert len(json.loads(frame.execute(small.client, "JSON", limit=1))["results"]["bindings"]) == 4


@pytest.mark.parametrize("name", ["a b", "x } ?s ?p ?o {", "n) AS ?x", "é-\n#", "_x_41", "größe"])
def test_any_name_is_just_a_column(small, name):
    frame = graph().seed("s", "x:age", name).filter({name: "> 30"})
    frame = frame.group_by([name]).count("s", name + "2")
    assert small.rows(frame) == {(36, 1): 1}
    assert list(frame.execute(small.client).columns) == [name, name + "2"]
    assert frame.to_tensor(small.client, value=name + "2").axes == [name]


@pytest.mark.parametrize(
    ("call", "culprit"),
    [
        (lambda f: f.expand("nope", [("x:p", "o")]), "nope"),
        (lambda f: f.expand("who", [("y:p", "o")]), "'y'"),
        (lambda f: f.expand("who", [("<x:p> ?a . ?b <x:q>", "o")]), "holds '>'"),
        (lambda f: f.expand("who", [("x:p . ?a ?b ?c", "o")]), "holds ' '"),
        (lambda f: f.expand("who", ["x:p"]), "x:p"),
        (lambda f: f.filter({"age": "> 1) ?s ?p ?o FILTER(true"}), "closes nothing"),
        (lambda f: f.filter({"age": "> ?other"}), "other"),
        (lambda f: f.filter({"age": "> "}), "'>'"),
        (lambda f: f.filter({"age": '= "open'}), "stray"),
        (lambda f: f.filter({"age": "= y:a"}), "'y'"),
        (lambda f: f.sort({"age": "DESC(?x) LIMIT 1"}), "LIMIT"),
        (lambda f: f.limit(-1), "-1"),
        (lambda f: f.group_by(["who"]).count("age").filter({"age": "> 1"}), "age"),
        (lambda f: f.join(people(), "who", "who", "age"), "age"),
        (lambda f: KnowledgeGraph(graph_uri="x:g> { ?s ?p ?o }"), "x:g>"),
        (lambda f: KnowledgeGraph(prefixes={"p": "x:> }"}), "x:>"),
    ],
)
def test_a_mistake_is_named_at_the_call(call, culprit):
    frame = people()
    before = frame.to_sparql()
    with pytest.raises(trivium.UsageError, match=culprit):
        call(frame)
    assert frame.to_sparql() == before


def test_flat_operators_need_no_subquery():
    frame = people().filter({"who": "isIRI"}).join(graph().seed("who", "x:club", "club"), "who")
    frame.join(graph().seed("who", "x:date", "d"), "who", JoinType.LeftOuterJoin)
    query = frame.group_by(["club"]).count("who").filter({"count": "> 1"}).to_sparql()
    assert (query.count("SELECT"), query.count("HAVING")) == (1, 1)


def test_the_modules_of_rdfframes_are_there():
    for module, name in {
        "knowledge_graph": "KnowledgeGraph",
        "dataset.dataset": "Dataset",
        "dataset.expandable_dataset": "ExpandableDataset",
        "dataset.grouped_dataset": "GroupedDataset",
        "dataset.rdfpredicate": "PredicateDirection",
        "utils.constants": "JoinType",
        "client.http_client": "HttpClientDataFormat",
        "client.sparql_endpoint_client": "SPARQLEndpointClient",
    }.items():
        found = getattr(importlib.import_module(f"trivium.frames.{module}"), name)
        assert found is getattr(trivium.frames, name)


def test_a_warning_about_the_data_reaches_the_caller():
    frame = graph().feature_domain_range("x:knws", "who", "friend")
    with pytest.warns(trivium.TriviumWarning, match="predicate `<x:knws>`") as seen:
        assert frame.execute(TriviumClient(trivium.open(text=DATA))).empty
    assert [warning.filename for warning in seen] == [__file__]
