"""Each program in `cases`, in every mode.

A comment `//= RELATION CELL | CELL` names a row of an output. There are no others.
"""

import re
from pathlib import Path

import pytest
from cases import MODES

PROGRAMS = sorted((Path(__file__).parent / "cases").glob("*.dl"))
each_program = pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.stem)


@each_program
def test_outputs_in_every_mode(trivium, tmp_path, program):
    expected = sorted(re.findall(r"//= (\S+) (.*)", program.read_text("utf-8")))
    assert expected
    for mode in MODES:
        trivium.output("run", program, "-D", tmp_path, *mode.split())
        found = [
            (file.stem, line.replace("\t", " | "))
            for file in tmp_path.iterdir()
            for line in file.read_text("utf-8").splitlines()
        ]
        assert sorted(found) == expected, mode


@each_program
def test_each_stratum_is_analysed_and_nothing_is_written(trivium, tmp_path, program):
    text = trivium.output("explain", program, "--stage", "ir")
    strata = len(re.findall(r"(?m)^stratum ", text))
    analysis = trivium.output("explain", program, "--analyze", "--no-optimize", cwd=tmp_path)
    assert analysis.count("# stratum of ") == strata > 0
    assert list(tmp_path.iterdir()) == []
