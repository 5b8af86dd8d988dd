"""Python's tables and graphs as N-Quads, so that they come in through the one reader."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from ._optional import require
from ._times import is_not_a_time
from .errors import DataError, UsageError
from .terms import IRI, BlankNode, Literal, Term, Triple, term_of

_LOOKS_LIKE_IRI = re.compile(r'([a-z][a-z0-9+.-]*://|urn:|mailto:)[^\x00-\x20<>"{}|^`\\]+')
_POSITIONS = ("subject", "predicate", "object", "graph")


def is_a(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_missing(cell: Any) -> bool:
    if type(cell) is str:
        return False
    pandas = sys.modules.get("pandas")
    return cell is None or bool(pandas and cell is pandas.NA) or is_not_a_time(cell)


def _unwrapped(cell: Any) -> Any:
    """Such as `numpy.str_` is as plain as a string. The terms of rdflib are strings too."""
    if type(cell) is str or not isinstance(cell, str) or is_a(cell, "rdflib.term", "Node"):
        return cell
    return str.__str__(cell)


def names_of_triples(columns: Iterable[Any]) -> list[str] | None:
    """Those among a table's columns that are called as the positions of a triple are."""
    names = set(columns)
    for spelling in ("spog", _POSITIONS):
        if set(spelling[:3]) <= names:
            return [name for name in spelling if name in names]
    return None


def _cells_of(column: Any) -> list[Any]:
    """Of a pandas Series. What is missing is None."""
    cells: list[Any] = column.astype(object).where(column.notna(), None).tolist()
    return cells


def _rows_of(data: Any) -> Iterable[Sequence[Any]]:
    if is_a(data, "rdflib", "ConjunctiveGraph"):
        default = data.default_graph if is_a(data, "rdflib", "Dataset") else data.default_context
        quads = ((*t, getattr(g, "identifier", g)) for *t, g in data.quads((None, None, None)))
        return ((*t, None if g == default.identifier else g) for *t, g in quads)
    if not isinstance(data, Iterable) or isinstance(data, bytes | bytearray | dict):
        raise TypeError(
            f"cannot load {type(data).__name__}; give paths, a data frame, a graph or triples"
        )
    return data


class Speller:
    def __init__(self, strings: str, subjects: Any = ()) -> None:
        self.strings = strings
        self._subject_cells = subjects
        self._labels: dict[str, str] = {}
        self._known: list[dict[str, str]] = [{} for _ in _POSITIONS]

    @cached_property
    def _subjects(self) -> set[str]:
        cells = self._subject_cells
        listed = cells if isinstance(cells, list | tuple) else cells.unique().to_pylist()
        return {cell for cell in listed if type(cell) is str}

    def spell(self, cell: Any, position: int) -> str:
        if type(cell) is not str:
            return self._spell(term_of(cell), position)
        known = self._known[position]
        if cell not in known:
            known[cell] = self._spell(self._read(cell, position), position)
        return known[cell]

    def _read(self, text: str, position: int) -> Term:
        is_node = position != 2 or self.strings == "iri"
        if not is_node and self.strings == "auto":
            is_node = bool(
                text in self._subjects
                or _LOOKS_LIKE_IRI.fullmatch(text)
                or re.fullmatch(r"_:\w+", text)
            )
        if not is_node:
            return Literal(text)
        return BlankNode(text[2:]) if text.startswith("_:") else IRI(text)

    def _spell(self, term: Term, position: int) -> str:
        if (isinstance(term, Literal | Triple) and position != 2) or (
            isinstance(term, BlankNode) and position == 1
        ):
            raise UsageError(f"it cannot be {term}")
        if isinstance(term, Triple):
            first, last = self._spell(term.subject, 0), self._spell(term.object, 2)
            return f"<<( {first} {term.predicate} {last} )>>"
        if isinstance(term, BlankNode):
            return self._labels.setdefault(term.value, f"_:b{len(self._labels)}")
        return str(term)


def _column_of(series: Any) -> Any:
    """A list, or an array of Arrow's if that is how pandas holds these strings."""
    if (
        getattr(series.dtype, "storage", None) == "pyarrow"
        and isinstance(series.dtype, require("pandas").StringDtype)
        and not series.hasnans
    ):
        return require("pyarrow").array(series, "large_string")
    return list(map(_unwrapped, _cells_of(series)))


