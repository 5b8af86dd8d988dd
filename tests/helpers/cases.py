"""The folders of tests/cases, and their results in a form that can be compared."""

import re
from collections import Counter
from pathlib import Path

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
