"""Compiled code on the executors: an executable and a store go to each, and every task searches
from its own sources. See codegen/sql/searches.cpp."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import json
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark import Broadcast, SparkFiles
from pyspark.sql import DataFrame, SparkSession

from .jobs import Job, reported
from .reading import Reader
from .scratch import Location, unglobbed

Package = Broadcast[dict[str, bytes]]
_SQL_TYPES = {"term": "string", "integer": "bigint", "path": "array<string>"}
_TERM = re.compile(r'(?:"(?:[^"\\]|\\.)*")?[^ ]*')
_MARK = "^_:.*?shipped-"


@contextlib.contextmanager
def shipped(
    session: SparkSession, reader: Reader, job: Job, lines: Location, step: dict[str, Any]
) -> Iterator[Package | None]:
    """None if the lines are too many."""
    if session.read.text(unglobbed(lines.url)).count() > step["most_rows"]:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="trivium-") as name:
        folder = Path(name)
        lines.download(f"{folder}/parts")
        # One file, as labels of blank nodes are local to theirs.
        with (folder / "data.nq").open("wb") as whole:
            for part in (folder / "parts").glob("part-*"):
                with part.open("rb") as piece:
                    shutil.copyfileobj(piece, whole)
        (folder / "search.tir").write_text(step["ir"], "utf-8")
        store, executable = folder / "store", folder / "search"
        reader.run(job, "load", "--quiet", str(store), f"{folder}/data.nq")
        reader.run(
            job, "compile", f"{folder}/search.tir", "--store", str(store), "-o", str(executable)
        )
        files = {
            str(file.relative_to(folder)): file.read_bytes()
            for file in (executable, *store.iterdir())
        }
    package = session.sparkContext.broadcast(files)
    try:
        yield package
    finally:
        package.destroy()


def _path_of(literal: str) -> list[str]:
    return [
        re.sub(_MARK, "_:", term)
        for term in _TERM.findall(json.loads(literal, strict=False))
        if term
    ]


def _converted(column: pa.Array, kind: str) -> pa.Array:
    if kind == "path":
        return pa.array([_path_of(each) for each in column.to_pylist()], pa.list_(pa.string()))
    if kind == "integer":
        return pc.list_element(pc.split_pattern(column, '"'), 1).cast(pa.int64())
    return pc.replace_substring_regex(column, _MARK, "_:")


def _batches_in(output: Any, types: list[str]) -> Iterator[pa.RecordBatch]:
    names = [f"c{i}" for i in range(len(types))]
    output.readline()
    while lines := output.readlines(1 << 22):
        if not types:
            yield pa.record_batch({"unit": pa.nulls(len(lines), pa.string())})
            continue
        cells = pc.split_pattern(pc.utf8_rtrim(pa.array(lines, pa.string()), "\n"), "\t")
        texts = [pc.list_element(cells, i) for i in range(len(types))]
        bound = [pc.if_else(pc.equal(each, ""), None, each) for each in texts]
        yield pa.record_batch(list(map(_converted, bound, types)), names=names)


def _search(
    package: Package, types: list[str], tasks: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    # The executor's own folder, which Spark clears even if this task is killed.
    with tempfile.TemporaryDirectory(
        prefix="trivium-", dir=SparkFiles.getRootDirectory()
    ) as folder:
        Path(folder, "store").mkdir()
        for name, content in package.value.items():
            Path(folder, name).write_bytes(content)
        Path(folder, "search").chmod(0o700)
        for number in (number for batch in tasks for number in batch[0].to_pylist()):
            command = [
                f"{folder}/search",
                "--store",
                f"{folder}/store",
                "--threads",
                "1",
                "--format",
                "tsv",
            ]
            command += ["--param", f"task=<urn:trivium:task:{number}>"]
            with subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=_end_with_parent
            ) as process:
                yield from _batches_in(process.stdout, types)
                if process.wait() != 0:
                    remarks = process.communicate()[1].decode(errors="replace")
                    raise reported(
                        message=remarks or f"error: a search ended with status {process.returncode}"
                    )


def _end_with_parent() -> None:
    """Spark ends a cancelled task by killing its Python."""
    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)


def rows_of(session: SparkSession, package: Package, tasks: int, types: list[str]) -> DataFrame:
    schema = ", ".join(f"c{i} {_SQL_TYPES[kind]}" for i, kind in enumerate(types)) or "unit string"
    return session.range(tasks, numPartitions=tasks).mapInArrow(
        functools.partial(_search, package, types), schema
    )
