"""Results as graphs of NetworkX."""

from __future__ import annotations

import decimal
from typing import Any

from ._cells import Cell, Cells
from ._optional import require
from .errors import UsageError
from .terms import BlankNode, Literal

# TriAL-QL's column. Its words are held as paths are, but are any terms in any order.
_PROVENANCE = "prov"


def _node_of(cell: Cell) -> Any:
    if isinstance(cell, tuple):
        return tuple(map(_node_of, cell))
    return str(cell) if isinstance(cell, BlankNode) else cell and cell.value


def _attribute_of(cell: Cell, dates: bool) -> Any:
    if not isinstance(cell, Literal):
        return _node_of(cell)
    value = cell.to_python()
    # A Decimal cannot be added to a float, as a sum of weights would.
    if isinstance(value, decimal.Decimal):
        return float(value)
    return value if dates or isinstance(value, int | float) else cell.value


def network_of(
    cells: Cells, names: list[str], source: int | None, target: int | None, terms: bool, dates: bool
) -> Any:
    graph = require("networkx").MultiDiGraph()
    node_of = (lambda cell: cell) if terms else _node_of
    sequences = [at for at, (_, starts) in enumerate(cells.codes) if starts]
    paths = [at for at in sequences if names[at] != _PROVENANCE]
    if paths and source is None and target is None:
        steps = {}
        for path in (node_of(row[at]) for row in cells.rows() for at in paths):
            graph.add_nodes_from(path[::2])
            steps.update(dict.fromkeys(path[at : at + 3] for at in range(0, len(path) - 2, 2)))
        graph.add_edges_from((s, o, {"p": p}) for s, p, o in steps)
        return graph

    single = [at for at in range(len(names)) if at not in sequences]
    if len(names) < 2 or not single:
        raise UsageError(f"an edge needs two columns, and the result has {names}")
    first = single[0] if source is None else source
    last = single[-1] if target is None else target
    others = [(at, name) for at, name in enumerate(names) if at not in (first, last)]
    for row in cells.rows():
        ends = [node_of(row[at]) for at in (first, last) if row[at] is not None]
        graph.add_nodes_from(ends)
        if len(ends) == 2:
            attributes = {
                name: row[at] if terms else _attribute_of(row[at], dates)
                for at, name in others
                if row[at] is not None
            }
            graph.add_edges_from([(*ends, attributes)])
    return graph
