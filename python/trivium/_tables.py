"""Tables of pandas and Arrow as columns that the engine makes a graph of."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from . import _requests
from ._optional import require
from ._requests import Column
from ._statements import Speller, is_a, is_missing
from .errors import DataError, UsageError
from .terms import XSD, term_of


def is_table(data: object) -> bool:
    return is_a(data, "pandas", "DataFrame") or is_a(data, "pyarrow", "Table")


def read_parquet(path: str) -> Any:
    try:
        return require("pyarrow.parquet").read_table(path)
    except (OSError, ValueError) as error:
        raise DataError(f"cannot read `{path}` as Parquet: {error}") from None


def _encoded(column: Any) -> tuple[list[Any], Any]:
    """The distinct values, and for each row a position among them or -1."""
    if is_a(column, "pyarrow", "ChunkedArray"):
        encoded = column.combine_chunks().dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.cast("int64").fill_null(
            -1
        ).to_numpy()
    pandas, numpy = require("pandas"), require("numpy")
    if column.dtype == object and pandas.api.types.infer_dtype(column) != "string":
        # Python takes 1, 1.0 and True for one value.
        return column.tolist(), numpy.where(column.notna(), numpy.arange(len(column)), -1)
    places, distinct = pandas.factorize(column)
    return distinct.to_numpy(object).tolist(), places


def _column(name: str, column: Any, names_nodes: bool, speller: Speller) -> Column:
    values, places = _encoded(column)
    cells = places.astype("int64").tobytes()
    if names_nodes:
        # One missing cell turns a column of integers into floats.
        values = [
            int(each) if type(each) is float and each.is_integer() else each for each in values
        ]
    kinds = set(map(type, values))
    if kinds <= {str}:
        _requests.text("".join(values), "a cell")
        return Column(name, XSD + "string", values, cells)
    if kinds == {int}:
        return Column(name, XSD + "integer", list(map(str, values)), cells)
    texts = ["" if is_missing(each) else speller.spell(term_of(each), 2) for each in values]
    return Column(name, None, texts, cells)


def columns_of(table: Any, nodes: Collection[str]) -> list[Column]:
    if is_a(table, "pyarrow", "Table"):
        named = list(zip(table.column_names, table.columns, strict=True))
    else:
        has_named_index = any(name is not None and name not in table for name in table.index.names)
        named = list((table.reset_index() if has_named_index else table).items())
    if not named:
        raise UsageError("the table has no columns")
    speller, columns = Speller("literal"), []
    for name, column in named:
        try:
            columns.append(_column(str(name), column, str(name) in nodes, speller))
        except (TypeError, NotImplementedError, UsageError) as error:
            raise DataError(
                f"the column `{name}`: {error}; give each row one plain value"
            ) from None
    return columns
