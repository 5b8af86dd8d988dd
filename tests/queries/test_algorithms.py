"""The procedures of examples/algorithms agree with plain Python.

TRIVIUM_GRAPHS names a folder of N-Triples files to try too, each by its most frequent predicate.
"""

import os
import random
import re
from collections import Counter
from pathlib import Path

import algorithm_model as model
import pytest
from program import Program

ALGORITHMS = Path(__file__).resolve().parents[2] / "examples" / "algorithms"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
FOLDER = os.environ.get("TRIVIUM_GRAPHS")
Weights = dict[tuple[str, str], float]


def check_all(
    trivium: Program, data: Path, predicate: str, edges: model.Edges, weights: Weights
) -> None:
    source = max(sorted(Counter(u for u, _ in edges).items()), key=lambda item: item[1])[0]

    def run(name: str, *parameters: str) -> dict[str, str]:
        flags = [
            word for each in (f"edge=<{predicate}>", *parameters) for word in ("--param", each)
        ]
        query = ALGORITHMS / f"{name}.sparqal"
        lines = trivium.output("query", "-d", data, query, "--format", "csv", *flags).splitlines()
        rows = dict(line.rsplit(",", 1) for line in lines[1:])
        assert len(rows) == len(lines) - 1
        return rows

    def numbers(name: str, *parameters: str) -> dict[str, float]:
        return {node: float(value) for node, value in run(name, *parameters).items()}

    assert numbers("bfs", f"source=<{source}>") == model.bfs(edges, source)
    distances = numbers("sssp", f"source=<{source}>", "weight=<e:weight>")
    assert distances == model.sssp(edges, source, weights)
    assert run("wcc") == model.wcc(edges)
    assert run("cdlp") == model.cdlp(edges)
    assert numbers("lcc") == pytest.approx(model.lcc(edges), rel=1e-9)
    assert numbers("pagerank") == pytest.approx(model.pagerank(edges), rel=1e-9)


@pytest.mark.parametrize(
    ("nodes", "count"), [(1, 1), (8, 12), (40, 300), (300, 280), (4000, 20000)]
)
def test_seeded_graphs(trivium: Program, tmp_path: Path, nodes: int, count: int) -> None:
    rng = random.Random(nodes)
    edges = {(f"e:n{rng.randrange(nodes)}", f"e:n{rng.randrange(nodes)}") for _ in range(count)}
    weights = {edge: rng.randrange(20) / 4 for edge in sorted(edges) if rng.random() < 0.7}
    lines = [f"<{u}> <e:link> <{v}> . <{v}> <e:other> <e:n0> ." for u, v in sorted(edges)]
    lines += [
        f"[] <{RDF}subject> <{u}> ; <{RDF}predicate> <e:link> ; <{RDF}object> <{v}> ;"
        f" <e:weight> {weight:g} ."
        for (u, v), weight in weights.items()
    ]
    (tmp_path / "graph.ttl").write_text("\n".join(lines))
    check_all(trivium, tmp_path / "graph.ttl", "e:link", edges, weights)


if FOLDER:

    @pytest.mark.parametrize("data", sorted(Path(FOLDER).glob("*.nt")), ids=lambda path: path.stem)
    def test_given_graphs(trivium: Program, data: Path) -> None:
        triples = re.findall(r"^<(\S*)> <(\S*)> <(\S*)>", data.read_text("utf-8"), re.MULTILINE)
        predicate = Counter(p for _, p, _ in triples).most_common(1)[0][0]
        check_all(trivium, data, predicate, {(s, o) for s, p, o in triples if p == predicate}, {})
