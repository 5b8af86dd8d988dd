"""Entailment in each command and language, and on schemas too large for a branch each."""

import json
from collections import Counter

import executables
import pytest
from rdfs_model import DOMAIN, RANGE, SUBCLASS, SUBPROPERTY, TYPE

SETTINGS = ["rdfs", "rdfs-saturate", "rdfs-reformulate"]
PROLOGUE = "PREFIX : <x:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"
FAMILY = """
:mother rdfs:subPropertyOf :parent . :parent rdfs:range :Person . :Person rdfs:subClassOf :Being .
:a :mother :b . :b :parent :c . :a :name "A" .
:schema { :Cat rdfs:subClassOf :Animal } :facts { :tom a :Cat }
"""
every_setting = pytest.mark.parametrize("setting", SETTINGS)


@pytest.fixture
def family(tmp_path):
    path = tmp_path / "family.trig"
    path.write_text(PROLOGUE + FAMILY)
    return path


def rows(tsv):
    return sorted(tsv.replace("<x:", "").replace(">", "").replace("\t", " ").splitlines()[1:])


@every_setting
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?x { :a :parent+ ?x }", ["b", "c"]),
        ("SELECT ?x { ?x :name ?n . ?x :parent* ?y . ?y a :Being }", ["a", "a"]),
        ("a :/parent(+) .nodes()", ["b", "c"]),
        ("SELECT s, p, o FROM E FILTER p = parent", ["a parent b", "b parent c"]),
        ("SELECT ?c FROM :schema FROM :facts { :tom a ?c }", ["Animal", "Cat"]),
        (
            "SELECT DISTINCT ?c { { GRAPH :schema { :tom a ?c } }"
            " UNION { GRAPH :facts { :tom a ?c } } }",
            ["Cat"],
        ),
        # What a query constructs is not saturated again.
        (
            "WITH RECURSIVE :t AS { CONSTRUCT { ?x a :Cat } WHERE { ?x a :Being } }"
            "SELECT ?x ?c FROM :t FROM :schema FROM :facts { ?x a ?c }",
            ["b Cat", "c Cat", "tom Animal", "tom Cat"],
        ),
    ],
)
def test_each_language_and_dataset(trivium, family, setting, query, expected):
    assert rows(trivium.output("query", "-d", family, "--entail", setting, "-e", query)) == expected


def explained(trivium, data, setting, query, *flags):
    return trivium.output("explain", "-d", data, "--entail", setting, "-e", query, *flags)


def test_explain_names_the_technique_and_the_reason(trivium, family, tmp_path):
    def chosen(data, query):
        found = json.loads(explained(trivium, data, "rdfs", query, "--format", "json"))
        return "{technique}: {reason}".format(**found["entailment"])

    assert chosen(family, "ASK { ?x :name ?n }") == "reformulation: the schema affects no pattern"
    assert chosen(family, "ASK { ?x :parent ?y }").startswith("reformulation: the rewritten")
    assert chosen(family, "ASK { ?x ?p ?y . ?y ?q ?z }").startswith("saturation: the rewritten")
    odd = tmp_path / "odd.nt"
    odd.write_text(f"<x:isa> {SUBPROPERTY} {TYPE} .\n")
    assert chosen(odd, "ASK { ?x a ?c }") == "saturation: the schema is about RDFS's own properties"
    assert "as a fixpoint" in explained(trivium, odd, "rdfs-reformulate", "ASK { ?x a ?c }")
    for flags in ([], ["--stage", "llvm"], ["--format", "dot"], ["--analyze"], ["--passes"]):
        text = explained(trivium, family, "rdfs-saturate", "ASK { ?x a ?c }", *flags)
        assert "RDFS entailment by saturation: it was asked for" in text
    assert "RDFS" not in explained(trivium, family, "none", "ASK { ?x a ?c }")


def test_a_pattern_that_the_schema_does_not_affect_stays_a_scan(trivium, family):
    query = "SELECT * { ?x :name ?n ; :mother ?m ; a :Other }"
    plain = explained(trivium, family, "none", query, "--stage", "ir")
    assert explained(trivium, family, "rdfs", query, "--stage", "ir").split("\n", 1)[1] == plain


def test_reformulation_grows_linearly(trivium, family):
    def lines(patterns):
        query = "SELECT * {" + "".join(f"?x{i} a ?c{i} . " for i in range(patterns)) + "}"
        return explained(trivium, family, "rdfs-reformulate", query, "--stage", "ir").count("\n")

    assert lines(8) - lines(4) == 2 * (lines(4) - lines(2)) > 0


