"""What `Database.load` makes of each kind of data."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from . import _requests
from ._network_input import turtle_of
from ._requests import Source
from ._statements import is_a, n_quads_of, names_of_triples
from ._tables import columns_of, is_table, read_parquet

_TABLE_NAMESPACE = "urn:table:"


def _paths_in(data: object) -> list[str] | None:
    items = data if isinstance(data, list | tuple) else [data]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return None
    return [_requests.path(item, "a path") for item in items]


def _names_in(table: Any) -> list[Any]:
    return list(table.column_names if is_a(table, "pyarrow", "Table") else table.columns)


def _as_table(table: Any, usual: Source) -> Source:
    return replace(usual, format="", columns=columns_of(table, {*usual.subjects, *usual.nodes}))


def _as_triples(data: Any, usual: Source, strings: str) -> Source:
    quads = _requests.text(n_quads_of(data, strings), "the data")
    return replace(usual, path="<triples>", format="nq", content=quads)


def sources_of(
    data: Any, usual: Source, strings: str, names_columns: bool, prefixes: Mapping[str, str]
) -> list[Source]:
    def of_file(path: str) -> Source:
        if (usual.format or os.path.splitext(path)[1][1:]).lower() != "parquet":
            return replace(usual, path="./-" if path == "-" else path)
        table = read_parquet(path)
        if not names_columns and names_of_triples(_names_in(table)):
            return _as_triples(table, usual, strings)
        return _as_table(table, replace(usual, path=path))

    if (paths := _paths_in(data)) is not None:
        return list(map(of_file, paths))
    if is_a(data, "networkx", "Graph"):
        prefix = usual.prefix or prefixes.get("", _TABLE_NAMESPACE)
        turtle = _requests.text(turtle_of(data, prefix, "" not in prefixes), "the graph")
        return [replace(usual, path="<graph>", format="ttl", content=turtle)]
    if is_table(data):
        names = _names_in(data)
        if names_columns or not (len(names) in (3, 4) or names_of_triples(names)):
            return [_as_table(data, replace(usual, path="<table>"))]
    return [_as_triples(data, usual, strings)]
