"""Proofs by SPARQL rules, RDFS and OWL 2 RL."""

import json
import re
from collections.abc import Callable
from pathlib import Path

import pytest
from cases import MODES
from program import ROOT, Program
from proofs import steps_of

Write = Callable[..., list[object]]
RULE_FILES = {"rdfs.srl": "driver/entail", "owl2-rl.srl": "driver/entail/owl"}


@pytest.fixture
def files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Write:
    """Writes data and perhaps rules, and gives the flags for them."""
    monkeypatch.chdir(tmp_path)

    def write(data: str, rules: str = "") -> list[object]:
        prefixes = """PREFIX : <e:> PREFIX owl: <http://www.w3.org/2002/07/owl#>
            PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>"""
        Path("data.ttl").write_text(f"{prefixes} {data} .")
        Path("r.srl").write_text(rules)
        return ["-d", "data.ttl", *(["--rules", "r.srl"] if rules else [])]

    return write


def outline(trivium: Program, fact: str, *flags: object) -> list[str]:
    """A rule of ours shows as its name, which must be on the line that the proof gives."""
    lines = []
    for step in steps_of(trivium, fact, *flags):
        rule = step.get("rule", {})
        if folder := RULE_FILES.get(rule.get("file")):
            line = (ROOT / folder / rule["file"]).read_text().splitlines()[rule["line"] - 1]
            assert re.match(rf"RULE (\w+:{rule['name']} )" if "name" in rule else "RULE {", line)
        lines.append(f"{step['text']}: {rule.get('name', rule.get('line', step['kind']))}")
    return sorted(lines)


def test_tests_show_with_their_values(trivium: Program, files: Write) -> None:
    rules = """DATA { :a a :Town }
        RULE :toll { ?x :toll ?t } WHERE {
          ?x a :Town NOT GROUND { ?x :toll ?any }  # a default
          GROUP BY ?x { ?x :road ?y  # all of them
          } [ ?n := COUNT(*) ] SET (?t := 5 * ?n) }
        RULE { ?x a :Dear } WHERE { ?x :toll ?t FILTER (?t > 7 && "?t" != "") NOT { ?x a :Free }
                                    ?x :road/:name ?name }"""
    flags = files(':a :road :b, :c . :c :name "C"@en', rules)
    for mode in MODES:
        assert trivium.output("why", *flags, "-e", ":a a :Dear .", *mode.split()).splitlines() == [
            ":a a :Dear  [r.srl:6]",
            "├─ :a :toll 10  [:toll, r.srl:2]",
            "│  ├─ :a a :Town  [stated]",
            "│  ├─ NOT GROUND { :a :toll ?any }  [negation]",
            "│  ├─ GROUP BY :a { :a :road ?y } [ 2 := COUNT(*) ]  [aggregate]",
            "│  └─ SET (10 := 5 * 2)  [constraint]",
            '├─ FILTER (10 > 7 && "?t" != "")  [constraint]',
            "├─ NOT { :a a :Free }  [negation]",
            "├─ :a :road :c  [stated]",
            '└─ :c :name "C"@en  [stated]',
        ]


def test_a_new_node_has_the_label_that_a_query_shows(trivium: Program, files: Write) -> None:
    rules = """RULE { ?x :needs [ a :Road ] } WHERE { ?x :in ?y }
        RULE { ?x a :Poor } WHERE { ?x :needs/a :Road }"""
    flags = files(":a :in []", rules)
    query = "SELECT ?road ?place { :a :needs ?road ; :in ?place }"
    road, place = trivium.output("query", *flags, "-e", query).splitlines()[1].split("\t")
    below = [f":a :in {place}: stated", f"{road} a :Road: 1"]
    assert outline(trivium, f"{road} a :Road", *flags) == below
    expected = sorted([*below, f":a :needs {road}: 1", ":a a :Poor: 2"])
    assert outline(trivium, ":a a :Poor", *flags) == expected


def test_a_random_value_is_the_same_all_through(trivium: Program, files: Write) -> None:
    rules = """RULE { ?x :id ?u } WHERE { ?x a :T SET (?u := STRUUID()) }
        RULE { ?x :copy ?v } WHERE { ?x :id ?u SET (?v := ?u) }
        RULE { ?x a :Named } WHERE { ?x :id ?u ; :copy ?u }"""
    text = trivium.output("why", *files(":a a :T", rules), "-e", ":a a :Named")
    assert len(set(re.findall(r'"[-0-9a-f]{36}"', text))) == 1


def test_imported_rules_have_their_own_file(trivium: Program, files: Write) -> None:
    flags = files(":a :p :b", "IMPORTS <other.srl>")
    Path("other.srl").write_text("PREFIX x: <x:>\nRULE { ?b x:q ?a } WHERE { ?a :p ?b }")
    top, _ = steps_of(trivium, ":b x:q :a", *flags)
    assert top["values"] == ["<e:b>", "<x:q>", "<e:a>"]
    assert (Path(top["rule"]["file"]).name, top["rule"]["line"]) == ("other.srl", 2)


@pytest.mark.parametrize(("entail", "name"), [("rdfs", "rdfs9"), ("owl2-rl", "cax-sco")])
def test_rules_read_what_is_entailed_and_not_the_reverse(
    trivium: Program, files: Write, entail: str, name: str
) -> None:
    rules = "RULE { ?x a :Liked, :A } WHERE { ?x :likes/a :B }"
    flags = [*files(":A rdfs:subClassOf :B . :a a :A . :b :likes :a", rules), "--entail", entail]
    assert outline(trivium, ":b a :Liked", *flags) == [
        ":A rdfs:subClassOf :B: stated",
        ":a a :A: stated",
        f":a a :B: {name}",
        ":b :likes :a: stated",
        ":b a :Liked: 1",
    ]
    assert outline(trivium, ":b a :B", *flags) == []


