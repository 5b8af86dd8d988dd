"""Each program in `cases`, in every mode and as an executable.

A comment `//= RELATION CELL | CELL` names a row of an output. There are no others.
"""

import json
import re
from pathlib import Path

import executables
import pytest
from cases import MODES

CASES = Path(__file__).parent / "cases"
FACTS = ["-F", CASES / "facts"]
each_program = pytest.mark.parametrize(
    "program", sorted(CASES.glob("*.dl")), ids=lambda program: program.stem
)


def expected_rows(program):
    rows = sorted(re.findall(r"//= (\S+) (.*)", program.read_text("utf-8")))
    assert rows
    return rows


def taken_rows(folder):
    rows = []
    for file in folder.glob("*.csv"):
        lines = file.read_text("utf-8").splitlines()
        rows += [(file.stem, line.replace("\t", " | ")) for line in lines]
        file.unlink()
    return sorted(rows)


@each_program
def test_outputs_in_every_mode(trivium, tmp_path, program):
    for mode in MODES:
        trivium.output("run", program, *FACTS, "-D", tmp_path, *mode.split())
        assert taken_rows(tmp_path) == expected_rows(program), mode


@each_program
@pytest.mark.parametrize("sample", [[], FACTS], ids=["guessed", "sampled"])
def test_outputs_of_an_executable(trivium, tmp_path, program, sample):
    trivium.output("compile", program, *sample, "-o", tmp_path / "program")
    assert taken_rows(tmp_path) == []
    for jobs in (1, 3):
        result = executables.run(tmp_path / "program", *FACTS, "-D", tmp_path, "-j", jobs)
        assert (result.returncode, result.stderr) == (0, "")
        assert taken_rows(tmp_path) == expected_rows(program)


@each_program
def test_each_stratum_is_analysed_and_nothing_is_written(trivium, tmp_path, program):
    text = trivium.output("explain", program, "--stage", "ir")
    strata = len(re.findall(r"(?m)^stratum ", text))
    flags = [*FACTS, "--analyze", "--no-optimize", "--format", "json"]
    analysis = json.loads(trivium.output("explain", program, *flags, cwd=tmp_path))
    assert len(analysis["strata"]) == strata > 0
    assert {rule["file"] for rule in analysis["rules"]} == {str(program)}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("r(1 / x) :- n(x).", "division by zero"),
        ("r(7 % x) :- n(x).", "division by zero"),
        ("r((x - 2147483647 - 1) / -1) :- n(x).", "does not fit"),
        ('r(to_number(cat("ab", to_string(x)))) :- n(x).', "starts with no `number`"),
    ],
)
def test_what_ends_the_run_does_so_in_every_mode(trivium, tmp_path, rule, message):
    (tmp_path / "p.dl").write_text(f".decl n, r(x: number) .output r n(0).\n{rule}")
    for mode in MODES:
        result = trivium.run("run", "p.dl", *mode.split(), cwd=tmp_path)
        assert (result.returncode, result.stderr[:7]) == (1, "p.dl:2:"), mode
        assert message in result.stderr


@pytest.mark.parametrize("command", [["run"], ["compile", "-o", "program"]], ids=lambda c: c[0])
@pytest.mark.parametrize(
    ("line", "message"),
    [
        (".functor f(x: number): number r(@f(1)).", "user-defined functor"),
        (".lattice L<> { Bottom -> 0 }", "`.lattice`"),
        (".input r(IO=sqlite)", "sqlite"),
        ("r(recursive_iteration_cnt()) :- r(_).", "recursive_iteration_cnt"),
        (".decl d = debug_delta(r)", "debug_delta"),
        ("r(0xFFFFFFFF).", "does not fit"),
        ("r(autoinc()) :- r(_).", "recursive"),
        ("r(x) :- r(x + 1).", "not grounded"),
        ("r(1) :- !r(2).", "negat"),
        ("r(x) :- r(x), x < 1.5.", "float"),
        (".decl n(x: number) r(x) :- 1 = count : n(x).", "only grounded inside"),
    ],
)
def test_what_the_dialect_forbids_is_named(trivium, tmp_path, command, line, message):
    (tmp_path / "p.dl").write_text(f".decl r(x: number) .output r\n{line}")
    result = trivium.run(*command, "p.dl", cwd=tmp_path)
    assert (result.returncode, result.stderr[:7]) == (1, "p.dl:2:")
    assert message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["p.dl"]
