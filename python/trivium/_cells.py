"""The cells of a native table, as codes and as terms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypeVar

from . import _core
from .terms import IRI, BlankNode, Literal, Term, Triple

Cell = Term | tuple[Term, ...] | None
R = TypeVar("R", bound=tuple[Any, ...])

_FIELDS = ("value", "datatype", "language", "direction", "subject", "predicate", "object")
FORMS = (IRI, BlankNode, Literal, Triple, *_FIELDS)
_ROWS_AT_ONCE = 512


def rows_of(decoder: _core.Decoder, kind: type[R], count: int) -> Iterator[R]:
    if count <= _ROWS_AT_ONCE:
        return iter(decoder.rows(kind, 0, count))
    starts = range(0, count, _ROWS_AT_ONCE)
    return itertools.chain.from_iterable(decoder.rows(kind, at, _ROWS_AT_ONCE) for at in starts)


class Cells:
    def __init__(self, table: _core.Table) -> None:
        self.table = table

    @cached_property
    def decoder(self) -> _core.Decoder:
        return _core.Decoder(self.table, FORMS)

    @cached_property
    def codes(self) -> list[tuple[memoryview, memoryview]]:
        """By column: its codes, and if it holds paths, where each starts among those."""
        columns = map(self.table.column, range(len(self.table.names())))
        return [(memoryview(a).cast("I"), memoryview(b).cast("Q")) for a, b in columns]

    def column(self, number: int) -> Iterator[Any]:
        codes, starts = self.codes[number]
        decode = self.decoder.term
        if not starts:
            return map(decode, codes)
        return (tuple(map(decode, codes[a:b])) for a, b in itertools.pairwise(starts))

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return rows_of(self.decoder, tuple, self.table.row_count)
