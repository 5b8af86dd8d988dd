"""Questions about a closure of millions of pairs, whose work must be in step with the graph."""

import json
import random

import networkx
import pytest

NODES = 20_000
CHAIN = 20_000


@pytest.fixture(scope="module")
def graph():
    rng = random.Random(1)
    edges = [(node, rng.randrange(NODES)) for node in range(NODES) for _ in range(rng.randrange(4))]
    return networkx.DiGraph([*edges, (5, 5)])


@pytest.fixture(scope="module")
def store(trivium, graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unlisted")
    lines = ["@prefix : <x:> ."]
    lines += [f":{a} :link :{b} ." for a, b in graph.edges]
    lines += [f":{node} :rank {node} ; :club :club{node % 3} ." for node in graph]
    lines += [f":c{node} :next :c{node + 1} ." for node in range(CHAIN)]
    lines += [f":c{CHAIN - 10} :flag true . :c{CHAIN - 20} :flag true ."]
    (folder / "data.ttl").write_text("\n".join(lines))
    trivium.output("load", folder / "store", folder / "data.ttl")
    return folder / "store"


def cyclic(graph):
    parts = networkx.strongly_connected_components(graph)
    return [part for part in parts if len(part) > 1 or graph.has_edge(*[min(part)] * 2)]


def clubs(graph):
    return [[node for node in graph if node % 3 == club] for club in range(3)]


def on_cycles(graph):
    return sum(map(len, cyclic(graph)))


def least_reached(graph):
    """Summed over all nodes, each of which reaches itself."""
    parts = networkx.condensation(graph)
    least = {}
    for part in reversed(list(networkx.topological_sort(parts))):
        least[part] = min([*parts.nodes[part]["members"], *(least[p] for p in parts[part])])
    return sum(least[part] * len(parts.nodes[part]["members"]) for part in parts)


def summed(inner):
    return f"SELECT (SUM(?m) AS ?n) {{ SELECT ({inner[0]} AS ?m) {{ {inner[1]} }} GROUP BY ?a }}"


def counted(pattern, what="*"):
    return f"SELECT (COUNT({what}) AS ?n) {{ {pattern} }}"


def rules(*bodies):
    steps = " UNION ".join(f"{{ {each} }}" for each in bodies)
    return f"WITH RECURSIVE :g AS {{ CONSTRUCT {{ ?s ?p ?o }} WHERE {{ {steps} }} }} "


REACH = rules("?s :link ?o BIND(:r AS ?p)", "GRAPH :g { ?s ?p ?m } ?m :link ?o")
TRANSITIVE = rules(
    "?s ?p ?o",
    "VALUES ?p { :next } GRAPH :g { ?s ?p ?m . ?m ?p ?o }",
    "VALUES (?p ?q) { (:previous :next) (:next :previous) } GRAPH :g { ?o ?q ?s }",
)
DECLARED = rules(
    "?s ?p ?o",
    "VALUES (?s ?p ?o) { (:next :is :Transitive) (:previous :inverse :next) }",
    "GRAPH :g { ?p :is :Transitive . ?s ?p ?m . ?m ?p ?o }",
    "GRAPH :g { ?p :inverse ?q . ?o ?q ?s }",
)
ODD_AND_EVEN = rules(
    "?s :next ?o BIND(:odd AS ?p)",
    "GRAPH :g { ?s :odd ?m } ?m :next ?o BIND(:even AS ?p)",
    "GRAPH :g { ?s :even ?m } ?m :next ?o BIND(:odd AS ?p)",
)

QUERIES = [
    (counted("?c :link+ ?c"), on_cycles),
    (counted("?c :rank [] ; :link+ ?c"), on_cycles),
    (counted("?c :link+ ?d FILTER(?c = ?d)"), on_cycles),
    (counted("?c :link/:link* ?c", "DISTINCT ?c"), on_cycles),
    (counted("?c :rank [] FILTER NOT EXISTS { ?c :link+ ?c }"), lambda g: len(g) - on_cycles(g)),
    (counted("?c :next+ ?c"), lambda g: 0),
    (REACH + counted("GRAPH :g { ?c :r ?c }"), on_cycles),
    (counted("?a :link+ ?b . ?b :link+ ?a"), lambda g: sum(len(part) ** 2 for part in cyclic(g))),
    (
        REACH + counted("GRAPH :g { ?a :r ?b . ?b :r ?a }"),
        lambda g: sum(len(part) ** 2 for part in cyclic(g)),
    ),
    (
        counted("?a :link+ ?b ; ^:link+ ?b FILTER(?a != ?b)", "DISTINCT ?a"),
        lambda g: sum(len(part) for part in cyclic(g) if len(part) > 1),
    ),
    (
        summed(("MAX(?k)", "?a :link* ?b . ?b :link* ?a ; :rank ?k")),
        lambda g: sum(max(p) * len(p) for p in networkx.strongly_connected_components(g)),
    ),
    (
        summed(("MIN(?k)", "?a :rank [] ; (:link|^:link)* ?b . ?b :rank ?k")),
        lambda g: sum(min(p) * len(p) for p in networkx.weakly_connected_components(g)),
    ),
    (
        summed(("COUNT(DISTINCT ?b)", "?a :link+ ?b . ?b :link+ ?a FILTER(?a != ?b)")),
        lambda g: sum(len(part) * (len(part) - 1) for part in cyclic(g)),
    ),
    (
        summed(("COUNT(?b)", "?a :link* ?b . ?b :link* ?a ; :rank []")),
        lambda g: sum(len(p) ** 2 for p in networkx.strongly_connected_components(g)),
    ),
    (
        summed(("MIN(?k)", "?a (:club/^:club)+/:rank ?k")),
        lambda g: sum(min(club) * len(club) for club in clubs(g)),
    ),
    (counted("?c (:club/^:club)+ ?c"), len),
    (DECLARED + counted("GRAPH :g { :c50 :previous ?x }"), lambda g: 50),
    (summed(("MIN(?k)", "?a :link*/:rank ?k")), least_reached),
    (summed(("MIN(?k)", "?b :rank ?k ; ^:link* ?a")), least_reached),
    (summed(("MIN(?k)", "?a :rank [] OPTIONAL { ?a :link*/:rank ?k }")), least_reached),
    (counted("?a :next [] FILTER EXISTS { ?a :next+/:flag true }"), lambda g: CHAIN - 10),
    (TRANSITIVE + counted(f"GRAPH :g {{ :c{CHAIN - 50} :next ?x }}"), lambda g: 50),
    (TRANSITIVE + counted("GRAPH :g { :c50 :previous ?x }"), lambda g: 50),
    (TRANSITIVE + counted("?a :flag true GRAPH :g { ?a :next ?x }"), lambda g: 30),
    (TRANSITIVE + counted("?a :flag true OPTIONAL { GRAPH :g { ?x :previous ?a } }"), lambda g: 30),
    (TRANSITIVE + counted("GRAPH :g { :c0 :next ?x }"), lambda g: CHAIN),
    (ODD_AND_EVEN + counted(f"GRAPH :g {{ ?x :odd :c{CHAIN} }}"), lambda g: CHAIN // 2),
    (ODD_AND_EVEN + counted("GRAPH :g { :c0 :even ?x }"), lambda g: CHAIN // 2),
]


def rows_handled(item):
    if isinstance(item, list):
        return sum(map(rows_handled, item))
    if not isinstance(item, dict):
        return 0
    own = item.get("rows")
    return (own if isinstance(own, int) else 0) + rows_handled(list(item.values()))


@pytest.mark.parametrize(("query", "answer"), QUERIES, ids=range(len(QUERIES)))
def test_the_answer_takes_little_work(trivium, graph, store, query, answer):
    arguments = ("--store", store, "-e", query)
    assert trivium.output("query", *arguments, "--format", "csv").split() == [
        "n",
        f"{answer(graph)}",
    ]
    plan = json.loads(trivium.output("explain", *arguments, "--analyze", "--format", "json"))
    assert 0 < rows_handled(plan) < 200 * NODES
