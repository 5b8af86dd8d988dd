"""The result of a query. It owns its terms, so it outlives its database."""

from __future__ import annotations

import html
import itertools
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _core, _requests, _tasks
from ._cells import FORMS, Cell, Cells, rows_of
from ._networks import network_of
from ._optional import require
from .errors import UsageError, for_python

if TYPE_CHECKING:
    import pandas

_FORMS = ("solutions", "boolean", "triples")
_SHOWN_ROWS = 25
_SHOWN_CHARACTERS = 200


class Row(tuple[Cell, ...]):
    """A tuple whose cells can also be had by their column's name."""

    __slots__ = ()
    _positions: dict[str, int]

    def __getitem__(self, key: str | SupportsIndex | slice) -> Any:
        return tuple.__getitem__(
            self, self._positions[key.removeprefix("?")] if isinstance(key, str) else key
        )

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._positions:
            raise AttributeError(f"the row has no column {name!r}")
        return self[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return _row, (list(self._positions), tuple(self))

    def as_dict(self) -> dict[str, Cell]:
        return {name: self[name] for name in self._positions}


@lru_cache(maxsize=256)
def _row_type(names: tuple[str, ...]) -> type[Row]:
    positions = {name: position for position, name in enumerate(names)}
    # A column called `count` is likelier to be meant than the method of tuples.
    shadowed: dict[str, Any] = {
        name: property(itemgetter(name)) for name in ("count", "index") if name in names
    }
    return type("Row", (Row,), {"__slots__": (), "_positions": positions, **shadowed})


def _row(names: Sequence[str], cells: tuple[Cell, ...]) -> Row:
    return _row_type(tuple(names))(cells)


class Result:
    """Rows of terms. An unbound cell is None, and a path is a tuple of terms.

    `form` is "solutions", "triples" or "boolean". A result is true if it has a row, so that of an
    ASK is its answer.
    """

    def __init__(self, table: _core.Table, columns: Sequence[str] | None = None) -> None:
        self._table = table
        self._made_decoder: _core.Decoder | None = None
        self.form = _FORMS[table.form]
        own = ["s", "p", "o"] if self.form == "triples" else table.names()
        self.columns = list(own if columns is None else columns)

    def _decoder(self) -> _core.Decoder:
        if self._made_decoder is None:
            self._made_decoder = _core.Decoder(self._table, FORMS)
        return self._made_decoder

    def __len__(self) -> int:
        return self._table.row_count

    def __iter__(self) -> Iterator[Row]:
        return rows_of(self._decoder(), _row_type(tuple(self.columns)), self._table.row_count)

    def __getitem__(self, row: int) -> Row:
        first = range(len(self))[row.__index__()]
        return self._decoder().rows(_row_type(tuple(self.columns)), first, 1)[0]

    def fetchall(self) -> list[Row]:
        return list(self)

    def to_pandas(self, *, terms: bool = False, dates: bool = False) -> pandas.DataFrame:
        """IRIs and literals as bare strings, but a column of numbers or truths with that dtype.

        With `terms`, the cells are those of the rows, so nothing is lost. With `dates`, a column of
        dates, of dates with times or of durations has that dtype.
        """
        require("pandas")
        from ._columns import Columns

        return Columns(Cells(self._table), self.columns, dates).to_pandas(terms)

    def to_arrow(self, *, dates: bool = False) -> Any:
        """A `pyarrow.Table`, typed as by `to_pandas`. A path is a list of strings."""
        require("pyarrow")
        require("numpy")
        from ._columns import Columns

        return Columns(Cells(self._table), self.columns, dates).to_arrow()

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def to_networkx(
        self,
        source: str | None = None,
        target: str | None = None,
        *,
        terms: bool = False,
        dates: bool = False,
    ) -> Any:
        """A `networkx.MultiDiGraph`. Its nodes are strings, or with `terms` the terms themselves.

        Each row is an edge from the first column, or `source`, to the last, or `target`, with the
        other columns as its attributes: numbers and truths as such, and with `dates` times too. If
        there are paths and no columns are named, their steps are the edges, with the attribute
        `p`. Provenance is not a path, but an attribute.
        """
        first, last = (None if end is None else self.position_of(end) for end in (source, target))
        return network_of(Cells(self._table), self.columns, first, last, terms, dates)

    def serialize(self, format: str = "tsv") -> str:
        """As table, tsv, csv, json, xml or dot, and triples also as ttl, nt or nq."""
        text, losses = self._table.write(self.columns, _requests.text(format, "format"), len(self))
        for loss in losses:
            _tasks.warn(for_python(loss))
        return text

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
        text = self._table.write(self.columns, "table", _SHOWN_ROWS)[0].rstrip("\n")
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
