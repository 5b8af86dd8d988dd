from __future__ import annotations

import copy
import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, Self

from ... import _requests, _tasks
from ...errors import UsageError
from ...tensor import Share, Tensor, groups_in
from ..client.client import Client
from ..query import operators as ops
from ..query.conditions import condition_of
from ..query.names import Operand, column_name, operand_of
from ..query.translation import sparql_of
from ..utils.constants import AggregationFunction, JoinType
from .rdfpredicate import PredicateDirection, RDFPredicate


class Graph(Protocol):
    """What a frame needs of the KnowledgeGraph that it starts from."""

    graphs: ops.Graphs
    prefixes: dict[str, str]

    def pattern(self, subject: Operand, predicate: Operand, object: Operand) -> ops.Pattern: ...


class Dataset:
    """A table that is only described: calls record operators, and `execute` runs them as one query.

    An operator changes its frame and returns it. After `cache`, it returns a changed copy instead.
    """

    def __init__(self, graph: Graph, operator: ops.Operator, name: str = "dataset") -> None:
        self.graph = graph
        self.name = name
        self.cached = False
        self._operator = operator

    @property
    def columns(self) -> list[str]:
        return list(self._operator.columns)

    def get_columns(self) -> list[str]:
        print(self.columns)
        return self.columns

    def type(self) -> str:
        return type(self).__name__

    def __repr__(self) -> str:
        return f"{self.type()}({self.name!r}, columns={self.columns})"

    def cache(self) -> Self:
        """Freezes the frame, so that a script can branch from it. It stores no data."""
        self.cached = True
        return self

    def _with(self, operator: ops.Operator) -> Self:
        frame = copy.copy(self) if self.cached else self
        frame.cached, frame._operator = False, operator
        return frame

    def _column(self, name: object) -> str:
        column = column_name(name)
        if column not in self._operator.columns:
            raise UsageError(f"the frame has no column {column!r}, but {self.columns}")
        return column

    def _columns(self, names: str | Iterable[str]) -> ops.Columns:
        listed = [names] if isinstance(names, str) else list(names)
        if not listed:
            raise UsageError("the list of columns is empty")
        return tuple(dict.fromkeys(map(self._column, listed)))

    def expand(self, src_col_name: str, predicate_list: Iterable[Sequence[Any]]) -> Self:
        """Each entry is `(predicate, new_col[, optional[, direction]])`."""
        source, operator = self._column(src_col_name), self._operator
        for entry in map(_predicate_of, predicate_list):
            predicate, other = (operand_of(each, self.graph.prefixes) for each in entry[:2])
            is_outgoing = entry.direction == PredicateDirection.OUTGOING
            ends = (source, other) if is_outgoing else (other, source)
            added = tuple(each for each in (predicate, other) if isinstance(each, str))
            pattern = self.graph.pattern(ends[0], predicate, ends[1])
            operator = ops.Expand(operator, pattern, entry.optional, added)
        return self._with(operator)

    def filter(self, conditions_dict: Mapping[str, str | Iterable[str]]) -> Self:
        """Such as `{'n': '>= 50', 'actor': ['isURI', 'regex(str(?actor), "a")']}`."""
        operator = self._operator
        for name, listed in _requests.mapping(conditions_dict, "the conditions").items():
            column = self._column(name)
            for written in [listed] if isinstance(listed, str) else listed:
                condition = condition_of(written, column, operator.columns, self.graph.prefixes)
                operator = ops.Filter(operator, condition, self.graph.graphs)
        return self._with(operator)

    def select_cols(self, col_list: Iterable[str], distinct: bool = True) -> Self:
        return self._with(ops.Select(self._operator, self._columns(col_list), bool(distinct)))

    def join(
        self,
        dataset2: Dataset,
        join_col_name1: str,
        join_col_name2: str | JoinType | None = None,
        new_column_name: str | JoinType | None = None,
        join_type: JoinType = JoinType.InnerJoin,
    ) -> Self:
        """Renames both keys, and then joins on all columns that have the same name."""
        if isinstance(join_col_name2, JoinType):
            join_type, join_col_name2 = join_col_name2, None
        if isinstance(new_column_name, JoinType):
            join_type, new_column_name = new_column_name, None
        if not isinstance(dataset2, Dataset) or not isinstance(join_type, JoinType):
            raise TypeError(
                f"join takes a frame and a JoinType, not {dataset2!r} and {join_type!r}"
            )
        key = column_name(join_col_name1 if new_column_name is None else new_column_name)
        left = self._renamed(join_col_name1, key)
        right = dataset2._renamed(join_col_name1 if join_col_name2 is None else join_col_name2, key)
        if others := [name for name in left.columns if name in right.columns and name != key]:
            _tasks.warn(f"the join on {key!r} is also on {others}, which both frames have")
        return self._with(ops.Join(left, right, join_type))

    def _renamed(self, name: str, new: str) -> ops.Operator:
        old = self._column(name)
        if old == new:
            return self._operator
        if new in self._operator.columns:
            raise UsageError(f"the key {old!r} cannot be called {new!r}, as another column is")
        return ops.Rename(self._operator, old, new)

    def group_by(self, groupby_cols_list: Iterable[str]) -> GroupedDataset:
        """Returns a new frame, with a row for each key. Each aggregate of it adds a column."""
        groups = ops.Group(self._operator, self._columns(groupby_cols_list))
        return GroupedDataset(self.graph, groups, self.name)

    def _aggregate(
        self,
        function: AggregationFunction,
        source: str | None,
        name: str | None,
        unique: bool | None,
    ) -> Self:
        """Of the whole frame."""
        column = None if source is None and function == "COUNT" else self._column(source)
        is_distinct = (
            function == "COUNT" and column is not None and (unique is None or bool(unique))
        )
        new = column_name(function.lower() if name is None else name)
        aggregate = ops.Aggregate(function, column, new, is_distinct)
        return self._with(ops.Group(self._operator, (), (aggregate,)))

    def count(
        self,
        src_col_name: str | None = None,
        new_col_name: str = "count",
        unique: bool | None = None,
    ) -> Self:
        """Of a column's values, or of rows. `unique` is True by default, but not for groups."""
        return self._aggregate(AggregationFunction.COUNT, src_col_name, new_col_name, unique)

    def sum(self, src_col_name: str, new_col_name: str = "sum") -> Self:
        return self._aggregate(AggregationFunction.SUM, src_col_name, new_col_name, False)

    def avg(self, src_col_name: str, new_col_name: str | None = None) -> Self:
        """The new column is `avg`, or for groups `average`."""
        return self._aggregate(AggregationFunction.AVG, src_col_name, new_col_name, False)

    def min(self, src_col_name: str, new_col_name: str = "min") -> Self:
        return self._aggregate(AggregationFunction.MIN, src_col_name, new_col_name, False)

    def max(self, src_col_name: str, new_col_name: str = "max") -> Self:
        return self._aggregate(AggregationFunction.MAX, src_col_name, new_col_name, False)

    def sample(self, src_col_name: str, new_col_name: str = "sample") -> Self:
        return self._aggregate(AggregationFunction.SAMPLE, src_col_name, new_col_name, False)

    def sort(self, sort_dict: Mapping[str, str] | Iterable[tuple[str, str]]) -> Self:
        """By column, the major one first: 'ASC' or 'DESC'."""
        keys = []
        for name, direction in dict(sort_dict).items():
            if str(direction).upper() not in ("ASC", "DESC"):
                raise UsageError(f"{name!r} is sorted by 'ASC' or 'DESC', not {direction!r}")
            keys.append((self._column(name), str(direction).upper() == "DESC"))
        return self._with(ops.Sort(self._operator, tuple(keys)))

    def limit(self, threshold: int) -> Self:
        return self._with(_windowed(self._operator, "limit", threshold))

    def offset(self, offset: int) -> Self:
        return self._with(_windowed(self._operator, "offset", offset))

    def head(self, k: int, i: int = 0) -> Self:
        return self._with(_windowed(_windowed(self._operator, "offset", i), "limit", k))

    def to_sparql(self, *, naive: bool = False) -> str:
        """Standard SPARQL 1.1. The `naive` form has a subquery for each operator."""
        return sparql_of(self._operator, self.graph.prefixes, naive)

    def print_query_structure(self) -> None:
        def show(operator: ops.Operator, depth: int) -> None:
            print(f"{'  ' * depth}{type(operator).__name__}: {', '.join(operator.columns)}")
            for each in ops.inputs_of(operator):
                show(each, depth + 1)

        show(self._operator, 0)

    def execute(
        self,
        client: Client,
        return_format: str | None = None,
        output_file: _requests.PathLike | None = None,
        timeout: float | None = None,
        limit: int = 1_000_000,
    ) -> Any:
        """A DataFrame, or text for 'csv' and 'json'. `limit` is a page size, and drops no row.

        Without a `timeout`, that of the client applies.
        """
        return client.execute_query(self.to_sparql(), timeout, limit, return_format, output_file)

    def to_tensor(self, client: Client, value: str | None = None, share: Share = None) -> Tensor:
        """Each column is an axis, but `value`. The axes in `share` have one dictionary."""
        groups = [list(map(self._column, group)) for group in groups_in(share)]
        return client.tensor_of(self.to_sparql(), value and self._column(value), groups)


