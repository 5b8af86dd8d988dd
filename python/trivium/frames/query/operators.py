"""What a frame has recorded: a tree of values that never change, so frames can share parts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from ...terms import IRI
from ..utils.constants import AggregationFunction, JoinType
from .conditions import Condition
from .names import Constant, Operand

Columns = tuple[str, ...]
Graphs = tuple[IRI, ...]
"""Their merge is read, or the default graph if there are none."""


def _each_once(*names: str) -> Columns:
    return tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class Pattern:
    triple: tuple[Operand, Operand, Operand]
    graphs: Graphs

    @cached_property
    def columns(self) -> Columns:
        return _each_once(*(each for each in self.triple if isinstance(each, str)))


@dataclass(frozen=True)
class Values:
    column: str
    terms: tuple[Constant, ...]

    @property
    def columns(self) -> Columns:
        return (self.column,)


@dataclass(frozen=True)
class Step:
    """An operator with one input, whose columns it keeps unless it says otherwise."""

    input: Operator

    @cached_property
    def columns(self) -> Columns:
        return self.input.columns


@dataclass(frozen=True)
class Expand(Step):
    pattern: Pattern
    is_optional: bool
    added: Columns

    @cached_property
    def columns(self) -> Columns:
        return _each_once(*self.input.columns, *self.added)


@dataclass(frozen=True)
class Filter(Step):
    condition: Condition
    graphs: Graphs


@dataclass(frozen=True)
class Select(Step):
    kept: Columns
    is_distinct: bool

    @cached_property
    def columns(self) -> Columns:
        return self.kept


@dataclass(frozen=True)
class Rename(Step):
    old: str
    new: str

    @cached_property
    def columns(self) -> Columns:
        return tuple(self.new if name == self.old else name for name in self.input.columns)


@dataclass(frozen=True)
class Aggregate:
    function: AggregationFunction
    source: str | None
    column: str
    is_distinct: bool = False


@dataclass(frozen=True)
class Group(Step):
    """Without keys, it gives one row."""

    keys: Columns
    aggregates: tuple[Aggregate, ...] = ()

    @cached_property
    def columns(self) -> Columns:
        return (*self.keys, *(each.column for each in self.aggregates))


@dataclass(frozen=True)
class Sort(Step):
    keys: tuple[tuple[str, bool], ...]
    """Each column, and whether it descends."""


@dataclass(frozen=True)
class Window(Step):
    offset: int | None
    limit: int | None


@dataclass(frozen=True)
class Join:
    """On all columns of the same name."""

    left: Operator
    right: Operator
    kind: JoinType

    @cached_property
    def columns(self) -> Columns:
        return _each_once(*self.left.columns, *self.right.columns)


Operator = Pattern | Values | Step | Join


def inputs_of(operator: Operator) -> list[Operator]:
    if isinstance(operator, Join):
        return [operator.left, operator.right]
    return [operator.input] if isinstance(operator, Step) else []


def groups_under(operator: Operator) -> Group | None:
    while isinstance(operator, Filter | Select | Sort | Window):
        operator = operator.input
    return operator if isinstance(operator, Group) and operator.keys else None


def with_aggregate(operator: Operator, aggregate: Aggregate) -> Operator:
    assert isinstance(operator, Step)
    if isinstance(operator, Group):
        return replace(operator, aggregates=(*operator.aggregates, aggregate))
    if isinstance(operator, Select):
        operator = replace(operator, kept=(*operator.kept, aggregate.column))
    return replace(operator, input=with_aggregate(operator.input, aggregate))
