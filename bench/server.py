"""Load on `trivium serve` from 32 clients, beside Oxigraph's server. Checks each answer."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import json
import random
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


def successors(node: int) -> list[int]:
    return sorted({(node * factor + 1) % NODES for factor in (3, 7, 11, 13, 17)})


def small_query(rng: random.Random) -> tuple[str, list[int]]:
    node = rng.randrange(NODES)
    near = successors(node)
    far = [each for via in near for each in successors(via)]
    return rng.choice(
        [
            (f"SELECT ?x {{ <e:{node}> <e:p> ?x }}", near),
            (f"SELECT ?x {{ <e:{node}> <e:p>/<e:p> ?x }}", far),
            (f"SELECT DISTINCT ?x {{ <e:{node}> <e:p> ?y . ?y <e:p>? ?x }}", list({*near, *far})),
        ]
    )


@dataclass
class Record:
    seconds: list[float] = field(default_factory=list)
    outcomes: Counter[str] = field(default_factory=Counter)
    mebibytes: list[int] = field(default_factory=list)


class Client:
    """Costs less than a library's, as it shares the cores with the server."""

    def __init__(self, port: int) -> None:
        self.port = port
        self.streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def ask(self, query: str) -> tuple[int, bytes]:
        self.streams = self.streams or await asyncio.open_connection("127.0.0.1", self.port)
        reader, writer = self.streams
        head = (
            "POST /sparql HTTP/1.1\r\nHost: localhost\r\n"
            "Accept: application/sparql-results+json\r\nContent-Type: application/sparql-query\r\n"
        )
        writer.write(f"{head}Content-Length: {len(query)}\r\n\r\n{query}".encode())
        first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().lower().split("\r\n")
        headers = dict(line.split(": ", 1) for line in lines if line)
        body = await reader.readexactly(int(headers.get("content-length", 0)))
        while "transfer-encoding" in headers:
            size = int(await reader.readline(), 16)
            body += (await reader.readexactly(size + 2))[:-2]
            if size == 0:
                break
        if headers.get("connection") == "close":
            self.close()
        return int(first.split()[1]), body

    def close(self) -> None:
        if self.streams:
            self.streams[1].close()
        self.streams = None


async def drive(port: int, seed: int, end: float, hostile: float, record: Record) -> None:
    rng, client = random.Random(seed), Client(port)
    while time.monotonic() < end:
        if rng.random() < hostile:
            name = rng.choice(list(HOSTILE))
            status, _ = await client.ask(HOSTILE[name])
            record.outcomes[f"{name}: {status}"] += 1
            continue
        query, expected = small_query(rng)
        start = time.monotonic()
        status, body = await client.ask(query)
        if status != 200:
            record.outcomes[f"small: {status}"] += 1
            continue
        record.seconds.append(time.monotonic() - start)
        found = [int(row["x"]["value"][2:]) for row in json.loads(body)["results"]["bindings"]]
        record.outcomes[
            "small: right" if sorted(found) == sorted(expected) else "small: WRONG"
        ] += 1
    client.close()


async def load(port: int, pid: int, seconds: float, hostile: float) -> Record:
    record, end = Record(), time.monotonic() + seconds
    clients = asyncio.gather(*(drive(port, seed, end, hostile, record) for seed in range(CLIENTS)))
    while time.monotonic() < end:
        await asyncio.sleep(0.1)
        status = Path(f"/proc/{pid}/status").read_text()
        record.mebibytes.append(int(status.split("RssAnon:")[1].split()[0]) >> 10)
    await clients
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
        record = asyncio.run(load(port, pid, seconds, hostile))
    cuts = statistics.quantiles(record.seconds, n=100)
    size = len(record.mebibytes) // 4
    quarters = [record.mebibytes[i * size : (i + 1) * size] for i in range(4)]
    print(
        f"{name}: {len(record.seconds) / seconds:.0f} small queries a second, median "
        f"{cuts[49] * 1000:.0f} ms, 99th percentile {cuts[98] * 1000:.0f} ms\n"
        f"  MiB by quarter: {', '.join(f'{min(each)}-{max(each)}' for each in quarters)}\n"
        f"  {dict(sorted(record.outcomes.items()))}",
        flush=True,
    )
    return "small: WRONG" not in record.outcomes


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
