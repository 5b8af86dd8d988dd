"""Folder cases give the native engine's rows.

A sample runs by default. TRIVIUM_SPARK_CASES names folders, all of whose cases run.
"""

import os
import random
from pathlib import Path

import pytest
from spark_support import ROOT, assert_same, native

FOLDERS = os.environ.get("TRIVIUM_SPARK_CASES")


def cases():
    found = {}
    for folder in FOLDERS.split(os.pathsep) if FOLDERS else [ROOT / "tests/cases"]:
        for expected in sorted(Path(folder).rglob("expected.tsv")):
            case = expected.parent
            found.setdefault(case.parent.name, {}).setdefault(case.name, case)
    for language, named in found.items():
        for name in (
            named if FOLDERS else random.Random(1).sample(sorted(named), min(2, len(named)))
        ):
            yield pytest.param(named[name], id=f"{language}/{name}")


@pytest.mark.parametrize("case", list(cases()))
def test_case(graph, case):
    (query,) = case.glob("query.*")
    files = [*case.glob("data.*")] or [*case.parent.glob("data.*")]
    entail = "rdfs" if case.parent.name == "rdfs" else None
    flags = [word for file in files for word in ("-d", file)] + ["--entail", "rdfs"] * bool(entail)
    assert_same(graph.load(*files).query(query, entail=entail), native(query, *flags))
