"""What a run can choose: the default graph, lists of values, row counts and bare names."""

import subprocess

import pytest
from asking import data, ordered_rows, rows, written

GRAPHS = (
    ":a :p :b . :g { :b :p :c . :a :p :b } :h { :c :p :d . :b :p :c . :p rdfs:subPropertyOf :q }"
)
GRAPHS = "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> " + GRAPHS


@pytest.fixture(params=["jit", "executable"])
def ask(request, trivium, tmp_path):
    """Takes the query, the flags that an executable is compiled with, and those of its run."""

    def run(query, early, late, sample=()):
        late = [*data(tmp_path, GRAPHS), *late]
        if request.param == "jit":
            return trivium.run("query", "-e", query, *early, *late)
        trivium.output("compile", "-e", query, *early, *sample, "-o", tmp_path / "ask")
        return subprocess.run(
            [tmp_path / "ask", *late], capture_output=True, text=True, check=False
        )

    return run


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], ["b"]),
        (["--graph", "e:g"], ["b", "c"]),
        (["--graph", "e:g", "--graph", "<e:h>"], ["b", "c", "d"]),
        (["--union-default-graph"], ["b", "c", "d"]),
    ],
)
@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?y { :a :p+ ?y }",
        "a :/p(+) .nodes()",
        "SELECT s1, p1, o2 FROM E ON o1 = s2 USING right",
    ],
    ids=["sparql", "rdfpath", "trial"],
)
def test_every_language_reads_the_chosen_graphs(ask, query, flags, expected):
    result = ask(query, flags, [])
    assert result.returncode == 0, result.stderr
    reached = [row.removeprefix("a p ") for row in rows(result.stdout)]
    assert [each for each in reached if " " not in each] == expected


def test_a_merge_has_each_triple_once_and_is_entailed_as_one_graph(trivium, tmp_path):
    flags = [*data(tmp_path, GRAPHS), "--union-default-graph", "--entail", "rdfs"]
    assert rows(trivium.output("query", *flags, "-e", "SELECT * { ?s :q ?o }")) == [
        "a b",
        "b c",
        "c d",
    ]
    assert rows(trivium.output("query", *flags[:3], "-e", "SELECT ?s { ?s :p [] }")) == [
        "a",
        "b",
        "c",
    ]
    assert rows(trivium.output("query", *flags[:3], "-e", "SELECT ?s FROM :h { ?s :p [] }")) == [
        "b",
        "c",
    ]


def test_rules_infer_from_the_chosen_graphs(trivium, tmp_path):
    rules = written(tmp_path, "r.srl", "RULE { ?x :far ?z } WHERE { ?x :p/:p ?z }")
    flags = [*data(tmp_path, GRAPHS), "--rules", rules, "--graph", "e:h"]
    assert rows(trivium.output("query", *flags, "-e", "SELECT * { ?x :far ?z }")) == ["b d"]


def test_values_join_as_a_trailing_clause(ask, tmp_path):
    sample = ["--values", written(tmp_path, "sample.csv", "n,x\n,:z\n")]
    values = ["--values", written(tmp_path, "values.csv", "x,n\n:a,1\n:a,1\n<e:c>,\n:none,3\n")]
    result = ask("SELECT ?x ?n ?y { ?x :p+ ?y }", ["--union-default-graph"], values, sample)
    assert rows(result.stdout) == [*sorted(f"a 1 {y}" for y in "bcd" * 2), "c  d"], result.stderr


def test_values_take_plain_names_and_earlier_results(trivium, tmp_path):
    flags = [*data(tmp_path, GRAPHS), "--union-default-graph", "-e", "SELECT ?y { ?x :p ?y }"]
    names = written(tmp_path, "names.csv", "x\na\nc\n")
    assert rows(trivium.output("query", *flags, "--values", names, "--node", "x")) == ["b", "d"]
    earlier = written(tmp_path, "earlier.tsv", "?x\n<e:b>\n")
    assert rows(trivium.output("query", *flags, "--values", earlier)) == ["c"]


def test_values_that_do_not_fit_are_named(trivium, tmp_path):
    values = ["--values", written(tmp_path, "values.csv", "whoo\n1\n")]
    assert "did you mean `?who`" in trivium.run("query", *values, "-e", "ASK { ?who ?p ?o }").stderr
    assert "only a SPARQL query" in trivium.run("query", *values, "-e", "* :/<e:p>").stderr
    trivium.output("compile", *values, "-e", "SELECT ?whoo {}", "-o", tmp_path / "ask")
    result = subprocess.run(
        [tmp_path / "ask", *data(tmp_path, "")], capture_output=True, text=True, check=False
    )
    assert "needs values with the columns whoo" in result.stderr


def test_parameters_count_rows(ask):
    query = "SELECT ?x { VALUES ?x { 4 2 5 1 3 } } ORDER BY ?x LIMIT $most OFFSET ?first"
    sample = ["--param", "most", "--param", "first"]

    def page(most, first):
        return ask(query, [], ["--param", f"most={most}", "--param", f"first={first}"], sample)

    assert ordered_rows(page(2, 1).stdout) == ["2", "3"]
    assert ordered_rows(page(0, 0).stdout) == []
    assert "`$most` counts rows" in page(-1, 0).stderr


def test_a_parameter_may_be_a_bare_name_where_the_language_has_those(ask):
    assert rows(ask("$x :/p .nodes()", [], ["--param", "x=a"]).stdout) == ["b"]
    assert ask("ASK { $x :p :b }", [], ["--param", "x=a"], ["--param", "x"]).returncode != 0
