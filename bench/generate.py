"""Generate the data of one benchmark workload.

Writes DIR/data.nt and the same facts as one tab-separated integer file per
predicate, DIR/PREDICATE.tsv, in which the integer 7 stands for the IRI
<http://example.org/n7>. The output depends only on the name, scale and seed:
all randomness comes from random.Random.random(), whose sequence Python keeps
stable across versions.
"""

from __future__ import annotations

import argparse
import itertools
import math
import os
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

BASE = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
RDF_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
RDFS_LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"

Pair = tuple[int, int]


class Dataset:
    """The random source, node allocator and output files of one run."""

    def __init__(self, folder: Path, triples: TextIO, scale: float, seed: int) -> None:
        self.random = random.Random(seed).random
        self.triples = triples
        self._folder = folder
        self._scale = scale
        self._next_node = 0

    def size(self, base: int, exponent: float = 1.0) -> int:
        """Scale a size. Use exponent 0.5 where work is quadratic in it."""
        return max(4, round(base * self._scale**exponent))

    def nodes(self, count: int) -> list[int]:
        """Allocate fresh nodes: the lowest first, the rest in random order.

        Shuffling keeps a node's number from revealing its place in the graph.
        """
        first = self._next_node
        self._next_node += count
        rest = range(first + 1, first + count)
        return [first, *sorted(rest, key=lambda _: self.random())]

    def below(self, limit: int) -> int:
        return int(limit * self.random())

    def uniform(self, nodes: Sequence[int]) -> int:
        return nodes[int(len(nodes) * self.random())]

    def skewed(self, nodes: Sequence[int]) -> int:
        """Favour early nodes, giving power-law degrees with exponent 2.5."""
        x = self.random()
        return nodes[int(len(nodes) * x * x * x)]

    def edges(self, predicate: str, pairs: Iterable[Pair]) -> None:
        """Write a predicate whose objects are nodes."""
        self._write(predicate, pairs, f"<{BASE}n%d>")

    def values(self, predicate: str, pairs: Iterable[Pair]) -> None:
        """Write a predicate whose objects are non-negative integer literals."""
        self._write(predicate, pairs, f'"%d"^^<{XSD}integer>')

    def node_triples(self, name: str, rows: Iterable[tuple[int, int, int]]) -> None:
        """Write triples whose predicates are nodes, as one three-column file."""
        line = f"<{BASE}n%d> <{BASE}n%d> <{BASE}n%d> .\n"
        with self._table(name) as table:
            for row in sorted(set(rows)):
                table.write(f"{row[0]}\t{row[1]}\t{row[2]}\n")
                self.triples.write(line % row)

    def _write(self, predicate: str, pairs: Iterable[Pair], term: str) -> None:
        line = f"<{BASE}n%d> <{BASE}{predicate}> {term} .\n"
        with self._table(predicate) as table:
            for key in sorted({s << 32 | o for s, o in pairs}):
                pair = (key >> 32, key & 0xFFFFFFFF)
                table.write(f"{pair[0]}\t{pair[1]}\n")
                self.triples.write(line % pair)

    def _table(self, name: str) -> TextIO:
        return (self._folder / f"{name}.tsv").open("w", encoding="ascii", newline="\n")


def fan_out(
    sources: Iterable[int],
    degree: int,
    pick: Callable[[Sequence[int]], int],
    targets: Sequence[int],
) -> Iterator[Pair]:
    """Link every source to `degree` picked targets (repeats collapse)."""
    return ((source, pick(targets)) for source in sources for _ in range(degree))


def layered_dag(d: Dataset, depth: int, width: int, second: float) -> Iterator[Pair]:
    """Give each node a parent one layer up, and two with probability `second`."""
    nodes = d.nodes(depth * width)
    for start in range(width, len(nodes), width):
        above = nodes[start - width : start]
        for child in nodes[start : start + width]:
            yield child, d.uniform(above)
            if d.random() < second:
                yield child, d.uniform(above)


