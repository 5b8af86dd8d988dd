"""Time small queries in the REPL, and follow its memory over many. See docs/repl.md."""

from __future__ import annotations

import argparse
import ctypes
import itertools
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"
PREDICATES = 8
TRIPLES_PER_NODE = 2 * PREDICATES
TIMED_QUERIES = 300


class Repl:
    """On a pipe. Each query has one row, so its answer is two lines."""

    def __init__(self, trivium: Path, data: Path) -> None:
        command = [str(trivium), "repl", "-d", str(data)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.seconds_for("SELECT (1 AS ?loaded) {}")

    def seconds_for(self, query: str) -> float:
        assert self.process.stdin and self.process.stdout
        start = time.perf_counter()
        self.process.stdin.write(f"{query};\n".encode())
        self.process.stdin.flush()
        self.process.stdout.readline()
        self.process.stdout.readline()
        return time.perf_counter() - start

    def cpu_seconds(self) -> float:
        clock = ctypes.c_int()
        ctypes.CDLL(None).clock_getcpuclockid(self.process.pid, ctypes.byref(clock))
        return time.clock_gettime(clock.value)

    def resident_mib(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGESIZE") / 2**20


def write_graph(path: Path, nodes: int, chance: random.Random) -> None:
    with path.open("w") as file:
        file.write("@prefix : <http://example.org/> .\n")
        for node, edge in itertools.product(range(nodes), range(TRIPLES_PER_NODE)):
            file.write(f":n{node} :p{edge % PREDICATES} :n{chance.randrange(nodes)} .\n")


def shapes(chance: random.Random) -> Iterator[str]:
    """Walks of one to four steps, each from another template. `%s` stands for a constant."""
    steps = [
        "{a} %s {b} .",
        "{b} %s {a} .",
        "{a} %s|%s {b} .",
        "{a} %s? {b} .",
        "{a} %s {b} FILTER({b} != {a})",
        "{a} %s {b} FILTER(isIRI({b}))",
        "{a} %s {b} OPTIONAL {{ {b} %s {b}x }}",
        "{a} %s {b} FILTER NOT EXISTS {{ {b} %s {a} }}",
    ]
    results = ["COUNT({})", "COUNT(DISTINCT {})", "MIN({})", "MAX(STR({}))"]
    walks = [walk for length in range(1, 5) for walk in itertools.product(steps, repeat=length)]
    templates = list(itertools.product(walks, results))
    chance.shuffle(templates)
    for walk, result in templates:
        nodes = ["START", *(f"?v{place}" for place in range(len(walk)))]
        pattern = " ".join(step.format(a=nodes[i], b=nodes[i + 1]) for i, step in enumerate(walk))
        yield f"SELECT ({result.format(nodes[-1])} AS ?answer) {{ {pattern} }}"


def with_constants(shape: str, nodes: int, chance: random.Random) -> str:
    predicates = chance.sample(range(PREDICATES), shape.count("%s"))
    query = shape % tuple(f":p{predicate}" for predicate in predicates)
    return query.replace("START", f":n{chance.randrange(nodes)}")


def print_times(name: str, repl: Repl, queries: list[str]) -> None:
    elapsed, cpu = [], []
    for query in queries:
        before = repl.cpu_seconds()
        elapsed.append(1000 * repl.seconds_for(query))
        cpu.append(1000 * (repl.cpu_seconds() - before))
    medians = f"{statistics.median(elapsed):.1f} ms elapsed, {statistics.median(cpu):.1f} ms of CPU"
    print(f"{name}: a median of {medians}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trivium", type=Path, default=BUILD / "bin" / "trivium")
    parser.add_argument("--triples", type=int, default=1_000_000)
    parser.add_argument("--queries", type=int, default=10_000, help="for the memory")
    arguments = parser.parse_args()
    chance = random.Random(1)
    nodes = arguments.triples // TRIPLES_PER_NODE
    with tempfile.TemporaryDirectory() as folder:
        write_graph(Path(folder) / "graph.ttl", nodes, chance)
        repl = Repl(arguments.trivium, Path(folder) / "graph.ttl")

    fresh = itertools.cycle(shapes(chance))
    timed = list(itertools.islice(fresh, TIMED_QUERIES))
    print_times("a new shape", repl, [with_constants(shape, nodes, chance) for shape in timed])
    again = timed[-TIMED_QUERIES // 10 :] * 10
    print_times("other constants", repl, [with_constants(shape, nodes, chance) for shape in again])

    for count in range(1, arguments.queries + 1):
        repl.seconds_for(with_constants(next(fresh), nodes, chance))
        if count % max(arguments.queries // 10, 1) == 0:
            print(f"after {count} more shapes: {repl.resident_mib():.1f} MiB", flush=True)
    repl.process.communicate()


if __name__ == "__main__":
    main()
