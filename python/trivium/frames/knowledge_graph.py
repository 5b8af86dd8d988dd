from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .. import _requests
from ..errors import UsageError
from ..terms import IRI, XSD, Literal
from .dataset.expandable_dataset import ExpandableDataset
from .dataset.grouped_dataset import GroupedDataset
from .query import operators as ops
from .query.names import Constant, Operand, column_name, operand_of
from .utils.constants import AggregationFunction

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_TYPE = IRI(_RDF + "type")
_DCTERMS = "http://purl.org/dc/terms/"
_USUAL_PREFIXES = {
    "rdf": _RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": XSD,
    "foaf": "http://xmlns.com/foaf/0.1/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": _DCTERMS,
    "xtypes": "http://purl.org/xtypes/",
}
_KNOWN_GRAPHS = {
    "dbpedia": (
        "http://dbpedia.org",
        {
            "dbpp": "http://dbpedia.org/property/",
            "dbpr": "http://dbpedia.org/resource/",
            "dbpo": "http://dbpedia.org/ontology/",
        },
    ),
    "dblp": (
        "http://dblp.l3s.de",
        {
            "swrc": "http://swrc.ontoware.org/ontology#",
            "dcterm": _DCTERMS,
            "dblprc": "http://dblp.l3s.de/d2r/resource/conferences/",
        },
    ),
}
# With their colon, these clash with no column of the caller's.
_INSTANCE, _VALUE = ":instance", ":value"


def _iri_of(text: object, what: str) -> IRI:
    return IRI(_requests.text(text, what).strip().removeprefix("<").removesuffix(">"))