def power_law(d: Dataset, node_count: int, edge_count: int) -> Iterator[Pair]:
    """A Chung-Lu graph without loops whose hubs are hubs in both directions."""
    nodes = d.nodes(node_count)
    pairs = ((d.skewed(nodes), d.skewed(nodes)) for _ in range(edge_count))
    return ((a, b) for a, b in pairs if a != b)


def tc_dense(d: Dataset) -> None:
    nodes = d.nodes(d.size(2_000, 0.5))
    # A few pure sources and sinks keep the answer from being the square of n.
    sources = [node for node in nodes if d.random() < 0.95]
    targets = [node for node in nodes if d.random() < 0.95]
    d.edges("edge", fan_out(sources, 25, d.uniform, targets))


def tc_deep(d: Dataset) -> None:
    d.edges("edge", layered_dag(d, 60, d.size(4_000), 0.02))


def tc_ladder(d: Dataset) -> None:
    length = d.size(2_500, 0.5)
    nodes = d.nodes(2 * length)
    left, right = nodes[:length], nodes[length:]
    rails = [*itertools.pairwise(left), *itertools.pairwise(right)]
    rungs = [
        (a, b) if d.random() < 0.5 else (b, a)
        for a, b in zip(left, right, strict=False)
        if d.random() < 0.5
    ]
    d.edges("edge", rails + rungs)


def tc_tree(d: Dataset) -> None:
    nodes = d.nodes(d.size(500_000))
    d.edges("edge", ((nodes[at], nodes[d.below(at)]) for at in range(1, len(nodes))))


def tc_grid(d: Dataset) -> None:
    side = d.size(80, 0.25)
    nodes = d.nodes(side * side)
    across = ((nodes[at - 1], nodes[at]) for at in range(len(nodes)) if at % side)
    d.edges("edge", [*across, *zip(nodes, nodes[side:], strict=False)])


def tc_chain(d: Dataset) -> None:
    d.edges("edge", itertools.pairwise(d.nodes(d.size(4_000, 0.5))))


def tc_islands(d: Dataset) -> None:
    nodes = d.nodes(d.size(8_000) * 30)
    islands = (nodes[start : start + 30] for start in range(0, len(nodes), 30))
    d.edges("edge", (pair for each in islands for pair in fan_out(each, 2, d.uniform, each)))


def reach(d: Dataset) -> None:
    d.edges("edge", power_law(d, d.size(2_000_000), d.size(8_000_000)))


def same_generation(d: Dataset) -> None:
    d.edges("parent", layered_dag(d, 16, d.size(1_000, 0.5), 0.8))


def andersen(d: Dataset) -> None:
    """A program of independent modules, each a random set of pointer statements."""
    module_size = 200
    variables = d.nodes(d.size(200) * module_size)
    modules = [
        variables[start : start + module_size] for start in range(0, len(variables), module_size)
    ]

    def statements(per_module: int) -> list[Pair]:
        return [
            (d.uniform(module), d.uniform(module)) for module in modules for _ in range(per_module)
        ]

    d.edges("addressOf", statements(100))
    d.edges("assign", statements(160))
    d.edges("load", statements(50))
    d.edges("store", statements(50))


