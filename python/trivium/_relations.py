"""Between the relations of a Datalog program and data frames, Arrow tables and tuples."""

from __future__ import annotations

import array
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._optional import require
from .errors import DataError

if TYPE_CHECKING:
    import pandas

    from . import _core

Cells = tuple[str, bytes, list[str]]
"""A code of the module `array`, and such an array. With `I`, it has positions in the list."""
Columns = list[tuple[str, str]]
"""The name and the kind of each."""

_DTYPES = {"number": "int32", "unsigned": "uint32", "float": "float32"}


@dataclass(frozen=True)
class Facts:
    relation: str
    row_count: int
    columns: dict[str, Cells]


def _is_of(value: object, module: str, *classes: str) -> bool:
    """Imports nothing."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, c) for c in classes))


@dataclass(frozen=True)
class _Column:
    """Converts cells for one column. The engine checks that they fit its type."""

    relation: str
    name: str
    kind: str

    def _refusal(self, row: int, cell: str) -> DataError:
        return DataError(
            f"the column `{self.name}` of `{self.relation}` is of type `{self.kind}`, "
            f"but the row at index {row} has {cell}"
        )

    def of_values(self, values: Sequence[Any]) -> Cells:
        wanted = numbers.Real if self.kind in _DTYPES else str
        unfit = {t for t in set(map(type, values)) if t is bool or not issubclass(t, wanted)}
        if unfit:
            row = next(row for row, value in enumerate(values) if type(value) in unfit)
            raise self._refusal(row, f"{values[row]!r:.40}")
        if wanted is str:
            codes: dict[str, int] = {}
            cells = array.array("I", [codes.setdefault(value, len(codes)) for value in values])
            return "I", cells.tobytes(), list(codes)
        try:
            # A double holds every integer of 32 bits.
            return "d", array.array("d", values).tobytes(), []
        except OverflowError:
            row = next(row for row, value in enumerate(values) if abs(value) > sys.float_info.max)
            raise self._refusal(row, "a number that is far too large") from None

    def _of_numbers(self, cells: Any) -> Cells:
        code = "q" if cells.dtype.kind == "i" else "d"
        return code, cells.astype(code, copy=False).tobytes(), []

    def of_series(self, series: Any) -> Cells:
        # In NumPy's floats, NaN is a value that a `float` may have.
        may_be_nan = self.kind == "float" and _is_of(series.dtype, "numpy", "dtype")
        if not may_be_nan and (missing := series.isna().to_numpy()).any():
            raise self._refusal(int(missing.argmax()), "no value")
        if series.dtype.kind in "iuf":
            return self._of_numbers(series.to_numpy())
        if getattr(series.dtype, "storage", None) == "pyarrow":
            return self.of_arrow(require("pyarrow").array(series))
        return self.of_values(series.tolist())

    def of_arrow(self, cells: Any) -> Cells:
        arrow = require("pyarrow")
        if arrow.types.is_dictionary(cells.type):
            cells = cells.cast(cells.type.value_type)
        if cells.null_count:
            raise self._refusal(cells.is_null().to_pylist().index(True), "no value")
        if arrow.types.is_integer(cells.type) or arrow.types.is_floating(cells.type):
            return self._of_numbers(cells.to_numpy())
        if not (arrow.types.is_string(cells.type) or arrow.types.is_large_string(cells.type)):
            return self.of_values(cells.to_pylist())
        cells = cells.cast(arrow.large_string())
        whole = cells.combine_chunks() if isinstance(cells, arrow.ChunkedArray) else cells
        coded = whole.dictionary_encode()
        return "I", coded.indices.to_numpy().astype("I").tobytes(), coded.dictionary.to_pylist()


def _positions(relation: str, declared: Columns, given: list[Any]) -> list[int]:
    """By name if all that are declared are there, and otherwise in order."""
    if declared and all(given.count(name) == 1 for name, _ in declared):
        return [given.index(name) for name, _ in declared]
    if len(given) != len(declared):
        raise DataError(
            f"`{relation}` has the columns ({', '.join(name for name, _ in declared)}), "
            f"but its table has ({', '.join(map(str, given))})"
        )
    return list(range(len(given)))


def _tuples_in(relation: str, rows: Any, width: int) -> list[Sequence[Any]]:
    if _is_of(rows, "numpy", "ndarray"):
        rows = rows.tolist()
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise TypeError(
            f"the facts of `{relation}` must be a data frame, an Arrow table or tuples, "
            f"not {type(rows).__name__}"
        )
    listed = list(rows)
    for index, row in enumerate(listed):
        if not isinstance(row, tuple | list):
            listed[index] = row = (row,)
        if len(row) != width:
            raise DataError(
                f"`{relation}` has {width} column{'' if width == 1 else 's'}, "
                f"but the row at index {index} has {len(row)}"
            )
    return listed


def facts_of(relation: str, declared: Columns, rows: Any) -> Facts:
    columns = [_Column(relation, name, kind) for name, kind in declared]
    is_frame = _is_of(rows, "pandas", "DataFrame")
    if not is_frame and not _is_of(rows, "pyarrow", "Table", "RecordBatch"):
        rows = _tuples_in(relation, rows, len(columns))
        cells = [each.of_values([row[at] for row in rows]) for at, each in enumerate(columns)]
    elif rows.shape == (0, 0):
        cells = [each.of_values([]) for each in columns]
    else:
        given = list(rows.columns if is_frame else rows.schema.names)
        cells = [
            each.of_series(rows.iloc[:, at]) if is_frame else each.of_arrow(rows.column(at))
            for each, at in zip(columns, _positions(relation, declared, given), strict=True)
        ]
    return Facts(relation, len(rows), {c.name: own for c, own in zip(columns, cells, strict=True)})


def tuples_of(table: _core.Relation, declared: Columns) -> list[tuple[Any, ...]]:
    columns: list[Iterable[Any]] = []
    for number in range(len(declared)):
        code, items, texts = table.column(number)
        cells = array.array(code, items)
        columns.append(map(texts.__getitem__, cells) if code == "I" else cells)
    return list(zip(*columns, strict=True)) if columns else [()] * table.row_count


def frame_of(table: _core.Relation, declared: Columns) -> pandas.DataFrame:
    pandas, numpy = require("pandas"), require("numpy")
    columns = {}
    for number, (name, kind) in enumerate(declared):
        code, items, texts = table.column(number)
        cells = numpy.frombuffer(items, code)
        if kind in _DTYPES:
            columns[name] = pandas.Series(cells.astype(_DTYPES[kind]), copy=False)
            continue
        try:
            distinct = pandas.Series(texts, dtype=pandas.Series([""]).dtype)
        except UnicodeEncodeError:
            distinct = pandas.Series(texts, dtype=object)
        columns[name] = pandas.Series(distinct.array.take(cells), dtype=distinct.dtype, copy=False)
    index = pandas.RangeIndex(table.row_count)
    return pandas.DataFrame(columns, index=index, copy=False)  # type: ignore[no-any-return]


def arrow_table_of(table: _core.Relation, declared: Columns) -> Any:
    arrow = require("pyarrow")
    if not declared:
        return arrow.table({"": arrow.nulls(table.row_count)}).select([])
    types = {"q": arrow.int64(), "d": arrow.float64(), "I": arrow.uint32()}
    columns = {}
    for number, (name, kind) in enumerate(declared):
        code, items, texts = table.column(number)
        buffers = [None, arrow.py_buffer(items)]
        cells = arrow.Array.from_buffers(types[code], table.row_count, buffers)
        if kind in _DTYPES:
            columns[name] = cells.cast(_DTYPES[kind])
            continue
        try:
            distinct = arrow.array(texts, arrow.large_string())
        except UnicodeEncodeError:
            raw = [text.encode(errors="surrogateescape") for text in texts]
            distinct = arrow.array(raw, arrow.large_binary())
        columns[name] = distinct.take(cells)
    return arrow.table(columns)
