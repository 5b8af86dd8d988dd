"""Cells of a result in a form in which equal numbers of one datatype are equal."""

import re
from collections.abc import Iterable

Row = tuple[tuple[str, str], ...]
TYPED = re.compile(r'"(.*)"\^\^<http://www.w3.org/2001/XMLSchema#(integer|decimal|double|boolean)>')


def normal_cell(term: str) -> str:
    """`term` is in N-Triples form, or a number as Turtle abbreviates it."""
    if typed := TYPED.fullmatch(term):
        text, datatype = typed.groups()
        if datatype == "boolean":
            return text
    elif re.fullmatch(r"[-+.\d][-+.\deE]*", term):
        text = term
        datatype = "double" if "e" in term.lower() else "decimal" if "." in term else "integer"
    else:
        return term
    return f"{float(text) + 0:.12g} as {datatype}"


def normal_row(cells: Iterable[tuple[str, str]]) -> Row:
    """Of pairs of a variable and a term, which is empty where the variable is unbound."""
    return tuple(sorted((variable, normal_cell(term)) for variable, term in cells if term))


def normal_rows(lines: list[str]) -> list[Row]:
    """Of the lines of a result in TSV."""
    header = lines[0].split("\t")
    return [normal_row(zip(header, line.split("\t"), strict=True)) for line in lines[1:]]
