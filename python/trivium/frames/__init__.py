"""Knowledge graphs as lazy data frames, with the interface of RDFFrames.

RDFFrames is by Aisha Mohamed, Ghadeer Abuoda, Abdurrahman Ghanem, Zoi Kaoudi and Ashraf Aboulnaga.
"""

from .client.http_client import HttpClient, HttpClientDataFormat
from .client.sparql_endpoint_client import SPARQLEndpointClient
from .client.trivium_client import TriviumClient
from .dataset.dataset import Dataset
from .dataset.expandable_dataset import ExpandableDataset
from .dataset.grouped_dataset import GroupedDataset
from .dataset.rdfpredicate import PredicateDirection, RDFPredicate
from .knowledge_graph import KnowledgeGraph
from .utils.constants import AggregationFunction, JoinType, ReturnFormat, SortingOrder

__all__ = [
    "AggregationFunction",
    "Dataset",
    "ExpandableDataset",
    "GroupedDataset",
    "HttpClient",
    "HttpClientDataFormat",
    "JoinType",
    "KnowledgeGraph",
    "PredicateDirection",
    "RDFPredicate",
    "ReturnFormat",
    "SPARQLEndpointClient",
    "SortingOrder",
    "TriviumClient",
]
