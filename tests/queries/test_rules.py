"""SPARQL rules: what the random test does not draw, their mistakes, and where they hold."""

import re
import subprocess
from pathlib import Path

import pytest
from program import Program

PREFIX = "PREFIX : <e:>\n"
ROADS = ":a :road :b . :b :road :c . :x :road :y . :a :size 1 . :b :size 5 . :c :size 9 ."
REACH = "RULE { ?x :to ?y } WHERE { ?x :road ?y } RULE { ?x :to ?z } WHERE { ?x :to/:to ?z }"
FROM_A = "SELECT ?y { :a :to ?y }"


def flags_for(folder: Path, rules: str, data: str = ROADS) -> list[str | Path]:
    (folder / "data.trig").write_text(PREFIX + data)
    (folder / "rules.srl").write_text(PREFIX + rules)
    return ["-d", folder / "data.trig", "--rules", folder / "rules.srl"]


def rows_of(tsv: str) -> list[str]:
    short = re.sub(r'<e:(\w+)>|"(\d+)"\^\^<[^>]*>', r"\1\2", tsv).replace("\t", " ")
    return sorted(short.splitlines()[1:])


@pytest.mark.parametrize(
    ("rules", "query", "expected"),
    [
        (
            "RULE { ?x :below ?n } WHERE { ?x :size ?s "
            "GROUP BY ?s { ?y :size ?t FILTER (?t > ?s) } [ ?n := COUNT(*) ] }",
            "SELECT * { ?x :below ?n }",
            ["a 2", "b 1"],
        ),
        (
            "RULE { :all :least ?l ; :most ?m } WHERE "
            "{ GROUP { ?x :size ?s SET (?d := 2 * ?s) } [ ?l := MIN(?d), ?m := MAX(?s) ] }"
            "RULE { :none :least ?l } WHERE { GROUP { ?x :lacks ?s } [ ?l := MIN(?s) ] }",
            "SELECT * { ?x :least|:most ?n }",
            ["all 2", "all 9"],
        ),
        (
            "RULE { ?z :back ?x } WHERE { ?z ^(:road/:road) ?x }",
            "SELECT * { ?z :back ?x }",
            ["c a"],
        ),
        (
            "RULE { ?x :id ?u . ?u :of ?x } WHERE { ?x :size 1 SET (?u := UUID()) }",
            "SELECT ?x ?y { ?x :id/:of ?y }",
            ["a a"],
        ),
        (
            "RULE { ?x :list (?x 7) } WHERE { ?x :size 1 }",
            "SELECT ?m { :a :list/rdf:rest*/rdf:first ?m }",
            ["7", "a"],
        ),
        (
            "DATA { :a :has _:n } RULE { :b :has _:n } WHERE {} DATA { _:n :size 3 . 1 :size 4 }",
            "SELECT ?x ?s { ?x :has/:size ?s }",
            ["a 3"],
        ),
        ("DATA { :n :to :m }", "SELECT ?x { ?x :nothing* ?x FILTER (?x IN (:m, :y)) }", ["m", "y"]),
        (REACH, "SELECT ?x { ?x :size [] FILTER NOT EXISTS { ?x :to :c } }", ["c"]),
        (REACH, "a :/to .nodes()", ["b", "c"]),
        (REACH, "SELECT s, p, o FROM E FILTER s = a AND p = to", ["a to b", "a to c"]),
        (REACH, f"LET t = ({FROM_A}); RETURN(t);", ["b", "c"]),
    ],
)
def test_answer(
    trivium: Program, tmp_path: Path, rules: str, query: str, expected: list[str]
) -> None:
    for mode in ([], ["--no-optimize"]):
        result = trivium.output("query", *flags_for(tmp_path, rules), "-e", query, *mode)
        assert rows_of(result) == expected


