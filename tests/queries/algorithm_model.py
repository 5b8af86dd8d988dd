"""The six graph algorithms of examples/algorithms, in plain Python. Nodes are IRIs."""

import heapq
from collections import Counter, defaultdict

Edges = set[tuple[str, str]]
PASSES = 10


def nodes_of(edges: Edges) -> set[str]:
    return {node for edge in edges for node in edge}


def neighbours_of(edges: Edges) -> dict[str, list[str]]:
    """One that is linked both ways is listed twice."""
    neighbours = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    return neighbours


def sssp(edges: Edges, source: str, weights: dict[tuple[str, str], float]) -> dict[str, float]:
    successors = defaultdict(list)
    for u, v in edges:
        successors[u].append(v)
    distances: dict[str, float] = {}
    queue = [(0.0, source)]
    while queue:
        distance, u = heapq.heappop(queue)
        if u not in distances:
            distances[u] = distance
            for v in successors[u]:
                heapq.heappush(queue, (distance + weights.get((u, v), 1), v))
    return distances


def bfs(edges: Edges, source: str) -> dict[str, float]:
    return sssp(edges, source, {})


def wcc(edges: Edges) -> dict[str, str]:
    neighbours = neighbours_of(edges)
    components: dict[str, str] = {}
    for least in sorted(nodes_of(edges)):
        stack = [least]
        while stack:
            node = stack.pop()
            if node not in components:
                components[node] = least
                stack += neighbours[node]
    return components


def cdlp(edges: Edges) -> dict[str, str]:
    neighbours = neighbours_of(edges)
    labels = {node: node for node in neighbours}
    for _ in range(PASSES):
        votes = {node: Counter(labels[u] for u in near) for node, near in neighbours.items()}
        labels = {
            node: min((-count, label) for label, count in counts.items())[1]
            for node, counts in votes.items()
        }
    return labels


def lcc(edges: Edges) -> dict[str, float]:
    coefficients = {}
    for node, listed in neighbours_of(edges).items():
        near = set(listed) - {node}
        links = sum((u, w) in edges for u in near for w in near if u != w)
        coefficients[node] = links / (len(near) * (len(near) - 1)) if links else 0
    return coefficients


def pagerank(edges: Edges) -> dict[str, float]:
    nodes = nodes_of(edges)
    degrees = Counter(u for u, _ in edges)
    ranks = dict.fromkeys(nodes, 1 / len(nodes))
    for _ in range(PASSES):
        passed = dict.fromkeys(nodes, 0.0)
        for u, v in edges:
            passed[v] += 0.85 * ranks[u] / degrees[u]
        rest = 1 - sum(passed.values())
        ranks = {node: passed[node] + rest / len(nodes) for node in nodes}
    return ranks
