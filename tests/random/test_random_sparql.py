"""Random SPARQL queries give the same rows with and without the optimiser, and in Oxigraph."""

from dataclasses import replace

import pyoxigraph
from random_runs import Case, check_seeds, method_flags
from sparql_generator import Generator, random_dataset


def our_rows(trivium, case):
    header, *lines = case.lines(trivium)
    rows = [zip(header.split("\t"), line.split("\t"), strict=True) for line in lines]
    return [tuple(sorted((variable, term) for variable, term in row if term)) for row in rows]


def oxigraph_store(data):
    store = pyoxigraph.Store()
    store.load(data, pyoxigraph.RdfFormat.TRIG)
    return store


def oxigraph_rows(case):
    solutions = oxigraph_store(case.data).query(case.query)
    variables = sorted(solutions.variables, key=str)
    return [
        tuple((str(v), str(solution[v])) for v in variables if solution[v] is not None)
        for solution in solutions
    ]


def test_random_queries_agree_with_plain_plans_and_with_oxigraph(trivium):
    def check_one(rng):
        data = random_dataset(rng)
        generator = Generator(rng, oxigraph_store(data), for_oxigraph=rng.random() < 0.6)
        query, is_ordered = generator.query()
        case = Case("sparql", query, data, method_flags(rng))
        rows = our_rows(trivium, case)
        unoptimised = replace(case, flags=[*case.flags, "--no-optimize"])
        references = {"--no-optimize": our_rows(trivium, unoptimised)}
        if generator.for_oxigraph:
            references["Oxigraph"] = oxigraph_rows(case)
        for source, expected in references.items():
            case.require_same_rows(rows, expected, source)
            case.require(rows == expected or not is_ordered, f"the order differs from {source}")
        return rows

    check_seeds(check_one, usual_count=500, least_share_with_rows=0.65)
