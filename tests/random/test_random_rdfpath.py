"""Random RDFPath queries give what the language's definition says."""

import math
import re
from contextlib import suppress
from fractions import Fraction

import rdfpath_model as model
from random_graphs import document, has_blank, random_graph, with_our_blank_label
from random_runs import Case, TooLarge, check_seeds, method_flags, sometimes_unoptimised
from rdfpath_generator import Generator
from term_model import kind_and_value, literal_parts, ntriples_lines

TABLE_FUNCTIONS = ["", "", "", "project", "project", "triple", "nodes", "nodes", "quad"]
CANONICAL_NUMBERS = {
    int: ("integer", r"0|-?[1-9]\d*"),
    Fraction: ("decimal", r"-?(0|[1-9]\d*)\.(0|\d*[1-9])"),
    float: ("double", r"INF|0\.0E0|-?[1-9]\.(0|\d*[1-9])E(0|-?[1-9]\d*)"),
}


class Query:
    """A random query up to its result functions, which each check adds, and its paths."""

    def __init__(self, rng):
        self.rng = rng
        self.triples = random_graph(rng)
        self.generator = generator = Generator(rng, self.triples)
        context, starts = generator.context()
        path, expression = generator.path(depth=rng.choice([1, 1, 2, 2, 3]))
        self.text = f"{generator.declarations()}{context} {rng.choice('::.')}{path}"
        self.paths = model.paths_of(expression, self.triples, starts)
        if rng.random() < 0.3:
            self.call("shortest")
            self.paths = model.shortest(self.paths)

    def call(self, function, *arguments):
        if function:
            self.text += self.generator.result_function(function, *arguments)

    def run(self, trivium, columns=None):
        """The case and its rows: in TSV under the given columns, or else as N-Triples."""
        flags = self.generator.flags + method_flags(self.rng) + sometimes_unoptimised(self.rng)
        flags += ["--format", "tsv" if columns else "nt"]
        case = Case("rdfpath", self.text, document(self.triples), flags)
        lines = with_our_blank_label(case.lines(trivium))
        if columns:
            header = lines.pop(0)
            case.require(header.split("\t") == [f"?{c}" for c in columns], f"header {header}")
        return case, lines

    def table(self):
        function = self.rng.choice(TABLE_FUNCTIONS + ["rdfs"] * (not has_blank(self.triples)))
        positions = []
        if function == "project":
            positions = self.rng.choices([1, 1, 2, 2, 3, 3, 4, 5, 7], k=self.rng.randint(1, 3))
        self.call(function, *positions)
        columns, rows = model.table(self.paths, function, positions)
        return columns, ["\t".join(row) for row in sorted(rows)]


def draw_query(rng):
    while True:
        with suppress(TooLarge):
            query = Query(rng)
            if query.paths or rng.random() < 0.08:
                return query


def check_table(trivium, query):
    columns, expected = query.table()
    case, actual = query.run(trivium, columns)
    case.require_same_rows(actual, expected)
    return expected


def check_limit(trivium, query):
    columns, allowed = query.table()
    limit = query.rng.choice([0, 1, 2, 5, 50])
    query.call("limit", limit)
    case, actual = query.run(trivium, columns)
    case.require(len(actual) == min(limit, len(allowed)), f"{len(actual)} rows of {len(allowed)}")
    case.require_same_rows(actual, set(actual) & set(allowed))
    return actual


def check_count(trivium, query):
    _, rows = query.table()
    query.call("count")
    case, actual = query.run(trivium, ["count"])
    case.require_same_rows(actual, [model.count(rows)])
    return rows


def check_extreme(trivium, query):
    function = query.rng.choice(["min", "max"])
    query.call(function)
    case, actual = query.run(trivium, [function])
    case.require_same_rows(actual, model.extreme(query.paths, function))
    return actual


def check_total(trivium, query):
    function = query.rng.choice(["sum", "avg"])
    query.call(function)
    case, actual = query.run(trivium, [function])
    expected = model.total(query.paths, function)
    problem = f"expected {expected}, got {actual}"
    case.require(len(actual) == len(expected), problem)
    for term, number in zip(actual, expected, strict=True):
        form, _, datatype = literal_parts(term)
        expected_datatype, canonical = CANONICAL_NUMBERS[type(number)]
        case.require(datatype == expected_datatype and re.fullmatch(canonical, form), problem)
        value = kind_and_value(term)[1]
        is_close = datatype != "integer" and math.isclose(value, number, rel_tol=1e-12)
        case.require(value == number or is_close, problem)
    return model.numeric_ends(query.paths)


def check_ntriples(trivium, query):
    function = query.rng.choice(["triple"] if has_blank(query.triples) else ["", "triple", "rdfs"])
    query.call(function)
    _, triples = model.table(query.paths, function or "rdfs", [])
    case, actual = query.run(trivium)
    case.require_same_rows(actual, ntriples_lines(triples))
    return actual


def test_random_queries_agree_with_the_definition(trivium):
    def check_one(rng):
        query = draw_query(rng)
        checks = {check_table: 12, check_count: 3, check_limit: 2, check_ntriples: 1}
        numeric_weight = 4 if model.numeric_ends(query.paths) else 0.3
        checks |= {check_extreme: numeric_weight, check_total: numeric_weight}
        [check] = rng.choices(list(checks), list(checks.values()))
        return check(trivium, query)

    check_seeds(check_one, usual_count=750, least_share_with_rows=0.7)
