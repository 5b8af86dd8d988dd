import json
from pathlib import Path

import pytest

import trivium

DATA = "PREFIX : <e:> :A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B . :a a :A ; :n 1 ."


def test_a_triple_under_the_defaults_of_its_database() -> None:
    rules = "RULE :r { ?x :m ?n } WHERE { ?x a :B ; :n ?n FILTER (?n > 0) }"
    database = trivium.open(text=DATA, entail="rdfs", rules=rules)
    proof = database.why(":a :m 1")
    top = proof.steps[0]
    assert (proof.holds, proof.fact, top.height) == (True, ":a :m 1", 2)
    assert top.rule == trivium.proof.Rule("<rules>", 1, ":r")
    assert [each.kind for each in top.premises] == ["derived", "stated", "constraint"]
    assert top.values[:2] == ("<e:a>", "<e:m>")
    assert str(database.why((trivium.IRI("e:a"), trivium.IRI("e:m"), 1))) == str(proof)
    assert json.loads(proof.to_json())["holds"] and proof.to_dot().startswith("digraph")

    missing = database.why(":a :m 1", entail="none")
    assert (bool(missing), missing.steps, str(missing)) == (False, (), ":a :m 1 does not hold")
    assert len(database) == 3
    with pytest.raises(trivium.QueryError, match="the text ends"):
        database.why(":a :m")
    with pytest.raises(TypeError, match="three terms"):
        database.why([trivium.IRI("e:a")])


def test_a_fact_of_a_program(tmp_path: Path) -> None:
    (tmp_path / "start.facts").write_text("0\n")
    program = ".decl start(x: number) .input start\nstart(x + 1) :- start(x), x < LAST."
    proof = trivium.why(program, "start(3000)", fact_dir=tmp_path, macros="LAST=3000")
    assert proof.steps[0].height == 3000 and "start(3000)" in repr(proof.steps[0])
    assert proof.steps[0].rule == trivium.proof.Rule("<program>", 2)
    with pytest.raises(trivium.DataError, match=r"start\.facts"):
        trivium.why(program, "start(1)", fact_dir=tmp_path / "none", macros="LAST=1")
    with pytest.raises(trivium.LimitError):
        trivium.why(program, "start(1)", fact_dir=tmp_path, macros="LAST=2000000000", timeout=0.2)