def test_deriving_adds_nothing_to_the_count_of_rows(trivium, family):
    query = "SELECT ?x { ?x a :Being }"
    result = trivium.run("query", "-d", family, "--entail", "rdfs-saturate", "-e", query, "--stats")
    assert json.loads(result.stderr)["rows"] == 2


@every_setting
@pytest.mark.parametrize("width", [100, 5000])
def test_a_wide_schema(trivium, tmp_path, setting, width):
    data = tmp_path / "wide.nt"
    data.write_text(
        "".join(
            f"<x:C{i}> {SUBCLASS} <x:Top> .\n<x:p{i}> {SUBPROPERTY} <x:top> .\n"
            f"<x:p{i}> {DOMAIN} <x:C{i}> .\n<x:p{i}> {RANGE} <x:End> .\n"
            f"<x:s{i}> <x:p{i}> <x:o> .\n<x:t{i}> {TYPE} <x:C{i}> .\n"
            for i in range(width)
        )
    )
    patterns = ["?s a <x:Top>", "?s <x:top> ?o", "?s a <x:End>", "?s a ?c", "<x:s7> ?p ?o"]
    script = "".join(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }};\n" for pattern in patterns)
    output = trivium.output(
        "repl", "-d", data, "--entail", setting, "--format", "csv", input=script
    )
    assert list(map(int, output.split()[1::2])) == [2 * width, width, 1, 4 * width + 1, 4]


@every_setting
def test_stacked_diamonds_match_once(trivium, tmp_path, setting):
    data = tmp_path / "diamonds.nt"
    sides = [(f"<x:C{i}>", f"<x:{side}{i}>", f"<x:C{i + 1}>") for i in range(70) for side in "LR"]
    links = "".join(f"{a} {SUBCLASS} {b} .\n{b} {SUBCLASS} {c} .\n" for a, b, c in sides)
    data.write_text(f"{links}<x:n> {TYPE} <x:C0> .\n")
    found = trivium.output("query", "-d", data, "--entail", setting, "-e", "SELECT ?c { ?n a ?c }")
    assert Counter(Counter(rows(found)).values()) == {1: 211}


def test_the_repl_switches_and_follows_new_data(trivium, family, tmp_path):
    more = tmp_path / "more.ttl"
    more.write_text(PROLOGUE + ":c :mother :d .")
    count = "SELECT (COUNT(*) AS ?n) { ?x a :Being };\n"
    script = (
        f".entail\n{count}.entail rdfs-saturate\n.entail\n{count}.load {more}\n{count}"
        f".entail auto\n{count}"
    )
    output = trivium.output("repl", "-d", family, "--format", "csv", input=script)
    assert " ".join(output.split()) == "auto n 0 rdfs-saturate n 2 n 3 n 0"
    assert "use one of auto, none, rdfs" in trivium.run("repl", input=".entail owl").stderr


def test_an_unknown_setting_is_refused(trivium, tmp_path):
    for words in (
        ["query", "-e", "ASK {}", "--entail", "owl"],
        ["load", tmp_path, "--entail", "none"],
    ):
        result = trivium.run(*words)
        assert result.returncode == 2
        assert "`--entail` cannot be" in result.stderr


def test_an_executable_follows_a_saturated_store_or_says_what_it_lacks(trivium, family, tmp_path):
    program, store, more = tmp_path / "program", tmp_path / "db", tmp_path / "more.ttl"
    more.write_text(PROLOGUE + ":Being rdfs:subClassOf :Thing .")
    trivium.output("load", store, family, "--entail", "rdfs")
    query = "SELECT ?c { :b a ?c }"
    trivium.output("compile", "-e", query, "-o", program)
    assert rows(executables.run(program, "-d", family).stdout) == []
    assert rows(executables.run(program, "--store", store).stdout) == ["Being", "Person"]
    refused = executables.run(program, "--store", store, "-d", more)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "compile the query with `--entail rdfs`" in refused.stderr

    trivium.output("compile", "--store", store, "-e", query, "-o", program)
    assert len(rows(executables.run(program, "--store", store, "-d", more).stdout)) == 3
    trivium.output("compile", "--entail", "none", "-e", query, "-o", program)
    assert rows(executables.run(program, "--store", store).stdout) == []


def test_an_open_name_is_not_mistaken_for_an_ordinary_predicate(trivium, tmp_path):
    program, data = tmp_path / "program", tmp_path / "data.ttl"
    data.write_text(f"PREFIX r: {TYPE.replace('type', '')} <x:a> a <x:C> .")
    query = "SELECT * { ?x r:type ?c }"
    trivium.output("compile", "--entail", "rdfs-reformulate", "-e", query, "-o", program)
    result = executables.run(program, "-d", data)
    assert (result.returncode, result.stdout) == (1, "")
    assert "declare the prefix" in result.stderr
