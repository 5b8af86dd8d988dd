"""Time what plan/cost/costs.h estimates, in its unit: one row through one loop over an index."""

from __future__ import annotations

import json
import random
from pathlib import Path

from engines import Trivium, measure
from suite import BUILD, PROGRAM, print_head, print_row

ROWS, FEW, RUNS = 2_000_000, 1_000, 7
# Each filter keeps the loop from being replaced by the size of a range.
COUNT = "SELECT (COUNT(*) AS ?n) {{ {} FILTER(!sameTerm(?a, ?z)) }}"


def data_folder() -> Path:
    """Each node has a link to one of a few nodes, and one to any node."""
    folder = BUILD / "bench" / "costs"
    if not (folder / "data.nt").exists():
        folder.mkdir(parents=True, exist_ok=True)
        rng = random.Random(1)
        links = [(a, "near", rng.randrange(FEW)) for a in range(ROWS)]
        links += [(a, "far", rng.randrange(ROWS)) for a in range(ROWS)]
        (folder / "data.nt").write_text(
            "".join(f"<x:{a}> <x:{p}> <x:{z}> .\n" for a, p, z in links)
        )
    return folder


def least(figure: str, query: str, *flags: str) -> float:
    store = Trivium(PROGRAM).store_of(data_folder())
    command = [
        str(PROGRAM),
        "query",
        "--store",
        str(store),
        "--prefix",
        ":=x:",
        "-e",
        query,
        "--stats",
    ]
    runs = (measure([*command, "--threads", "1", *flags])[1] for _ in range(RUNS))
    return min(float(json.loads(errors.splitlines()[-1])[figure]) for errors in runs)


def per_row(query: str) -> float:
    return least("run_s", query, "--jit", "optimized", "--reduce", "off") / ROWS


def main() -> None:
    row = per_row(COUNT.format("?a :near ?z"))
    # OPTIONAL keeps the order of the two loops.
    near = per_row(COUNT.format("?a :near ?b OPTIONAL { ?b :far ?z }"))
    far = per_row(COUNT.format("?a :far ?b OPTIONAL { ?b :near ?z }"))
    grouped = per_row(
        "SELECT (MAX(?n) AS ?m) { SELECT (COUNT(*) AS ?n) "
        "{ ?a :near ?z FILTER(!sameTerm(?a, ?z)) } GROUP BY ?z }"
    )
    stored = per_row(
        COUNT.format(
            f"VALUES ?z {{ :1 :2 }} OPTIONAL {{ SELECT * {{ ?a :far ?z }} LIMIT {2 * ROWS} }}"
        )
    )

    def compiling(pattern: str, *flags: str) -> float:
        return least("compile_s", COUNT.format(f"{pattern} :1 :near ?a ."), *flags)

    one = "?a :near ?b . ?b :far ?z ."
    code = compiling(one + "?z :far ?c .", "--reduce", "off") - compiling(one, "--reduce", "off")
    union = "SELECT * { { :1 :near ?a . ?a :far ?z } %s }"
    pipeline = least("compile_s", union % "UNION { :2 :far ?a . ?a :near ?z }") - least(
        "compile_s", union % ""
    )

    print(f"One row takes {row * 1e9:.2f} ns.\n")
    print_head(["Entry", "Units"])
    for name, seconds in {
        "lookup": near - row,
        "cacheMiss": far - near,
        "group": grouped - row,
        "store": stored - row,
        "moreCode": code,
        "morePipelines": pipeline,
    }.items():
        print_row([name, f"{seconds / row:.2g}"])


if __name__ == "__main__":
    main()
