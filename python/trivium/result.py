"""The result of a query. It owns its terms, so it outlives its database."""

from __future__ import annotations

import html
import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _core, _requests
from ._optional import require
from .errors import UsageError
from .terms import Term, term_from_parts

if TYPE_CHECKING:
    import pandas

Cell = Term | tuple[Term, ...] | None

_FORMS = ("solutions", "boolean", "triples")
_SHOWN_ROWS = 25
_SHOWN_CHARACTERS = 200


class Row(tuple[Cell, ...]):
    """A tuple whose cells can also be had by their column's name."""

    __slots__ = ()
    _positions: dict[str, int]

    def __getitem__(self, key: str | SupportsIndex | slice) -> Any:
        return super().__getitem__(
            self._positions[key.removeprefix("?")] if isinstance(key, str) else key
        )

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._positions:
            raise AttributeError(f"the row has no column {name!r}")
        return self[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return _row, (list(self._positions), tuple(self))

    def as_dict(self) -> dict[str, Cell]:
        return {name: self[name] for name in self._positions}


def _row_type(names: Sequence[str]) -> type[Row]:
    positions = {name: position for position, name in enumerate(names)}
    # A column called `count` is likelier to be meant than the method of tuples.
    shadowed = {name: property(itemgetter(name)) for name in ("count", "index") if name in names}
    return type("Row", (Row,), {"__slots__": (), "_positions": positions, **shadowed})


def _row(names: Sequence[str], cells: tuple[Cell, ...]) -> Row:
    return _row_type(names)(cells)


class Terms(dict[int, Term | None]):
    """By code. Each is decoded once, when it is first asked for."""

    def __init__(self, table: _core.Table) -> None:
        super().__init__({0: None})
        self._table = table

    def __missing__(self, code: int) -> Term:
        term = self[code] = term_from_parts(*self._table.parts(code))
        return term


class Result:
    """Rows of terms. An unbound cell is None, and a path is a tuple of terms.

    `form` is "solutions", "triples" or "boolean". A result is true if it has a row, so that of an
    ASK is its answer.
    """

    def __init__(self, table: _core.Table, columns: Sequence[str] | None = None) -> None:
        self._table = table
        self._terms = Terms(table)
        self.form = _FORMS[table.form]
        own = ["s", "p", "o"] if self.form == "triples" else table.names()
        self.columns = list(own if columns is None else columns)

    @cached_property
    def _cells(self) -> list[tuple[memoryview, memoryview]]:
        columns = map(self._table.column, range(len(self._table.names())))
        return [(memoryview(a).cast("I"), memoryview(b).cast("Q")) for a, b in columns]

    def _column(self, number: int, start: int = 0) -> Iterator[Any]:
        codes, starts = self._cells[number]
        decode = self._terms.__getitem__
        if not starts:
            return map(decode, codes[start:])
        return (tuple(map(decode, codes[a:b])) for a, b in itertools.pairwise(starts[start:]))

    def _rows(self, start: int) -> Iterator[Row]:
        columns = [self._column(number, start) for number in range(len(self._cells))]
        cells = zip(*columns, strict=True) if columns else itertools.repeat((), len(self) - start)
        return map(self._row_type, cells)

    @cached_property
    def _row_type(self) -> type[Row]:
        return _row_type(self.columns)

    def __len__(self) -> int:
        return self._table.row_count

    def __iter__(self) -> Iterator[Row]:
        return self._rows(0)

    def __getitem__(self, row: int) -> Row:
        return next(self._rows(range(len(self))[row.__index__()]))

    def fetchall(self) -> list[Row]:
        return list(self)

    def to_pandas(self, *, terms: bool = False) -> pandas.DataFrame:
        """IRIs and literals as bare strings, but a column of numbers or truths with that dtype.

        With `terms`, the cells are those of the rows, so nothing is lost.
        """
        require("pandas")
        from ._columns import Columns

        return Columns(self).to_pandas(terms)

    def to_arrow(self) -> Any:
        """A `pyarrow.Table`, typed as by `to_pandas`. A path is a list of strings."""
        require("pyarrow")
        require("numpy")
        from ._columns import Columns

        return Columns(self).to_arrow()

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def to_networkx(
        self, source: str | None = None, target: str | None = None, *, terms: bool = False
    ) -> Any:
        """A `networkx.MultiDiGraph`. Its nodes are strings, or with `terms` the terms themselves.

        Each row is an edge from the first column, or `source`, to the last, or `target`, with the
        other columns as its attributes. If there are paths and no columns are named, their steps
        are the edges, with the attribute `p`.
        """
        from ._networks import network_of

        return network_of(self, source, target, terms)

    def serialize(self, format: str = "tsv") -> str:
        """As table, tsv, csv, json, xml or dot, and triples also as ttl, nt or nq."""
        return self._table.write(self.columns, _requests.text(format, "format"), len(self))

    def position_of(self, column: str) -> int:
        if column not in self.columns:
            raise UsageError(f"the result has no column {column!r}, but {self.columns}")
        return self.columns.index(column)

    def _shown_rows(self) -> list[list[str]]:
        def shown(cell: Cell) -> str:
            terms = cell if isinstance(cell, tuple) else () if cell is None else (cell,)
            text = " ".join(map(str, terms))
            return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…"

        return [list(map(shown, row)) for row in itertools.islice(self, _SHOWN_ROWS)]

    def __repr__(self) -> str:
        text = self._table.write(self.columns, "table", _SHOWN_ROWS).rstrip("\n")
        is_cut = len(self) > _SHOWN_ROWS
        return text.rpartition("\n")[0] + "\n" + self._caption() if is_cut else text

    def _caption(self) -> str:
        note = f", the first {_SHOWN_ROWS} shown" if len(self) > _SHOWN_ROWS else ""
        return f"{len(self):,} row{'' if len(self) == 1 else 's'}{note}"

    def _repr_html_(self) -> str:
        if self.form == "boolean":
            return f"<p>{str(bool(self)).lower()}</p>"

        def line(tag: str, cells: Sequence[str]) -> str:
            # A notebook would typeset what stands between dollar signs, but not within code.
            texts = (f"<{tag}><code>{html.escape(cell)}</code></{tag}>" for cell in cells)
            return f"<tr>{''.join(texts)}</tr>"

        body = "".join(line("td", row) for row in self._shown_rows())
        return (
            f"<table><thead>{line('th', self.columns)}</thead><tbody>{body}</tbody></table>"
            f"<p>{self._caption()}</p>"
        )
