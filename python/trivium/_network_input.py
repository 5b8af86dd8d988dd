"""Graphs of NetworkX as Turtle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from . import _core, _requests, _tasks
from ._statements import Speller, is_missing
from .errors import DataError, UsageError
from .terms import IRI, BlankNode, Term, term_of

_REIFIES = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>"
_PREDICATE = "p"


class _Writer:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._speller = Speller("literal")
        self._names: dict[Any, str] = {}

    def name(self, node: Any) -> str:
        if node not in self._names:
            if isinstance(node, IRI | BlankNode):
                self._names[node] = self._speller.spell(node, 0)
            else:
                text = node.value if isinstance(node, Term) else str(node)
                self._names[node] = _core.node_named(_requests.text(text, "a name"), self._prefix)
        return self._names[node]

    def properties(self, attributes: Mapping[Any, Any], owner: object) -> list[str]:
        pairs = []
        for key, value in attributes.items():
            for each in value if isinstance(value, list | tuple | set) else [value]:
                try:
                    if not is_missing(each):
                        pairs.append(f"{self.name(key)} {self._speller.spell(term_of(each), 2)}")
                except (TypeError, UsageError) as error:
                    raise DataError(f"the attribute `{key}` of {owner!r}: {error}") from None
        return pairs

    def statements(self, graph: Any) -> Iterator[str]:
        named: dict[str, Any] = {}
        lone = 0
        for node, attributes in graph.nodes(data=True):
            if named.setdefault(self.name(node), node) is not node:
                raise DataError(f"the nodes {named[self.name(node)]!r} and {node!r} have one name")
            pairs = self.properties(attributes, node)
            lone += not pairs and graph.degree(node) == 0
            yield from (f"{self.name(node)} {pair} .\n" for pair in pairs)
        if lone:
            _tasks.warn(f"warning: {lone} nodes without an edge or an attribute are left out")
        for start, end, attributes in graph.edges(data=True):
            others = {key: value for key, value in attributes.items() if key != _PREDICATE}
            predicate = self.name(attributes.get(_PREDICATE, "edge"))
            pairs = self.properties(others, (start, end))
            both_ways = not graph.is_directed() and start != end
            for s, o in [(start, end), (end, start)] if both_ways else [(start, end)]:
                triple = f"{self.name(s)} {predicate} {self.name(o)}"
                yield f"{triple} .\n"
                if pairs:
                    yield f"[] {_REIFIES} <<( {triple} )>> ; {' ; '.join(pairs)} .\n"


def turtle_of(graph: Any, prefix: str, declares_prefix: bool) -> str:
    declaration = f"@prefix : {IRI(prefix)} .\n"
    return declaration * declares_prefix + "".join(_Writer(prefix).statements(graph))
