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
    text = """.decl next(x: number, y: number) inline .decl at(x: number) .input at
        at(y) :- next(_, y).
        next(x, x + 1) :- at(x), x < LAST."""
    program = trivium.Datalog(text, fact_dir=tmp_path, macros={"LAST": 3000})
    proof = program.why("at(3000)", {"at": [(0,)]})
    assert proof.steps[0].height == 6000 and "at(3000)" in repr(proof.steps[0])
    assert proof.steps[0].rule == trivium.proof.Rule("<program>", 2)
    with pytest.raises(trivium.DataError, match=r"at\.facts"):
        program.why("at(1)")
    (tmp_path / "at.facts").write_text("0\n")
    assert program.why("at(1)") and not program.why("at(-1)")
    endless = trivium.Datalog(text, fact_dir=tmp_path, macros={"LAST": 2 * 10**9})
    with pytest.raises(trivium.LimitError):
        endless.why("at(1)", timeout=0.2)
