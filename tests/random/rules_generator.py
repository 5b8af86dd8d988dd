"""Random SPARQL rules and facts, on few enough terms that they meet."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import count
from random import Random

import rules_model as model
from rules_model import FRESH, Differ, Group, Match, Not, Rule, Step, Successor, Term, Triple

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
NODES: list[Term] = [f"<e:n{number}>" for number in range(4)]
CLASSES: list[Term] = [f"<e:C{number}>" for number in range(3)]
PREDICATES: list[Term] = [f"<e:p{number}>" for number in range(5)]


def random_fact(rng: Random) -> Triple:
    if rng.random() < 0.2:
        return rng.choice(NODES), TYPE, rng.choice(CLASSES)
    objects = [*NODES, *NODES, 1, 2, PREDICATES[0]]
    return rng.choice(NODES), rng.choice(PREDICATES), rng.choice(objects)


def random_triple(rng: Random, variables: list[Term], open_predicates: float) -> Triple:
    def end(constants: list[Term], chance: float = 0.9) -> Term:
        return rng.choice(variables if variables and rng.random() < chance else constants)

    if rng.random() < 0.25:
        return end(NODES), TYPE, end(CLASSES, 0.2)
    return end(NODES), end(PREDICATES, open_predicates), end([*NODES, 2])


def variables_of(steps: Iterable[Step]) -> list[Term]:
    terms = [term for step in steps if isinstance(step, Match) for term in step.pattern]
    return [term for term in dict.fromkeys(terms) if model.is_variable(term)]


def random_rule(rng: Random) -> Rule:
    names = (f"?v{number}" for number in count())
    body: list[Step] = []
    bound: list[Term] = []

    def patterns(known: list[Term], most: int) -> list[Step]:
        variables = [*known, next(names), next(names)]
        found = [random_triple(rng, variables, 0.06) for _ in range(rng.randint(1, most))]
        # Few triples are loops, so most patterns should not ask for one.
        return [
            Match((s, p, next(names) if s == o and rng.random() < 0.8 else o)) for s, p, o in found
        ]

    for kind in ["match", *rng.choices(["match", "differ", "set", "not", "group", "", ""], k=2)]:
        if kind == "match":
            body += patterns(bound, 2)
            bound += [each for each in variables_of(body) if each not in bound]
        elif kind == "differ" and len(bound) > 1:
            body.append(Differ(*rng.sample(bound, 2)))
        elif kind == "set" and bound:
            body.append(Successor(made := next(names), rng.choice(bound)))
            bound.append(made)
        elif kind == "not":
            body.append(Not(patterns(bound, 2), rng.random() < 0.4))
        elif kind == "group":
            keys = rng.sample(bound, min(len(bound), rng.randint(0, 1)))
            inside = patterns(keys, 2)
            if own := variables_of(inside):
                inside += [Differ(key, rng.choice(own)) for key in keys if rng.random() < 0.3]
                keys = list(dict.fromkeys(keys + rng.sample(own, rng.randint(0, 1))))
                function = rng.choice(["COUNT(", "COUNT(DISTINCT ", "SUM("])
                body.append(Group(keys, inside, made := next(names), function, rng.choice(own)))
                bound = list(dict.fromkeys([*bound, *keys, made]))
    head = [random_triple(rng, bound, 0.08) for _ in range(rng.choice([1, 1, 2]))]
    if rng.random() < 0.1:
        head = [(s, p, FRESH) if rng.random() < 0.5 else (FRESH, p, o) for s, p, o in head]
    return Rule(head, body, rng.random() < 0.15)


def comparable(rows: Iterable[Iterable[Term]]) -> Counter[tuple[str, ...]]:
    """Blank nodes lose their labels, and numbers their datatypes."""
    short = re.compile(r'^"(\d+)"\^\^.*|^(_):.*')
    return Counter(tuple(short.sub(r"\1\2", str(term)) for term in row) for row in rows)
