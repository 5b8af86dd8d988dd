"""The conditions of `filter`, each checked to be one expression and no more."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ... import _requests
from ...database import check
from ...errors import QueryError, UsageError
from ...terms import IRI, XSD
from .names import expanded, variable_of
from .tokens import Token, tokens_of

_TESTS = ("ISURI", "ISIRI", "ISLITERAL", "ISBLANK", "ISNUMERIC", "BOUND")
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_INTEGER = r"\s*[+-]?[0-9]+\s*"
_WITH_INTEGERS = re.compile(
    rf"(?:[<>!]?=|[<>]){_INTEGER}|(?:NOT\s+)?IN\s*\({_INTEGER}(?:,{_INTEGER})*\)", re.IGNORECASE
)
# What does not start with a year becomes the empty string, which fails the cast.
_YEAR = f'IF(isNumeric(?), ?, <{XSD}integer>(REPLACE(STR(?), "^(-?[0-9]{{4,}}).*|.+", "$1", "s")))'


@dataclass(frozen=True)
class Column:
    name: str


@dataclass(frozen=True)
class Local:
    """A variable of an EXISTS that is no column."""

    name: str


@dataclass(frozen=True)
class Brace:
    """Of the pattern of an EXISTS, which reads the frame's graphs."""

    opens: bool


Part = str | IRI | Column | Local | Brace
Condition = tuple[Part, ...]


def _around(template: str, column: str) -> list[Part]:
    """`template` with the column at each lone question mark."""
    tokens = tokens_of(template)
    return [Column(column) if token.text == "?" else token.text for token in tokens]


def _parts_of(
    tokens: list[Token], columns: Sequence[str], prefixes: Mapping[str, str]
) -> list[Part]:
    parts: list[Part] = []
    braces = 0
    for token in tokens:
        name = token.text[1:]
        if token.depth < 0:
            raise UsageError(f"its `{token.text}` closes nothing")
        if token.kind == "variable" and name not in columns and not braces:
            raise UsageError(f"the frame has no column {name!r}, but {list(columns)}")
        if token.kind == "variable":
            parts.append(Column(name) if name in columns else Local(name))
        elif token.kind == "name":
            parts.append(expanded(token.text, prefixes))
        elif token.kind == "iri":
            parts.append(IRI(token.text[1:-1]))
        elif token.kind == "blank":
            parts.append(Local(token.text))
        elif token.text in ("{", "}"):
            opens = token.text == "{"
            parts.append(Brace(opens) if braces == (not opens) else token.text)
            braces += 1 if opens else -1
        elif token.kind == "sign" and token.text in "\"'\\":
            raise UsageError(f"it has a stray `{token.text}`")
        elif token.kind == "string":
            # The query's lines get indented.
            parts.append(token.text.replace("\n", "\\n"))
        else:
            parts.append(" " if token.kind == "space" else token.text)
    return parts


def _plain(part: Part) -> str:
    if isinstance(part, Column | Local):
        return f"?{variable_of(part.name)}"
    return "}{"[part.opens] if isinstance(part, Brace) else str(part)


@functools.lru_cache(maxsize=1024)
def _check(expression: str) -> None:
    check(f"ASK {{ FILTER({expression}) }}", language="sparql")


def condition_of(
    written: object, column: str, columns: Sequence[str], prefixes: Mapping[str, str]
) -> Condition:
    text = _requests.text(written, "a condition").strip()
    tokens = tokens_of(text)
    try:
        if not tokens:
            raise UsageError("it is empty")
        parts = _parts_of(tokens, columns, prefixes)
        if text.upper() in _TESTS:
            parts = _around(f"{text}(?)", column)
        elif tokens[0].text in _COMPARISONS or re.match(r"(NOT\s+)?IN\b(?!:)", text, re.IGNORECASE):
            takes_year = "date" in column and _WITH_INTEGERS.fullmatch(text)
            parts = [*_around(_YEAR if takes_year else "?", column), " ", *parts]
        _check("".join(map(_plain, parts)))
    except (UsageError, QueryError) as error:
        raise UsageError(f"the condition {text!r} on {column!r}: {error.message}") from None
    return tuple(parts)
