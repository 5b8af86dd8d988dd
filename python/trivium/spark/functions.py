"""What runs on the executors for SQL: the native runtime's functions, on batches of terms."""

from __future__ import annotations

import pyarrow as pa
from pyspark.sql import SparkSession
from pyspark.sql.pandas.functions import arrow_udf

from .. import _core
from .jobs import reported


def texts_of(column: pa.Array) -> list[str]:
    texts: list[str] = column.fill_null("").to_pylist()
    return texts


def column_of(texts: list[str]) -> pa.Array:
    return pa.array([text or None for text in texts], pa.string())


def _called(function: pa.Array, arguments: tuple[pa.Array, ...]) -> list[str]:
    if len(function) == 0:
        return []
    columns = [texts_of(each) for each in arguments]
    try:
        return _core.call(function[0].as_py(), columns, len(function))
    except (TypeError, UnicodeDecodeError):
        if function[0].as_py() != "byte-substring":
            raise
        message = "error: a `substr` that splits a character of UTF-8 is not supported on Spark"
        raise reported(message=message) from None


def _call(function: pa.Array, *arguments: pa.Array) -> pa.Array:
    return column_of(_called(function, arguments))


def _test(function: pa.Array, *arguments: pa.Array) -> pa.Array:
    truths = [text.startswith('"true"') if text else None for text in _called(function, arguments)]
    return pa.array(truths, pa.bool_())


def _fold(reducer: pa.Array, separator: pa.Array, groups: pa.Array) -> pa.Array:
    if len(groups) == 0:
        return column_of([])
    return column_of(_core.fold(reducer[0].as_py(), separator[0].as_py(), groups.to_pylist()))


def _order(terms: pa.Array, is_reversed: pa.Array) -> pa.Array:
    reverses = len(terms) > 0 and is_reversed[0].as_py()
    return pa.array(_core.sort_keys(texts_of(terms), reverses), pa.binary())


def register(session: SparkSession) -> None:
    for function, result in (
        (_call, "string"),
        (_test, "boolean"),
        (_fold, "string"),
        (_order, "binary"),
    ):
        session.udf.register("trivium" + function.__name__, arrow_udf(function, result))  # type: ignore[call-overload]
