"""Proofs by random programs, against all rule instances of a naive evaluation."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from program import Program
from proofs import Instance, Step, heights_of, instance_of, steps_of
from random_runs import check_seeds, method_flags, sometimes_unoptimised

DOMAIN = range(6)
Fact = tuple[str, tuple[int, ...]]
Atom = tuple[str, list[str]]
Values = dict[str, int]


def spelt(relation: str, cells: object) -> str:
    assert isinstance(cells, list | tuple)
    return f"{relation}({', '.join(map(str, cells))})"


def matches(atom: Atom, known: set[Fact], values: Values) -> list[Fact]:
    wanted = [values.get(word, 1) for word in atom[1]]
    return [
        (name, row)
        for name, row in known
        if name == atom[0]
        and all(word == "_" or a == b for word, a, b in zip(atom[1], row, wanted, strict=True))
    ]


@dataclass
class Rule:
    relation: str
    # Each is a variable, and what is added to it.
    head: list[tuple[str, int]]
    atoms: list[Atom]
    tests: list[tuple[str, Callable[[set[Fact], Values], bool]]]

    def text(self) -> str:
        cells = [f"({name} + {more}) % {len(DOMAIN)}" if more else name for name, more in self.head]
        body = [spelt(*atom) for atom in self.atoms] + [text for text, _ in self.tests]
        return f"{spelt(self.relation, cells)} :- {', '.join(body)}."

    def instances(self, line: int, known: set[Fact]) -> Iterator[Instance]:
        names = sorted({word for _, words in self.atoms for word in words} - {"_", "1"})
        for chosen in itertools.product(DOMAIN, repeat=len(names)):
            values = dict(zip(names, chosen, strict=True))
            if all(holds(known, values) for _, holds in self.tests):
                row = tuple((values[name] + more) % len(DOMAIN) for name, more in self.head)
                for premises in itertools.product(*(matches(a, known, values) for a in self.atoms)):
                    yield line, (self.relation, row), frozenset(premises)


def random_rule(rng: Random, relation: str, widths: dict[str, int], earlier: list[str]) -> Rule:
    def atom(names: list[str], words: list[str]) -> Atom:
        name = rng.choice(names)
        return name, [rng.choice([*words * 4, "_", "1"]) for _ in range(widths[name])]

    step = (rng.choice([each for each in widths if widths[each] == 2]), ["x", "y"])
    atoms = [step, *(atom(list(widths), ["y", "z"]) for _ in range(rng.choice([0, 1, 1, 2])))]
    names = sorted({word for _, words in atoms for word in words} - {"_", "1"})
    other, (a, b) = atom(earlier, names), rng.sample(names, 2)
    tests: list[tuple[str, Callable[[set[Fact], Values], bool]]] = [
        (f"!{spelt(*other)}", lambda known, values: not matches(other, known, values)),
        (f"{a} != {b}", lambda _, values: values[a] != values[b]),
        (
            f"{a} >= count : {{ e({b}, k) }}",
            lambda known, values: values[a] >= len(matches(("e", [b, "_"]), known, values)),
        ),
    ]
    head = [(rng.choice(names), rng.choice([0, 0, 0, 1])) for _ in range(widths[relation])]
    return Rule(relation, head, atoms, rng.sample(tests, rng.choice([0, 0, 1, 2])))


def fact_of(step: Step) -> Fact:
    return step["text"].partition("(")[0], tuple(map(int, step["values"]))


def check_leaf(step: Step, known: set[Fact]) -> None:
    if found := re.fullmatch(r"!(\w+)\((.*)\)", step["text"]):
        words = found[2].split(", ") if found[2] else []
        values = {word: int(word) for word in words if word != "_"}
        assert step["kind"] == "negation" and not matches((found[1], words), known, values)
    elif found := re.fullmatch(r"(\d) = count : \{ e\((\d), k\S*\) \}", step["text"]):
        rows = matches(("e", ["x", "_"]), known, {"x": int(found[2])})
        assert (step["kind"], int(found[1])) == ("aggregate", len(rows))
    else:
        a, sign, b = step["text"].split()
        assert step["kind"] == "constraint" and {"!=": a != b, ">=": a >= b}[sign]


def test_steps_are_instances_and_heights_are_least(trivium: Program) -> None:
    def check(rng: Random) -> bool:
        stated: set[Fact] = {("e", tuple(rng.choices(DOMAIN, k=2))) for _ in range(7)}
        widths, known = {"e": 2}, set(stated)
        lines: list[str] = []
        instances: set[Instance] = set()
        for stratum in range(2):
            earlier = list(widths)
            own = {f"a{stratum}": 2, f"b{stratum}": rng.randint(0, 3)}
            widths |= own
            stated.add((f"a{stratum}", tuple(rng.choices(DOMAIN, k=2))))
            known |= stated
            rules = [random_rule(rng, name, widths, earlier) for name in [*own] * 2]
            first = len(lines) + 1
            lines += [rule.text() for rule in rules]
            while True:
                for line, rule in enumerate(rules, first):
                    instances.update(rule.instances(line, known))
                if not (new := {fact for _, fact, _ in instances} - known):
                    break
                known |= new
        for name, width in widths.items():
            lines.append(".decl " + spelt(name, [f"c{i}: number" for i in range(width)]))
        program = "\n".join([*lines, *(spelt(*fact) + "." for fact in sorted(stated))])
        heights = heights_of(dict.fromkeys(stated, 0), instances)
        flags = ["-", *method_flags(rng), *sometimes_unoptimised(rng)]

        highest = max(sorted(heights), key=heights.__getitem__)
        for fact in (highest, ("a1", tuple(rng.choices(DOMAIN, k=2)))):
            story = f"{spelt(*fact)} {flags}\n{program}"
            steps = steps_of(trivium, spelt(*fact), *flags, input=program)
            assert [fact_of(step) for step in steps[:1]] == [fact] * (fact in known), story
            for step in steps:
                if "values" not in step:
                    check_leaf(step, known)
                    continue
                assert step["height"] == heights[fact_of(step)], story
                assert "rule" not in step or instance_of(step, fact_of) in instances, story
        return bool(heights[highest] > 2)

    check_seeds(check, 30, 0.3)


def test_each_row_that_subsumption_or_choice_leaves_has_a_proof(trivium: Program) -> None:
    def check(rng: Random) -> bool:
        edges = {(rng.randrange(12), rng.randrange(12), rng.randint(1, 9)) for _ in range(40)}
        restriction = rng.choice(["choice-domain k", "at(k, far) <= at(k, near) :- near < far."])
        # With the second rule, a best row may rest on one that is beaten later.
        program = f""".decl e(a: number, b: number, n: number)
            .decl at(k: number, n: number) {restriction} .output at
            at(0, 0). {" ".join(spelt("e", each) + "." for each in sorted(edges))}
            at(b, n + m) :- at(a, n), e(a, b, m).
            at(99, 50 - n) :- at(_, n), n < 50."""
        flags = ["-", "--threads", "1"]
        rows = re.findall(r"(\d+)\t(\d+)", trivium.output("run", *flags, "-D-", input=program))
        for row in sorted(rows, key=lambda row: int(row[0]))[-2:]:
            steps = steps_of(trivium, spelt("at", row), *flags, input=program)
            # Which row a choice keeps is open.
            assert steps or "choice" in restriction, program
            for step in (each for each in steps if "rule" in each):
                facts = dict(fact_of(each) for each in step["premises"] if "values" in each)
                (_, (node, cost)), (start, before) = fact_of(step), facts["at"]
                if node == 99:
                    assert cost == 50 - before, program
                else:
                    assert facts["e"] == (start, node, cost - before) in edges, program
        return len(rows) > 2

    check_seeds(check, 10, 0.7)
