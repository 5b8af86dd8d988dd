from __future__ import annotations

import contextlib
import dataclasses
import functools
import json
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar, Unpack

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

from .. import _core, _requests, _tasks
from .._requests import PathLike, QueryOptions, QueryText, Request, Source
from ..errors import UsageError, for_python
from . import datalog, functions, storage
from .jobs import BadLine, FailedRule, Job, supervised
from .reading import Reader
from .runner import Runner
from .scratch import Location, Scratch, qualified
from .session import check_version

T = TypeVar("T")

# These hold whatever the cluster's defaults are.
_SETTINGS = {
    # Inferring constraints takes exponential time on long chains of joins.
    "spark.sql.constraintPropagation.enabled": "false",
    # Either would leave rows out without a word.
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
    # The dialect that the statements are written in.
    "spark.sql.ansi.enabled": "true",
    "spark.sql.parser.escapedStringLiterals": "false",
}


@dataclass(frozen=True)
class Plan:
    chain: str = "hybrid"
    ship_rows: int | None = None
    as_rdf: bool = False
    optimize: bool = True
    format: str = "json"


@dataclass
class Answer:
    program: dict[str, Any]
    # Its columns are c0, c1 and so on.
    rows: DataFrame


class Graph:
    """RDF data on Spark, for one thread at a time.

    Checkpoints go below `scratch`, a folder or a URL that the driver and all executors see; the
    default suits one machine. Results can be used until the graph is closed, which deletes those.
    `program` is the path of `trivium`, if it is not the one that came with this package.
    """

    def __init__(
        self, spark: SparkSession, scratch: PathLike | None = None, program: str | None = None
    ) -> None:
        if not hasattr(spark, "_jsc"):
            raise UsageError("Trivium needs a classic SparkSession; Spark Connect is not supported")
        check_version(spark.version)
        self._spark = spark
        self._session = self._new_session()
        parent = tempfile.gettempdir() if scratch is None else _requests.path(scratch, "scratch")
        self._scratch = Scratch(Location(spark, qualified(parent)))
        self._reader = Reader(self._session, self._scratch, program)
        self._triples = self._session.createDataFrame([], storage.TRIPLES)
        self._reductions: Location | None = None
        self._summary = storage.Summary()
        self._is_closed = False
        self.statistics: dict[str, Any] = {}
        """Of the last query: the seconds of each round, and the number of compiled searches."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            self._triples.unpersist()
            self._scratch.root.delete()

    def load(
        self,
        *files: PathLike,
        graph: str | None = None,
        format: str = "",
        timeout: float | None = None,
        subject: str | Iterable[str] | None = None,
        node: str | Iterable[str] | None = None,
        prefix: str | None = None,
    ) -> Self:
        """Adds files, a native store, or a folder that `save` has written."""
        subjects, nodes = _requests.texts(subject, "subject"), _requests.texts(node, "node")
        for file in files:
            path = _requests.path(file, "a file")
            is_store = any(
                (self.location(path) / name).exists()
                for name in (storage.MANIFEST, "trivium.manifest")
            )
            sources = (
                []
                if is_store
                else [Source(path, format, graph, "", False, None, subjects, nodes, prefix)]
            )
            self.supervised(
                timeout,
                functools.partial(self.add, sources=sources, store=path if is_store else None),
            )
        return self

    def save(self, folder: PathLike, *, extvp: bool = False, timeout: float | None = None) -> None:
        """As Parquet, into a new or empty folder."""
        self.supervised(
            timeout, lambda job: self.write(job, _requests.path(folder, "the folder"), extvp)
        )

    def query(
        self,
        query: QueryText,
        params: Mapping[str, object] | None = None,
        *,
        chain: str = "hybrid",
        ship_rows: int | None = None,
        as_rdf: bool = False,
        **options: Unpack[QueryOptions],
    ) -> DataFrame:
        """A cell is a term in N-Triples, an array of those for a path, or null."""
        request = _requests.request(query, params, options)

        def work(job: Job) -> DataFrame:
            answer = self.answer(job, request, Plan(chain, ship_rows, as_rdf))
            if answer.program["form"] == "boolean":
                return self._spark.createDataFrame([(not answer.rows.isEmpty(),)], "result boolean")
            return _adopted(named(answer), self._spark)

        return self.supervised(request.limits.seconds, work)

    def explain(
        self,
        query: QueryText,
        params: Mapping[str, object] | None = None,
        *,
        chain: str = "hybrid",
        ship_rows: int | None = None,
        **options: Unpack[QueryOptions],
    ) -> str:
        return self.program(
            _requests.request(query, params, options), Plan(chain, ship_rows, format="text")
        )

    def run(
        self,
        program: QueryText,
        inputs: Mapping[str, DataFrame] | None = None,
        *,
        fact_dir: PathLike | None = None,
        include_dirs: Iterable[PathLike] = (),
        macros: str = "",
        chain: str = "hybrid",
        ship_rows: int | None = None,
        timeout: float | None = None,
    ) -> dict[str, DataFrame]:
        """Runs a Datalog program, and gives each relation that has an `.output` or a `.printsize`.

        A DataFrame in `inputs` takes the place of the files of an `.input`, with its columns in the
        order of the declaration. The program does not see the graph's triples, and writes no file.
        """
        request = _requests.request(program, None, {"timeout": timeout})
        native = _core.sql_datalog(
            datalog.Program(
                request.name if request.is_from_file else "<program>",
                request.text,
                None if fact_dir is None else _requests.path(fact_dir, "fact_dir"),
                include_dirs=[_requests.path(each, "include_dirs") for each in include_dirs],
                macros=[_requests.text(macros, "macros")],
            )
        )
        frames = _requests.mapping(inputs, "inputs")
        if not all(isinstance(each, DataFrame) for each in frames.values()):
            raise TypeError("inputs must map names to DataFrames of Spark's")

        def work(job: Job) -> dict[str, DataFrame]:
            outputs = self.derive(job, native, Plan(chain, ship_rows), frames)
            return {
                relation.name: _adopted(datalog.values_in(terms, relation), self._spark)
                for relation, terms in zip(native.outputs(), outputs, strict=True)
            }

        return self.supervised(request.limits.seconds, work, program=native)

    # The rest is for the command line too.

    def supervised(
        self,
        seconds: float | None,
        work: Callable[[Job], T],
        start: float | None = None,
        program: _core.SqlDatalog | None = None,
    ) -> T:
        if self._is_closed:
            raise UsageError("the graph is closed")
        try:
            return supervised(self._spark, seconds, work, start)
        except BadLine as error:
            raise self._reader.located(error) from None
        except FailedRule as error:
            if program is None:
                raise
            failure = error
        program.fail(failure.place, failure.message)

    def add(self, job: Job, sources: Sequence[Source], store: str | None) -> None:
        summary, old = self._summary, self._triples
        tables = [old] if summary.predicates else []
        if store and (self.location(store) / storage.MANIFEST).exists():
            saved = storage.read_summary(self.location(store))
            tables.append(
                storage.read_table(self._session, self.location(store) / "triples", storage.TRIPLES)
            )
            if len(tables) == 1 and not sources:
                self._triples, self._summary = tables[0], saved
                self._reductions = (
                    None if saved.reductions is None else self.location(store) / "reductions"
                )
                return
            summary = dataclasses.replace(saved, prefixes=saved.prefixes | summary.prefixes)
            store = None
        found = self._reader.read(job, sources, store)
        tables += [each.withColumn("part", f.xxhash64("p")) for each in found.quads]
        if not tables:
            return
        # Sorted, the cache's blocks can be skipped by predicate.
        triples = (
            functools.reduce(DataFrame.union, tables)
            .distinct()
            .sortWithinPartitions("part")
            .persist()
        )
        try:
            self._summary = storage.summarize(
                triples,
                found.prefixes | summary.prefixes,
                found.is_saturated or summary.is_saturated,
            )
        except BaseException:
            triples.unpersist()
            raise
        self._triples, self._reductions = triples, None
        old.unpersist()

    def write(self, job: Job, folder: str, extvp: bool) -> int:
        """Returns the number of triples."""
        place = self.location(folder)
        if not place.is_unused():
            raise UsageError(
                f"error: `{folder}` is not empty\nhelp: data for Spark goes into a new folder"
            )
        with job.writing_to(place):
            storage.save(self._triples, self._summary, place, extvp)
        return self._summary.triples()

    def program(self, request: Request, plan: Plan) -> str:
        if self._summary.is_saturated and request.entail is None:
            request = dataclasses.replace(request, entail="rdfs")
        return _core.sql_program(request, self._summary, plan)

    def answer(self, job: Job, request: Request, plan: Plan) -> Answer:
        start = time.monotonic()
        program = json.loads(self.program(request, plan))
        session = self._new_session()
        _adopted(self._triples, session).createOrReplaceTempView("triples")
        if self._reductions:
            storage.read_table(
                session, self._reductions, storage.REDUCTIONS
            ).createOrReplaceTempView("reductions")
        with self._running(job, session, program, start) as runner:
            return Answer(program, runner.run(program))

    def derive(
        self, job: Job, program: _core.SqlDatalog, plan: Plan, frames: Mapping[str, DataFrame]
    ) -> list[DataFrame]:
        """A table of terms for each output."""
        start = time.monotonic()
        steps = json.loads(program.steps(plan))
        session = self._new_session()
        adopted = {name: _adopted(frame, session) for name, frame in frames.items()}
        with self._running(job, session, steps, start) as runner:
            return runner.run_datalog(program, steps, adopted)

    @contextlib.contextmanager
    def _running(
        self, job: Job, session: SparkSession, program: dict[str, Any], start: float
    ) -> Iterator[Runner]:
        planning = time.monotonic() - start
        for warning in program["warnings"]:
            _tasks.warn(for_python(warning))
        functions.register(session)
        scratch = Scratch(self._scratch.root)
        runner = Runner(session, scratch, self._reader, job)
        with job.writing_to(scratch.root):
            yield runner
        self.statistics = {
            "plan_seconds": planning,
            "round_seconds": runner.round_seconds,
            "searches": runner.searches,
        }

    def location(self, path: str) -> Location:
        return Location(self._spark, qualified(path))

    def _new_session(self) -> SparkSession:
        """Our views, functions and settings stay out of the user's session."""
        session = self._spark.newSession()
        partitions = self._spark.conf.get("spark.sql.shuffle.partitions", None)
        default = str(2 * self._spark.sparkContext.defaultParallelism)
        session.conf.set("spark.sql.shuffle.partitions", partitions or default)
        for name, value in _SETTINGS.items():
            session.conf.set(name, value)
        return session


def _adopted(rows: DataFrame, session: SparkSession) -> DataFrame:
    """The same plan in another session, which finds it in the cache that all share."""
    jvm: Any = session._jvm
    plan = rows._jdf.queryExecution().analyzed()
    return DataFrame(
        jvm.org.apache.spark.sql.classic.Dataset.ofRows(session._jsparkSession, plan), session
    )


def named(answer: Answer) -> DataFrame:
    headers = answer.program["headers"]
    return answer.rows.toDF(*headers) if headers else answer.rows.select()
