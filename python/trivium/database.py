"""RDF data, and all that can be asked of it."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Generator, Iterable, Mapping
from typing import Any, NamedTuple, Self, TypeVar, Unpack

from . import _core, _requests, _tasks
from ._requests import PathLike, QueryOptions, QueryText
from ._sources import sources_of
from .errors import Error, UsageError, for_python
from .proof import Proof, triple_text
from .result import Result

T = TypeVar("T")
Params = Mapping[str, object] | None

_MOST_THREADS = 1024
_ALL_ROWS = 2**63
_PLAIN_OPTIONS = {"language", "prefixes", "base", "entail", "timeout"}


class ChangeCounts(NamedTuple):
    """The triples by which the data after a load or an update differs from that before."""

    added: int
    removed: int


class Kept(NamedTuple):
    """What a database keeps inferred."""

    entail: str | None
    rules: list[tuple[str, str]]
    """The name and the text of each file."""


class Database:
    """Any thread may use it. A query sees the data as it was when the query began.

    A query is a string, or a `pathlib.Path` to a file, in any of the languages. `params` gives
    `?name` or `$name` a term: a string is a literal, so an IRI is passed as `trivium.IRI(…)`. The
    other options are `language`, `prefixes`, `base`, `entail`, `timeout`, in seconds, and
    `allow_origins`: the URLs that SERVICE and LOAD may reach, or a mapping of each to headers. How
    they do is set by `service_timeout`, `service_max_size`, `service_parallel`, `service_retries`,
    `user_agent` and `ca_file`. With `rules`, a query sees what SPARQL rules infer: a string that
    holds them, a `pathlib.Path`, or a list of those. `graphs` names the graphs whose merge is the
    default graph, and `union_default_graph` merges all. `values` is a data frame, or maps variables
    to lists, and is joined with a SPARQL query as a trailing VALUES would be.
    """

    def __init__(
        self,
        store: PathLike | None = None,
        *,
        read_only: bool = False,
        create: bool = False,
        threads: int | None = None,
        memory_limit: int | str | None = None,
        spill: bool | PathLike = True,
        entail: str | None = None,
        rules: _requests.Rules | None = None,
    ) -> None:
        """Empty and in memory, or a store. See `trivium.open` and `trivium.open_store`."""
        self._native: _core.Database | None = None
        self.last_change = ChangeCounts(0, 0)
        """Of the latest load or update that has succeeded, in any thread."""
        self._read_only = bool(read_only)
        # Each change gets a new list, so an answer that comes late lands in an old one.
        self._named_graphs: list[int] = []
        # The working folder and the options of the last query, with what they come to.
        self._usual: tuple[str, Mapping[str, object], _core.Settings] | None = None
        self._memory = _requests.memory_in(memory_limit, spill)
        self._entail = _requests.optional_text(entail, "entail")
        self._rules = _requests.rule_list(rules)
        folder = None if store is None else _requests.path(store, "the store")
        if threads is not None:
            threads = _requests.count(threads, "threads", _MOST_THREADS)
        creates = bool(folder and create and not read_only and _is_unused(folder))
        (self._native,) = _tasks.run(lambda: _core.open(folder, creates, threads, self._memory))
        if entail is not None:
            check("ASK {}", entail=entail)

    def _open(self) -> _core.Database:
        native = self._native
        if native is None:
            raise UsageError("the database is closed")
        return native

    def _products(
        self, start: Callable[[_core.Database], _core.Task[T]]
    ) -> Generator[T, None, None]:
        native = self._open()
        return _tasks.products_of(lambda: start(native), self)

    def _run(self, start: Callable[[_core.Database], _core.Task[T]]) -> list[T]:
        return list(self._products(start))

    def _change(self, start: Callable[[_core.Database], _core.Task[T]]) -> list[T]:
        try:
            return self._run(start)
        finally:
            self._named_graphs = []

    def _write(
        self, start: Callable[[_core.Database], _core.Task[tuple[int, int]]]
    ) -> ChangeCounts:
        counts = self.last_change = ChangeCounts(*self._change(start)[0])
        return counts

    def _request(
        self, query: QueryText, params: Params, options: QueryOptions
    ) -> _requests.Request:
        options = {**options, "entail": options.get("entail") or self._entail}
        if options.get("rules") is None:
            options["rules"] = self._rules
        return _requests.request(query, params, options, self._memory)

    def _refuse_if_read_only(self) -> None:
        if self._read_only:
            raise UsageError("the database was opened with read_only=True")

    def _query_at_once(
        self, query: QueryText, params: Params, options: QueryOptions
    ) -> Result | None:
        """On this thread, if the query is like one that has just proved brief."""
        native = self._native
        if native is None or type(query) is not str or not _tasks.may_start():
            return None
        # Relative IRIs start from the working folder, and rules may come from files.
        folder = os.getcwd()
        usual = self._usual
        if usual is None or usual[0] != folder or usual[1] != options:
            if not options.keys() <= _PLAIN_OPTIONS:
                return None
            request = self._request("", None, options)
            if any(is_file for _, _, is_file in request.rules):
                return None
            seen = (
                {**options, "prefixes": dict(prefixes)}
                if (prefixes := options.get("prefixes"))
                else options
            )
            usual = self._usual = (folder, seen, _core.Settings(request))
        parameters = {} if params is None else _requests.spelt_terms(params, "params")
        answer = native.query_at_once(
            query if query.isascii() else _requests.text(query, "the query"),
            parameters,
            usual[2],
        )
        if answer is None:
            return None
        for remark in answer[1]:
            _tasks.warn(for_python(remark))
        return Result(answer[0])

    def query(
        self, query: QueryText, params: Params = None, **options: Unpack[QueryOptions]
    ) -> Result:
        """Runs a query to its end. Its code is kept, so asking again with other terms is quick."""
        if (result := self._query_at_once(query, params, options)) is not None:
            return result
        request = self._request(query, params, options)
        (table,) = self._run(lambda native: native.query(request, _ALL_ROWS))
        return Result(table)

    def stream(
        self,
        query: QueryText,
        params: Params = None,
        *,
        rows: int = 65_536,
        **options: Unpack[QueryOptions],
    ) -> Generator[Result, None, None]:
        """The result in parts of so many `rows`. The query runs only as far ahead as is read."""
        request = self._request(query, params, options)
        size = _requests.count(rows, "rows", _ALL_ROWS)
        tables = self._products(lambda native: native.query(request, size))
        return (Result(table) for table in tables)

    def explain(
        self,
        query: QueryText,
        params: Params = None,
        *,
        stage: str = "plan",
        analyze: bool = False,
        format: str = "text",
        **options: Unpack[QueryOptions],
    ) -> str:
        request = self._request(query, params, options)
        wanted = _requests.Explanation(
            _requests.text(stage, "stage"), bool(analyze), _requests.text(format, "format")
        )
        texts: list[str] = []
        try:
            texts += self._products(lambda native: native.explain(request, wanted))
        except Error as error:
            error.partial_plan = texts[0] if texts else None
            raise
        return texts[0]

    def why(self, triple: str | Iterable[object], **options: Unpack[QueryOptions]) -> Proof:
        """How the rules and the entailment derive a triple: `":ada a :Person"`, or three terms."""
        request = self._request(triple_text(triple), None, options)
        return Proof(*self._run(lambda native: _core.why_in_graph(native, request)))

    def update(
        self, update: QueryText, params: Params = None, **options: Unpack[QueryOptions]
    ) -> ChangeCounts:
        """Runs a SPARQL Update, whole or not at all. Its LOAD may read local files."""
        self._refuse_if_read_only()
        request = _requests.request(update, params, options, self._memory)
        return self._write(lambda native: native.update(request))

    def load(
        self,
        data: Any = None,
        *,
        text: str | None = None,
        format: str | None = None,
        graph: Any = None,
        encoding: str | None = None,
        lenient: bool = False,
        strings: str = "auto",
        subject: str | Iterable[str] | None = None,
        node: str | Iterable[str] | None = None,
        prefix: str | None = None,
        allow_origins: Iterable[str] | Mapping[str, Mapping[str, str]] | None = None,
    ) -> Self:
        """Adds all of `data`, or of `text` in an RDF syntax, or else nothing.

        `data` is a path, a list of paths, a pandas or Arrow table, a graph of rdflib or NetworkX,
        or any iterable of triples or quads. A string in the place of an object is an IRI if it
        looks like one or is a subject too, unless `strings` is "iri" or "literal".

        Each cell of a table, or of a CSV, TSV or Parquet file, is a triple. The column `subject`
        names the rows, and the cells of each `node` name nodes, under `prefix`. Without either,
        a table in memory that has three or four columns, or s, p and o among them, holds triples.
        `allow_origins` is for the contexts of JSON-LD.
        """
        self._refuse_if_read_only()
        if (data is None) == (text is None):
            raise TypeError("give either data or text")
        name = _requests.optional_text(getattr(graph, "value", graph), "graph")
        syntax = _requests.optional_text(format, "format") or ""
        code_page = _requests.optional_text(encoding, "encoding") or ""

        usual = _requests.Source(
            "<text>",
            syntax,
            name,
            code_page,
            bool(lenient),
            subjects=_requests.texts(subject, "subject"),
            nodes=_requests.texts(node, "node"),
            prefix=_requests.optional_text(prefix, "prefix"),
            network=_requests.network_in({"allow_origins": allow_origins}),
        )
        if text is not None:
            sources = [dataclasses.replace(usual, content=_requests.text(text, "text"))]
        else:
            names_columns = subject is not None or node is not None
            sources = sources_of(data, usual, strings, names_columns, self._open().prefixes())
        self._write(lambda native: native.load(sources, self._memory))
        return self

    def keep(
        self,
        rules: _requests.Rules | None = None,
        *,
        entail: str | None = None,
        prefixes: Mapping[str, str] | None = None,
        timeout: float | None = None,
    ) -> Self:
        """Infers by these rules, or by "rdfs" or "owl2-rl", and keeps that true from now on.

        They replace what was kept before. With neither, nothing is kept any more.
        """
        self._refuse_if_read_only()
        options = QueryOptions(rules=rules, entail=entail, prefixes=prefixes, timeout=timeout)
        request = _requests.request("", None, options, self._memory)
        self._change(lambda native: native.keep(request))
        return self

    @property
    def kept(self) -> Kept:
        return Kept(*self._open().kept())

    def refresh(self) -> None:
        """Of a store: takes in what other writers have changed since it was opened."""
        self._change(lambda native: native.refresh())

    def __len__(self) -> int:
        """The number of triples, in all graphs."""
        return self._run(lambda native: native.count_triples())[0]

    def __bool__(self) -> bool:
        return True

    @property
    def has_named_graphs(self) -> bool:
        known = self._named_graphs
        if not known:
            known += self._run(lambda native: native.count_named_graphs())
        return known[0] > 0

    def interrupt(self) -> None:
        """Makes all that other threads are running on this database raise Interrupted."""
        _tasks.cancel_those_of(self)

    def close(self) -> None:
        """Interrupts what is running. Results stay valid."""
        self._native = None
        self.interrupt()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _is_unused(folder: str) -> bool:
    return not os.path.exists(folder) or (os.path.isdir(folder) and not os.listdir(folder))


def open(
    data: Any = None,
    *,
    threads: int | None = None,
    memory_limit: int | str | None = None,
    spill: bool | PathLike = True,
    entail: str | None = None,
    rules: _requests.Rules | None = None,
    **how_to_load: Any,
) -> Database:
    """The store in a folder, or else a database in memory with what `Database.load` takes.

    `memory_limit`, such as "4G", is on the whole process. Work that passes it goes on in temporary
    files: `spill` names their folder, or is False to stop instead. Queries default to `entail` and
    `rules`.
    """
    is_store = isinstance(data, str | os.PathLike) and os.path.isdir(data)
    database = Database(
        data if is_store else None,
        threads=threads,
        memory_limit=memory_limit,
        spill=spill,
        entail=entail,
        rules=rules,
    )
    if is_store and how_to_load:
        raise TypeError(f"a store takes no argument {next(iter(how_to_load))!r}")
    if not is_store and (data is not None or how_to_load):
        database.load(data, **how_to_load)
    return database


def open_store(
    folder: PathLike,
    *,
    read_only: bool = False,
    threads: int | None = None,
    memory_limit: int | str | None = None,
    spill: bool | PathLike = True,
    entail: str | None = None,
    rules: _requests.Rules | None = None,
) -> Database:
    """A store, which is made if there is none. Loads and updates are on the disk when they end."""
    return Database(
        _requests.path(folder, "the store"),
        read_only=read_only,
        create=True,
        threads=threads,
        memory_limit=memory_limit,
        spill=spill,
        entail=entail,
        rules=rules,
    )


def check(query: QueryText, params: Params = None, **options: Unpack[QueryOptions]) -> None:
    """Makes every check that needs no data, and raises QueryError if one fails."""
    request = _requests.request(query, params, options)
    _tasks.run(lambda: _core.check(request))
