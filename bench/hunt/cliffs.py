"""Compares the spellings of a question, and boils a cliff down to what causes it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from query_spellings import spell
from questions import Question, simpler_questions
from style import only
from work import Network

Ways = dict[str, str]


@dataclass(frozen=True)
class Pair:
    """Two spellings of one question, each given by where it leaves the plain way."""

    question: Question
    slow: Ways
    fast: Ways

    def texts(self) -> tuple[str, str]:
        return spell(self.question, only(self.slow)), spell(self.question, only(self.fast))

    def simpler(self) -> Iterator[Pair]:
        for place in self.slow | self.fast:
            slow, fast = ({p: w for p, w in ways.items() if p != place} for ways in self.both())
            yield replace(self, slow=slow, fast=fast)
            if place in self.slow and place in self.fast:
                yield replace(self, slow=slow)
                yield replace(self, fast=fast)
        for question in simpler_questions(self.question):
            yield replace(self, question=question)

    def both(self) -> tuple[Ways, Ways]:
        return self.slow, self.fast


@dataclass(frozen=True)
class Judge:
    small: Network
    large: Network
    # The planner does not try to save less work than this, as more code would cost more.
    slight_work: float
    # A cliff has at least this ratio on the large network, and it is higher than on the small one
    # by the factor `growth`.
    ratio: float
    growth: float = 2

    def ratio_on(self, network: Network, pair: Pair) -> float:
        slow, fast = (network.work(text) for text in pair.texts())
        least = self.slight_work * network.nodes / self.large.nodes
        return 1 if slow <= max(fast, least) else slow / max(fast, least)

    def is_suspect(self, pair: Pair) -> bool:
        """Whether the large network is worth a run: a quadratic cost would be a cliff there."""
        scale = self.large.nodes / self.small.nodes
        return self.ratio_on(self.small, pair) >= max(1.5, self.ratio / scale)

    def is_cliff(self, pair: Pair) -> bool:
        if not self.is_suspect(pair):
            return False
        before, after = self.ratio_on(self.small, pair), self.ratio_on(self.large, pair)
        return after >= self.ratio and after >= self.growth * before

    def boiled_down(self, pair: Pair) -> Pair:
        """Only the small network is asked on the way, as a cliff takes long on the large one."""
        least = min(self.ratio_on(self.small, pair) / 2, self.ratio)
        smallest = pair
        while simpler := next(
            (each for each in smallest.simpler() if self.ratio_on(self.small, each) >= least), None
        ):
            smallest = simpler
        return smallest if self.is_cliff(smallest) else pair
