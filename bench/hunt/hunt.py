"""Respell random queries, and find those whose work grows faster than that of another spelling.

The status is 1 if there is such a cliff, or if two spellings give different answers.
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from cliffs import Judge, Pair, Ways
from query_spellings import spell
from questions import Question, random_question
from style import Style
from work import Network, Refused

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "bin" / "trivium"
# Rows for each node. A question is left out if its first spellings all take more.
HEAVY, FIRST_SPELLINGS = 1000, 2


def spellings_of(question: Question, seed: int, count: int, without: list[str]) -> dict[str, Ways]:
    """By their text. The first is the plain one."""
    found: dict[str, Ways] = {}
    for number in range(count):
        style = Style(f"{seed} {number}", frozenset(without), boldness=0.5 if number else 0)
        found[spell(question, style)] = style.unusual
    return found


@dataclass
class Hunt:
    judge: Judge
    counts: Counter[str] = field(default_factory=Counter)
    worst: tuple[float, int, Pair] | None = None

    def examine(self, seed: int, question: Question, spellings: dict[str, Ways]) -> None:
        small = self.judge.small
        if all(small.work(text) > HEAVY * small.nodes for text in [*spellings][:FIRST_SPELLINGS]):
            self.counts["heavy"] += 1
            return
        self.counts["compared"] += 1
        fast, slow = min(spellings, key=small.work), max(spellings, key=small.work)
        self.compare_answers(seed, fast, [*spellings])
        pair = Pair(question, spellings[slow], spellings[fast])
        if not self.judge.is_suspect(pair):
            return
        if self.judge.is_cliff(pair):
            self.counts["cliffs"] += 1
            pair = self.judge.boiled_down(pair)
            self.show(f"Cliff at seed {seed}", pair)
        ratio = self.judge.ratio_on(self.judge.large, pair)
        if not self.worst or ratio > self.worst[0]:
            self.worst = ratio, seed, pair

    def compare_answers(self, seed: int, reference: str, texts: list[str]) -> None:
        small = self.judge.small
        expected = small.answer(reference)
        for text in texts:
            if text != reference and small.answer(text) not in (None, expected):
                self.counts["wrong"] += 1
                print(f"Different answers at seed {seed}\n  {reference}\n  {text}\n", flush=True)
                return

    def show(self, title: str, pair: Pair) -> None:
        small, large = self.judge.small, self.judge.large
        print(f"{title}: ratio {self.judge.ratio_on(large, pair):,.1f}")
        for text, ways in zip(pair.texts(), pair.both(), strict=True):
            names = ", ".join(ways.values()) or "plain"
            print(
                f"  {small.work(text):,.0f} and {large.work(text):,.0f} rows: {names}\n    {text}"
            )
        print(flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--seed", type=int, default=0, help="of the first question; the others count on")
    add("--questions", type=int, default=200, help="how many")
    add("--spellings", type=int, default=5, help="of each question")
    add("--nodes", type=int, nargs=2, default=[500, 4000], help="of the two networks")
    add("--ratio", type=float, default=10, help="the least that counts as a cliff")
    add("--slight-work", type=float, default=100_000, help="fewer rows count as so many")
    add("--without", action="append", default=[], metavar="WAY", help="a spelling to leave out")
    add("--patience", type=float, default=10, help="seconds, after which work counts as endless")
    add("--disable-pass", action="append", default=[], metavar="NAME", help="as for a query")
    add("--trivium", type=Path, default=PROGRAM, help="the program")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    flags = [word for name in arguments.disable_pass for word in ("--disable-pass", name)]
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            Network(arguments.trivium, nodes, Path(folder), flags, arguments.patience)
            for nodes in arguments.nodes
        )
        hunt = Hunt(Judge(small, large, arguments.slight_work, arguments.ratio))
        for seed in range(arguments.seed, arguments.seed + arguments.questions):
            question = random_question(random.Random(seed))
            spellings = spellings_of(question, seed, arguments.spellings, arguments.without)
            try:
                hunt.examine(seed, question, spellings)
            except Refused as refusal:
                hunt.counts["wrong"] += 1
                print(f"Error at seed {seed}: {refusal}", flush=True)
        if hunt.worst:
            hunt.show(f"The worst is at seed {hunt.worst[1]}", hunt.worst[2])
    counts = hunt.counts
    print(
        f"{counts['compared']} questions compared, {counts['heavy']} left out as heavy; "
        f"{counts['cliffs']} cliffs, {counts['wrong']} wrong"
    )
    return 1 if counts["cliffs"] or counts["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
