"""The choices that turn a question into one query."""

from __future__ import annotations

import random
from dataclasses import dataclass, field


@dataclass
class Style:
    """Chooses by its seed at each place, unless the choice there is fixed."""

    seed: str
    # Names of ways that it never chooses.
    without: frozenset[str] = frozenset()
    fixed: dict[str, str] = field(default_factory=dict)
    # The share of places at which it leaves the plain way.
    boldness: float = 0.5
    # Where it has done so.
    unusual: dict[str, str] = field(default_factory=dict)

    def pick(self, place: str, *ways: str) -> str:
        """The first way is the plain one."""
        rng = random.Random(f"{self.seed} {place}")
        others = [way for way in ways[1:] if way not in self.without]
        way = rng.choice(others) if others and rng.random() < self.boldness else ways[0]
        if place in self.fixed:
            way = self.fixed[place] if self.fixed[place] in ways else ways[0]
        if way != ways[0]:
            self.unusual[place] = way
        return way


def only(ways: dict[str, str]) -> Style:
    """The style that is plain but for these."""
    return Style("", fixed=ways, boldness=0)
