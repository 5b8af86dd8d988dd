"""Fills query models from operators. Each is told the variables that its columns must have."""

from __future__ import annotations

import copy
import itertools
import re
from collections.abc import Iterator, Mapping

from ...errors import UsageError
from ...terms import IRI, Literal
from ..utils.constants import AggregationFunction, JoinType
from . import operators as ops
from .conditions import Brace, Column, Local
from .model import Model, block
from .names import Operand, variable_of

Variables = Mapping[str, str]
"""By column."""


def _graphs_read_by(operator: ops.Operator) -> Iterator[ops.Graphs]:
    if isinstance(operator, ops.Pattern):
        yield operator.graphs
    if isinstance(operator, ops.Expand):
        yield operator.pattern.graphs
    if isinstance(operator, ops.Filter) and Brace(True) in operator.condition:
        yield operator.graphs
    for each in ops.inputs_of(operator):
        yield from _graphs_read_by(each)


def sparql_of(root: ops.Operator, prefixes: Mapping[str, str], naive: bool) -> str:
    """`naive` makes a subquery of each operator."""
    read = set(_graphs_read_by(root))
    graphs = read.pop() if len(read) == 1 else ()
    # Engines differ on whether several FROMs drop the triples that their graphs have in common.
    default = graphs if len(graphs) == 1 else ()
    variables = {column: f"?{variable_of(column)}" for column in root.columns}
    translation = _Translation(default, prefixes, naive, set(variables.values()))
    model = translation.model_of(root, variables)
    query = model.select(model.visible, str(default[0]) if default else "")
    used = sorted(translation.used_prefixes)
    return "".join(f"PREFIX {name}: <{prefixes[name]}>\n" for name in used) + query + "\n"