class GroupedDataset(Dataset):
    """A row for each group. Until it is expanded or joined, an aggregate can add a column."""

    def _aggregate(
        self,
        function: AggregationFunction,
        source: str | None,
        name: str | None,
        unique: bool | None,
    ) -> Self:
        groups = ops.groups_under(self._operator)
        if groups is None:
            return super()._aggregate(function, source, name, unique)
        new = column_name("average" if name is None else name)
        column = None if source is None else column_name(source)
        if column in self._operator.columns or column not in groups.input.columns:
            return super()._aggregate(function, source, new, bool(unique))
        if new in groups.columns:
            raise UsageError(f"the groups already have a column {new!r}")
        aggregate = ops.Aggregate(function, column, new, bool(unique))
        return self._with(ops.with_aggregate(self._operator, aggregate))


def _predicate_of(entry: Sequence[Any]) -> RDFPredicate:
    if not isinstance(entry, tuple | list) or not 2 <= len(entry) <= 4:
        raise UsageError(f"{entry!r} is not (predicate, new_col[, optional[, direction]])")
    directions = [each for each in entry[2:] if isinstance(each, PredicateDirection)]
    flags = [each for each in entry[2:] if not isinstance(each, PredicateDirection)]
    if len(flags) > 1 or any(flag not in (True, False) for flag in flags):
        raise UsageError(f"in {entry!r}, optional is a bool and direction a PredicateDirection")
    return RDFPredicate(entry[0], entry[1], any(flags), *directions[:1])


def _windowed(operator: ops.Operator, bound: str, rows: Any) -> ops.Window:
    """A limit and an offset that are adjacent form one window, in either order."""
    number = 0 if rows == 0 else _requests.count(rows, bound, 2**62)
    if not isinstance(operator, ops.Window) or getattr(operator, bound) is not None:
        operator = ops.Window(operator, None, None)
    changes: dict[str, Any] = {bound: number}
    return dataclasses.replace(operator, **changes)
