"""Run WatDiv's Incremental Linear queries in each language, and on DuckDB.

IL-1 and IL-2 start at one node and write their rows. IL-3 starts everywhere and counts them, but in
TriAL-QL, whose result is the set of (start, first predicate, end) and which cannot count.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import watdiv_data
from engines import DuckDb, measure, query_seconds
from run import runs_of
from suite import BUILD, print_row

RUNS = 2
LENGTHS = (5, 6, 7, 8)
FAMILIES = {
    "IL-1": ("User0", "follows likes hasReview reviewer friendOf makesPurchase purchaseFor author"),
    "IL-2": ("Retailer0", "offers includes director friendOf friendOf likes editor makesPurchase"),
    "IL-3": (None, "offers includes hasReview reviewer friendOf likes author follows"),
}
PREDICATES = {link.predicate.split(":")[1]: link.predicate for link in watdiv_data.LINKS}
PROLOGUE = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in watdiv_data.PREFIXES.items())


@dataclass
class Chain:
    start: str | None
    steps: list[str]

    def sparql(self) -> str:
        nodes = [f"?v{i}" for i in range(len(self.steps) + 1)]
        nodes[0] = f"wsdbm:{self.start}" if self.start else nodes[0]
        patterns = [f"{nodes[i]} {PREDICATES[p]} {nodes[i + 1]}" for i, p in enumerate(self.steps)]
        return f"SELECT {'*' if self.start else '(COUNT(*) AS ?n)'} {{ {' . '.join(patterns)} }}"

    def rdfpath(self) -> str:
        path = "".join(f"/{PREDICATES[step]}" for step in self.steps)
        positions = ",".join(str(2 * i + 1) for i in range(len(self.steps) + 1))
        return (
            f"wsdbm:{self.start} :{path}.project({positions})"
            if self.start
            else f"* :{path}.count()"
        )

    def trial(self) -> str:
        start = f" AND s1 = 'wsdbm:{self.start}'" if self.start else ""
        first = (
            f"t0 = SELECT s1, p1, o1 FROM data FILTER p1 = '{PREDICATES[self.steps[0]]}'{start};"
        )
        step = "t{} = SELECT s1, p1, o2 FROM t{} JOIN data ON o1=s2 FILTER p2 = '{}';"
        rest = (step.format(i + 1, i, PREDICATES[p]) for i, p in enumerate(self.steps[1:]))
        return first + "".join(rest)

    def sql(self) -> str:
        joins = [f"JOIN {p} t{i + 1} ON t{i + 1}.s = t{i}.o" for i, p in enumerate(self.steps[1:])]
        start = "WHERE t0.s = 0" if self.start else ""
        return f"SELECT count(*) FROM {self.steps[0]} t0 {' '.join(joins)} {start}"


def run_trivium(program: Path, data: Path, language: str, text: str) -> tuple[int, float, float]:
    """Return the rows, or their count if that is the result; the seconds; and the peak MiB."""
    counts = "count(" in text.lower()
    output = ["--format", "csv"] if counts else ["-o", "/dev/null"]
    flags = ["--lang", language, "-e", PROLOGUE + text, "--threads", "2", "--stats", *output]
    result, errors, _ = measure([program, "query", "-d", data / "data.nt", *flags])
    stats = json.loads(errors.splitlines()[-1])
    return (
        int(result.split()[1]) if counts else stats["rows"],
        query_seconds(stats),
        stats["peak_mib"],
    )


def best_run(program: Path, data: Path, language: str, text: str) -> tuple[int, float, float]:
    return min(run_trivium(program, data, language, text) for _ in range(RUNS))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="names or their starts, such as IL-3 or IL-1-5")
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--trivium", type=Path, default=BUILD / "bin" / "trivium")
    arguments = parser.parse_args()
    data = BUILD / "bench" / f"watdiv-{arguments.scale:g}-1"
    if not (data / "complete").exists():
        watdiv_data.generate(data, arguments.scale, 1)
        (data / "complete").touch()

    headers = ["Rows", "SPARQL ms", "RDFPath ms", "TriAL-QL ms", "DuckDB ms", "Ratio", "Peak MiB"]
    print_row(["Query", *headers])
    print_row(["---", *["--:"] * len(headers)])
    agree = True
    for family, (start, steps) in FAMILIES.items():
        for length in LENGTHS:
            name, chain = f"{family}-{length}", Chain(start, steps.split()[:length])
            if not name.startswith(tuple(arguments.only) or ""):
                continue
            texts = {"sparql": chain.sparql(), "rdfpath": chain.rdfpath(), "trial": chain.trial()}
            runs = [best_run(arguments.trivium, data, *each) for each in texts.items()]
            rows, seconds, peaks = zip(*runs, strict=True)
            with tempfile.TemporaryDirectory() as folder:
                (Path(folder) / "query.sql").write_text(chain.sql())
                peers = runs_of(DuckDb(), Path(folder), data, 2, RUNS)
            peer = min(peers, key=lambda run: run.seconds)
            # RDFPath's cycle rule drops rows only where a predicate comes twice.
            repeats = len(set(chain.steps)) < length
            agree &= peer.answer[0] == rows[0] and (
                rows[1] == rows[0] or (repeats and rows[1] < rows[0])
            )
            times = [f"{1000 * each:.0f}" for each in (*seconds, peer.seconds)]
            ratio = peer.seconds / max(seconds[:2])
            print_row([name, f"{rows[0]:,}", *times, f"{ratio:.1f}", f"{max(peaks):.0f}"])
    print("\nAll counts agree." if agree else "\nSome counts differ.")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