def _columns_of(data: Any) -> list[Any]:
    if is_a(data, "pyarrow", "Table"):
        data = data.to_pandas()
    if is_a(data, "pandas", "DataFrame"):
        names = names_of_triples(data.columns)
        return [
            _column_of(series) for _, series in (data if names is None else data[names]).items()
        ]
    rows = []
    for number, row in enumerate(_rows_of(data)):
        is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes)
        cells = tuple(map(_unwrapped, row)) if is_row else ()
        if len(cells) not in (3, 4):
            raise DataError(f"row {number} is neither a triple nor a quad: {row!r:.80}")
        rows.append(cells if len(cells) == 4 else (*cells, None))
    return list(map(list, zip(*rows, strict=True)))


def _words_for(cells: Any, position: int, speller: Speller) -> Any:
    """Held as the cells are."""

    def spell(cell: Any) -> str:
        try:
            if position == 3 and (is_missing(cell) or is_a(cell, "pyoxigraph", "DefaultGraph")):
                return ""
            if is_missing(cell):
                raise UsageError("it is missing")
            return speller.spell(cell, position)
        except (UsageError, TypeError) as error:
            is_list = isinstance(cells, list)
            row = [each is cell for each in cells].index(True) if is_list else cells.index(cell)
            raise DataError(f"the {_POSITIONS[position]} of row {row}: {error}") from None

    are_iris = position != 2 or speller.strings != "literal"
    if isinstance(cells, list):
        is_plain = _LOOKS_LIKE_IRI.fullmatch
        return [
            f"<{each}>" if are_iris and type(each) is str and is_plain(each) else spell(each)
            for each in cells
        ]
    arrow, compute = require("pyarrow"), require("pyarrow.compute")
    are_plain = compute.and_(
        compute.match_substring_regex(cells, f"^{_LOOKS_LIKE_IRI.pattern}$"), are_iris
    )
    others = compute.unique(cells.filter(compute.invert(are_plain)))
    spelt = arrow.array(list(map(spell, others.to_pylist())), "large_string")
    return compute.if_else(
        are_plain, _joined(["<", cells, ">"], ""), spelt.take(compute.index_in(cells, others))
    )


def _joined(columns: list[Any], separator: str) -> Any:
    """Row by row, as an array of Arrow's."""
    arrow = require("pyarrow")
    parts = [
        arrow.scalar(each, "large_string")
        if isinstance(each, str)
        else arrow.array(each, "large_string")
        if isinstance(each, list)
        else each
        for each in [*columns, separator]
    ]
    return require("pyarrow.compute").binary_join_element_wise(*parts)


def n_quads_of(data: Any, strings: str) -> str:
    if strings not in ("auto", "iri", "literal"):
        raise UsageError(f"strings cannot be {strings!r}; use auto, iri or literal")
    columns = _columns_of(data)
    if not columns:
        return ""
    speller = Speller(strings, columns[0])
    words = [_words_for(cells, position, speller) for position, cells in enumerate(columns)]
    if all(isinstance(each, list) for each in words):
        return "".join(line + " .\n" for line in map(" ".join, zip(*words, strict=True)))
    return "".join(_joined([*words, ".\n"], " ").to_pylist())


def _value_in(cell: Any, name: str) -> str:
    if is_missing(cell):
        return ""
    cell = _unwrapped(cell)
    term = IRI(cell) if type(cell) is str and _LOOKS_LIKE_IRI.fullmatch(cell) else term_of(cell)
    if isinstance(term, BlankNode):
        raise UsageError(f"`{name}` in values has a blank node, which no query can name")
    return str(term)


def value_rows(values: Any) -> tuple[list[str], list[list[str]]]:
    """For Request.values."""
    if is_a(values, "pandas", "DataFrame"):
        columns = [(name, _cells_of(column)) for name, column in values.items()]
    elif is_a(values, "pyarrow", "Table"):
        columns = list(values.to_pydict().items())
    elif isinstance(values, Mapping) and not any(
        isinstance(each, str) or not isinstance(each, Iterable) for each in values.values()
    ):
        columns = [(name, list(cells)) for name, cells in values.items()]
    else:
        raise TypeError("values must be a data frame, or map each variable to a list")
    if len({len(cells) for _, cells in columns}) > 1:
        raise UsageError("the lists of values differ in length")
    spelt = ([_value_in(cell, name) for cell in cells] for name, cells in columns)
    return [str(name).lstrip("?$") for name, _ in columns], list(
        map(list, zip(*spelt, strict=True))
    )
