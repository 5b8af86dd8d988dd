"""The cells of a native table, as codes and as terms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from . import _core
from .terms import Term, term_from_parts

Cell = Term | tuple[Term, ...] | None


class Terms(dict[int, Term | None]):
    """By code. Each is decoded once, when it is first asked for."""

    def __init__(self, table: _core.Table) -> None:
        super().__init__({0: None})
        self._table = table

    def __missing__(self, code: int) -> Term:
        term = self[code] = term_from_parts(*self._table.parts(code))
        return term


class Cells:
    def __init__(self, table: _core.Table) -> None:
        self.table = table
        self.terms = Terms(table)

    @cached_property
    def codes(self) -> list[tuple[memoryview, memoryview]]:
        """By column: its codes, and if it holds paths, where each starts among those."""
        columns = map(self.table.column, range(len(self.table.names())))
        return [(memoryview(a).cast("I"), memoryview(b).cast("Q")) for a, b in columns]

    def column(self, number: int, start: int = 0) -> Iterator[Any]:
        codes, starts = self.codes[number]
        decode = self.terms.__getitem__
        if not starts:
            return map(decode, codes[start:])
        return (tuple(map(decode, codes[a:b])) for a, b in itertools.pairwise(starts[start:]))

    def rows(self, start: int = 0) -> Iterator[tuple[Any, ...]]:
        columns = [self.column(number, start) for number in range(len(self.codes))]
        if not columns:
            return itertools.repeat((), self.table.row_count - start)
        return zip(*columns, strict=True)
