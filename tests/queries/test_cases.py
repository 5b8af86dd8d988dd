"""Each folder of tests/cases, in every mode.

A case has a `query.*`, any `data.*`, and `expected.tsv` or `expected.error`. The latter holds, in
backquotes, what the message must contain. Those in `rdfs` run under each setting of `--entail`.
"""

import json
import re
from itertools import product
from pathlib import Path

import pytest
from cases import CASES, MODES, XSD, bag_of, data_of, entailments_of, expected_of, in_full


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
