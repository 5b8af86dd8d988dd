"""Load on `trivium serve` from 32 clients, beside Oxigraph's server. Checks each answer."""

from __future__ import annotations

import argparse
import contextlib
import json
import random
import re
import selectors
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

TRIVIUM = Path(__file__).resolve().parent.parent / "build/bin/trivium"
NODES = 100_000
CLIENTS = 32
HOSTILE = {
    "endless": "SELECT (SUM(STRLEN(CONCAT(STR(?a), STR(?c)))) AS ?n) { ?a <e:p> ?b . ?c <e:p> ?d }",
    "too large in memory": "SELECT * { ?a <e:p> ?b . ?c <e:p> ?d } ORDER BY ?a",
    "too long": "ASK {}" + " " * (2 << 20),
}
SHAPES = [
    "SELECT ?x {{ <e:{}> <e:p> ?x }}",
    "SELECT ?x {{ <e:{}> <e:p>/<e:p> ?x }}",
    "SELECT DISTINCT ?x {{ <e:{}> <e:p> ?y . ?y <e:p>? ?x }}",
]
HEAD = (
    "POST /sparql HTTP/1.1\r\nHost: localhost\r\nAccept: application/sparql-results+json\r\n"
    "Content-Type: application/sparql-query\r\n"
)
LENGTH = re.compile(rb"\n[Cc]ontent-[Ll]ength: (\d+)")
# The name of a hostile query, or the shape and the node of a small one.
Question = str | tuple[int, int]


def successors(node: int) -> list[int]:
    return sorted({(node * factor + 1) % NODES for factor in (3, 7, 11, 13, 17)})


def is_right(shape: int, node: int, body: bytes) -> bool:
    near = successors(node)
    far = [each for via in near for each in successors(via)]
    found = [int(row["x"]["value"][2:]) for row in json.loads(body)["results"]["bindings"]]
    return sorted(found) == sorted([near, far, list({*near, *far})][shape])


def body_in(response: bytes) -> bytes | None:
    """None until the response is whole."""
    head, gap, rest = response.partition(b"\r\n\r\n")
    if not gap:
        return None
    if length := LENGTH.search(head):
        return rest if len(rest) == int(length[1]) else None
    if not rest.endswith(b"0\r\n\r\n"):
        return None
    body = b""
    while rest:
        size, _, rest = rest.partition(b"\r\n")
        body, rest = body + rest[: int(size, 16)], rest[int(size, 16) + 2 :]
    return body


@dataclass
class Record:
    seconds: list[float] = field(default_factory=list)
    answers: list[tuple[Question, int, bytes]] = field(default_factory=list)
    mebibytes: list[int] = field(default_factory=list)

    def outcomes(self) -> Counter[str]:
        def outcome(question: Question, status: int, body: bytes) -> str:
            if isinstance(question, str):
                return f"{question}: {status}"
            if status != 200:
                return f"small: {status}"
            return "small: right" if is_right(*question, body) else "small: WRONG"

        return Counter(outcome(*answer) for answer in self.answers)


class Client:
    """Does the least that it can, as it shares the cores with the server. Checking comes later."""

    def __init__(self, port: int, ready: selectors.BaseSelector, seed: int, hostile: float) -> None:
        self.port, self.ready, self.rng, self.hostile = port, ready, random.Random(seed), hostile
        self.connect()

    def connect(self) -> None:
        self.socket = socket.create_connection(("127.0.0.1", self.port))
        self.ready.register(self.socket, selectors.EVENT_READ, self)

    def close(self) -> None:
        self.ready.unregister(self.socket)
        self.socket.close()

    def ask(self) -> None:
        self.question: Question
        if self.rng.random() < self.hostile:
            self.question = name = self.rng.choice(list(HOSTILE))
            query = HOSTILE[name]
        else:
            self.question = shape, node = divmod(
                int(self.rng.random() * len(SHAPES) * NODES), NODES
            )
            query = SHAPES[shape].format(node)
        self.received, self.start = b"", time.monotonic()
        self.socket.sendall(f"{HEAD}Content-Length: {len(query)}\r\n\r\n{query}".encode())

    def receive(self, record: Record) -> bool:
        """Returns whether the answer is whole."""
        if not (piece := self.socket.recv(1 << 16)):
            sys.exit("the server has closed a connection without an answer")
        self.received += piece
        if (body := body_in(self.received)) is None:
            return False
        status = int(self.received[9:12])
        record.answers.append((self.question, status, body))
        if status == 200:
            record.seconds.append(time.monotonic() - self.start)
        elif b"connection: close" in self.received.lower():
            self.close()
            self.connect()
        return True


def load(port: int, pid: int, seconds: float, hostile: float) -> Record:
    record, start = Record(), time.monotonic()
    with selectors.DefaultSelector() as ready:
        for seed in range(CLIENTS):
            Client(port, ready, seed, hostile).ask()
        while ready.get_map():
            elapsed = time.monotonic() - start
            if len(record.mebibytes) < 10 * min(elapsed, seconds):
                status = Path(f"/proc/{pid}/status").read_text()
                record.mebibytes.append(int(status.split("RssAnon:")[1].split()[0]) >> 10)
            for key, _ in ready.select(0.1):
                if key.data.receive(record):
                    (key.data.ask if elapsed < seconds else key.data.close)()
    return record


@contextlib.contextmanager
def started(command: list[str]) -> Iterator[tuple[int, int]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = [word.replace("PORT", str(port)) for word in command]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        try:
            time.sleep(2)
            yield port, process.pid
            if process.poll() is not None:
                sys.exit(f"{command[0]} has ended")
        finally:
            process.terminate()


def report(name: str, command: list[str], seconds: float, hostile: float) -> bool:
    with started(command) as (port, pid):
        record = load(port, pid, seconds, hostile)
    outcomes = record.outcomes()
    cuts = statistics.quantiles(record.seconds, n=100)
    size = len(record.mebibytes) // 4
    quarters = [record.mebibytes[i * size : (i + 1) * size] for i in range(4)]
    print(
        f"{name}: {len(record.seconds) / seconds:.0f} small queries a second, median "
        f"{cuts[49] * 1000:.1f} ms, 99th percentile {cuts[98] * 1000:.1f} ms\n"
        f"  MiB by quarter: {', '.join(f'{min(each)}-{max(each)}' for each in quarters)}\n"
        f"  {dict(sorted(outcomes.items()))}",
        flush=True,
    )
    return "small: WRONG" not in outcomes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of the mixed load")
    seconds = parser.parse_args().seconds
    oxigraph = shutil.which("oxigraph", path=Path(sys.executable).parent) or "oxigraph"
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data.nt")
        data.write_text(
            "".join(f"<e:{a}> <e:p> <e:{b}> .\n" for a in range(NODES) for b in successors(a))
        )
        subprocess.run([TRIVIUM, "load", f"{folder}/ours", data], check=True)
        for words in (["load", "-f", str(data)], ["optimize"]):
            subprocess.run(
                [oxigraph, *words, "-l", f"{folder}/theirs"], check=True, capture_output=True
            )
        ours = [str(TRIVIUM), "serve", "--store", f"{folder}/ours", "--port", "PORT"]
        ours += ["--timeout", "2", "--memory-limit", "400M"]
        theirs = [oxigraph, "serve-read-only", "-l", f"{folder}/theirs", "--bind", "127.0.0.1:PORT"]
        results = [
            report("Trivium", ours, seconds / 4, 0),
            report("Oxigraph", theirs, seconds / 4, 0),
            report("Trivium, mixed", ours, seconds, 0.005),
        ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