def test_stores_tell_stated_triples_from_entailed_ones(trivium: Program, files: Write) -> None:
    files(":p rdfs:domain :A . :a :p :b", "RULE { ?x a :C } WHERE { ?x a :A }")
    trivium.output("load", "plain", "data.ttl")
    trivium.output("load", "saturated", "data.ttl", "--entail", "rdfs")
    trivium.output("update", "saturated", "-e", "INSERT DATA { :c :p :a }")
    Path("more.nt").write_text("<e:d> <e:p> <e:a> .")

    def proof(node: str, other: str, rule: str = "rdfs2") -> list[str]:
        return [f"{node} :p {other}: stated", f"{node} a :A: {rule}", ":p rdfs:domain :A: stated"]

    saturated = ["--store", "saturated"]
    assert outline(trivium, ":a a :A", "--store", "plain") == []
    assert outline(trivium, ":a a :A", "--store", "plain", "--entail", "rdfs") == proof(":a", ":b")
    assert outline(trivium, ":c a :A", *saturated) == proof(":c", ":a")
    assert outline(trivium, ":d a :A", *saturated, "-d", "more.nt") == proof(":d", ":a")
    assert outline(trivium, ":a a :A", *saturated, "--entail", "none") == []
    assert outline(trivium, ":a a :A", *saturated, "--entail=owl2-rl") == proof(
        ":a", ":b", "prp-dom"
    )
    with_rules = outline(trivium, ":a a :C", *saturated, "--rules", "r.srl")
    assert with_rules == sorted([*proof(":a", ":b"), ":a a :C: 1"])


def test_equality_and_a_property_without_a_name(trivium: Program, files: Write) -> None:
    data = ":p owl:inverseOf [ rdfs:subPropertyOf :q ] . :a :p :b . :c owl:sameAs :b"
    lines = outline(trivium, ":c :q :a", *files(data), "--entail", "owl2-rl")
    rules = {line.rpartition(" ")[2] for line in lines}
    assert rules == {"stated", "eq-sym", "eq-rep-s", "prp-inv1", "prp-spo1"}


def test_a_large_group_of_equal_terms_is_not_listed(trivium: Program, files: Write) -> None:
    members = ", ".join(f":n{number}" for number in range(30_000))
    flags = files(f":A rdfs:subClassOf :B . :a a :A . :hub owl:sameAs {members}")
    flags += ["--entail", "owl2-rl", "--memory-limit", "500M"]
    assert ":a a :B: cax-sco" in outline(trivium, ":a a :B", *flags)
    assert ":n7 owl:sameAs :hub: eq-sym" in outline(trivium, ":n7 owl:sameAs :hub", *flags)


def test_lists_show_the_triples_that_queries_do_not_see(trivium: Program, files: Write) -> None:
    flags = [*files(":C owl:intersectionOf (:A :B) . :a a :A, :B"), "--entail", "owl2-rl"]
    lines = outline(trivium, ":a a :C", *flags)
    assert ":a a :C: cls-int1" in lines
    helper = next(line for line in lines if "rl:inAllFrom" in line).rpartition(":")[0]
    assert outline(trivium, helper, *flags) == []


def test_an_inconsistency_is_a_warning(trivium: Program, files: Write) -> None:
    flags = files(":A owl:disjointWith :B . :a a :A, :B")
    result = trivium.run("why", *flags, "--entail", "owl2-rl", "-e", ":a a :A")
    assert (result.returncode, result.stdout) == (0, ":a a :A  [stated]\n")
    assert "inconsistent by the OWL 2 RL rule cax-dw" in result.stderr


@pytest.mark.parametrize(
    ("fact", "message"),
    [
        (":a :p :unknown", "error: `:a :p :unknown` does not hold"),
        (":a :p", "<fact>:1:6: error: expected an IRI or a literal, but the text ends"),
        (":a :p ?x", "<fact>:1:7: error: expected an IRI or a literal, but found `?x`"),
        (":a :p :b :c", "<fact>:1:10: error: expected the end of the triple"),
        (":a y:p :b", "<fact>:1:4: error: the prefix `y:` of `y:p` is not declared"),
    ],
)
def test_mistakes(trivium: Program, files: Write, fact: str, message: str) -> None:
    result = trivium.run("why", *files(":a :p :b"), "-e", fact)
    assert (result.returncode, result.stdout) == (1, "") and result.stderr.startswith(message)


def test_in_the_repl(trivium: Program, files: Write) -> None:
    flags = files(":A rdfs:subClassOf :B . :a a :A", "RULE { ?x a :C } WHERE { ?x a :B }")
    script = ".why :a a :C\n.entail rdfs\n.why :a a :C\n.format json\n.why :a a :A;\n.why :a b\n"
    result = trivium.run("repl", *flags, input=script)
    text = trivium.output("why", *flags, "--entail", "rdfs", "-e", ":a a :C")
    assert result.returncode == 1 and result.stdout.startswith(text)
    assert json.loads(result.stdout.removeprefix(text))["fact"] == ":a a :A"
    assert "`:a a :C` does not hold" in result.stderr and ":6:9: error: expected" in result.stderr
