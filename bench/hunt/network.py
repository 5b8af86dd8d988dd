"""The graph that the hunt asks about. It has the same shape at every size."""

from __future__ import annotations

import random
from collections.abc import Iterator

NAMESPACE = "http://example.org/"
CHAIN, CLUBS, SIZES = 12, 8, 100
# From node to node: a sparse graph with one large component, a tree, short chains, and links that
# only a few nodes have.
LINKS = ("link", "parent", "next", "rare")
# Every size has the nodes below this number, so queries may name them.
NAMED_NODES = 100


def turtle(nodes: int) -> Iterator[str]:
    rng = random.Random(nodes)
    yield f"@prefix : <{NAMESPACE}> .\n"
    for node in range(nodes):
        facts = [f':code "K{node}"', f":size {rng.randrange(SIZES)}", f":club :c{node % CLUBS}"]
        facts += [f":link :n{rng.randrange(nodes)}" for _ in range(rng.choice((0, 1, 2, 3)))]
        if node > 0:
            facts.append(f":parent :n{(node - 1) // 4}")
        if (node + 1) % CHAIN != 0 and node + 1 < nodes:
            facts.append(f":next :n{node + 1}")
        if node < NAMED_NODES and node % 10 == 0:
            facts.append(f":rare :n{node * 7 % NAMED_NODES + 10}")
        yield f":n{node} {' ; '.join(facts)} .\n"
