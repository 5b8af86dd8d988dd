"""Proofs as `trivium why --format json` gives them, and heights by their definition."""

import json
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from program import Program

Step = dict[str, Any]
# The line of a rule, what it concludes, and the facts that it rests on.
Instance = tuple[int, Any, frozenset[Any]]


def steps_of(trivium: Program, fact: str, *flags: object, **options: Any) -> list[Step]:
    """None if the fact does not hold. The others have their premises in place of their ids."""
    result = trivium.run("why", *flags, f"-e{fact}", "--format", "json", **options)
    assert result.stdout, result.stderr
    proof = json.loads(result.stdout)
    assert result.returncode == (0 if proof["holds"] else 1), result.stderr
    steps: list[Step] = proof["steps"]
    assert bool(steps) == proof["holds"]
    assert {id for step in steps for id in step["premises"]} == set(range(1, len(steps)))
    for step in reversed(steps):
        assert all(id > step["id"] for id in step["premises"])
        step["premises"] = [steps[id] for id in step["premises"]]
        below = max((each["height"] for each in step["premises"]), default=0)
        assert step["height"] == (below + 1 if step["kind"] == "derived" else 0)
    return steps


def heights_of(given: dict[Any, int], instances: Iterable[Instance]) -> dict[Any, int]:
    heights, before, every = dict(given), None, list(instances)
    while heights != before:
        before = dict(heights)
        for _, fact, premises in every:
            if premises <= heights.keys():
                height = 1 + max((heights[each] for each in premises), default=0)
                heights[fact] = min(height, heights.get(fact, height))
    return heights


def instance_of(step: Step, fact_of: Callable[[Step], Hashable]) -> Instance:
    premises = frozenset(fact_of(each) for each in step["premises"] if "values" in each)
    return step["rule"]["line"], fact_of(step), premises
