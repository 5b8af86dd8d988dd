"""The rows of a Datalog program, on their way between files or DataFrames and tables of terms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import BinaryIO

import pyarrow as pa
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as f
from pyspark.sql import types as t
from pyspark.sql.pandas.functions import arrow_udf

from .. import _core
from ..errors import UsageError
from .jobs import Job, reported
from .tables import Part, Tables

_ROWS_AT_ONCE = 65_536
_INTEGER = '"^^<http://www.w3.org/2001/XMLSchema#integer>'
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\t": "\\t", "\n": "\\n", "\r": "\\r"}
_RANGES = {"number": (-(2**31), 2**31 - 1), "unsigned": (0, 2**32 - 1)}
_ACCEPTED = {
    "symbol": t.StringType,
    "float": t.NumericType,
    "number": t.IntegralType,
    "unsigned": t.IntegralType,
}


@dataclass(frozen=True)
class Program:
    """As the native module reads it."""

    name: str
    text: str
    fact_dir: str | None = None
    output_dir: str | None = None
    include_dirs: list[str] = field(default_factory=list)
    macros: list[str] = field(default_factory=list)
    preprocesses: bool = True
    is_legacy: bool = False
    optimize: bool = True


def _bits_of(floats: pa.Array) -> pa.Array:
    return floats.view(pa.int32())


def _floats_of(bits: pa.Array) -> pa.Array:
    return bits.view(pa.float32())


def _as_term(value: Column, kind: str, where: str) -> Column:
    fits = value.between(*_RANGES[kind]) if kind in _RANGES else value.isNotNull()
    complaint = reported(message=f"error: {where} has a null, or a value that is no `{kind}`")
    value = f.when(fits, value).otherwise(f.raise_error(str(complaint)))
    if kind == "symbol":
        for plain, escaped in _ESCAPES.items():
            value = f.replace(value, f.lit(plain), f.lit(escaped))
        return f.concat(f.lit('"'), value, f.lit('"'))
    if kind == "float":
        value = arrow_udf(_bits_of, "int")(value.cast("float"))  # type: ignore[call-overload]
    return f.concat(f.lit('"'), value.cast("string"), f.lit(_INTEGER))


def _as_value(term: Column, kind: str) -> Column:
    if kind == "symbol":
        # The escapes of a term are among those of JSON.
        options = {"allowUnquotedControlChars": "true", "mode": "FAILFAST"}
        return f.from_json(f.concat(f.lit("["), term, f.lit("]")), "array<string>", options)[0]
    number = f.split_part(term, f.lit('"'), f.lit(2)).cast("long" if kind == "unsigned" else "int")
    return arrow_udf(_floats_of, "float")(number) if kind == "float" else number  # type: ignore[call-overload]


def _terms_in(frame: DataFrame, relation: _core.SqlRelation) -> DataFrame:
    given, wanted = frame.schema.fields, relation.columns
    if len(given) != len(wanted):
        raise UsageError(
            f"`{relation.name}` has {len(wanted)} columns, and its DataFrame {len(given)}"
        )
    cells = []
    for at, (column, (name, kind)) in enumerate(zip(given, wanted, strict=True)):
        where = f"the column `{name}` of `{relation.name}`"
        if not isinstance(column.dataType, _ACCEPTED[kind]):
            raise UsageError(f"{where} is a `{kind}`, not {column.dataType.simpleString()}")
        cells.append(_as_term(f.col(f"c{at}"), kind, where).alias(f"c{at}"))
    numbered = frame.toDF(*(f"c{at}" for at in range(len(given)))) if given else frame
    return numbered.select(cells or [f.lit(1).alias("unit")])


def values_in(terms: DataFrame, relation: _core.SqlRelation) -> DataFrame:
    columns = enumerate(relation.columns)
    return terms.select(
        [_as_value(f.col(f"c{i}"), kind).alias(name) for i, (name, kind) in columns]
    )


def _frame_of(session: SparkSession, columns: list[list[str]], rows: int) -> DataFrame:
    if not columns:
        return session.range(rows).select(f.lit(1).alias("unit"))
    if not rows:
        return session.createDataFrame([], ", ".join(f"c{i} string" for i in range(len(columns))))
    arrays = {f"c{i}": pa.array(cells, pa.string()) for i, cells in enumerate(columns)}
    return session.createDataFrame(pa.table(arrays))


def _facts_of(
    job: Job, session: SparkSession, tables: Tables, program: _core.SqlDatalog, at: int, files: bool
) -> list[Part]:
    parts: list[Part] = []

    def take(columns: list[list[str]], rows: int) -> None:
        job.check()
        parts.append(tables.write(_frame_of(session, columns, rows)))

    program.read(at, files, take)
    if not parts:
        take([[] for _ in program.inputs()[at].columns], 0)
    return parts


def inputs_of(
    job: Job,
    session: SparkSession,
    tables: Tables,
    program: _core.SqlDatalog,
    frames: Mapping[str, DataFrame],
) -> Iterator[tuple[str, list[Part]]]:
    """By key. A frame takes the place of its relation's files."""
    known = sorted(each.name for each in program.inputs() if each.has_channel)
    for name in frames.keys() - set(known):
        raise UsageError(
            f"`{name}` is no `.input` that an output depends on; those are: {', '.join(known)}"
        )
    for at, relation in enumerate(program.inputs()):
        frame = frames.get(relation.name)
        parts = _facts_of(job, session, tables, program, at, frame is None)
        if frame is not None:
            parts = [tables.write(tables.read(*parts).union(_terms_in(frame, relation)).distinct())]
        yield relation.key, parts


def write(job: Job, program: _core.SqlDatalog, outputs: list[DataFrame], file: BinaryIO) -> int:
    """Does every `.output` and `.printsize`, and returns the rows of their relations."""
    sizes, total = "", 0
    for at, (relation, terms) in enumerate(zip(program.outputs(), outputs, strict=True)):
        count = 0 if relation.has_channel else terms.count()
        rows = terms.toLocalIterator(prefetchPartitions=True) if relation.has_channel else iter(())
        while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            job.check()
            columns = [[row[i] for row in batch] for i in range(len(relation.columns))]
            program.add(at, columns, len(batch))
            count += len(batch)
        sizes += f"{relation.name}\t{count}\n" * relation.prints_size
        total += count
    job.check()
    program.write(file.write)
    file.write(sizes.encode())
    file.flush()
    return total
