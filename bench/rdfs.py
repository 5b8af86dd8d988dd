"""Time saturation, reformulation and updates on LUBM-shaped data. See docs/rdfs.md."""

from __future__ import annotations

import argparse
import json
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path

import universities
from engines import measure
from load import print_median, timed
from suite import BUILD, PROGRAM, print_head, print_row

RUNS = 5
UPDATES = 21
PATTERNS = {
    "a class with no subclass": "?x a :GraduateStudent",
    "a general class": "?x a :Person",
    "a superproperty": "?x :memberOf ?y",
    "one node's triples": "d:d0f0 ?p ?o",
    "two `?x a ?class` of six": (
        "?x a ?kind . ?y a ?rank . ?x :advisor ?y . ?y :teacherOf ?course . "
        "?x :takesCourse ?course . ?y :worksFor ?department"
    ),
}


def run_query(trivium: Path, store: Path, query: str, setting: str) -> tuple[str, dict[str, float]]:
    """Return the answer, and the median of each figure of `--stats`."""
    command: list[str | Path] = [trivium, "query", "--store", store, "-e", query]
    runs = [
        measure([*command, "--entail", setting, "--stats", "--format", "csv"]) for _ in range(RUNS)
    ]
    figures = [json.loads(errors) for _, errors, _ in runs]
    medians = {name: statistics.median(each[name] for each in figures) for name in figures[0]}
    return runs[0][0].split()[-1], medians


def info(trivium: Path, store: Path) -> dict[str, str]:
    lines = measure([trivium, "info", store])[0].splitlines()
    return {line[:21].strip(): line[22:] for line in lines}


def time_saturation(trivium: Path, stated: Path, saturated: Path) -> None:
    before, after = info(trivium, stated), info(trivium, saturated)
    triples = int(before["triples"])
    print(f"{triples:,} triples entail {int(after['entailed triples']):,} more")
    print(f"The store grows from {int(before['bytes']):,} to {int(after['bytes']):,} bytes")
    figures = run_query(trivium, stated, "ASK {}", "rdfs-saturate")[1]
    print(
        f"Saturating, with compiling the rules and indexing: {figures['run_s']:.2f} s, "
        f"{triples / figures['run_s'] / 1e6:.1f} million input triples/s, "
        f"{figures['peak_mib']:.0f} MiB at the peak",
        flush=True,
    )


def time_queries(trivium: Path, stated: Path, saturated: Path) -> None:
    print_head(["ms", "Rows", "Ref. compile", "Ref. run", "Sat. compile", "Sat. run"])
    for name, pattern in PATTERNS.items():
        query = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
        rows, rewritten = run_query(trivium, stated, query, "rdfs-reformulate")
        same_rows, stored = run_query(trivium, saturated, query, "rdfs")
        if rows != same_rows:
            raise SystemExit(f"{name}: {rows} rows when reformulated, and {same_rows} if saturated")
        cells = [name, rows]
        for each in (rewritten, stored):
            compiling = each["parse_s"] + each["plan_s"] + each["compile_s"]
            cells += [f"{1000 * compiling:.1f}", f"{1000 * each['run_s']:.1f}"]
        print_row(cells)


def time_updates(trivium: Path, stated: Path, saturated: Path) -> None:
    def time_all(name: str, store: Path, updates: Sequence[str]) -> None:
        print_median(name, [[trivium, "update", store, "-e", update] for update in updates])

    triples = [f"d:new{run} :headOf d:d{run}" for run in range(UPDATES)]
    for name, store in ("plain", stated), ("saturated", saturated):
        for verb in "INSERT", "DELETE":
            updates = [f"{verb} DATA {{ {triple} }}" for triple in triples]
            time_all(f"{verb} of an instance triple, {name} store", store, updates)
    for kind in "Department", "Person":
        updates = [f"INSERT DATA {{ :{kind} rdfs:subClassOf :New{run} }}" for run in range(3)]
        time_all(f"A new superclass of :{kind}", saturated, updates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triples", type=int, default=10_000_000)
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    arguments = parser.parse_args()
    trivium = arguments.trivium
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        data, stated, saturated = (Path(scratch) / name for name in ("data.ttl", "plain", "rdfs"))
        universities.write(data, arguments.triples)
        for store, flags in (stated, []), (saturated, ["--entail", "rdfs"]):
            seconds, _ = timed([trivium, "load", store, data, *flags])
            print(f"{' '.join(['load', *flags])}: {seconds:.1f} s, once", flush=True)
        for part in time_saturation, time_queries, time_updates:
            part(trivium, stated, saturated)


if __name__ == "__main__":
    main()
