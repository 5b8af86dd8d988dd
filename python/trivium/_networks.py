from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._optional import require
from .errors import UsageError
from .terms import BlankNode

if TYPE_CHECKING:
    from .result import Cell, Result


def _plain(cell: Cell) -> Any:
    if isinstance(cell, tuple):
        return tuple(map(_plain, cell))
    return str(cell) if isinstance(cell, BlankNode) else cell and cell.value


def network_of(result: Result, source: str | None, target: str | None, terms: bool) -> Any:
    graph = require("networkx").MultiDiGraph()
    rows: Any = result if terms else (tuple(map(_plain, row)) for row in result)
    paths = [number for number, (_, starts) in enumerate(result._cells) if starts]
    if paths and source is None and target is None:
        steps = {}
        for path in (row[number] for row in rows for number in paths):
            graph.add_nodes_from(path[::2])
            steps.update(dict.fromkeys(path[at : at + 3] for at in range(0, len(path) - 2, 2)))
        graph.add_edges_from((s, o, {"p": p}) for s, p, o in steps)
        return graph

    if len(result.columns) < 2:
        raise UsageError(f"an edge needs two columns, and the result has {result.columns}")
    first = 0 if source is None else result.position_of(source)
    last = len(result.columns) - 1 if target is None else result.position_of(target)
    others = [(at, name) for at, name in enumerate(result.columns) if at not in (first, last)]
    for row in rows:
        ends = [row[at] for at in (first, last) if row[at] is not None]
        graph.add_nodes_from(ends)
        if len(ends) == 2:
            attributes = {name: row[at] for at, name in others if row[at] is not None}
            graph.add_edges_from([(*ends, attributes)])
    return graph
