"""Datalog programs, with tables in and tables out."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _core, _relations, _requests, _tasks
from ._requests import PathLike, QueryText
from .errors import UsageError
from .proof import Proof

if TYPE_CHECKING:
    import pandas

_MOST_THREADS = 1024


def _definition(name: str, value: object) -> str:
    definition = _requests.text(f"{name}={value}", "a macro")
    if len(definition.split()) != 1 or not name.isidentifier():
        raise UsageError(f"the macro `{name}` needs a plain name, and a value without spaces")
    return definition


def _lacking(name: str, known: Iterable[str], role: str) -> str:
    near = difflib.get_close_matches(name, list(known), 1)
    advice = f"did you mean `{near[0]}`?" if near else f"declare it, and add `.{role} {name}`"
    return f"`{name}` is no {role} of the program; {advice}"


class Datalog:
    """A program in Soufflé's dialect. It keeps its code from run to run, and any thread may use it.

    The program is a string, or a `pathlib.Path` to a file. `macros` gives names their values for
    the preprocessor. An `.input` that a run gets no rows for reads its file in `fact_dir`.
    """

    def __init__(
        self,
        program: QueryText,
        *,
        fact_dir: PathLike | None = None,
        include_dirs: PathLike | Iterable[PathLike] = (),
        macros: Mapping[str, object] | None = None,
        legacy: bool = False,
        threads: int | None = None,
        memory_limit: int | str | None = None,
        spill: bool | PathLike = True,
    ) -> None:
        self._memory = _requests.memory_in(memory_limit, spill)
        folders = [include_dirs] if isinstance(include_dirs, str | os.PathLike) else include_dirs
        record = _requests.Program(
            *_requests.program_text(program),
            None if fact_dir is None else _requests.path(fact_dir, "fact_dir"),
            [_requests.path(folder, "include_dirs") for folder in folders],
            [_definition(*each) for each in _requests.mapping(macros, "macros").items()],
            bool(legacy),
            None if threads is None else _requests.count(threads, "threads", _MOST_THREADS),
        )
        (self._native,) = _tasks.run(lambda: _core.datalog(record, self._memory))
        relations = self._native.relations()
        self._inputs = {name: columns for name, columns, is_input, _ in relations if is_input}
        self._outputs = {name: columns for name, columns, _, is_output in relations if is_output}

    @property
    def inputs(self) -> dict[str, dict[str, str]]:
        """The relations with an `.input`, and the kind of each of their columns."""
        return {name: dict(columns) for name, columns in self._inputs.items()}

    @property
    def outputs(self) -> dict[str, dict[str, str]]:
        """Likewise those with an `.output` or a `.printsize`."""
        return {name: dict(columns) for name, columns in self._outputs.items()}

    def _facts(self, facts: Mapping[str, Any] | None) -> list[_relations.Facts]:
        given = _requests.mapping(facts, "facts")
        for name in given.keys() - self._inputs.keys():
            raise UsageError(_lacking(name, self._inputs, "input"))
        return [_relations.facts_of(name, self._inputs[name], rows) for name, rows in given.items()]

    def run(self, facts: Mapping[str, Any] | None = None, *, timeout: float | None = None) -> Model:
        """Derives the outputs, and writes no file.

        `facts` has rows for inputs: a data frame, an Arrow table, or any iterable of tuples.
        """
        limits, tables = self._memory.lasting(timeout), self._facts(facts)
        (native,) = _tasks.run(lambda: self._native.evaluate(tables, limits), self)
        return Model(self, native)

    def live(
        self, facts: Mapping[str, Any] | None = None, *, timeout: float | None = None
    ) -> LiveModel:
        """Like `run`, for a model whose facts can be changed."""
        limits, tables = self._memory.lasting(timeout), self._facts(facts)
        (native,) = _tasks.run(lambda: self._native.live(tables, limits), self)
        return LiveModel(self, native)

    def why(
        self, fact: str, facts: Mapping[str, Any] | None = None, *, timeout: float | None = None
    ) -> Proof:
        """How the rules derive a fact such as `path(1, 3)`. `facts` are as for `run`."""
        text, limits = _requests.text(fact, "the fact"), self._memory.lasting(timeout)
        tables = self._facts(facts)
        return Proof(*_tasks.run(lambda: self._native.why(text, tables, limits), self))

    def interrupt(self) -> None:
        """Ends what other threads are running with it."""
        _tasks.cancel_those_of(self)


class Model(Mapping[str, "pandas.DataFrame"]):
    """What a run has derived: the data frame of each output. Rows have no particular order."""

    def __init__(self, program: Datalog, native: _core.Model | _core.LiveModel) -> None:
        self._program, self._native = program, native

    def _table(self, name: str) -> tuple[_core.Relation, _relations.Columns]:
        columns, limits = self._columns(name), self._program._memory
        (table,) = _tasks.run(lambda: self._native.table(name, limits), self._program)
        return table, columns

    def _columns(self, name: str) -> _relations.Columns:
        if name not in self:
            raise KeyError(_lacking(str(name), self, "output"))
        return self._program._outputs[name]

    def __getitem__(self, name: str) -> pandas.DataFrame:
        return _relations.frame_of(*self._table(name))

    def __contains__(self, name: object) -> bool:
        return name in self._program._outputs

    def __iter__(self) -> Iterator[str]:
        return iter(self._program._outputs)

    def __len__(self) -> int:
        return len(self._program._outputs)

    def __repr__(self) -> str:
        return f"<Model with the rows { {name: self.size(name) for name in self} }>"

    def size(self, name: str) -> int:
        self._columns(name)
        return self._native.size(name)

    def rows(self, name: str) -> list[tuple[Any, ...]]:
        """Needs no other package."""
        return _relations.tuples_of(*self._table(name))

    def to_arrow(self, name: str) -> Any:
        return _relations.arrow_table_of(*self._table(name))


class Changes(NamedTuple):
    """The rows that outputs have gained and lost. An output without any is left out."""

    added: dict[str, list[tuple[Any, ...]]]
    removed: dict[str, list[tuple[Any, ...]]]


class LiveModel(Model):
    """A model that stays true while the facts change."""

    _native: _core.LiveModel

    def change(
        self,
        *,
        add: Mapping[str, Any] | None = None,
        remove: Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> Changes:
        """Removes rows of inputs, and then adds others. If it raises, nothing has changed."""
        program = self._program
        limits, added, removed = (
            program._memory.lasting(timeout),
            program._facts(add),
            program._facts(remove),
        )
        (change,) = _tasks.run(lambda: self._native.change(added, removed, limits), program)
        return Changes(
            *(
                {
                    name: _relations.tuples_of(table, program._outputs[name])
                    for name, table in tables.items()
                }
                for tables in change.tables()
            )
        )
