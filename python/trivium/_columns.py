"""Results as arrays. Each column is one look-up of its codes in an array of the distinct terms."""

from __future__ import annotations

import datetime
import enum
import itertools
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy
from numpy.typing import NDArray

from ._cells import Cells
from ._optional import require
from .terms import XSD, Literal, Term

if TYPE_CHECKING:
    import pandas

Array = NDArray[Any]

# Strings in Arrow's form are copied for each cell, while Python's are shared.
_MOST_ROWS_COPIED, _MOST_COPIES = 100_000, 3
# Far enough within the years of Python's datetime for any time zone.
_FIRST_TIME, _LAST_TIME = numpy.datetime64("0001-01-02"), numpy.datetime64("9999-12-31")
_LONGEST_DURATION = datetime.timedelta(microseconds=2**63 - 1)


class Kind(enum.IntEnum):
    """The alternatives of the engine's LiteralValue."""

    TEXT = 0
    TRUTH = 1
    INTEGER = 2
    REAL = 3


def _objects(items: Any, count: int) -> Array:
    return numpy.fromiter(items, object, count)


def _taken(known: Any, places: Array) -> Any:
    """Of an Arrow array. The place -1 gives null."""
    return known.take(require("pyarrow").array(places, mask=places < 0))


def _time_in(term: Term | None) -> tuple[str, Any] | None:
    """NumPy's dtype for it, with ` UTC` if it has a zone, and its value for NumPy."""
    if not isinstance(term, Literal):
        return None
    if term.datatype.value == XSD + "date":
        # No dtype has days with a zone.
        term = Literal(re.sub(r"(Z|[+-]\d\d:\d\d)$", "", term.value), datatype=term.datatype)
    match value := term.to_python():
        case datetime.datetime() if (offset := value.utcoffset()) is not None:
            local = numpy.datetime64(value.replace(tzinfo=None), "us")
            return "datetime64[us] UTC", local - numpy.timedelta64(offset)
        case datetime.datetime():
            return "datetime64[us]", value
        case datetime.date():
            return "datetime64[D]", value
        case datetime.timedelta() if abs(value) < _LONGEST_DURATION:
            return "timedelta64[us]", value
    return None


