"""Random cubes give what their definition says, under every plan."""

import itertools
import random

from cube_model import (
    FACT,
    Cube,
    Dimension,
    Measure,
    Step,
    Triple,
    View,
    braced,
    instance_of,
    saturated,
)
from numbers_model import normal_rows
from program import Program
from random_runs import Case, check_seeds, method_flags, sometimes_unoptimised
from term_model import EX

PROLOGUE = f"PREFIX : <{EX}>\n"
NODES = [":n1", ":n2", ":n3", ":n4", ":n5"]
NUMBERS = ["1", "2", "7", "2.5"]
CLASSES = [":C", ":D"]
LINKS = [":p", ":q"]


def random_data(rng: random.Random) -> set[Triple]:
    objects = {"a": CLASSES, ":p": NODES, ":q": NODES, ":r": [*NUMBERS * 4, ":n1"]}
    return {
        (rng.choice(NODES), predicate, rng.choice(terms))
        for predicate, terms in objects.items()
        for _ in range(rng.randint(4, 9))
    }


def random_views(rng: random.Random) -> list[View]:
    """Their labels are the data's own IRIs, with other meanings."""

    def edge(last: str) -> list[Step]:
        first = Step(("?s", rng.choice(LINKS), "?x"))
        return rng.choice(
            [
                [Step(("?s", last, "?o"))],
                [first, Step(("?x", last, "?o"))],
                [first, Step(("?s", last, "?o"), is_optional=True)],
            ]
        )

    members = [
        [Step(("?s", "a", rng.choice(CLASSES)))],
        [Step(("?s", "?any", "?o"))],
        [Step(("?o", rng.choice([*LINKS, ":r"]), "?s"))],
    ]
    views = [View(("?s", "a", label), rng.choice(members)) for label in CLASSES]
    views += [View(("?s", label, "?o"), edge(rng.choice(LINKS))) for label in LINKS]
    return [*views, View(("?s", ":r", "?o"), edge(":r"))]


def random_measure(rng: random.Random) -> Measure:
    function = rng.choice(["COUNT", "SUM", "AVG", "MIN", "MAX"])
    link = Step((FACT, rng.choice(LINKS), "?d0"))
    pattern, each = rng.choice(
        [
            ([], []),
            *[([Step((FACT, ":r", "?v"))], [])] * 3,
            ([link, Step(("?d0", ":r", "?v"))], []),
            ([link, Step(("?d0", ":r", "?v"))], ["?d0"]),
            ([link, Step(("?d0", ":r", "?v"), is_optional=True)], ["?d0"]),
            ([Step((FACT, ":r", "?v")), Step(link.triple, is_optional=True)], ["?d0"]),
        ]
    )
    return Measure(function, rng.random() < 0.3, each, pattern)


def random_cube(rng: random.Random) -> tuple[Cube, str]:
    variables = (f"?d{number}" for number in itertools.count())
    facts = [Step(rng.choice([(FACT, "a", ":C"), (FACT, "a", ":D"), (FACT, ":p", "?other")]))]
    cube = Cube(facts, [random_measure(rng) for _ in range(rng.randint(1, 4))])

    def add_dimension() -> str:
        variable = next(variables)
        triples = [(FACT, predicate, variable) for predicate in [*LINKS * 2, ":r", "a"]]
        triple = rng.choice([*triples, (FACT, variable, next(variables))])
        cube.drill_in(Dimension(variable, [Step(triple, is_optional=rng.random() < 0.3)]))
        return f"{variable} {braced(cube.columns[-1].pattern)}"

    def operation() -> str:
        if not cube.columns or rng.random() < 0.15:
            return f"DRILL IN {add_dimension()}"
        column = rng.randrange(len(cube.columns))
        dimension = cube.columns[column]
        kind = rng.choice(
            ["SLICE", "DICE", "OUT", "UP", "UP"] + ["DOWN"] * 3 * bool(dimension.beneath)
        )
        if kind == "SLICE":
            dimension.allowed = [rng.choice(NODES)]
            return f"SLICE {dimension.variable} = {dimension.allowed[0]}"
        if kind == "DICE":
            dimension.allowed = rng.choices([*NODES * 2, *NUMBERS, *CLASSES, *LINKS], k=9)
            return f"DICE {dimension.variable} IN ({', '.join(dimension.allowed)})"
        if kind == "OUT":
            cube.drill_out(column)
            return f"DRILL OUT {dimension.variable}"
        if kind == "UP":
            parent, via = next(variables), rng.choice(LINKS)
            cube.roll_up(column, parent, via)
            return f"ROLL UP {dimension.variable} TO {parent} VIA {via}"
        undoes = rng.random() < 0.6
        cube.drill_down(column, undoes)
        finer = "" if undoes else f" TO {cube.columns[column].variable}"
        return f"DRILL DOWN {dimension.variable}{finer}"

    lines = [f"FACTS {FACT} {braced(facts)}"]
    lines += [f"BY {add_dimension()}" for _ in range(rng.randint(0, 3))]
    lines += [measure.text(f"?m{number}") for number, measure in enumerate(cube.measures)]
    lines += [operation() for _ in range(rng.randint(0, 3))]
    return cube, "\n".join(lines)


def test_random_cubes_agree_with_their_definition(trivium: Program) -> None:
    def check_one(rng: random.Random) -> bool:
        data = random_data(rng)
        views = random_views(rng) if rng.random() < 0.8 else []
        cube, text = random_cube(rng)
        schema = "SCHEMA {\n" + "\n".join(map(str, views)) + "\n}\n" if views else ""
        seen = saturated(data)
        expected = cube.rows(instance_of(views, seen) if views else seen)
        turtle = PROLOGUE + "".join(f"{' '.join(triple)} .\n" for triple in sorted(data))
        for plan in ("materialize", "rewrite", "auto") if views else ("auto",):
            flags = ["--cube-plan", plan, *method_flags(rng), *sometimes_unoptimised(rng)]
            case = Case("cube", PROLOGUE + schema + text, turtle, flags)
            case.require_same_rows(normal_rows(case.lines(trivium)), expected)
        return bool(expected)

    check_seeds(check_one, usual_count=120, least_share_with_rows=0.6)
