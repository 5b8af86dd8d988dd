"""WITH RECURSIVE gives the graph that Oxigraph does when it runs the body round by round."""

from itertools import count

import pyoxigraph
from random_runs import Case, check_seeds, method_flags, sometimes_unoptimised
from sparql_generator import PREDICATES, PROLOGUE, Generator, Place, random_dataset
from term_model import EX

# The data has triples in this graph already, and random patterns read it.
GRAPH = pyoxigraph.NamedNode(f"{EX}g1")


def random_branch(generator):
    place = Place(generator.rng.choice([0, 1, 1, 2]))
    pattern, scope = generator.group(place, starts_with_triple=True)
    if generator.chance(0.3):
        return pattern, scope
    kind = generator.rng.choice([generator.triple, generator.triple, generator.path_pattern])
    for _ in range(6):
        reads = [kind(place, scope) for _ in range(generator.rng.choice([1, 1, 2]))]
        joined = f"{{ GRAPH :g1 {{ {' '.join(text for text, _ in reads)} }} {pattern} }}"
        if generator.probably_matches(joined):
            break
    return joined, scope.union(*(variables for _, variables in reads))


def random_body(generator):
    rng = generator.rng
    branches = [random_branch(generator) for _ in range(rng.randint(1, 3))]
    pattern = " UNION ".join(text for text, _ in branches)
    _, scope = rng.choice(branches)
    if scope and generator.chance(0.2):
        selected = rng.sample(sorted(scope), rng.randint(1, len(scope)))
        pattern = f"SELECT {' '.join(selected)} {{ {pattern} }}"

    def node():
        return generator.variable(scope) if generator.chance(0.9) else generator.constant()

    def predicate():
        return rng.choice(PREDICATES) if generator.chance(0.9) else generator.variable(scope)

    triples = [f"{node()} {predicate()} {node()} ." for _ in range(rng.choice([1, 1, 2]))]
    return f"CONSTRUCT {{ {' '.join(triples)} }} WHERE {{ {pattern} }}"


def rounds_in_oxigraph(store, body, bound):
    """The lines of the graph in the end, and whether any round added one."""
    stated = len(store)
    for _ in count() if bound is None else range(bound):
        before = len(store)
        store.extend([pyoxigraph.Quad(*triple, GRAPH) for triple in store.query(PROLOGUE + body)])
        if len(store) == before:
            break
    quads = store.quads_for_pattern(None, None, None, GRAPH)
    return ["\t".join(map(str, quad.triple)) for quad in quads], len(store) > stated


def test_random_clauses_agree_with_rounds_in_oxigraph(trivium):
    def check_one(rng):
        data = random_dataset(rng)
        store = pyoxigraph.Store()
        store.load(data, pyoxigraph.RdfFormat.TRIG)
        body = random_body(Generator(rng, store, for_oxigraph=True))

        def query(bound):
            limit = "" if bound is None else f"MAXRECURSION {bound}"
            result = "SELECT ?s ?p ?o { GRAPH :g1 { ?s ?p ?o } }"
            return f"{PROLOGUE}WITH RECURSIVE :g1 AS {{ {body} }} {limit} {result}"

        converges = "may never converge" not in trivium.run("check", "-e", query(None)).stderr
        bound = None if converges and rng.random() < 0.7 else rng.randint(1, 3)
        case = Case("sparql", query(bound), data, method_flags(rng) + sometimes_unoptimised(rng))
        expected, has_grown = rounds_in_oxigraph(store, body, bound)
        case.require_same_rows(case.lines(trivium)[1:], expected, "Oxigraph")
        return has_grown

    check_seeds(check_one, usual_count=200, least_share_with_rows=0.5)