class Columns:
    def __init__(self, cells: Cells, names: list[str], dates: bool) -> None:
        self._cells, self._names, self._wants_dates = cells, names, dates
        kinds, bits = cells.table.values()
        self._kinds = numpy.frombuffer(kinds, numpy.uint8)
        self._bits = numpy.frombuffer(bits, numpy.int64)

    @cached_property
    def _contents(self) -> Array:
        return _objects(self._cells.table.contents(), len(self._kinds))

    def _distinct(self, codes: Array) -> tuple[Array, Array]:
        """The codes that occur, but that of unbound, and each cell's place among them or -1."""
        occurs = numpy.zeros(len(self._kinds), bool)
        occurs[codes] = True
        occurs[0] = False
        places = numpy.cumsum(occurs) - 1
        return numpy.flatnonzero(occurs), places[codes]

    def _values(self, codes: Array) -> Array | None:
        """Of distinct bound terms, unless they are texts. Objects are very large integers."""
        kinds, bits = self._kinds[codes], self._bits[codes]
        present = {Kind(kind) for kind in numpy.flatnonzero(numpy.bincount(kinds)).tolist()}
        if present == {Kind.TRUTH}:
            return bits.astype(bool)
        if present == {Kind.INTEGER}:
            return bits
        if not present or not present <= {Kind.INTEGER, Kind.REAL}:
            return None
        reals = numpy.where(kinds == Kind.INTEGER, bits, bits.view(numpy.float64))
        if numpy.all((kinds == Kind.INTEGER) | (numpy.abs(reals) >= 2.0**63)):
            terms = (self._cells.decoder.term(code) for code in codes.tolist())
            exact = [term.to_python() for term in terms if isinstance(term, Literal)]
            if all(isinstance(number, int) for number in exact):
                return _objects(exact, len(exact))
        return reals

    def _times(self, codes: Array) -> tuple[Array, str | None] | None:
        """The values and the zone of distinct bound terms, if all are times of one kind."""
        if not self._wants_dates or len(codes) == 0:
            return None
        if usual := self._usual_times(codes):
            return usual
        kind, values = "", []
        for code in codes.tolist():
            time = _time_in(self._cells.decoder.term(code))
            if time is None or kind not in ("", time[0]):
                return None
            kind = time[0]
            values.append(time[1])
        dtype, _, zone = kind.partition(" ")
        return numpy.array(values, dtype), zone or None

    def _usual_times(self, codes: Array) -> tuple[Array, str | None] | None:
        """The same without a Python object for each, where the engine's values will do."""
        found = self._cells.table.times(codes.astype(numpy.int64).tobytes())
        if found is None:
            return None
        values, are_dates, have_zone = numpy.frombuffer(found[0], "datetime64[us]"), *found[1:]
        if (are_dates and have_zone) or values.min() < _FIRST_TIME or values.max() >= _LAST_TIME:
            return None
        return values.astype("datetime64[D]") if are_dates else values, "UTC" if have_zone else None

    def _arrow_strings(self, codes: Array) -> Any:
        """Of distinct bound terms, without a Python object for each."""
        arrow = require("pyarrow")
        buffers = self._cells.table.strings(codes.astype(numpy.int64).tobytes())
        strings = arrow.LargeStringArray.from_buffers(len(codes), *map(arrow.py_buffer, buffers))
        try:
            strings.validate(full=True)
        except arrow.ArrowInvalid:
            return arrow.array(self._contents[codes], arrow.large_string())
        return strings

    def _text_series(self, number: int) -> Any:
        pandas, rows = require("pandas"), self._cells.table.row_count
        dtype = pandas.Series([""]).dtype
        if getattr(dtype, "storage", None) == "pyarrow" and rows <= max(
            _MOST_ROWS_COPIED, _MOST_COPIES * len(self._kinds)
        ):
            distinct, places = self._distinct(numpy.asarray(self._cells.codes[number][0]))
            return pandas.Series(_taken(self._arrow_strings(distinct), places), dtype=dtype)
        self._contents[0] = numpy.nan
        if isinstance(dtype, pandas.StringDtype) and rows > _MOST_ROWS_COPIED:
            # Given the strings, pandas would visit each cell to check it.
            shared = pandas.array([""], pandas.StringDtype("python", dtype.na_value)).repeat(rows)
            self._cells.table.spread(number, self._contents, numpy.asarray(shared))
            return pandas.Series(shared, copy=False)
        cells = numpy.empty(rows, object)
        self._cells.table.spread(number, self._contents, cells)
        return pandas.Series(cells, dtype=dtype, copy=False)

    def _series(self, number: int, terms: bool) -> Any:
        pandas = require("pandas")
        cells, starts = self._cells.codes[number]
        codes, rows = numpy.asarray(cells), self._cells.table.row_count
        if starts and terms:
            return pandas.Series(_objects(self._cells.column(number), rows), dtype=object)
        if starts:
            steps = self._contents[codes].tolist()
            paths = (tuple(steps[a:b]) for a, b in itertools.pairwise(starts))
            return pandas.Series(_objects(paths, rows), dtype=object)
        starts_with_text = rows > 0 and codes[0] != 0 and self._kinds[codes[0]] == Kind.TEXT
        if starts_with_text and not terms and not self._wants_dates:
            return self._text_series(number)
        distinct, places = self._distinct(codes)
        if terms:
            decoded = map(self._cells.decoder.term, [*distinct.tolist(), 0])
            return pandas.Series(_objects(decoded, len(distinct) + 1)[places], dtype=object)
        has_nulls = not codes.all()
        if times := self._times(distinct):
            known = times[0].astype(times[0].dtype.kind + "8[us]")
            series = pandas.Series(pandas.api.extensions.take(known, places, allow_fill=has_nulls))
            return series.dt.tz_localize(times[1]) if times[1] else series
        values = self._values(distinct)
        if values is None and len(distinct) > 0:
            return self._text_series(number)
        if values is None:
            values = numpy.empty(0, object)
        # NaN would turn these into floats, and round them.
        if has_nulls and values.dtype == numpy.int64 and numpy.abs(values / 2**53).max() >= 1:
            values = values.astype(object)
        taken = pandas.api.extensions.take(values, places, allow_fill=has_nulls)
        return pandas.Series(taken, dtype=taken.dtype, copy=False)

    def to_pandas(self, terms: bool) -> pandas.DataFrame:
        pandas = require("pandas")
        names = self._names
        series = {number: self._series(number, terms) for number in range(len(names))}
        frame = pandas.DataFrame(
            series, index=pandas.RangeIndex(self._cells.table.row_count), copy=False
        )
        frame.columns = names
        return frame  # type: ignore[no-any-return]

    def _arrow_array(self, number: int) -> Any:
        arrow = require("pyarrow")
        cells, starts = self._cells.codes[number]
        distinct, places = self._distinct(numpy.asarray(cells))
        values = None if starts else self._values(distinct)
        if not starts and (times := self._times(distinct)):
            known = arrow.array(times[0], arrow.timestamp("us", times[1]) if times[1] else None)
        elif values is None or values.dtype == object:
            known = self._arrow_strings(distinct)
        else:
            known = arrow.array(values)
        taken = _taken(known, places)
        if not starts:
            return taken
        return arrow.LargeListArray.from_arrays(numpy.asarray(starts).astype(numpy.int64), taken)

    def to_arrow(self) -> Any:
        names = self._names
        arrays = [self._arrow_array(number) for number in range(len(names))]
        return require("pyarrow").table(arrays, names=names)
