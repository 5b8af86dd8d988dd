"""Cubes in the program: both plans, schema files, instances, the REPL and executables."""

from pathlib import Path

import executables
import pytest
from numbers_model import normal_rows
from program import Program

CASES = sorted((Path(__file__).parents[1] / "cases" / "cube").iterdir())
DATA = """PREFIX : <e:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
:Cat rdfs:subClassOf :Pet . :tom a :Cat ; :age 3 . :rex a :Pet ; :age 5 ."""
SCHEMA = """SCHEMA {
  NODE ?x a :Animal { ?x a :Pet } NODE ?y a :Age { ?x :age ?y } EDGE ?x :years ?y { ?x :age ?y }
}"""
CUBE = "FACTS ?x { ?x a :Animal } MEASURE SUM(?y) AS ?sum { ?x :years ?y }"


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    (tmp_path / "data.ttl").write_text(DATA)
    (tmp_path / "my schemas").mkdir()
    own_prefix = f"PREFIX s: <e:> {SCHEMA.replace(' :', ' s:')} FACTS ?x MEASURE COUNT(*) AS ?n"
    (tmp_path / "my schemas" / "pets.cube").write_text(own_prefix)
    (tmp_path / "sum.cube").write_text(f"SCHEMA <my%20schemas/pets.cube> {CUBE}")
    return tmp_path


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case_under_both_plans(trivium: Program, case: Path) -> None:
    expected = sorted(normal_rows((case / "expected.tsv").read_text().splitlines()))
    for plan in ("materialize", "rewrite"):
        tsv = trivium.output(
            "query", "-d", case / "data.ttl", case / "query.cube", "--cube-plan", plan
        )
        assert sorted(normal_rows(tsv.splitlines())) == expected, plan


def test_schema_of_another_file(trivium: Program, folder: Path) -> None:
    flags = ["query", "-d", folder / "data.ttl", folder / "sum.cube", "--format", "csv"]
    assert trivium.output(*flags, "--base", "http://example.org/").split() == ["sum", "8"]
    assert trivium.output(*flags, "--entail", "none").split() == ["sum", "5"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing.cube", "cannot read the schema file `missing.cube`: No such file"),
        ("my%20schemas", "not a plain file"),
        ("urn:example:schema", "is not a local file"),
        ("query.cube", "`query.cube` has no inline schema"),
        ("bad.cube", "bad.cube:1:20: error: the prefix `mine:`"),
    ],
)
def test_bad_schema_file(trivium: Program, folder: Path, name: str, message: str) -> None:
    (folder / "bad.cube").write_text("SCHEMA { NODE ?x a mine:A { ?x ?p ?o } }")
    (folder / "query.cube").write_text(f"PREFIX mine: <e:> SCHEMA <{name}>")
    result = trivium.run("check", "query.cube", cwd=folder)
    assert result.returncode == 1
    assert message in result.stderr


def test_only_a_file_may_name_a_schema_file(trivium: Program, folder: Path) -> None:
    text = (folder / "sum.cube").read_text()
    for arguments in (["query", "-e", text], ["query", "-"], ["repl"]):
        result = trivium.run(*arguments, "-d", "data.ttl", input=text, cwd=folder)
        assert result.returncode == 1
        assert "comes from a file" in result.stderr


def test_a_schema_alone_gives_its_instance(trivium: Program, folder: Path) -> None:
    result = trivium.run("query", "-d", folder / "data.ttl", "-e", SCHEMA)
    kind, integer = (
        "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
        "http://www.w3.org/2001/XMLSchema#integer",
    )
    assert sorted(result.stdout.splitlines()) == [
        f'<e:rex> <e:years> "5"^^<{integer}> .',
        f"<e:rex> {kind} <e:Animal> .",
        f'<e:tom> <e:years> "3"^^<{integer}> .',
        f"<e:tom> {kind} <e:Animal> .",
    ]
    assert "left out 2 triples" in result.stderr


def test_cubes_in_the_repl(trivium: Program, folder: Path) -> None:
    script = (
        f"{SCHEMA}\n\n{CUBE}\n\nDRILL IN ?x\n\nSLICE ?x = :tom\n\n"
        "FACTS ?x { ?x :age ?y }\n\nMEASURE COUNT(*) AS ?n;\n"
        "SCHEMA { }\n\nDESCRIBE SCHEMA\n\nASK {};\n.read sum.cube\n"
    )
    lines = trivium.output("repl", "-d", "data.ttl", "--format", "csv", input=script, cwd=folder)
    description = "label,kind,size,from,to,fromHits,toHits"
    assert lines.split() == ["x,sum", "e:tom,3", "n", "2", description, "true", "sum", "8"]


def test_an_executable_holds_the_schema(trivium: Program, folder: Path) -> None:
    trivium.output("compile", "-d", "data.ttl", "sum.cube", "-o", "sum", cwd=folder)
    (folder / "my schemas" / "pets.cube").unlink()
    result = executables.run(folder / "sum", "-d", folder / "data.ttl", "--format", "csv")
    assert result.stdout.split() == ["sum", "8"], result.stderr


def test_a_parameter_may_be_a_class_or_a_dimension(trivium: Program, folder: Path) -> None:
    cube = "FACTS ?x { ?x a ?class } BY ?class MEASURE MAX(?x) AS ?last { ?x a [] }"
    text = f"PREFIX : <e:> {SCHEMA} {cube}"
    trivium.output("compile", "-e", text, "--param", "class", "-o", folder / "last")
    flags = ["-d", folder / "data.ttl", "--param", "class=:Age", "--format", "csv"]
    expected = ["class,last", "e:Age,5"]
    assert trivium.output("query", "-e", text, *flags).split() == expected
    assert executables.run(folder / "last", *flags).stdout.split() == expected
