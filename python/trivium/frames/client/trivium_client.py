from __future__ import annotations

import itertools
from typing import Any

from ...database import Database, open
from ...result import Result
from ..query.tokens import tokens_of
from .client import Client


class TriviumClient(Client):
    """Runs frames in this process, on a store, a file, a list of files or an open Database.

    If the data has no named graphs, every graph URI means the default graph.
    """

    def __init__(self, source: Any, entail: str | None = None, *, dates: bool = False) -> None:
        self.dates = dates
        self.database = source if isinstance(source, Database) else open(source, entail=entail)
        self._entail = entail

    def result_of(self, query: str, timeout: float | None, page_size: int | None) -> Result:
        database, text = self._locally(query)
        return database.query(text, language="sparql", entail=self._entail, timeout=timeout)

    def _locally(self, query: str) -> tuple[Database, str]:
        is_plain = "FROM" not in query.upper() and "GRAPH" not in query.upper()
        keeps_graphs = is_plain or self.database.has_named_graphs
        return self.database, query if keeps_graphs else _without_graph_names(query)


def _without_graph_names(query: str) -> str:
    tokens = tokens_of(query)
    if any(token.is_word("RECURSIVE") for token in tokens):
        return query
    texts = [token.text for token in tokens]
    places = [at for at, token in enumerate(tokens) if token.kind != "space"]
    for keyword, name in itertools.pairwise(places):
        if tokens[keyword].is_word("FROM", "GRAPH") and tokens[name].kind in ("iri", "name"):
            # Spaces keep the places of errors right.
            texts[keyword], texts[name] = (" " * len(texts[at]) for at in (keyword, name))
    return "".join(texts)
