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
XSD = "http://www.w3.org/2001/XMLSchema#"
SHORT_FORMS = {
    "integer": re.compile(r"[+-]?\d+"),
    "decimal": re.compile(r"[+-]?\d*\.\d+"),
    "double": re.compile(r"[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+"),
    "boolean": re.compile("true|false"),
}
LONG_FRACTION = re.compile(r"\d+\.\d{9,}(?:[eE]-?\d+)?")


def rounded(text):
    """A procedure rounds decimals, and adds doubles up in any order."""
    return LONG_FRACTION.sub(lambda number: f"{float(number[0]):.7g}", text)


def in_full(cell):
    """An expected file may shorten a number or a boolean as Turtle does, which fixes its type."""
    for datatype, form in SHORT_FORMS.items():
        if form.fullmatch(cell):
            return f'"{cell}"^^<{XSD}{datatype}>'
    return cell


def bag_of(tsv, case, spell=str):
    header, *lines = tsv.removesuffix("\n").split("\n")
    rows = [[spell(cell) for cell in line.split("\t")] for line in lines]
    if case.parent.name == "sparqal":
        rows = [map(rounded, row) for row in rows]
    named = (zip(header.split("\t"), row, strict=False) for row in rows)
    return Counter(frozenset(cell for cell in row if cell[1]) for row in named)


def expected_of(case):
    return bag_of((case / "expected.tsv").read_text(), case, in_full)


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


def test_comparison_tells_datatypes_apart():
    def matches(expected, lexical, datatype):
        case, actual = Path("sparqal/any"), f'?x\n"{lexical}"^^<{XSD}{datatype}>'
        return bag_of(actual, case) == bag_of(f"?x\n{expected}", case, in_full)

    assert matches("1", "1", "integer")
    assert not matches("1", "1", "decimal")
    assert matches("0.3333333333", "0.333333333333", "decimal")
    assert not matches("0.3333333333", "0.333333333333", "double")


@having("expected.tsv")
def test_result_in_every_mode(trivium, case):
    expected = expected_of(case)
    for mode, entailment in product(MODES, entailments_of(case)):
        flags = [*mode.split(), *entailment]
        result = trivium.output("query", *data_of(case), *case.glob("query.*"), *flags)
        assert bag_of(result, case) == expected, flags


@having("expected.tsv")
def test_result_of_printed_ir(trivium, case):
    expected = expected_of(case)
    for stage, entailment in product(("ir", "optimized"), entailments_of(case)):
        flags = ["--stage", stage, *entailment]
        text = trivium.output("explain", *data_of(case), *case.glob("query.*"), *flags)
        result = trivium.output("query", *data_of(case), "--lang", "ir", "-", input=text)
        assert bag_of(result, case) == expected, text


@having("expected.tsv")
def test_analysis_counts_the_rows_of_the_result(trivium, case):
    rows = expected_of(case).total()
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
