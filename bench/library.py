"""The Python package: rows on their way to pandas, and frames beside the same query in SPARQL."""

from __future__ import annotations

import argparse
import functools
import io
import random
import statistics
import time
from collections.abc import Callable

import pandas
import pyoxigraph
import sample_graphs
from suite import print_head, print_row
from workload import QUERIES

import trivium
from trivium.frames import TriviumClient

Way = Callable[[], pandas.DataFrame]


def timed(way: Way) -> tuple[float, pandas.DataFrame]:
    start = time.perf_counter()
    frame = way()
    return time.perf_counter() - start, frame


def compare_transfer(rows: int) -> None:
    dice, nodes = random.Random(1), rows // 10
    text = "".join(
        f"<http://example.org/n{a}> <http://example.org/edge> <http://example.org/n{b}> .\n"
        for a in range(nodes)
        for b in dice.sample(range(nodes), 10)
    )
    query = "SELECT ?from ?to { ?from <http://example.org/edge> ?to }"
    database = trivium.open(text=text, format="nt")
    store = pyoxigraph.Store()
    store.bulk_load(text, pyoxigraph.RdfFormat.N_TRIPLES)

    def solutions() -> pyoxigraph.QuerySolutions:
        result = store.query(query)
        assert isinstance(result, pyoxigraph.QuerySolutions)
        return result

    ways: dict[str, Way] = {
        "Trivium, `to_pandas()`": lambda: database.query(query).to_pandas(),
        "pyoxigraph, by rows": lambda: pandas.DataFrame(
            [(row[0].value, row[1].value) for row in solutions()], columns=["from", "to"]
        ),
        "pyoxigraph, through CSV": lambda: pandas.read_csv(
            io.BytesIO(solutions().serialize(format=pyoxigraph.QueryResultsFormat.CSV) or b"")
        ),
    }
    print_head([f"{rows:,} rows", "s", "Ratio"])
    seconds, checksums = [], set()
    for name, way in ways.items():
        best, frame = min((timed(way) for _ in range(2)), key=lambda run: run[0])
        seconds.append(best)
        checksums.add(int(pandas.util.hash_pandas_object(frame, index=False).sum()))
        print_row([name, f"{best:.2f}", f"{best / seconds[0]:.1f}"])
    if len(checksums) != 1:
        raise SystemExit("The data frames differ.")


def compare_frames(scale: int, runs: int) -> None:
    database = sample_graphs.database(scale)
    client = TriviumClient(database)
    print_head(["Query", "Rows", "SPARQL ms", "Frame ms", "Ratio", "Naive ms"])
    ratios = []
    for name, (make, sparql) in QUERIES.items():
        frame = make()
        ways: list[Way] = [
            functools.partial(lambda text: database.query(text).to_pandas(), sparql),
            functools.partial(frame.execute, client),
            functools.partial(client.execute_query, frame.to_sparql(naive=True)),
        ]
        (rows,) = {len(way()) for way in ways}
        times: list[list[float]] = [[], [], []]
        for _ in range(runs):
            for at in random.sample(range(3), 3):
                times[at].append(1000 * timed(ways[at])[0])
        direct, framed, naive = map(statistics.median, times)
        # Neighbouring runs meet the machine in the same mood.
        ratios.append(statistics.median(b / a for a, b in zip(*times[:2], strict=True)))
        figures = (f"{direct:.1f}", f"{framed:.1f}", f"{ratios[-1]:.2f}", f"{naive:.1f}")
        print_row([name, f"{rows:,}", *figures])
    mean = statistics.geometric_mean(ratios)
    print(f"\n{len(database):,} triples; geometric mean {mean:.2f}, highest {max(ratios):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["transfer", "frames"])
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--scale", type=int, default=2000, help="of the frames' sample graphs")
    parser.add_argument("--runs", type=int, default=31)
    arguments = parser.parse_args()
    if "transfer" in arguments.parts:
        compare_transfer(arguments.rows)
    if "frames" in arguments.parts:
        compare_frames(arguments.scale, arguments.runs)


if __name__ == "__main__":
    main()
