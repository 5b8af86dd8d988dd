"""A SELECT in pages. Servers may cut an answer short without saying so."""

from __future__ import annotations

import itertools

from ...errors import UsageError
from ..query.tokens import Token, tokens_of


def _selected(tokens: list[Token]) -> list[str]:
    names = []
    for before, token in itertools.pairwise(tokens):
        if token.depth == 0 and token.text == "*":
            return list(dict.fromkeys(each.text for each in tokens if each.kind == "variable"))
        if token.depth == 0 and token.text == "{":
            break
        if token.kind == "variable" and token.depth == before.is_word("AS"):
            names.append(token.text)
    return names


class Pages:
    """The query's own order comes first, and its own window holds."""

    def __init__(self, query: str) -> None:
        tokens = tokens_of(query)
        places = [at for at, token in enumerate(tokens) if token.kind != "space"]
        outer = {tokens[at].text.upper(): at for at in places if tokens[at].depth == 0}
        if "SELECT" not in outer:
            raise UsageError("a client of an endpoint runs SELECT queries only")
        texts = [token.text for token in tokens]
        window = {}
        for keyword in outer.keys() & {"LIMIT", "OFFSET"}:
            number = next((at for at in places if at > outer[keyword]), outer[keyword])
            if texts[number].isdecimal():
                window[keyword] = int(texts[number])
                texts[outer[keyword]] = texts[number] = ""
        self._offset, self._limit = window.get("OFFSET", 0), window.get("LIMIT")

        names = _selected([tokens[at] for at in places if at >= outer["SELECT"]])
        # Terms of equal value, such as 1 and 1.0, would otherwise tie.
        keys = [*names, *(f"{f}({name})" for name in names for f in ("STR", "LANG", "DATATYPE"))]
        order = " ".join(keys if "ORDER" in outer or not keys else ["ORDER BY", *keys])
        end = outer.get("VALUES", len(texts))
        self._head, self._tail = "".join(texts[:end]) + "\n" + order, "".join(texts[end:])

    def after(self, rows: int, size: int) -> str:
        """The query for the page that follows so many rows."""
        size = size if self._limit is None else min(size, self._limit - rows)
        return f"{self._head}\nLIMIT {size} OFFSET {self._offset + rows}\n{self._tail}"
