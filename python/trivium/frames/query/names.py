"""What the strings of a script stand for: columns, and IRIs."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ... import _requests
from ...errors import UsageError
from ...terms import IRI, BlankNode, Literal, Triple, term_of
from .tokens import VARIABLE_NAME

Constant = IRI | Literal
Operand = str | Constant
"""A string is a column."""

_ENCODED = "_x_"
_ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(urn|mailto|tel|tag|file|data|geo|info):", re.I)


def variable_of(column: str) -> str:
    """A column may have any name, and a variable may not."""
    if re.fullmatch(VARIABLE_NAME, column) and not column.startswith(_ENCODED):
        return column
    return _ENCODED + column.encode().hex()


def column_of(variable: str) -> str:
    if not variable.startswith(_ENCODED):
        return variable
    try:
        return bytes.fromhex(variable.removeprefix(_ENCODED)).decode()
    except ValueError:
        return variable


def column_name(name: object) -> str:
    column = _requests.text(name, "a column's name").strip().removeprefix("?")
    if not column or ":" in column:
        raise UsageError(f"{name!r} cannot name a column, which needs a name without a colon")
    return column


def expanded(name: str, prefixes: Mapping[str, str]) -> IRI:
    prefix, _, local = name.partition(":")
    if prefix not in prefixes:
        raise UsageError(
            f"the prefix {prefix!r} of {name!r} is unknown; give it to KnowledgeGraph, or write a "
            "whole IRI as <…>"
        )
    return IRI(prefixes[prefix] + re.sub(r"\\([-_~.!$&'()*+,;=/?#@%])", r"\1", local))


def operand_of(value: object, prefixes: Mapping[str, str]) -> Operand:
    # The terms of rdflib are strings too.
    if not isinstance(value, str) or type(value).__module__.startswith("rdflib"):
        if isinstance(term := term_of(value), BlankNode):
            raise UsageError(f"{term} is a blank node, which no query can name")
        if isinstance(term, Triple):
            raise UsageError(f"{term} is a triple term, which frames do not support")
        return term
    text = _requests.text(value, "a term or a column").strip()
    if ":" not in text:
        return column_name(text)
    if text.startswith("<") and text.endswith(">"):
        return IRI(text[1:-1])
    if "://" in text[: text.index(":") + 3] or (
        _ABSOLUTE.match(text) and text.partition(":")[0] not in prefixes
    ):
        return IRI(text)
    return expanded(text, prefixes)