@pytest.mark.parametrize(
    ("rule", "wanted"),
    [
        ("RULE { ?x :p ?z } WHERE { ?x :p ?y }", "`?z` is not bound"),
        ("RULE {} WHERE { FILTER (?y) ?x :p ?y }", "`?y` is not bound"),
        ("RULE {} WHERE { GROUP BY ?k { ?x :p ?y } [] }", "`?k` is not bound"),
        ("RULE {} WHERE { GROUP { ?x :p ?y } [ ?n := SUM(?z) ] }", "`?z` is not bound"),
        ("RULE {} WHERE { ?x :p ?y GROUP BY ?x { ?x :q ?z FILTER (?y) } [] }", "`?y` is not bound"),
        ("RULE {} WHERE { NOT { ?x :p 1 } ?x :q 1 }", "`?x` is already"),
        ("RULE {} WHERE { NOT { _:b :p 1 } NOT { _:b :q 1 } }", "`_:b` is already"),
        ("RULE {} WHERE { ?x :p ?y GROUP { ?x :q 1 } [] }", "`?x` is already"),
        ("RULE {} WHERE { ?x :p ?y SET (?y := 1) }", "`?y` is already"),
        ("RULE {} WHERE { GROUP { ?x :p ?y } [ ?y := COUNT(*) ] }", "`?y` is already"),
        ("RULE {} WHERE { GROUP {} [ ?n := COUNT(*), ?n := COUNT(*) ] }", "`?n` is already"),
        ("RULE { ?x :p 1 } WHERE { ?x :q 1 NOT { ?x :p ?y } }", "stratified: this NOT"),
        ("RULE { ?x :p [] } WHERE { ?y :p ?x }", "a blank node in its head runs once"),
        ("RULE { ?x :p ?z } WHERE { ?x :p ?y SET (?z := ?y + 1) }", "MAXRECURSION"),
        ("RULE {} WHERE { ?x :p+ ?y }", "only `/`, `^` and parentheses"),
        ("RULE {} WHERE { NOT { NOT {} } }", "NOT cannot stand inside NOT"),
        ("RULE {} WHERE { ?x :p ?y FILTER (BOUND(?y)) }", "`BOUND` cannot stand"),
        ("RULE {} WHERE { FILTER EXISTS {} }", "`EXISTS` cannot stand"),
        ("RULE {} WHERE { GROUP { ?x :p ?y } [ ?n := AVG(?y) ] }", "`AVG` is no aggregate"),
        ("RULE {} WHERE { ?x :p ?y BIND (1 AS ?z) }", "SET (?name := …)"),
        ("DATA { ?x :p 1 }", "a variable cannot stand in DATA"),
        ("IMPORTS <http://example.org/more.srl>", "<http://example.org/more.srl>"),
        ("IMPORTS <absent.srl>", "absent.srl"),
    ],
)
def test_mistake(trivium: Program, tmp_path: Path, rule: str, wanted: str) -> None:
    result = trivium.run("check", flags_for(tmp_path, rule)[-1])
    assert result.returncode == 1
    assert re.search(r"rules\.srl:2:\d+: error: ", result.stderr)
    assert wanted in result.stderr


def test_a_cycle_is_shown_across_files(trivium: Program, tmp_path: Path) -> None:
    (tmp_path / "more.srl").write_text("RULE <e:pay> { ?x <e:has> 1 } WHERE { ?x <e:wins> 1 }")
    rules = "IMPORTS <more.srl>\nRULE { ?x :wins 1 } WHERE { ?x :next ?y NOT { ?y :has 1 } }"
    message = trivium.run("check", flags_for(tmp_path, rules)[-1]).stderr
    assert re.search(r"rules\.srl:3 negates `\?y :has 1`, which the rule <e:pay> at", message)
    assert "more.srl:1 reads `?x <e:wins> 1`" in message
    assert "\ufffd" not in message


def test_each_file_is_read_once(trivium: Program, tmp_path: Path) -> None:
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/more.srl").write_text("IMPORTS <../rules.srl> DATA { [] <e:made> 2 }")
    flags = flags_for(
        tmp_path, "IMPORTS <lib/more.srl> IMPORTS <lib/./more.srl> DATA { [] :made 1 }"
    )
    result = trivium.output("query", *flags, *flags[2:], "-e", "SELECT ?n { [] :made ?n }")
    assert rows_of(result) == ["1", "2"]


@pytest.mark.parametrize(
    "text", ["RULE {} WHERE " + "{ NOT " * 300, "RULE {} WHERE { " + "?x <e:p> ?y . " * 2001 + "}"]
)
def test_limits_hold(trivium: Program, text: str) -> None:
    result = trivium.run("check", "-", input=text)
    assert (result.returncode, "limit" in result.stderr) == (3, True)


