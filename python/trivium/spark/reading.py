"""From files to a DataFrame of quads. Executors read lines; the rest becomes lines first."""

from __future__ import annotations

import functools
import itertools
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

from .. import _core, _tasks
from .._requests import Limits, Source
from ..errors import DataError, UsageError
from ..terms import IRI
from . import program
from .functions import column_of
from .jobs import BadLine, Job, reported
from .scratch import Location, Scratch, is_url, qualified, unglobbed

QUADS = "s string, p string, o string, g string"
# Spark names the parts of one write by a common UUID. They are one document, cut up.
_PART_OF_A_WRITE = r"/part-\d+-(\p{XDigit}{8}(-\p{XDigit}{4}){3}-\p{XDigit}{12})[^/]*$"

_STRING_OR_LABEL = re.compile(r'"(?:[^"\\]|\\.)*"|( _:)')


@dataclass
class Input:
    quads: list[DataFrame] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    is_saturated: bool = False


def _line_syntax(source: Source) -> str | None:
    """Hadoop decompresses gzip and bzip2 by their endings, and splits lines in UTF-8."""
    name = re.sub(r"\.(gz|bz2)$", "", source.path.rstrip("/"))
    syntax = (source.format or os.path.splitext(name)[1][1:]).lower()
    syntax = {"ntriples": "nt", "nquads": "nq"}.get(syntax, syntax)
    if syntax not in ("nt", "nq") or source.encoding or source.lenient or source.path == "-":
        return None
    if is_url(source.path) or os.path.isdir(source.path):
        return syntax
    if not os.path.isfile(source.path):
        return None
    with open(source.path, "rb") as file:
        head = file.read(1 << 12)
    is_plain = re.match(rb"(\xef\xbb\xbf)?(\s|#.*)*([<_][^\0]|$)", head)
    magic = {".gz": b"\x1f\x8b", ".bz2": b"BZh"}.get(source.path[len(name) :])
    # Spark passes over a file whose name starts so.
    is_hidden = os.path.basename(name).startswith(("_", "."))
    return syntax if not is_hidden and (head.startswith(magic) if magic else is_plain) else None


def _by_document(batches: Iterable[pa.RecordBatch]) -> Iterator[tuple[int, list[bytes]]]:
    for batch in batches:
        runs = pc.run_end_encode(batch[1])
        bounds = itertools.pairwise([0, *runs.run_ends.to_pylist()])
        for document, (start, end) in zip(runs.values.to_pylist(), bounds, strict=True):
            yield document % 2**64, batch[0][start:end].to_pylist()


def _scoped_inside(triple_term: str, start: str) -> str:
    return _STRING_OR_LABEL.sub(lambda found: f" {start}" if found[1] else found[0], triple_term)


def _parse(
    name: str, syntax: str, scope: str, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    for document, lines in _by_document(batches):
        try:
            columns = _core.read_lines(name, syntax, b"\n".join(lines))
        except DataError as error:
            if error.line is None:
                raise reported(message=str(error)) from None
            line = lines[min(error.line, len(lines)) - 1].decode(errors="replace")
            raise reported(
                file=name, line=line, column=error.column, message=error.message
            ) from None
        start = f"_:{scope}{document:016x}"
        columns[2] = [
            _scoped_inside(each, start) if each[:2] == "<<" else each for each in columns[2]
        ]
        scoped = [pc.replace_substring_regex(column_of(each), "^_:", start) for each in columns]
        yield pa.record_batch(scoped, names=list("spog"))


class Reader:
    def __init__(self, session: SparkSession, scratch: Scratch, program: str | None) -> None:
        self._session, self._scratch = session, scratch
        self._program = program

    def read(self, job: Job, sources: Sequence[Source], store: str | None) -> Input:
        found = Input()
        for source in sources:
            if syntax := _line_syntax(source):
                found.quads.append(
                    self._lines(qualified(source.path), source.path, syntax, source.graph)
                )
            elif is_url(source.path):
                raise DataError(
                    f"error: `{source.path}` is neither local, nor N-Triples or N-Quads in UTF-8"
                )
        others = [source for source in sources if not _line_syntax(source)]
        if store:
            self._convert(job, store, found)
        with tempfile.TemporaryDirectory(prefix="trivium-") as folder:
            for source in others:
                flags = ["--data-format", source.format] if source.format else []
                flags += ["--encoding", source.encoding] if source.encoding else []
                flags += ["--lenient"] * source.lenient
                flags += [f"--subject={column}" for column in source.subjects]
                flags += [f"--node={column}" for column in source.nodes]
                flags += ["--prefix", f":={source.prefix}"] if source.prefix else []
                flags += (
                    ["--named", f"{source.graph}={source.path}"]
                    if source.graph
                    else ["-d", source.path]
                )
                self.run(
                    job,
                    "load",
                    "--quiet",
                    f"{folder}/store",
                    *flags,
                    reads_input=source.path == "-",
                )
            if others:
                self._convert(job, f"{folder}/store", found)
        return found

    def run(self, job: Job, *words: str, reads_input: bool = False) -> str:
        return program.run(job, self._program or program.find(), *words, reads_input=reads_input)

    def _lines(self, url: str, name: str, syntax: str, graph: str | None) -> DataFrame:
        if not Location(self._session, url).exists():
            raise DataError(f"error: cannot read `{name}`: there is no such file")
        # By default, Spark passes over the folders within a folder.
        files = self._session.read.text(unglobbed(url), recursiveFileLookup=True)
        document = f.xxhash64(f.regexp_replace("_metadata.file_path", _PART_OF_A_WRITE, "/$1"))
        lines = files.select(f.col("value").cast("binary"), document.alias("document"))
        # Labels are local to their file, also beside data that was saved by another run.
        scope = os.urandom(6).hex()
        quads = lines.mapInArrow(functools.partial(_parse, name, syntax, scope), QUADS)
        return quads.fillna(str(IRI(graph)), ["g"]) if graph else quads

    def _convert(self, job: Job, store: str, found: Input) -> None:
        facts = self.run(job, "info", "--", store)
        if re.search(r"^(rules +|entailment +owl2-rl)", facts, re.MULTILINE):
            raise UsageError(
                f"Spark cannot read `{store}`, as it would miss what the store keeps inferred; "
                "give it the output of `trivium dump`, and any rules with each query"
            )
        found.is_saturated |= "saturated" in facts
        copy = self._scratch.fresh(".nq")
        with tempfile.TemporaryDirectory(prefix="trivium-") as folder:
            self.run(job, "dump", "-o", f"{folder}/data.nq", "--", store)
            copy.upload(f"{folder}/data.nq")
        found.quads.append(self._lines(copy.url, store, "nq", None))
        (database,) = _tasks.run(lambda: _core.open(store, False, 1, Limits()))
        found.prefixes = database.prefixes() | found.prefixes

    def located(self, error: BadLine) -> DataError:
        """Looks for the line, now that it is known to be worth it."""
        context = self._session.sparkContext
        text = error.text
        place = Location(self._session, qualified(error.path))
        if not place.is_file():
            return error
        lines = context.textFile(unglobbed(place.url)).zipWithIndex()
        numbers = lines.filter(lambda each: each[0] == text).values().take(1)
        if not numbers:
            return error
        line, shown = (
            numbers[0] + 1,
            json.dumps(text[:200], ensure_ascii=False)[1:-1].replace('\\"', '"'),
        )
        heading = f"{error.path}:{line}:{error.place}: error: {error.message}"
        return DataError(
            f"{heading}\n  {line} | {shown}", error.message, (error.path, line, error.place)
        )