def same_operator(d: Dataset) -> None:
    """Services link a region's cities and belong to a tree of operators."""
    connections: list[tuple[int, int, int]] = []
    part_of: list[Pair] = []
    region_size = 400
    cities = d.nodes(d.size(6) * region_size)
    for start in range(0, len(cities), region_size):
        region = cities[start : start + region_size + region_size // 4]
        owners = d.nodes(1)
        for width in (2, 6, 18, 150):  # companies, divisions, brands, services
            units = d.nodes(width)
            part_of += fan_out(units, 1, d.uniform, owners)
            owners = units
        for service in owners:
            stops = [d.uniform(region) for _ in range(21)]
            connections += ((a, service, b) for a, b in itertools.pairwise(stops))
    d.node_triples("connection", connections)
    d.edges("partOf", part_of)


def social_path(d: Dataset) -> None:
    cities = d.nodes(d.size(2_500))
    people = d.nodes(d.size(100_000))
    posts = d.nodes(d.size(100_000))
    d.edges("livesIn", ((p, cities[i % len(cities)]) for i, p in enumerate(people)))
    d.edges("follows", fan_out(people, 6, d.skewed, people))
    d.edges("knows", fan_out(people, 3, d.uniform, people))
    d.edges("likes", fan_out(people, 3, d.skewed, posts))


def triangles(d: Dataset) -> None:
    pairs = power_law(d, d.size(100_000), d.size(1_500_000))
    d.edges("edge", ((min(pair), max(pair)) for pair in pairs))


def four_cycles(d: Dataset) -> None:
    d.edges("edge", power_law(d, d.size(40_000), d.size(200_000)))


def snowflake(d: Dataset) -> None:
    countries, cities = d.nodes(25), d.nodes(1_000)
    tags, segments = d.nodes(200), d.nodes(20)
    customers, products = d.nodes(d.size(100_000)), d.nodes(d.size(50_000))
    sales = d.nodes(d.size(1_000_000))
    d.edges("country", fan_out(cities, 1, d.skewed, countries))
    d.edges("city", fan_out(customers, 1, d.skewed, cities))
    d.edges("segment", fan_out(customers, 4, d.uniform, segments))
    d.edges("tag", fan_out(products, 8, d.skewed, tags))
    d.values("price", ((product, 1 + d.below(1_000)) for product in products))
    d.edges("buyer", fan_out(sales, 1, d.skewed, customers))
    d.edges("product", fan_out(sales, 1, d.uniform, products))
    d.values("quantity", ((sale, 1 + d.below(10)) for sale in sales))


def linear_chain(d: Dataset) -> None:
    users = d.nodes(d.size(50_000))
    products, reviews = d.nodes(d.size(25_000)), d.nodes(d.size(250_000))
    d.edges("follows", fan_out(users, 20, d.skewed, users))
    d.edges("friendOf", fan_out(users, 20, d.uniform, users))
    d.edges("likes", fan_out(users, 5, d.skewed, products))
    d.edges("hasReview", ((d.uniform(products), review) for review in reviews))
    d.edges("reviewer", fan_out(reviews, 1, d.uniform, users))
    d.values("rating", ((product, 1 + d.below(5)) for product in products))


WORDNET_FILES = {"n": "data.noun", "v": "data.verb", "a": "data.adj", "r": "data.adv"}
WORDNET_POINTERS = {
    "@": "hypernym",
    "@i": "hypernym",
    "#m": "memberOf",
    "#p": "partOf",
    "&": "similarTo",
}


def wordnet(d: Dataset) -> None:
    """WordNet 3.0 (Debian's wordnet-base, or $WNSEARCHDIR); ignores scale and seed."""
    folder = Path(os.environ.get("WNSEARCHDIR", "/usr/share/wordnet"))
    synsets: dict[tuple[str, str], list[str]] = {}
    for part, name in WORDNET_FILES.items():
        if not (folder / name).is_file():
            raise SystemExit(f"{folder / name} is missing: install wordnet-base")
        for line in (folder / name).read_text(encoding="utf-8").splitlines():
            if not line.startswith(" "):  # the licence text is indented
                fields = line.partition("|")[0].split()
                synsets[part, fields[0]] = fields

    number = {key: index for index, key in enumerate(synsets)}
    links: dict[str, list[Pair]] = defaultdict(list)
    for node, fields in enumerate(synsets.values()):
        words_end = 4 + 2 * int(fields[3], 16)
        for word in dict.fromkeys(fields[4:words_end:2]):
            label = word.replace("_", " ")
            d.triples.write(f'<{BASE}n{node}> {RDFS_LABEL} "{label}"@en .\n')
        for index in range(int(fields[words_end])):
            start = words_end + 1 + 4 * index
            symbol, offset, part = fields[start : start + 3]
            if symbol in WORDNET_POINTERS:
                target = number["a" if part == "s" else part, offset]
                links[WORDNET_POINTERS[symbol]].append((node, target))
    for predicate, pairs in links.items():
        d.edges(predicate, pairs)
    d.values("lexFile", enumerate(int(fields[1]) for fields in synsets.values()))


def load(d: Dataset) -> None:
    """An encyclopaedia-like dump, ten triples an entity; writes data.nt only."""
    syllables = [c + v for c in "bcdfghklmnprstvz" for v in ("a", "e", "i", "o", "ur")]
    words = [
        "".join(syllables[d.below(len(syllables))] for _ in range(2 + d.below(3)))
        for _ in range(50_000)
    ]
    word_ids = range(len(words))
    entities = range(d.size(500_000))
    languages = ("en", "en", "de", "fr", "pt-br")
    oddities = ("", "", "", "", "", " Zürich", " 東京", ' \\"sic\\"', "\\n", " caf\\u00E9")
    ontology = f"{BASE}ontology/"

    def text(length: int) -> str:
        return " ".join([words[d.skewed(word_ids)] for _ in range(length)])

    def entity(index: int) -> str:
        name = f"{words[index % len(words)].title()}_{words[index % 9_973]}"
        return f"<{BASE}resource/{name}_{index}>"

    for index in entities:
        subject = entity(index)
        language = languages[d.below(len(languages))]
        abstract = text(4 + d.below(20)) + oddities[d.below(len(oddities))]
        date = f"{1900 + d.below(125)}-{1 + d.below(12):02}-{1 + d.below(28):02}"
        latitude = f"{d.below(180) - 90}.{d.below(1_000):03}{1 + d.below(9)}"
        facts = (
            f"{RDF_TYPE} <{ontology}Class{d.skewed(range(300))}>",
            f'{RDFS_LABEL} "{text(2).title()}"@{language}',
            f'<{ontology}abstract> "{abstract}"@{language}',
            f'<{ontology}created> "{date}"^^<{XSD}date>',
            f'<{ontology}pageLength> "{d.below(200_000)}"^^<{XSD}integer>',
            f'<{ontology}latitude> "{latitude}"^^<{XSD}decimal>',
            f"<{ontology}wikiPageLink> {entity(d.skewed(entities))}",
            f"<{ontology}seeAlso> {entity(d.uniform(entities))}",
            f"<{ontology}relation{d.skewed(range(200))}> {entity(d.skewed(entities))}",
            f"<{ontology}source> _:b{index // 4}",
        )
        d.triples.write("".join([f"{subject} {fact} .\n" for fact in facts]))


WORKLOADS: dict[str, Callable[[Dataset], None]] = {
    "tc-dense": tc_dense,
    "tc-deep": tc_deep,
    "tc-ladder": tc_ladder,
    "tc-tree": tc_tree,
    "tc-grid": tc_grid,
    "tc-chain": tc_chain,
    "tc-islands": tc_islands,
    "reach": reach,
    "same-generation": same_generation,
    "andersen": andersen,
    "same-operator": same_operator,
    "social-path": social_path,
    "triangles": triangles,
    "four-cycles": four_cycles,
    "snowflake": snowflake,
    "linear-chain": linear_chain,
    "wordnet-closure": wordnet,
    "wordnet-same-generation": wordnet,
    "load": load,
}


def generate(name: str, folder: Path, scale: float = 1.0, seed: int = 1) -> None:
    """Write the data of workload `name` into `folder`, creating it if need be."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "data.nt").open("w", encoding="utf-8", newline="\n") as triples:
        WORKLOADS[name](Dataset(folder, triples, scale, seed))


def main() -> None:
    parser = argparse.ArgumentParser(description="Generate a benchmark workload.")
    parser.add_argument("name", choices=WORKLOADS)
    parser.add_argument("--scale", type=float, default=1.0, help="default: 1")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    arguments = parser.parse_args()
    if not 0 < arguments.scale < math.inf:
        parser.error("--scale must be a positive number")
    generate(arguments.name, arguments.out, arguments.scale, arguments.seed)


if __name__ == "__main__":
    main()
