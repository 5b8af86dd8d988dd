"""A SELECT in pages. Servers may cut an answer short without saying so."""

from __future__ import annotations

import itertools

from ...errors import UsageError
from ..query.tokens import Token, tokens_of


def _selected(tokens: list[Token]) -> tuple[list[str], list[str]] | None:
    """The variables, and those of them that expressions give. None for a star."""
    names, computed = [], []
    for before, token in itertools.pairwise(tokens):
        if token.depth == 0 and token.text == "*":
            return None
        if token.depth == 0 and token.text == "{":
            break
        if token.kind == "variable" and token.depth == before.is_word("AS"):
            names.append(token.text)
            computed += [token.text] * token.depth
    return names, computed


def _total_order(names: list[str], exact: list[str], continues: bool) -> str:
    # Terms of equal value, such as 1 and 1.0, would otherwise tie.
    keys = [*names, *(f"{f}({name})" for name in exact for f in ("STR", "LANG", "DATATYPE"))]
    return " ".join(keys if continues or not keys else ["ORDER BY", *keys])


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

        start, end = outer["SELECT"], outer.get("VALUES", len(texts))
        selected = _selected([tokens[at] for at in places if at >= start])
        variables = (token.text for token in tokens[start:] if token.kind == "variable")
        names, computed = selected or (list(dict.fromkeys(variables)), [])
        self._head = "".join(texts[:end]) + "\n" + _total_order(names, names, "ORDER" in outer)
        self._tail = "".join(texts[end:])

        graphs = []
        body = next((at for at in places if tokens[at][1:] == ("{", 0)), start)
        for at in places:
            is_graph = tokens[at].kind in ("iri", "name") or tokens[at].is_word("FROM", "NAMED")
            if is_graph and tokens[at].depth == 0 and start < at < body:
                graphs.append(texts[at])
                texts[at] = ""
        # Virtuoso takes no function of an aggregate's name as a key.
        order = _total_order(names, [n for n in names if n not in computed], "ORDER" in outer)
        self._nested = (
            f"{''.join(texts[:start])}SELECT {' '.join(names) if selected else '*'} "
            f"{' '.join(graphs)} WHERE {{ {{\n{''.join(texts[start:end])}\n{order}\n"
            f"{self._tail}\n}} }}"
        )

    def after(self, rows: int, size: int, sorts_inside: bool = False) -> str:
        """The query for the page that follows so many rows.

        Virtuoso refuses to sort for a page beyond its first 10,000 rows, unless a subquery does the
        sorting. It keeps that order, which the standard does not promise of other servers.
        """
        size = size if self._limit is None else min(size, self._limit - rows)
        window = f"\nLIMIT {size} OFFSET {self._offset + rows}\n"
        return self._nested + window if sorts_inside else self._head + window + self._tail

    def are_all(self, rows: int) -> bool:
        return self._limit is not None and rows >= self._limit
