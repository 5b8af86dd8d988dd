"""`trivium explain`, in each of its stages and formats."""

import json
import subprocess
import xml.etree.ElementTree as xml

import pytest

PREFIX = "PREFIX : <http://example.org/> "
CLOSURE = PREFIX + "SELECT * { ?x :next+ ?y }"


@pytest.fixture
def explain(trivium, tmp_path):
    """On a chain of five nodes."""
    data = tmp_path / "chain.ttl"
    data.write_text(PREFIX + ":a :next :b . :b :next :c . :c :next :d . :d :next :e .")
    return lambda query, *flags: trivium.output("explain", "-d", data, "-e", query, *flags)


def items_of(tree, kind=None):
    for item in tree:
        if kind in (None, item["kind"]):
            yield item
        yield from items_of(item.get("children", []), kind)


def analysed(explain, query, *flags):
    return json.loads(explain(query, "--analyze", "--format", "json", *flags))


@pytest.mark.parametrize(
    ("stage", "words"),
    [("ir", "fixpoint"), ("optimized", "member"), ("llvm", "define"), ("asm", "pipeline0:")],
)
def test_stage_as_text_and_json(explain, stage, words):
    text = explain(CLOSURE, "--stage", stage)
    assert words in text
    assert json.loads(explain(CLOSURE, "--stage", stage, "--format", "json"))["text"] == text


def test_plan_names_order_index_and_strategy(explain):
    text = explain(PREFIX + "SELECT * { ?x :next ?y . ?y :next :c }")
    assert "joining :next → :next" in text
    assert "in :next by object at :c" in text
    assert "breadth-first search" in explain(CLOSURE)
    assert "semi-naive rounds" in explain(CLOSURE, "--fixpoint", "rounds")


def test_analysis_of_searches(explain):
    report = analysed(explain, CLOSURE)
    (search,) = items_of(report["tree"], "search")
    assert (report["rows"], search["rows"], search["runs"]) == (10, 10, 4)
    assert [chart["values"] for chart in search["charts"]] == [[4, 3, 2, 1], [0, 1, 2, 1]]


def test_analysis_of_rounds(explain):
    report = analysed(explain, CLOSURE, "--fixpoint", "rounds", "--jit", "optimized")
    (rounds,) = items_of(report["tree"], "rounds")
    assert rounds["charts"][0]["values"] == [4, 3, 2, 1]
    assert rounds["bytes"] > 0
    for pipeline in items_of(rounds["children"], "pipeline"):
        assert (pipeline["runs"], pipeline["tier"]) == (4, "optimized")
    text = explain(CLOSURE, "--analyze", "--fixpoint", "rounds")
    assert "0 " + "█" * 24 + " 4" in text
    assert "2 " + "█" * 12 + " 2" in text


def test_passes_lead_from_the_ir_to_the_optimized_ir(explain):
    query = PREFIX + "SELECT ?x { ?x :next+ ?y FILTER(?y = :d) }"
    report = json.loads(explain(query, "--passes", "--stage", "optimized", "--format", "json"))
    lines = explain(query, "--stage", "ir").split()
    for rewrite in report["passes"]:
        assert " ".join(line[1:] for line in rewrite["diff"] if line[0] != "+").split() == lines
        lines = " ".join(line[1:] for line in rewrite["diff"] if line[0] != "-").split()
    assert lines == report["text"].split()
    assert "== reverse-closures" in explain(query, "--passes")
    assert "No rewrite changed" in explain(query, "--passes", "--no-optimize")


@pytest.mark.parametrize("flags", ["--stage ir", "", "--analyze", "--analyze --fixpoint rounds"])
def test_graphviz_shows_a_literal_as_it_is(explain, flags):
    literal = r'"\"]; x -> y \\N &lt;b>"'
    query = PREFIX + f"SELECT * {{ ?x :next+ ?y FILTER(STR(?y) != {literal}) }}"
    text = explain(query, "--format", "dot", *flags.split())
    svg = subprocess.run(["dot", "-Tsvg"], input=text, capture_output=True, text=True, check=True)
    assert svg.stderr == ""
    assert any(literal in words for words in xml.fromstring(svg.stdout).itertext())


def test_advice_on_a_product(trivium):
    values = " ".join(map(str, range(2000)))
    query = f"SELECT * {{ VALUES ?a {{ {values} }} VALUES ?b {{ {values} }} }}"
    assert "shares a variable" in trivium.output("explain", "-e", query)


@pytest.mark.parametrize(
    "flags", ["--analyze --stage ir", "--format dot --stage asm", "--format dot --passes"]
)
def test_flags_that_do_not_go_together(trivium, flags):
    result = trivium.run("explain", "-e", "ASK {}", *flags.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert "help:" in result.stderr
