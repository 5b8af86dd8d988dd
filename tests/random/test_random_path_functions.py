"""The functions that choose and measure paths agree with plain enumeration."""

import math
from collections import defaultdict
from contextlib import suppress

import rdfpath_model as model
from random_runs import Case, TooLarge, check_seeds, method_flags, sometimes_unoptimised
from term_model import EX, iri, sequence_literal, typed

NODES = [iri(name) for name in "abcde"]
LONGEST_WALK = 6


class FreeWalk(model.PathWalk):
    def extend(self, path, terms):
        self.extensions += 1
        if self.extensions > 10 * model.MOST_EXTENSIONS:
            raise TooLarge
        return {path + terms} if len(path) <= 2 * LONGEST_WALK else set()


def draw_step(rng, depth):
    if depth and rng.random() < 0.25:
        texts, parts = zip(*(draw_path(rng, depth - 1) for _ in range(2)), strict=True)
        text, step = f"/({' || '.join(texts)})", model.Branches(parts)
    else:
        name, is_inverse = rng.choice("ppq"), rng.random() < 0.15
        text, step = f"/{'^' * is_inverse}{name}", model.Step([iri(name)], is_inverse, False)
    if rng.random() < 0.6:
        low, high = rng.choice([(1, math.inf)] * 3 + [(0, math.inf), (2, math.inf), (1, 2), (2, 9)])
        text += f"({low},{'*' if high == math.inf else high})"
        step = model.Repetition(step, low, high)
    if rng.random() < 0.2:
        sign, node = rng.choice(["=", "!="]), rng.choice(NODES)
        text, step = f"{text}[{sign} {node}]", model.Filtered(step, model.Comparison(sign, node))
    return text, step


def draw_path(rng, depth):
    texts, steps = zip(*(draw_step(rng, depth) for _ in range(rng.choice([1, 1, 2]))), strict=True)
    return " ".join(texts), model.Sequence(steps)


def by_ends(paths, rank):
    groups = defaultdict(list)
    for path in sorted(paths, key=lambda path: (rank(path), len(path), " ".join(path))):
        groups[path[0], path[-1]].append(path)
    return groups.values()


def row_of(path, *numbers):
    return "\t".join(
        [path[0], path[-1], sequence_literal(path), *(typed(n, "integer") for n in numbers)]
    )


def check_one(trivium, rng):
    # Now and then a predicate is a node too, which makes a search give way to listing.
    nodes = NODES + [iri("p")] * (rng.random() < 0.15)
    edges = sorted(
        {(rng.choice(nodes), iri(rng.choice("ppq")), rng.choice(nodes)) for _ in range(9)}
    )
    sizes = {node: rng.randrange(4) for node in rng.sample(NODES, 4)}
    tolls = {edge: rng.randrange(4) for edge in edges if rng.random() < 0.8}
    data = "".join(f"{s} {p} {o} .\n" for s, p, o in edges)
    data += "".join(f"{node} :size {size}, 9 .\n" for node, size in sizes.items())
    data += "".join(f"<< {s} {p} {o} >> :toll {toll} .\n" for (s, p, o), toll in tolls.items())

    steps, expression = draw_path(rng, depth=1)
    start, starts = rng.choice([("*", nodes), ("a", NODES[:1]), ("{a, b}", NODES[:2])])
    walks = rng.random() < 0.35
    walk = FreeWalk(edges) if walks else model.PathWalk(edges)
    paths = {
        path
        for path in model.follow(expression, walk, {(each,) for each in starts})
        if len(path) > 1
    }
    # The model lists walks only up to a length, so that must be enough to reach every end.
    if walks and {(p[0], p[-1]) for p in paths} != ends_of_walks(expression, edges, starts):
        raise TooLarge

    def by_sizes(path):
        return sum(sizes.get(node, 0) for node in path[2::2])

    def by_tolls(path):
        return sum(tolls.get(path[at : at + 3], 0) for at in range(0, len(path) - 2, 2))

    shortest = by_ends(paths, len)
    choices = {
        ".nodes()": model.last_terms(paths),
        ".shortest().length()": [row_of(group[0], len(group[0]) // 2) for group in shortest],
        ".shortest(all)": [
            row_of(p) for group in shortest for p in group if len(p) == len(group[0])
        ],
    }
    if not walks:
        choices[".shortest(3)"] = [row_of(path) for group in shortest for path in group[:3]]
        choices[".length()"] = [row_of(path, len(path) // 2) for path in paths]
    # A cheapest walk may be longer than those that the model lists, unless its steps are few.
    if not walks or (steps.count("/") == 1 and "(2" not in steps):
        costs = {".cheapest(/size)": by_sizes} | (
            {} if "^" in steps else {".cheapest({| /toll |})": by_tolls}
        )
        for function, cost in costs.items():
            choices[function] = [row_of(group[0], cost(group[0])) for group in by_ends(paths, cost)]
            costs_of_ends = {(group[0][-1], cost(group[0])) for group in by_ends(paths, cost)}
            choices[f"{function}.nodes()"] = [
                f"{last}\t{typed(total, 'integer')}" for last, total in costs_of_ends
            ]
    function = rng.choice(list(choices))
    query = f"{start} :{steps} {'.walks()' * walks}{function}"
    flags = method_flags(rng) + sometimes_unoptimised(rng)
    case = Case("rdfpath", query, f"PREFIX : <{EX}>\n{data}", flags)
    rows = case.lines(trivium)[1:]
    case.require_same_rows(rows, choices[function])
    return rows


class MovedWalk(model.EndWalk):
    """Keeps the last term, twice once it has moved."""

    def extend(self, path, terms):
        return {terms[-1:] * 2}


def ends_of_walks(expression, edges, starts):
    walk = MovedWalk(edges)
    return {(s, path[-1]) for s in starts for path in expression.apply(walk, (s,)) if len(path) > 1}


def test_random_queries_agree_with_enumeration(trivium):
    def check(rng):
        while True:
            with suppress(TooLarge):
                return check_one(trivium, rng)

    check_seeds(check, usual_count=300, least_share_with_rows=0.6)