class _Translation:
    def __init__(
        self, default: ops.Graphs, prefixes: Mapping[str, str], naive: bool, taken: set[str]
    ) -> None:
        self._default = default
        self._prefixes = prefixes
        self._naive = naive
        self._taken = taken
        self.used_prefixes: set[str] = set()

    def _fresh(self, column: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_]", "", column) or "v"
        names = itertools.chain([f"?{stem}"], (f"?{stem}_{n}" for n in itertools.count(2)))
        variable = next(name for name in names if name not in self._taken)
        self._taken.add(variable)
        return variable

    def _inner(self, operator: ops.Step, kept: ops.Columns, variables: Variables) -> dict[str, str]:
        """For an operator's input: what is not kept gets variables that nothing else has."""
        columns = operator.input.columns
        return {name: variables[name] if name in kept else self._fresh(name) for name in columns}

    def _spelt(self, operand: Operand, variables: Variables) -> str:
        if isinstance(operand, str):
            return variables[operand]
        for name, start in self._prefixes.items() if isinstance(operand, IRI) else ():
            short = f"{name}:{operand.value.removeprefix(start)}"
            if operand.value.startswith(start) and re.fullmatch(r"[a-z]\w*:\w+", short, re.ASCII):
                self.used_prefixes.add(name)
                return short
        return str(operand)

    def model_of(self, operator: ops.Operator, variables: Variables) -> Model:
        model = self._translated(operator, variables)
        model.visible = [variables[column] for column in operator.columns]
        return model.nested() if self._naive else model

    def _translated(self, operator: ops.Operator, variables: Variables) -> Model:
        match operator:
            case ops.Pattern():
                return self._pattern(operator, variables)
            case ops.Values(column, terms):
                listed = block([self._spelt(term, {}) for term in terms])
                return _of_element(f"VALUES {variables[column]} {listed}", {variables[column]})
            case ops.Expand(source, pattern, is_optional):
                model = self.model_of(source, variables).flattened()
                (model.join_optionally if is_optional else model.join)(
                    self._pattern(pattern, variables)
                )
                return model
            case ops.Filter():
                return self._filter(operator, variables)
            case ops.Select():
                return self._select(operator, variables)
            case ops.Rename(source, old, new):
                return self.model_of(source, {**variables, old: variables[new]})
            case ops.Group():
                return self._group(operator, variables)
            case ops.Sort(source, keys):
                model = self.model_of(source, variables)
                model = model.nested() if model.has_window else model
                model.order = [(variables[column], descends) for column, descends in keys]
                return model
            case ops.Window(source, offset, limit):
                model = self.model_of(source, variables)
                model.narrow(offset or 0, limit)
                return model
            case ops.Join():
                return self._join(operator, variables)
        raise AssertionError(operator)

    def _pattern(self, pattern: ops.Pattern, variables: Variables) -> Model:
        words = [self._spelt(operand, variables) for operand in pattern.triple]
        bound = [variables[column] for column in pattern.columns]
        text = " ".join(words) + " ."
        if pattern.graphs != self._default:
            text = " UNION ".join(block([block([text], f"GRAPH {g}")]) for g in pattern.graphs)
        if len(pattern.graphs) > 1:
            text = block([f"SELECT DISTINCT {' '.join(bound)} WHERE {block([text])}"])
        return _of_element(text, set(bound))

    def _condition(self, operator: ops.Filter, variables: Variables) -> str:
        own = {part.name for part in operator.condition if isinstance(part, Local)}
        fresh = {name: self._fresh(name) for name in sorted(own)}
        braces = ("}", "{")
        if operator.graphs != self._default and Brace(True) in operator.condition:
            if len(operator.graphs) > 1:
                raise UsageError("EXISTS is not supported in a frame that reads several graphs")
            braces = ("} }", f"{{ GRAPH {operator.graphs[0]} {{")
        words = []
        for part in operator.condition:
            match part:
                case Column(name):
                    words.append(variables[name])
                case Local(name):
                    words.append(fresh[name])
                case Brace(opens):
                    words.append(braces[opens])
                case _:
                    words.append(str(part))
        return "".join(words)

    def _filter(self, operator: ops.Filter, variables: Variables) -> Model:
        model = self.model_of(operator.input, variables)
        read = {part.name for part in operator.condition if isinstance(part, Column)}
        computed = {name: model.aggregates.get(variables[name], "") for name in read}
        # HAVING computes an aggregate again, which BOUND cannot take and SAMPLE may not repeat.
        is_for_having = (
            read
            and all(text and "SAMPLE" not in text for text in computed.values())
            and not any(str(part).upper() in ("BOUND", "EXISTS") for part in operator.condition)
        )
        if is_for_having and not model.has_window:
            model.having.append(self._condition(operator, computed))
            return model
        model = model.flattened()
        model.add_filter(self._condition(operator, variables), {variables[name] for name in read})
        return model

    def _select(self, operator: ops.Select, variables: Variables) -> Model:
        model = self.model_of(operator.input, self._inner(operator, operator.kept, variables))
        drops_columns = len(operator.kept) < len(operator.input.columns)
        if operator.is_distinct:
            needs_nesting = model.has_window and (drops_columns or not model.is_distinct)
        else:
            needs_nesting = model.is_distinct and drops_columns
        model = model.nested() if needs_nesting else model
        model.is_distinct |= operator.is_distinct
        return model

    def _group(self, operator: ops.Group, variables: Variables) -> Model:
        inner = self._inner(operator, operator.keys, variables)
        model = self.model_of(operator.input, inner).unordered()
        keys = [variables[column] for column in operator.keys]

        def meets_nulls(each: ops.Aggregate) -> bool:
            return each.source is not None and inner[each.source] not in model.certain

        for each in operator.aggregates:
            if each.function in ("MIN", "MAX", "SAMPLE") and meets_nulls(each):
                return self._group_apart(operator, each, variables)
        for each in operator.aggregates:
            source = inner[each.source] if each.source else "*"
            model.aggregates[variables[each.column]] = _aggregate(each, source, meets_nulls(each))
        counts = {
            variables[each.column] for each in operator.aggregates if each.function == "COUNT"
        }
        model.keys = keys
        model.certain = model.certain & set(keys) | counts
        return model

    def _group_apart(
        self, operator: ops.Group, apart: ops.Aggregate, variables: Variables
    ) -> Model:
        """Some engines fail a MIN that meets a null, so it is computed on the other rows alone."""
        inner = {column: self._fresh(column) for column in operator.input.columns}
        source, result = inner[apart.source or ""], variables[apart.column]
        bound = self.model_of(operator.input, inner).unordered()
        bound.add_filter(f"BOUND({source})", {source})
        bound.keys = [inner[key] for key in operator.keys]
        bound.aggregates[result] = _aggregate(apart, source, False)
        bound.visible = [*bound.keys, result]
        others = tuple(each for each in operator.aggregates if each != apart)
        if not operator.keys:
            return bound

        model = self._group(ops.Group(operator.input, operator.keys, others), variables)
        model.visible = [variables[name] for name in operator.columns if name != apart.column]
        model, bound = model.unordered(), bound.nested()
        # A null key would match every other, so the join is on terms that stand for the keys.
        for key in operator.keys:
            stand_in = self._fresh(key)
            for side, variable in ((model, variables[key]), (bound, inner[key])):
                side.add(f"BIND(COALESCE({variable}, {_NULL}) AS {stand_in})", {stand_in}, set())
        model.join_optionally(bound)
        model.visible = [variables[name] for name in operator.columns]
        return model.nested()

    def _join(self, operator: ops.Join, variables: Variables) -> Model:
        left = self.model_of(operator.left, variables).unordered()
        right = self.model_of(operator.right, variables).unordered()
        if operator.kind == JoinType.RightOuterJoin:
            left, right = right, left
        if operator.kind == JoinType.OuterJoin:
            return self._outer_join(left, right)
        (left.join if operator.kind == JoinType.InnerJoin else left.join_optionally)(right)
        return left

    def _outer_join(self, left: Model, right: Model) -> Model:
        """The left join, and the right rows that have no compatible left row."""
        joined, unmatched = copy.deepcopy(left), copy.deepcopy(right)
        joined.join_optionally(right)
        if left.certain & right.certain:
            unmatched.add(block(left.group_lines(), "MINUS"), set(), set())
        else:
            # MINUS keeps a row that has no bound variable in common, though it is compatible.
            mark = self._fresh("matched")
            left = left.nested()
            left.add(f"BIND(true AS {mark})", {mark}, {mark})
            unmatched.join_optionally(left)
            unmatched.add_filter(f"!BOUND({mark})", {mark})
        union = f"{block(joined.group_lines())} UNION {block(unmatched.group_lines())}"
        model = _of_element(union, joined.mentioned | unmatched.mentioned)
        model.certain = joined.certain & unmatched.certain
        return model


_NULL = Literal("", datatype="urn:trivium:null")


def _of_element(element: str, bound: set[str]) -> Model:
    return Model([], [element], mentioned=set(bound), certain=set(bound))


def _aggregate(aggregate: ops.Aggregate, source: str, meets_nulls: bool) -> str:
    distinct = "DISTINCT " if aggregate.is_distinct else ""
    if not meets_nulls or aggregate.function == AggregationFunction.COUNT:
        return f"{aggregate.function}({distinct}{source})"
    # SPARQL's SUM and AVG fail on a null.
    total = f"SUM(COALESCE({source}, 0))"
    if aggregate.function == AggregationFunction.SUM:
        return total
    return f"IF(COUNT({source}) = 0, 0, {total} / COUNT({source}))"
