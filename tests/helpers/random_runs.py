"""Runs a check on many seeds. TRIVIUM_SEEDS=FIRST-LAST picks other seeds than the usual ones."""

import os
import random
import shlex
from collections import Counter
from dataclasses import dataclass

import pytest

FAILURES_SHOWN = 5
THREADS = ["1", "2", "4", "7", "16"]


class TooLarge(Exception):
    """A naive evaluator gave up, so another query must be drawn."""


@dataclass
class Case:
    language: str
    query: str
    data: str
    flags: list

    def lines(self, trivium):
        result = trivium.run(
            *("query", "-d", "-", "--data-format", "trig"),
            *("--lang", self.language, "-e", self.query, *self.flags),
            input=self.data,
        )
        self.require(result.returncode == 0, f"exit status {result.returncode}: {result.stderr}")
        return result.stdout.split("\n")[:-1]

    def require(self, condition, problem):
        if not condition:
            raise AssertionError(f"{problem}\n{self.query}\n{shlex.join(self.flags)}\n{self.data}")

    def require_same_rows(self, actual, expected, source="the definition"):
        missing = list((Counter(expected) - Counter(actual)).elements())
        extra = list((Counter(actual) - Counter(expected)).elements())
        self.require(
            not missing and not extra,
            f"against {source}, {len(missing)} of {len(expected)} rows are missing: {missing[:4]}\n"
            f"and {len(extra)} are extra: {extra[:4]}",
        )


def method_flags(rng):
    """Flags that change how a query runs, but never its answer."""
    fixpoint = rng.choice(["auto", "rounds", "search", "lanes"])
    joins = ["--join", rng.choice(["auto", "pairwise", "multiway"])]
    joins += ["--reduce", rng.choice(["auto", "on"])]
    spill = ["--force-spill"] if rng.random() < 0.3 else []
    return ["--fixpoint", fixpoint, "--threads", rng.choice(THREADS), *joins, *spill]


def sometimes_unoptimised(rng):
    return ["--no-optimize"] if rng.random() < 0.25 else []


def check_seeds(check, usual_count, least_share_with_rows):
    """`check` takes a random generator, and says whether the query that it drew had any rows."""
    first, last = map(int, os.environ.get("TRIVIUM_SEEDS", f"1-{usual_count}").split("-"))
    seeds = range(first, last + 1)
    failures = {}
    with_rows = 0
    for seed in seeds:
        try:
            with_rows += bool(check(random.Random(seed)))
        except AssertionError as failure:
            failures[seed] = f"TRIVIUM_SEEDS={seed}-{seed}: {failure}"
    print(f"{len(seeds)} seeds, {with_rows} with rows, {len(failures)} failed")
    if failures:
        shortest = sorted(failures.values(), key=len)[:FAILURES_SHOWN]
        pytest.fail("\n\n".join([f"seeds {list(failures)} failed", *shortest]), pytrace=False)
    # Rounded down, so that any one seed can be run alone.
    assert with_rows >= int(least_share_with_rows * len(seeds)), "too few queries had rows"
