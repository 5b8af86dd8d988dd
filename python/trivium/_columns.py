"""Results as arrays. Each column is one look-up of its codes in an array of the distinct terms."""

from __future__ import annotations

import enum
import itertools
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy
from numpy.typing import NDArray

from ._optional import require
from .terms import Literal

if TYPE_CHECKING:
    import pandas

    from .result import Result

Array = NDArray[Any]

# Strings in Arrow's form are copied for each cell, while Python's are shared.
_MOST_ROWS_COPIED = 100_000


class Kind(enum.IntEnum):
    """The alternatives of the engine's LiteralValue."""

    TEXT = 0
    TRUTH = 1
    INTEGER = 2
    REAL = 3


def _objects(items: Any, count: int) -> Array:
    return numpy.fromiter(items, object, count)


class Columns:
    def __init__(self, result: Result) -> None:
        self._result = result
        kinds, bits = result._table.values()
        self._kinds = numpy.frombuffer(kinds, numpy.uint8)
        self._bits = numpy.frombuffer(bits, numpy.int64)

    @cached_property
    def _contents(self) -> Array:
        return _objects(self._result._table.contents(), len(self._kinds))

    def _distinct(self, codes: Array) -> tuple[Array, Array]:
        """The codes that occur, but that of unbound, and each cell's place among them or -1."""
        occurs = numpy.zeros(len(self._kinds), bool)
        occurs[codes] = True
        occurs[0] = False
        places = numpy.cumsum(occurs) - 1
        return numpy.flatnonzero(occurs), places[codes]

    def _values(self, codes: Array) -> Array:
        """Of distinct bound terms. Objects are strings, or integers that no dtype holds."""
        kinds, bits = self._kinds[codes], self._bits[codes]
        present = {Kind(kind) for kind in numpy.flatnonzero(numpy.bincount(kinds)).tolist()}
        if present == {Kind.TRUTH}:
            return bits.astype(bool)
        if present == {Kind.INTEGER}:
            return bits
        if not present or not present <= {Kind.INTEGER, Kind.REAL}:
            return self._contents[codes]
        reals = numpy.where(kinds == Kind.INTEGER, bits, bits.view(numpy.float64))
        if numpy.all((kinds == Kind.INTEGER) | (numpy.abs(reals) >= 2.0**63)):
            terms = (self._result._terms[code] for code in codes.tolist())
            exact = [term.to_python() for term in terms if isinstance(term, Literal)]
            if all(isinstance(number, int) for number in exact):
                return _objects(exact, len(exact))
        return reals

    def _text_series(self, number: int) -> Any:
        pandas, rows = require("pandas"), len(self._result)
        dtype = pandas.Series([""]).dtype
        self._contents[0] = numpy.nan
        if isinstance(dtype, pandas.StringDtype) and rows > _MOST_ROWS_COPIED:
            # Given the strings, pandas would visit each cell to check it.
            shared = pandas.array([""], pandas.StringDtype("python", dtype.na_value)).repeat(rows)
            self._result._table.spread(number, self._contents, numpy.asarray(shared))
            return pandas.Series(shared, copy=False)
        cells = numpy.empty(rows, object)
        self._result._table.spread(number, self._contents, cells)
        return pandas.Series(cells, dtype=dtype, copy=False)

    def _series(self, number: int, terms: bool) -> Any:
        pandas = require("pandas")
        cells, starts = self._result._cells[number]
        codes, rows = numpy.asarray(cells), len(self._result)
        if starts and terms:
            return pandas.Series(_objects(self._result._column(number), rows), dtype=object)
        if starts:
            steps = self._contents[codes].tolist()
            paths = (tuple(steps[a:b]) for a, b in itertools.pairwise(starts))
            return pandas.Series(_objects(paths, rows), dtype=object)
        starts_with_text = rows > 0 and codes[0] != 0 and self._kinds[codes[0]] == Kind.TEXT
        if starts_with_text and not terms:
            return self._text_series(number)
        distinct, places = self._distinct(codes)
        if terms:
            decoded = map(self._result._terms.__getitem__, [*distinct.tolist(), 0])
            return pandas.Series(_objects(decoded, len(distinct) + 1)[places], dtype=object)
        values = self._values(distinct)
        has_nulls = not codes.all()
        # NaN would turn these into floats, and round them.
        if has_nulls and values.dtype == numpy.int64 and numpy.abs(values / 2**53).max() >= 1:
            values = values.astype(object)
        if len(values) > 0 and isinstance(values[0], str):
            return self._text_series(number)
        taken = pandas.api.extensions.take(values, places, allow_fill=has_nulls)
        return pandas.Series(taken, dtype=taken.dtype, copy=False)

    def to_pandas(self, terms: bool) -> pandas.DataFrame:
        pandas = require("pandas")
        names = self._result.columns
        series = {number: self._series(number, terms) for number in range(len(names))}
        frame = pandas.DataFrame(series, index=pandas.RangeIndex(len(self._result)), copy=False)
        frame.columns = names
        return frame  # type: ignore[no-any-return]

    def _arrow_array(self, number: int) -> Any:
        arrow = require("pyarrow")
        cells, starts = self._result._cells[number]
        distinct, places = self._distinct(numpy.asarray(cells))
        values = self._contents[distinct] if starts else self._values(distinct)
        if values.dtype == object:
            known = arrow.array(self._contents[distinct], arrow.large_string())
        else:
            known = arrow.array(values)
        taken = known.take(arrow.array(places, mask=places < 0))
        if not starts:
            return taken
        return arrow.LargeListArray.from_arrays(numpy.asarray(starts).astype(numpy.int64), taken)

    def to_arrow(self) -> Any:
        names = self._result.columns
        arrays = [self._arrow_array(number) for number in range(len(names))]
        return require("pyarrow").table(arrays, names=names)
