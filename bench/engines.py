"""Runs one workload on one engine, in a process of its own."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from generate import BASE

# Soufflé's own executable interleaves loading with the query, so its program is embedded in this.
# It also writes the rows to be listed, as Soufflé has only their integers.
SOUFFLE_MAIN = r"""
#include <charconv>
#include <chrono>
#include <cstdio>
void list(souffle::Relation& rows, const std::string& base, const char* path) {
  std::FILE* file = std::fopen(path, "w");
  std::string text;
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      char digits[16];
      text.append(base).append(digits, std::to_chars(digits, std::end(digits), row[i]).ptr);
      text += i + 1 < row.size() ? ',' : '\n';
    }
    if (text.size() < 65536) continue;
    std::fwrite(text.data(), 1, text.size(), file);
    text.clear();
  }
  std::fwrite(text.data(), 1, text.size(), file);
  if (std::ferror(file) || std::fclose(file) != 0) _Exit(1);
}
int main(int count, char** arguments) {
  souffle::SouffleProgram* program = souffle::ProgramFactory::newInstance("query");
  program->setNumThreads(std::stoi(arguments[2]));
  program->loadAll(arguments[1]);
  const auto start = std::chrono::steady_clock::now();
  program->runAll("", "", false, false);
  if (count > 3) list(*program->getRelation(arguments[3]), arguments[4], arguments[5]);
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  for (const auto& row : *program->getRelation("answer")) {
    for (size_t i = 0; i < row.size(); ++i) std::cout << " " << row[i];
  }
  std::cout.flush();
  _Exit(0);
}
"""


@dataclass(frozen=True)
class Run:
    answer: tuple[int, ...]
    seconds: float
    peak_mib: float


class Engine(Protocol):
    name: str

    def version(self) -> str: ...

    def run(self, workload: Path, data: Path, threads: int) -> Run | None:
        """Return None if the workload has no query for this engine."""


def measure(command: Sequence[str | Path], file: Path | None = None) -> tuple[str, str, float]:
    """Return the output, unless that goes to `file`, the error output and the peak in MiB."""
    with (
        file.open("w") if file else tempfile.TemporaryFile("w+") as output,
        tempfile.TemporaryFile("w+") as errors,
    ):
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            sys.exit(f"{command[0]} failed with status {process.returncode}:\n{errors.read()}")
        return "" if file else output.read(), errors.read(), usage.ru_maxrss / 1024


def replaced(pattern: str, replacement: str, query: Path) -> str:
    text, count = re.subn(pattern, replacement, query.read_text())
    if count != 1:
        sys.exit(f"{query} does not just count rows, so they cannot be listed")
    return text


def run_peer(command: Sequence[str | Path]) -> Run:
    """Run a command that prints its seconds, and then its answer."""
    output, _, peak = measure(command)
    seconds, *answer = output.split()
    return Run(tuple(map(int, answer)), float(seconds), peak)


@dataclass
class Trivium:
    program: Path
    name: str = "Trivium"
    lists: bool = False
    """Each engine then writes the rows that the workload counts, to a file."""

    def version(self) -> str:
        return measure([self.program, "--version"])[0].split()[-1]

    def run(self, workload: Path, data: Path, threads: int) -> Run | None:
        query = next(path for path in sorted(workload.glob("query.*")) if is_ours(path))
        if not self.lists:
            return self.answer([query], data, threads)
        text = replaced(r"SELECT \(COUNT\(\*\) AS \?n\)", "SELECT *", query)
        with tempfile.TemporaryDirectory() as folder:
            return self.answer(["-e", text], data, threads, Path(folder, "rows.csv"))

    def answer(
        self, query: Sequence[str | Path], data: Path, threads: int, rows: Path | None = None
    ) -> Run:
        """Time the whole process, on a store. With `rows`, the answer is their number."""
        flags = ["--store", str(self.store_of(data)), "--stats", "--threads", str(threads)]
        start = time.perf_counter()
        output, errors, _ = measure(
            [self.program, "query", *query, *flags, "--format", "csv"], rows
        )
        seconds = time.perf_counter() - start
        stats = json.loads(errors.splitlines()[-1])
        answer = tuple(map(int, output.split()[1].split(","))) if output else (stats["rows"],)
        return Run(answer, seconds, max(stats["peak_mib"] - stats["mapped_mib"], 1))

    def store_of(self, data: Path) -> Path:
        store = data / "store"
        if not store.exists():
            measure([self.program, "load", store, data / "data.nt"])
        return store


def query_seconds(stats: dict[str, float]) -> float:
    """Of all that `--stats` reports, but for loading."""
    return sum(stats[part] for part in ("parse_s", "plan_s", "compile_s", "run_s"))


def is_ours(query: Path) -> bool:
    return query.suffix in (".rq", ".rdfpath", ".trial")


@dataclass
class DuckDb:
    name: str = "DuckDB"
    lists: bool = False

    def version(self) -> str:
        return measure([sys.executable, "-c", "import duckdb; print(duckdb.__version__)"])[
            0
        ].strip()

    def run(self, workload: Path, data: Path, threads: int) -> Run | None:
        query = workload / "query.sql"
        if not query.exists():
            return None
        text = query.read_text()
        script = Path(__file__).with_name("duckdb_query.py")
        with tempfile.TemporaryDirectory() as folder:
            if self.lists:
                terms = rf"SELECT '{BASE}n' || COLUMNS(*)\1"
                rows = replaced(r"SELECT count\(\*\)(\s+FROM)", terms, query).rstrip("; \n")
                text = f"COPY ({rows}) TO '{folder}/rows.csv' (FORMAT csv, USE_TMP_FILE false)"
            return run_peer([sys.executable, script, text, data, str(threads)])


@dataclass
class Souffle:
    program: Path
    cache: Path
    name: str = "Soufflé"
    lists: bool = False

    @staticmethod
    def on_path(cache: Path, lists: bool = False) -> Souffle | None:
        found = shutil.which("souffle")
        return Souffle(Path(found).resolve(), cache, lists=lists) if found else None

    def version(self) -> str:
        lines = measure([self.program, "--version"])[0].splitlines()
        return next(line for line in lines if line.startswith("Version:"))[8:].strip() or "unknown"

    def run(self, workload: Path, data: Path, threads: int) -> Run | None:
        query = workload / "query.dl"
        if not query.exists():
            return None
        text = query.read_text()
        counted = re.search(r"count : (\w+)\([_, ]*\)\.", text)
        # One executable serves for both, as only an output can be asked for its rows.
        executable = self.compiled(text + (f".output {counted[1]}\n" if counted else ""))
        if not self.lists:
            return run_peer([executable, data, str(threads)])
        if not counted:
            sys.exit(f"{query} does not just count rows, so they cannot be listed")
        with tempfile.TemporaryDirectory() as folder:
            listing = [counted[1], f"{BASE}n", f"{folder}/rows.csv"]
            return run_peer([executable, data, str(threads), *listing])

    def compiled(self, text: str) -> Path:
        key = text + SOUFFLE_MAIN + self.version()
        folder = self.cache / hashlib.sha256(key.encode()).hexdigest()[:16]
        executable, source = folder / "query", folder / "query.cpp"
        if not executable.exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "query.dl").write_text(text)
            # Without -j the generated code is serial, whatever it is told later.
            measure([self.program, "-j2", "-g", source, folder / "query.dl"])
            source.write_text(source.read_text() + SOUFFLE_MAIN)
            flags = ["-std=c++17", "-O3", "-march=native", "-fopenmp", "-D__EMBEDDED_SOUFFLE__"]
            headers = self.program.parent.parent / "include"
            measure(["g++", *flags, "-I", headers, source, "-o", executable])
        return executable
