"""Runs queries on the network at one size, for their answers and the rows that they handle."""

from __future__ import annotations

import json
import math
import subprocess
from pathlib import Path
from typing import Any

from network import turtle

OUT_OF_MEMORY = 3


class Refused(Exception):
    """Trivium ended a query with an error."""


def rows_in(items: list[dict[str, Any]]) -> int:
    return sum(item.get("rows", 0) + rows_in(item.get("children", [])) for item in items)


class Network:
    def __init__(self, trivium: Path, nodes: int, folder: Path, flags: list[str], patience: float):
        self.trivium, self.nodes, self.patience = trivium, nodes, patience
        data, store = folder / f"{nodes}.ttl", folder / f"{nodes}.db"
        data.write_text("".join(turtle(nodes)))
        subprocess.run([trivium, "load", store, data, "--quiet"], check=True)
        # On one thread, the rows that a LIMIT lets pass are the same in every run.
        self.flags = ["--store", str(store), "--threads", "1", "--memory-limit", "1G", *flags]
        self.known_work: dict[str, float] = {}

    def output(self, query: str, *command: str) -> str | None:
        """Nothing if the query outlasts the patience or the memory."""
        try:
            result = subprocess.run(
                [self.trivium, *command, *self.flags, "-e", query],
                capture_output=True,
                text=True,
                timeout=self.patience,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return None
        if result.returncode not in (0, OUT_OF_MEMORY):
            raise Refused(f"status {result.returncode} for\n  {query}\n{result.stderr}")
        return result.stdout if result.returncode == 0 else None

    def work(self, query: str) -> float:
        """The rows of all operators together."""
        if query not in self.known_work:
            text = self.output(query, "explain", "--analyze", "--format", "json")
            work = math.inf if text is None else rows_in(json.loads(text).get("tree", []))
            self.known_work[query] = work
        return self.known_work[query]

    def answer(self, query: str) -> tuple[str, ...] | None:
        """Without order and headings. Whether there is a row reads the same for ASK and SELECT."""
        text = self.output(query, "query")
        if text is None:
            return None
        rows = (line for line in text.splitlines() if line not in ("", "false") and line[0] != "?")
        return tuple(sorted("true" if row.startswith('"true"') else row for row in rows))
