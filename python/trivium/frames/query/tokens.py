"""SPARQL's tokens, as far as is needed to tell a text's structure from its strings and IRIs."""

from __future__ import annotations

import re
from typing import NamedTuple

_LETTERS = (
    "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd"
)
VARIABLE_NAME = f"[{_LETTERS}_0-9][{_LETTERS}_0-9\u00b7\u0300-\u036f]*"
_LOCAL = r"(?:[\w:-]|%[0-9A-Fa-f]{2}|\\[-_~.!$&'()*+,;=/?#@%])"
_PATTERNS = {
    "space": r"\s+|#[^\r\n]*",
    "string": "|".join(
        [rf"{q}{q}{q}(?:\\.|[^\\])*?{q}{q}{q}" for q in "\"'"]
        + [rf"{q}(?:\\.|[^\\{q}\r\n])*{q}" for q in "\"'"]
    ),
    "iri": r'<[^\x00-\x20<>"{}|^`\\]*>',
    "variable": f"[?$]{VARIABLE_NAME}",
    "number": r"(?:[0-9]*\.[0-9]+|[0-9]+)(?:[eE][+-]?[0-9]+)?",
    "blank": r"_:\w+",
    "name": rf"(?:[^\W\d_](?:[\w.-]*[\w-])?)?:(?:(?:{_LOCAL}|\.)*{_LOCAL})?",
    "word": r"@?\w+",
    "sign": r"[<>!]=|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{each})" for kind, each in _PATTERNS.items()), re.DOTALL)


class Token(NamedTuple):
    kind: str
    text: str
    depth: int
    """The brackets around it. A bracket is outside itself."""

    def is_word(self, *words: str) -> bool:
        return self.kind == "word" and self.text.upper() in words


def tokens_of(text: str) -> list[Token]:
    """All of the text. Spaces and comments have the kind `space`."""
    tokens, depth = [], 0
    for match in _TOKEN.finditer(text):
        depth -= match[0] in (")", "}", "]")
        tokens.append(Token(match.lastgroup or "", match[0], depth))
        depth += match[0] in ("(", "{", "[")
    return tokens
