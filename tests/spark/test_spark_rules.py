"""SPARQL rules and Datalog on Spark, against the native engine."""

import json
from pathlib import Path

import pytest
from pyspark.sql import SparkSession
from spark_support import ROOT, assert_same, native, run

import trivium
from trivium.spark import Graph

RULES = ROOT / "examples/rules"
EDGES = "1\t2\n2\t3\n3\t1\n3\t4\n3\t4\n-5\t0\n"
NAMES = """1\tit's "a"\\n\n2\t:k1 é\n3\t\n4\t'); DROP TABLE x; --\n"""
PROGRAM = r"""
.decl edge, path, odd, even(a: number, b: number)
.decl name(n: number, text: symbol)
.input edge, name
edge(0, 7).
path(a, b) :- edge(a, b).
path(a, c) :- path(a, b), edge(b, c).
odd(a, b) :- edge(a, b), a <= 0.
even(a, c) :- odd(a, b), edge(b, c).
odd(a, c) :- even(a, b), edge(b, c).

.decl summary(text: symbol, reached: number, total: number, first: number)
summary(cat(t, "'; --"), count : path(n, _), sum b : path(n, b), min k : { name(k, s), s < "j" }) :-
  name(n, t), !edge(n, 2), strlen(t) < 99.

.decl numeric(a: number, u: unsigned, f: float)
numeric(a * 2147483647 - (b bshl 30), u * u + (u bshr 1), m) :-
  edge(a, b), u = as(a, unsigned), m = mean to_float(x) : edge(x, _).
numeric(-7 / b + a % b, 0, 0.5) :- edge(a, b), name(b, _).

.decl cyclic()
cyclic() :- path(a, a).
.output odd, even, numeric, cyclic
.output summary(rfc4180=true)
.printsize path
"""


def test_sparql_rules_that_negate_count_and_make_nodes(graph: Graph) -> None:
    graph.load(RULES / "data.ttl")
    query = "SELECT * { { ?x :toll ?y } UNION { ?x :needs ?y } }"
    expected = native("-d", RULES / "data.ttl", "--rules", RULES / "plans.srl", "-e", query)
    assert any("_:" in row for row in expected)
    assert_same(graph.query(query, rules=RULES / "plans.srl"), expected)


def test_a_program_writes_what_the_native_engine_does(tmp_path: Path) -> None:
    (tmp_path / "edge.facts").write_text(EDGES)
    (tmp_path / "name.facts").write_text(NAMES, "utf-8")
    found = {}
    for engine in ("native", "spark"):
        (out := tmp_path / engine).mkdir()
        flags = ["-F", tmp_path, "-D", out, "--engine", engine, "--memory-limit", "1G", "--stats"]
        result = run("run", "-", *flags, input=PROGRAM)
        assert result.returncode == 0, result.stderr
        files = {each.name: sorted(each.read_text("utf-8").split("\n")) for each in out.iterdir()}
        found[engine] = result.stdout, json.loads(result.stderr)["rows"], files
    assert found["spark"] == found["native"]
    assert len(files) == 5 and all(len(lines) > 1 for lines in files.values())


def test_data_frames_go_in_and_come_out(graph: Graph, spark: SparkSession) -> None:
    program = """.decl given, kept(s: symbol, n: number, u: unsigned, f: float) .input given
        given("own", 1, 1, 1). .output kept
        kept(s, n, u, -f) :- given(s, n, u, f)."""
    rows = [('a"\\n\t\n\x01é', -(2**31), 2**32 - 1, 1.5), ("own", 1, 1, 1.0)]
    frame = spark.createDataFrame(rows, "`a.b` string, n int, u long, f double")
    kept = graph.run(program, {"given": frame})["kept"]
    assert kept.dtypes == [("s", "string"), ("n", "int"), ("u", "bigint"), ("f", "float")]
    assert sorted(map(tuple, kept.collect())) == [(s, n, u, -f) for s, n, u, f in rows]

    with pytest.raises(trivium.DataError, match="the column `n` of `given` has a null"):
        graph.run(program, {"given": frame.selectExpr("''", "u", "u", "f")})
    with pytest.raises(trivium.UsageError, match="is a `symbol`, not int"):
        graph.run(program, {"given": frame.select("n", "n", "u", "f")})
    with pytest.raises(trivium.UsageError, match=r"`kept` is no `\.input`"):
        graph.run(program, {"kept": frame})


def test_a_rule_that_fails_has_its_line(graph: Graph) -> None:
    with pytest.raises(trivium.QueryError, match="division by zero") as failure:
        graph.run(".decl n, r(x: number) .output r n(0).\nr(1 / x) :- n(x).")
    assert failure.value.line == 2


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (".decl r(a: number, b: number) eqrel", "`eqrel`"),
        (".decl r(a: number) choice-domain a", "`choice-domain`"),
        (".decl r(a: number) .limitsize r(n=1)", "`.limitsize`"),
        (".decl r(a: number) r(a) <= r(b) :- a < b.", "subsumption"),
        (".type P = [a: number] .decl r(p: P)", "the record `P`"),
        (".type T = A {} | B {} .decl r(t: T)", "the ADT `T`"),
        (".decl r, s(a: number) r(autoinc()) :- s(_). s(1).", "`autoinc`"),
        ('.decl r(a: number) r(count : { a = ord("a") }).', "`ord`"),
        ('.decl r(a: symbol) r("\udce9").', "a symbol that is not UTF-8"),
    ],
)
def test_the_rest_is_refused_before_spark_starts(text: str, name: str) -> None:
    result = run("run", "-", "--engine=spark", input=f"{text} .output r", errors="surrogateescape")
    assert result.returncode == 1 and result.stderr.startswith("<stdin>:1:")
    assert f"error: {name} is not supported on Spark" in result.stderr


def test_no_text_of_a_program_is_in_its_statements(tmp_path: Path) -> None:
    (tmp_path / "p.dl").write_text(
        '.decl a, b(x: symbol) .input a .output b b("\'; --") :- a("DROP").'
    )
    program = json.loads(run("explain", tmp_path / "p.dl", "--stage=sql", "--format=json").stdout)
    assert sorted(program["constants"].values()) == ['"\'; --"', '"DROP"']
    assert "SELECT" in str(program["steps"]) and "DROP" not in str(program["steps"])
