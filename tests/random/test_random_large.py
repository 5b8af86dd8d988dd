"""Random queries on graphs that are large and skewed enough for samples, threads and thresholds."""

import subprocess
from collections import Counter

import rdfpath_generator
import sparql_generator
import trial_generator
from executables import AsExecutable
from matrix_model import Generator, Graph
from random_graphs import random_graph
from random_runs import Case, TooLarge, check_seeds, method_flags
from term_model import EX
from test_random_sparql import oxigraph_store

QUERIES_PER_GRAPH = 6
PLAINEST = "--no-optimize --threads 1 --jit fast --fixpoint rounds --join pairwise --reduce off"


def store_with(trivium, rng, lines, folder):
    """Mostly with layers: a part of the triples comes later, and others come and go."""
    late = rng.sample(lines, rng.choice([0, 50, len(lines) // 30]))
    passing = [f":n{rng.randrange(300)} :{rng.choice('pqrs')} :gone{at} ." for at in range(200)]
    early = [*sorted(set(lines) - set(late)), *passing * bool(late)]
    rng.shuffle(early)
    trivium.output("load", folder, "-", input="\n".join(["PREFIX : <http://e/>", *early]))
    for verb, changed in (("INSERT", late), ("DELETE", passing)) if late else ():
        trivium.output("update", folder, "-", input=f"{verb} DATA {{ {' '.join(changed)} }}")
    return folder


def test_sparql_agrees_with_matrices(trivium, tmp_path_factory):
    def check_one(rng):
        folder = tmp_path_factory.mktemp("graph")
        graph = Graph(rng)
        store = store_with(trivium, rng, graph.statements(), folder / "db")
        compared = 0
        for _ in range(QUERIES_PER_GRAPH):
            try:
                query, expected = Generator(rng, graph).query()
            except TooLarge:
                continue
            forced = [*method_flags(rng), "--jit", rng.choice(["auto", "fast", "optimized"])]
            runs = [(trivium, []), (trivium, forced)]
            if rng.random() < 0.2:
                runs.append((AsExecutable(trivium, folder, with_sample=rng.random() < 0.5), []))
            for program, flags in runs:
                case = Case("sparql", query, f"(in {store})", flags)
                result = program.run(
                    *("query", "--store", store, "-e", query, "--format", "csv"),
                    *("--timeout", "10", *flags),
                )
                # The model starts from few rows. A plan that is forced, or blind, need not.
                if result.returncode == 3 and (flags or program is not trivium):
                    continue
                case.require(result.returncode == 0, result.stderr)
                case.require_same_rows(result.stdout.split()[1:], expected, "the model")
                compared += bool(flags and expected)
        # The others were too large for the model, or their forced plan ran out of time.
        return compared >= QUERIES_PER_GRAPH / 2

    check_seeds(check_one, usual_count=8, least_share_with_rows=0.75)


def blown_up(rng, statements):
    """Many copies of a small graph, whose edges lead from copy to copy. One has the old names."""
    copies, power = rng.choice([60, 400, 2000]), rng.choice([1, 1, 3])

    def in_copy(term, number):
        is_node = term.startswith(f"<{EX}n") and not term.startswith(f"<{EX}near")
        return f"{term[:-1]}-{number}>" if is_node and number else term

    def near(number):
        if rng.random() < 0.9:
            return number // 4 * 4 + rng.randrange(4)
        return int(rng.random() ** power * number)

    return "\n".join(
        " ".join([in_copy(s, number), p, in_copy(o, near(number)), *graph, "."])
        for number in range(copies)
        for s, p, o, *graph in statements
    )


def drawn_for_small_graph(rng):
    """A language, statements, and a function that draws a query and its flags."""
    language = rng.choice(["sparql", "sparql", "rdfpath", "trial"])
    if language == "sparql":
        store = oxigraph_store(sparql_generator.random_dataset(rng))
        statements = [
            [str(term) for term in quad if str(term) != "DEFAULT"]
            for quad in sorted(store, key=str)
        ]
        return (
            language,
            statements,
            lambda: (sparql_generator.Generator(rng, store, False).query()[0], []),
        )
    triples = random_graph(rng)

    def draw():
        if language == "trial":
            generator = trial_generator.Generator(rng, triples)
            return generator.program()[0], generator.flags
        generator = rdfpath_generator.Generator(rng, triples)
        steps = f"{generator.context()[0]} :{generator.path(depth=rng.choice([1, 1, 2]))[0]}"
        shortest = rng.choice(["", " .shortest()"])
        result = rng.choice(["", " .nodes()", " .triple()", " .count()", " .triple() .count()"])
        return f"PREFIX : <{EX}> {steps}{shortest}{result}", generator.flags

    return language, triples, draw


def rows_unless_too_many(trivium, case, store):
    command = [trivium.path, "query", "--store", store, "--lang", case.language, "-e", case.query]
    command += ["--timeout", "2", "--memory-limit", "1G", *case.flags]
    most_bytes = 20 << 20
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        text = process.stdout.read(most_bytes)
        process.stdout.close()
        remarks = process.stderr.read()
    if process.returncode == 3 or len(text) == most_bytes:
        return None
    case.require(process.returncode == 0, f"exit status {process.returncode}: {remarks}")
    return Counter(text.splitlines())


def test_every_language_agrees_with_its_plainest_plan(trivium, tmp_path_factory):
    def check_one(rng):
        store = tmp_path_factory.mktemp("graph") / "db"
        language, statements, draw = drawn_for_small_graph(rng)
        trivium.output("load", store, "-", "--data-format", "nq", input=blown_up(rng, statements))
        compared = 0
        for _ in range(QUERIES_PER_GRAPH):
            try:
                query, flags = draw()
            except TooLarge:
                continue
            case = Case(language, query, f"(in {store})", flags)
            if (rows := rows_unless_too_many(trivium, case, store)) is None:
                continue
            for others in (PLAINEST.split(), method_flags(rng)):
                case.flags = flags + others
                if (other_rows := rows_unless_too_many(trivium, case, store)) is not None:
                    case.require_same_rows(other_rows, rows, "the usual plan")
                    # One line is the header.
                    compared += rows.total() > 1
        return compared

    check_seeds(check_one, usual_count=10, least_share_with_rows=0.7)
