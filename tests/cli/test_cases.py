"""Each folder of tests/cases, in every mode.

A case has a `query.*`, any `data.*`, and `expected.tsv` or `expected.error`. The latter holds, in
backquotes, what the message must contain. Those in `rdfs` run under each setting of `--entail`.
"""

import json
import re
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

CASES = sorted(path.parent for path in (Path(__file__).parents[1] / "cases").rglob("query.*"))
MODES = [
    "",
    "--no-optimize --jit fast",
    "--jit optimized --threads 1 --reduce on",
    "--fixpoint rounds --threads 3",
    "--fixpoint search --reduce off --join pairwise",
    "--join multiway",
    "--fixpoint lanes --threads 2",
]
NUMBER = re.compile(r'"([^"]*)"\^\^<http://www.w3.org/2001/XMLSchema#(integer|decimal|boolean)>')
LONG_FRACTION = re.compile(r'"?(\d+\.\d{9,}(?:[eE]-?\d+)?)(?:"\^\^<[^>]*#double>)?')


def rounded(tsv):
    """A procedure rounds decimals, and adds doubles up in any order."""
    return LONG_FRACTION.sub(lambda number: f"{float(number[1]):.7g}", tsv)


def bag_of(tsv, case):
    """TSV may write a number or a boolean with or without its datatype."""
    tsv = NUMBER.sub(r"\1", tsv)
    if case.parent.name == "sparqal":
        tsv = rounded(tsv)
    header, *lines = tsv.removesuffix("\n").split("\n")
    rows = (zip(header.split("\t"), line.split("\t"), strict=False) for line in lines)
    return Counter(frozenset(cell for cell in row if cell[1]) for row in rows)


def data_of(case):
    return [word for path in case.glob("data.*") for word in ("-d", path)]


def entailments_of(case):
    settings = ["rdfs", "rdfs-saturate", "rdfs-reformulate"]
    return [["--entail", each] for each in settings] if case.parent.name == "rdfs" else [[]]


def having(name):
    cases = [case for case in CASES if (case / name).exists()]
    return pytest.mark.parametrize(
        "case", cases, ids=lambda case: f"{case.parent.name}/{case.name}"
    )


@having("expected.tsv")
def test_result_in_every_mode(trivium, case):
    expected = bag_of((case / "expected.tsv").read_text(), case)
    for mode, entailment in product(MODES, entailments_of(case)):
        flags = [*mode.split(), *entailment]
        result = trivium.output("query", *data_of(case), *case.glob("query.*"), *flags)
        assert bag_of(result, case) == expected, flags


@having("expected.tsv")
def test_result_of_printed_ir(trivium, case):
    expected = bag_of((case / "expected.tsv").read_text(), case)
    for stage, entailment in product(("ir", "optimized"), entailments_of(case)):
        flags = ["--stage", stage, *entailment]
        text = trivium.output("explain", *data_of(case), *case.glob("query.*"), *flags)
        result = trivium.output("query", *data_of(case), "--lang", "ir", "-", input=text)
        assert bag_of(result, case) == expected, text


@having("expected.tsv")
def test_analysis_counts_the_rows_of_the_result(trivium, case):
    rows = bag_of((case / "expected.tsv").read_text(), case).total()
    for mode in ("", "--fixpoint rounds"):
        flags = ["--analyze", "--format", "json", *mode.split(), *entailments_of(case)[0]]
        report = trivium.output("explain", *data_of(case), *case.glob("query.*"), *flags)
        assert json.loads(report)["rows"] == rows, flags


@having("expected.error")
def test_error(trivium, case):
    result = trivium.run("query", *data_of(case), *case.glob("query.*"))
    assert (result.returncode, result.stdout) == (1, "")
    assert re.search(r":\d+:\d+: error: ", result.stderr)
    for wanted in re.findall(r"`([^`]*)`", (case / "expected.error").read_text()):
        assert wanted in result.stderr
