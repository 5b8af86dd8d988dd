"""Spark in local mode: a long chain, loading, and compiled searches beside SQL rounds."""

from __future__ import annotations

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import suite

from trivium.spark import Graph, session


def chain(graph: Graph, folder: Path, rounds: int = 200) -> None:
    data = folder / "chain.nt"
    data.write_text("".join(f"<e:{i}> <e:p> <e:{i + 1}> .\n" for i in range(rounds)))
    assert graph.load(data).query("SELECT ?x { <e:0> <e:p>+ ?x }").count() == rounds
    seconds = graph.statistics["round_seconds"]
    quarters = [seconds[start : start + rounds // 4] for start in range(0, rounds, rounds // 4)]
    means = ", ".join(f"{statistics.mean(each):.2f}" for each in quarters)
    print(f"chain: {len(seconds)} rounds; seconds a round, by quarter: {means}", flush=True)


def load(graph: Graph, folder: Path, name: str = "snowflake") -> None:
    data = suite.data_of(name) / "data.nt"
    start = time.monotonic()
    graph.load(data).save(folder / "saved")
    seconds = time.monotonic() - start
    with data.open("rb") as file:
        triples = sum(1 for _ in file)
    size = sum(file.stat().st_size for file in folder.glob("saved/**/*.parquet"))
    print(
        f"load: {triples} triples in {seconds:.1f} s, {size / triples:.1f} bytes each", flush=True
    )


def closure(graph: Graph, name: str) -> None:
    graph.load(suite.data_of(name) / "data.nt")
    query = suite.queries_of(name) / "query.rq"
    answers, seconds = [], []
    for ship_rows in (None, 0):
        start = time.monotonic()
        answers.append(graph.query(query, ship_rows=ship_rows).collect()[0][0].split('"')[1])
        seconds.append(time.monotonic() - start)
    assert answers[0] == answers[1], answers
    print(
        f"{name}: {answers[0]} pairs; compiled {seconds[0]:.1f} s, "
        f"{len(graph.statistics['round_seconds'])} SQL rounds {seconds[1]:.1f} s, "
        f"ratio {seconds[1] / seconds[0]:.1f}",
        flush=True,
    )


def listed(graph: Graph, _: Path) -> None:
    graph.load(suite.data_of("tc-deep") / "data.nt")
    start = time.monotonic()
    pairs = graph.query("SELECT * { ?x <http://example.org/edge>+ ?y }").count()
    print(
        f"listed: {pairs} pairs of tc-deep stored in {time.monotonic() - start:.1f} s", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    others: dict[str, Callable[[Graph, Path], None]] = {
        "chain": chain,
        "load": load,
        "listed": listed,
    }
    parser.add_argument("parts", nargs="*", default=[*others, "tc-dense", "tc-deep"])
    parts = parser.parse_args().parts
    with session.started("local[2]", {}, None) as spark:
        for part in parts:
            with Graph(spark) as graph, tempfile.TemporaryDirectory() as folder:
                if part in others:
                    others[part](graph, Path(folder))
                else:
                    closure(graph, part)


if __name__ == "__main__":
    main()
