"""Python's tables and graphs as N-Quads, so that they come in through the one reader."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ._times import is_not_a_time
from .errors import DataError, UsageError
from .terms import IRI, BlankNode, Literal, Term, term_of

_LOOKS_LIKE_IRI = re.compile(r'([a-z][a-z0-9+.-]*://|urn:|mailto:)[^\x00-\x20<>"{}|^`\\]+')
_POSITIONS = ("subject", "predicate", "object", "graph")


def _is_a(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _is_missing(cell: Any) -> bool:
    if type(cell) is str:
        return False
    pandas = sys.modules.get("pandas")
    return cell is None or bool(pandas and cell is pandas.NA) or is_not_a_time(cell)


def _unwrapped(cell: Any) -> Any:
    """Such as `numpy.str_` is as plain as a string. The terms of rdflib are strings too."""
    if type(cell) is str or not isinstance(cell, str) or _is_a(cell, "rdflib.term", "Node"):
        return cell
    return str.__str__(cell)


def _rows_of_frame(frame: Any) -> Iterator[Sequence[Any]]:
    names = next(
        (
            [name for name in spelling if name in frame.columns]
            for spelling in ("spog", _POSITIONS)
            if set(spelling[:3]) <= set(frame.columns)
        ),
        None,
    )
    chosen = frame if names is None else frame[names]
    if chosen.shape[1] not in (3, 4):
        raise UsageError(
            f"a frame of triples has three columns, or four with a graph, not {chosen.shape[1]}; "
            "among more, call them s, p and o"
        )
    columns = (chosen.iloc[:, at] for at in range(chosen.shape[1]))
    return zip(*(c.astype(object).where(c.notna(), None).tolist() for c in columns), strict=True)


def _rows_of(data: Any) -> Iterable[Sequence[Any]]:
    if _is_a(data, "pandas", "DataFrame"):
        return _rows_of_frame(data)
    if _is_a(data, "pyarrow", "Table"):
        return _rows_of_frame(data.to_pandas())
    if _is_a(data, "rdflib", "ConjunctiveGraph"):
        default = data.default_graph if _is_a(data, "rdflib", "Dataset") else data.default_context
        quads = ((*t, getattr(g, "identifier", g)) for *t, g in data.quads((None, None, None)))
        return ((*t, None if g == default.identifier else g) for *t, g in quads)
    if not isinstance(data, Iterable) or isinstance(data, bytes | bytearray | dict):
        raise TypeError(
            f"cannot load {type(data).__name__}; give paths, a data frame, a graph or triples"
        )
    return data


class _Speller:
    def __init__(self, strings: str, subjects: set[str]) -> None:
        self._strings = strings
        self._subjects = subjects
        self._labels: dict[str, str] = {}
        self._known: list[dict[str, str]] = [{} for _ in _POSITIONS]

    def spell(self, cell: Any, position: int) -> str:
        if type(cell) is not str:
            return self._spell(term_of(cell), position)
        known = self._known[position]
        if cell not in known:
            known[cell] = self._spell(self._read(cell, position), position)
        return known[cell]

    def _read(self, text: str, position: int) -> Term:
        is_node = position != 2 or self._strings == "iri"
        if not is_node and self._strings == "auto":
            is_node = bool(
                text in self._subjects
                or _LOOKS_LIKE_IRI.fullmatch(text)
                or re.fullmatch(r"_:\w+", text)
            )
        if not is_node:
            return Literal(text)
        return BlankNode(text[2:]) if text.startswith("_:") else IRI(text)

    def _spell(self, term: Term, position: int) -> str:
        if (isinstance(term, Literal) and position != 2) or (
            isinstance(term, BlankNode) and position == 1
        ):
            raise UsageError(f"it cannot be {term}")
        if isinstance(term, BlankNode):
            return self._labels.setdefault(term.value, f"_:b{len(self._labels)}")
        return str(term)


def n_quads_of(data: Any, strings: str) -> str:
    if strings not in ("auto", "iri", "literal"):
        raise UsageError(f"strings cannot be {strings!r}; use auto, iri or literal")
    rows = []
    for number, row in enumerate(_rows_of(data)):
        is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes)
        rows.append(tuple(map(_unwrapped, row)) if is_row else ())
        if len(rows[-1]) not in (3, 4):
            raise DataError(f"row {number} is neither a triple nor a quad: {row!r:.80}")
    speller = _Speller(strings, {row[0] for row in rows if type(row[0]) is str})
    lines = []
    for number, row in enumerate(rows):
        has_graph = len(row) == 4 and not _is_missing(row[3])
        has_graph = has_graph and not _is_a(row[3], "pyoxigraph", "DefaultGraph")
        words = []
        for position, cell in enumerate(row[: 4 if has_graph else 3]):
            try:
                if _is_missing(cell):
                    raise UsageError("it is missing")
                words.append(speller.spell(cell, position))
            except (UsageError, TypeError) as error:
                raise DataError(f"the {_POSITIONS[position]} of row {number}: {error}") from None
        lines.append(" ".join(words) + " .\n")
    return "".join(lines)