def test_a_long_chain_of_predicates_is_a_limit(trivium: Program, tmp_path: Path) -> None:
    rules = "".join(f"RULE {{ ?x :p{at + 1} ?y }} WHERE {{ ?x :p{at} ?y }}" for at in range(1900))
    flags = flags_for(tmp_path, rules, ":a :p0 :b .")
    assert trivium.output("query", *flags, "-e", "ASK { :a :p300 :b }") == "true\n"
    result = trivium.run("query", *flags, "-e", "ASK { :a :p1900 :b }")
    assert (result.returncode, "limit" in result.stderr) == (3, True)


def test_only_what_the_query_needs_is_planned(trivium: Program, tmp_path: Path) -> None:
    flags = flags_for(tmp_path, REACH + "RULE { ?x :big 1 } WHERE { ?x :size 9 }")
    assert "e:size" not in trivium.output("explain", *flags, "-e", FROM_A, "--stage", "ir")
    assert "search" in trivium.output("explain", *flags, "-e", FROM_A)


def test_inferred_terms_draw_no_warning(trivium: Program, tmp_path: Path) -> None:
    flags = flags_for(tmp_path, "RULE { ?x :leadsTo ?y } WHERE { ?x :road ?y }")
    assert trivium.run("query", *flags, "-e", "ASK { ?x :leadsTo ?y }").stderr == ""
    assert "<e:leadsTo>`?" in trivium.run("query", *flags, "-e", "ASK { ?x :leadTo ?y }").stderr


def test_named_graphs_are_neither_read_nor_changed(trivium: Program, tmp_path: Path) -> None:
    flags = flags_for(tmp_path, REACH, ":a :road :b . :g { :b :road :c . :a :to :b, :z }")
    queries = {
        "SELECT ?y { ?x :to ?y }": ["b"],
        "SELECT ?y { GRAPH ?g { ?x :to ?y } }": ["b", "z"],
        "SELECT ?y FROM <urn:x-arq:DefaultGraph> FROM :g { ?x :to ?y }": ["b", "z"],
    }
    for query, expected in queries.items():
        assert rows_of(trivium.output("query", *flags, "-e", query)) == expected


@pytest.mark.parametrize("setting", ["rdfs-saturate", "rdfs-reformulate", "owl2-rl"])
def test_rules_read_the_entailed_graph(trivium: Program, tmp_path: Path, setting: str) -> None:
    below = "<http://www.w3.org/2000/01/rdf-schema#subPropertyOf>"
    flags = flags_for(tmp_path, REACH, f":a :lane :b . :lane {below} :road . :to {below} :near .")
    query = "SELECT ?p { :a ?p :b }"
    result = trivium.output("query", *flags, "--entail", setting, "-e", query)
    assert rows_of(result) == ["lane", "road", "to"]


def test_an_executable_holds_its_rules(trivium: Program, tmp_path: Path) -> None:
    flags, program = flags_for(tmp_path, REACH), tmp_path / "reach"
    query = "SELECT ?y { ?x ?p ?y }"
    trivium.output("compile", *flags, "-e", query, "--param", "x", "--param", "p", "-o", program)
    (tmp_path / "rules.srl").unlink()
    command = [program, *flags[:2], "--param", "x=:a", "--param", "p=:to"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert rows_of(result.stdout) == ["b", "c"]


def test_the_repl_has_rules(trivium: Program, tmp_path: Path) -> None:
    script = f"{FROM_A};\nRULE {{ ?y :far 1 ; :near 0 }}\nWHERE {{ :x :to ?y }};\n"
    result = trivium.output("repl", *flags_for(tmp_path, REACH), input=script)
    assert "<e:c>\n" in result
    assert re.search(r"y>? <?e?:far", result)


def test_an_update_sees_what_a_store_does_not_keep(trivium: Program, tmp_path: Path) -> None:
    _, data, *rules = flags_for(tmp_path, REACH)
    store = tmp_path / "store"
    trivium.output("load", store, data)
    trivium.output("update", store, *rules, "-e", "INSERT { :a :kept ?y } WHERE { :a :to ?y }")
    result = trivium.output("query", "--store", store, "-e", "SELECT ?y { :a :kept|:to ?y }")
    assert rows_of(result) == ["b", "c"]