class KnowledgeGraph:
    """Where frames start. They read the merge of its graph URIs, or else the default graph."""

    def __init__(
        self,
        graph_name: str | None = None,
        graph_uri: str | None = None,
        prefixes: Mapping[str, str] | None = None,
    ) -> None:
        self.graphs: ops.Graphs = ()
        self.prefixes = dict(_USUAL_PREFIXES)
        self.add_graph(graph_name, graph_uri, prefixes)

    def add_graph(
        self,
        graph_name: str | None = None,
        graph_uri: str | None = None,
        prefixes: Mapping[str, str] | None = None,
    ) -> None:
        """The names `dbpedia` and `dblp` bring their URI and their prefixes."""
        name = _requests.optional_text(graph_name, "graph_name") or ""
        known_uri, known_prefixes = _KNOWN_GRAPHS.get(name.lower(), (None, {}))
        given = {
            prefix.strip().removesuffix(":"): _iri_of(iri, f"the prefix {prefix!r}").value
            for prefix, iri in _requests.mapping(prefixes, "prefixes").items()
        }
        if uri := graph_uri or known_uri:
            self.graphs = tuple(dict.fromkeys([*self.graphs, _iri_of(uri, "graph_uri")]))
        self.prefixes |= known_prefixes | given

    def pattern(self, subject: Operand, predicate: Operand, object: Operand) -> ops.Pattern:
        if isinstance(predicate, Literal):
            raise UsageError(f"the predicate {predicate} is neither an IRI nor a column")
        return ops.Pattern((subject, predicate, object), self.graphs)

    def _operand(self, value: object) -> Operand:
        return operand_of(value, self.prefixes)

    def _constant(self, value: object) -> Constant:
        term = self._operand(value)
        if isinstance(term, str):
            raise UsageError(f"{value!r} is not an IRI; write prefix:name or <iri>")
        return term

    def _expanded(self, operator: ops.Operator, *triple: Operand) -> ops.Expand:
        pattern = self.pattern(*triple)
        return ops.Expand(operator, pattern, False, pattern.columns)

    def _frame(self, operator: ops.Operator, name: str = "dataset") -> ExpandableDataset:
        if not operator.columns:
            raise UsageError("a frame needs a column, and all three terms are constants")
        return ExpandableDataset(self, operator, name)

    def _frequencies(
        self, rows: ops.Operator, key: str, counted: str, frequency: str, name: str
    ) -> GroupedDataset:
        if column_name(frequency) == key:
            raise UsageError(f"two columns would be called {key!r}")
        count = ops.Aggregate(AggregationFunction.COUNT, counted, column_name(frequency), True)
        return GroupedDataset(self, ops.Group(rows, (key,), (count,)), name)

    def seed(self, s: object, p: object, o: object) -> ExpandableDataset:
        """The matches of one triple pattern. A string without a colon is a column."""
        return self._frame(self.pattern(self._operand(s), self._operand(p), self._operand(o)))

    def entities(
        self, class_name: str, new_dataset_name: str = "dataset", entities_col_name: str = "entity"
    ) -> ExpandableDataset:
        pattern = self.pattern(column_name(entities_col_name), _TYPE, self._operand(class_name))
        return self._frame(pattern, new_dataset_name)

    def feature_domain_range(
        self,
        feature: str,
        domain_col_name: str = "domain",
        range_col_name: str = "range",
        new_dataset_name: str = "dataset",
    ) -> ExpandableDataset:
        ends = column_name(domain_col_name), column_name(range_col_name)
        return self._frame(self.pattern(ends[0], self._operand(feature), ends[1]), new_dataset_name)

    def entities_and_features(
        self,
        class_name: str,
        features: Iterable[Sequence[Any]],
        new_dataset_name: str = "dataset",
        entities_col_name: str = "entity",
    ) -> ExpandableDataset:
        entities = self.entities(class_name, new_dataset_name, entities_col_name)
        required = [each if isinstance(each, str) else each[:2] for each in features]
        return entities.expand(entities_col_name, required)

    def features(
        self,
        class_name: str,
        new_dataset_name: str = "dataset",
        features_col_name: str = "feature_uri",
    ) -> ExpandableDataset:
        entities = self.entities(class_name, new_dataset_name)
        return entities.expand("entity", [(column_name(features_col_name), "feature_value")])

    def classes_and_freq(
        self,
        new_dataset_name: str = "dataset",
        classes_col_name: str = "class",
        frequency_col_name: str = "frequency",
    ) -> GroupedDataset:
        key = column_name(classes_col_name)
        rows = self.pattern(_INSTANCE, _TYPE, key)
        return self._frequencies(rows, key, _INSTANCE, frequency_col_name, new_dataset_name)

    def features_and_freq(
        self,
        class_name: str,
        new_dataset_name: str = "dataset",
        features_col_name: str = "feature",
        frequency_col_name: str = "frequency",
    ) -> GroupedDataset:
        """Each predicate of the class's instances, and its number of distinct values."""
        key = column_name(features_col_name)
        instances = self.pattern(_INSTANCE, _TYPE, self._operand(class_name))
        rows = self._expanded(instances, _INSTANCE, key, _VALUE)
        return self._frequencies(rows, key, _VALUE, frequency_col_name, new_dataset_name)

    def num_entities(
        self,
        class_name: str,
        new_dataset_name: str = "dataset",
        num_entities_col_name: str = "num_entities",
    ) -> ExpandableDataset:
        return self.entities(class_name, new_dataset_name).count("entity", num_entities_col_name)

    def describe_entity(
        self,
        entity: str,
        new_dataset_name: str = "dataset",
        class_col_name: str = "class",
        feature_col_name: str = "feature",
    ) -> ExpandableDataset:
        instance = ops.Values("instance", (self._constant(entity),))
        typed = self._expanded(instance, "instance", _TYPE, column_name(class_col_name))
        described = self._expanded(
            typed, "instance", column_name(feature_col_name), "feature_value"
        )
        return self._frame(described, new_dataset_name)

    def dataset_with_entity(
        self, entity: str | IRI | Iterable[str | IRI], new_dataset_name: str = "dataset"
    ) -> ExpandableDataset:
        listed = [entity] if isinstance(entity, str | IRI) else entity
        return self._frame(
            ops.Values("entity", tuple(map(self._constant, listed))), new_dataset_name
        )
