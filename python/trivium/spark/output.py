"""The command line's results: through the driver as one text, or in parallel to a folder."""

from __future__ import annotations

import itertools
import os
import sys
import uuid
from dataclasses import dataclass
from typing import BinaryIO

from pyspark.sql import Column
from pyspark.sql import functions as f
from pyspark.sql.types import ArrayType

from .. import _core
from ..errors import UsageError
from .graph import Answer, named
from .jobs import Job
from .scratch import Location, is_url, qualified
from .writing import write_rows

_ROWS_AT_ONCE = 4096


@dataclass(frozen=True)
class Spelling:
    form: str
    prefixes: dict[str, str]
    columns: list[tuple[str, bool]]
    format: str
    width: int | None
    colour: bool


def is_folder(output: str) -> bool:
    return is_url(output) or output.endswith(("/", ".parquet")) or os.path.isdir(output)


def _columns_of(answer: Answer) -> list[tuple[str, bool]]:
    kinds = [isinstance(each.dataType, ArrayType) for each in answer.rows.schema]
    return list(zip(answer.program["headers"], kinds, strict=False))


def stream(
    job: Job, answer: Answer, file: BinaryIO, format: str, width: int | None, colour: bool
) -> int:
    program = answer.program
    columns = _columns_of(answer)
    writer = _core.Writer(
        Spelling(program["form"], program["prefixes"], columns, format, width, colour)
    )
    rows, count = answer.rows.toLocalIterator(prefetchPartitions=True), 0
    while batch := [list(row[: len(columns)]) for row in itertools.islice(rows, _ROWS_AT_ONCE)]:
        job.check()
        file.write(writer.add(batch))
        count += len(batch)
    rest, warnings = writer.finish()
    file.write(rest)
    file.flush()
    sys.stderr.write(warnings)
    return count


def _as_text(name: str, is_path: bool) -> Column:
    if not is_path:
        return f.coalesce(name, f.lit(""))
    return f.concat(
        f.lit('"'), f.regexp_replace(f.array_join(name, " "), r'(["\\])', r"\\$1"), f.lit('"')
    )


def check_folder(place: Location, format: str) -> None:
    if format not in ("", "tsv", "nt", "nq"):
        raise UsageError(f"error: a folder takes Parquet, tsv or nt, not {format}")
    if not place.is_unused():
        raise UsageError(
            f"error: `{place.url}` is not empty\nhelp: choose a new folder for the result"
        )


def write_folder(job: Job, answer: Answer, output: str, format: str) -> None:
    """It appears only once it is whole."""
    session, url = answer.rows.sparkSession, qualified(output).rstrip("/")
    if format in ("nt", "nq") and answer.program["form"] != "triples":
        raise UsageError("error: this format holds triples, but the query gives a table")
    if not answer.program["headers"]:
        raise UsageError("error: a result without columns cannot go to a folder")
    draft = Location(session, f"{url}.{uuid.uuid4().hex}.draft")
    cells = [_as_text(f"c{i}", is_path) for i, (_, is_path) in enumerate(_columns_of(answer))]
    with job.writing_to(draft):
        if not format:
            write_rows(named(answer), draft)
        elif format == "tsv":
            write_rows(answer.rows.select(f.concat_ws("\t", *cells)), draft, "text")
        else:
            triples = answer.rows.where(~cells[0].startswith('"') & cells[1].startswith("<"))
            write_rows(triples.select(f.concat_ws(" ", *cells, f.lit("."))), draft, "text")
        draft.move_to(Location(session, url))
