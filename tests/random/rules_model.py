"""SPARQL rules by their definition: one solution at a time, and each component until it is stable.

Terms are their N-Triples texts, numbers are ints, and a variable is a text that starts with `?`.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

Term = str | int
Triple = tuple[Term, Term, Term]
Solution = dict[Term, Term]
FRESH = "[]"


@dataclass
class Match:
    pattern: Triple


@dataclass
class Differ:
    one: Term
    other: Term


@dataclass
class Successor:
    variable: Term
    of: Term


@dataclass
class Not:
    inside: list["Step"]
    is_ground: bool


@dataclass
class Group:
    keys: list[Term]
    inside: list["Step"]
    variable: Term
    function: str
    argument: Term


Step = Match | Differ | Successor | Not | Group


@dataclass
class Rule:
    head: list[Triple]
    body: list[Step]
    is_ground: bool = False

    @property
    def runs_once(self) -> bool:
        computes = any(isinstance(step, Successor | Group) for step in self.body)
        return computes or any(FRESH in triple for triple in self.head)


def is_variable(term: Term) -> bool:
    return isinstance(term, str) and term.startswith("?")


def matches(pattern: Triple, graph: set[Triple], known: Solution) -> Iterator[Solution]:
    for triple in graph:
        solution = dict(known)
        pairs = zip(pattern, triple, strict=True)
        if all((solution.setdefault(p, t) if is_variable(p) else p) == t for p, t in pairs):
            yield solution


def groups(step: Group, graph: set[Triple], known: Solution) -> Iterator[Solution]:
    given = {key: known[key] for key in step.keys if key in known}
    found: dict[tuple[Term, ...], list[Term]] = defaultdict(list, {} if step.keys else {(): []})
    for each in solutions(step.inside, graph, graph, given):
        found[tuple(each[key] for key in step.keys)].append(each[step.argument])
    for keys, values in found.items():
        numbers = [value for value in values if isinstance(value, int)]
        if step.function == "SUM(" and len(numbers) < len(values):
            continue
        folded = {"COUNT(": len(values), "COUNT(DISTINCT ": len(set(values)), "SUM(": sum(numbers)}
        yield (
            known | dict(zip(step.keys, keys, strict=True)) | {step.variable: folded[step.function]}
        )


def solutions(
    steps: list[Step], graph: set[Triple], base: set[Triple], known: Solution
) -> Iterator[Solution]:
    if not steps:
        yield known
        return
    following: list[Solution] = []
    match steps[0]:
        case Match(pattern):
            following += matches(pattern, graph, known)
        case Differ(one, other) if known[one] != known[other]:
            following = [known]
        case Successor(variable, of) if isinstance(number := known[of], int):
            following = [known | {variable: number + 1}]
        case Not(inside, is_ground):
            found = solutions(inside, base if is_ground else graph, base, known)
            following = [known] if next(found, None) is None else []
        case Group() as group:
            following += groups(group, graph, known)
    for each in following:
        yield from solutions(steps[1:], graph, base, each)


def premises(steps: list[Step], is_negated: bool = False) -> Iterator[tuple[Triple, bool]]:
    for step in steps:
        if isinstance(step, Match):
            yield step.pattern, is_negated
        elif isinstance(step, Group) or (isinstance(step, Not) and not step.is_ground):
            yield from premises(step.inside, isinstance(step, Not))


def unifies(pattern: Triple, head: Triple) -> bool:
    """Tries each way to fill the head's variables with the constants at hand."""
    variables = sorted({str(term) for term in head if is_variable(term)})
    constants = {term for term in (*pattern, *head) if not is_variable(term)} | {"other"}
    for values in product(constants, repeat=len(variables)):
        given: Solution = dict(zip(variables, values, strict=True))
        s, p, o = (given.get(term, term) for term in head)
        if any(True for _ in matches(pattern, {(s, p, o)}, {})):
            return True
    return False


def components(rules: list[Rule]) -> list[list[int]] | None:
    """In the order to run them, or None if there is none."""
    numbers = range(len(rules))
    edges = {
        (a, b, is_negated or rules[a].runs_once)
        for a, b in product(numbers, numbers)
        for pattern, is_negated in premises([] if rules[a].is_ground else rules[a].body)
        if any(unifies(pattern, head) for head in rules[b].head)
    }
    needs = [{a} for a in numbers]
    for _, (a, b, _) in product(numbers, edges):
        needs[a] |= needs[b]
    if any(is_closed and a in needs[b] for a, b, is_closed in edges):
        return None
    distinct = sorted({frozenset(each) for each in needs}, key=len)
    return [[a for a in numbers if needs[a] == each] for each in distinct]


def conclusions(rule: Rule, name: int, graph: set[Triple], base: set[Triple]) -> set[Triple]:
    made = set()
    for each in solutions(rule.body, base if rule.is_ground else graph, base, {}):
        known = each | {FRESH: f"_:{name}{sorted(map(str, each.items()))}"}
        for triple in rule.head:
            s, p, o = (known.get(term, term) for term in triple)
            if isinstance(s, str) and str(p).startswith("<"):
                made.add((s, p, o))
    return made


def closure(rules: list[Rule], facts: set[Triple], base: set[Triple]) -> set[Triple] | None:
    order = components(rules)
    if order is None:
        return None
    graph = base | facts
    for component in order:
        while new := {t for a in component for t in conclusions(rules[a], a, graph, base)} - graph:
            graph |= new
    return graph


def spelt(triple: Triple) -> str:
    return " ".join("_:fresh" if term == FRESH else str(term) for term in triple) + " ."


def text_of(steps: list[Step]) -> str:
    parts = []
    for step in steps:
        match step:
            case Match(pattern):
                parts.append(spelt(pattern))
            case Differ(one, other):
                parts.append(f"FILTER (!sameTerm({one}, {other}))")
            case Successor(variable, of):
                parts.append(f"SET ({variable} := {of} + 1)")
            case Not(inside, is_ground):
                parts.append(f"NOT {'GROUND ' * is_ground}{text_of(inside)}")
            case Group(keys, inside, variable, function, argument):
                by = " ".join(map(str, ["BY", *keys] if keys else []))
                parts.append(
                    f"GROUP {by} {text_of(inside)} [ {variable} := {function}{argument}) ]"
                )
    return f"{{ {' '.join(parts)} }}"


def document(rules: list[Rule], facts: set[Triple]) -> str:
    lines = [f"DATA {{ {' '.join(sorted(map(spelt, facts)))} }}"]
    for rule in rules:
        head = " ".join(map(spelt, rule.head))
        lines.append(f"RULE {{ {head} }} WHERE {'GROUND ' * rule.is_ground}{text_of(rule.body)}")
    return "\n".join(lines)
