from __future__ import annotations

import dataclasses
from typing import Self

from ...errors import UsageError
from ..query import operators as ops
from ..query.names import column_name
from ..utils.constants import AggregationFunction
from .dataset import Dataset


class GroupedDataset(Dataset):
    """A row for each group. Until it is expanded or joined, an aggregate can add a column."""

    def _aggregate(
        self,
        function: AggregationFunction,
        source: str | None,
        name: str | None,
        unique: bool | None,
    ) -> Self:
        groups = _groups_under(self._operator)
        if groups is None:
            return super()._aggregate(function, source, name, unique)
        new = column_name("average" if name is None else name)
        column = None if source is None else column_name(source)
        if column in self._operator.columns or column not in groups.input.columns:
            return super()._aggregate(function, source, new, bool(unique))
        if new in groups.columns:
            raise UsageError(f"the groups already have a column {new!r}")
        aggregate = ops.Aggregate(function, column, new, bool(unique))
        return self._with(_with_aggregate(self._operator, aggregate))


def _groups_under(operator: ops.Operator) -> ops.Group | None:
    while isinstance(operator, ops.Filter | ops.Select | ops.Sort | ops.Window):
        operator = operator.input
    return operator if isinstance(operator, ops.Group) and operator.keys else None


def _with_aggregate(operator: ops.Operator, aggregate: ops.Aggregate) -> ops.Operator:
    assert isinstance(operator, ops.Step)
    if isinstance(operator, ops.Group):
        return dataclasses.replace(operator, aggregates=(*operator.aggregates, aggregate))
    if isinstance(operator, ops.Select):
        operator = dataclasses.replace(operator, kept=(*operator.kept, aggregate.column))
    return dataclasses.replace(operator, input=_with_aggregate(operator.input, aggregate))
