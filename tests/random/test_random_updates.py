"""A store holds what Oxigraph's does after the same random updates."""

import pyoxigraph
from random_runs import Case, check_seeds
from sparql_generator import (
    GRAPHS,
    NODES,
    PREDICATES,
    PROLOGUE,
    Generator,
    Place,
    random_dataset,
)
from test_random_sparql import oxigraph_store

TARGETS = [*GRAPHS, ":g3"]
REQUESTS = 4


def quads(generator, subject, target):
    rng = generator.rng

    def quad():
        triple = f"{subject()} {rng.choice(PREDICATES)} {target()} ."
        return f"GRAPH {rng.choice(TARGETS)} {{ {triple} }}" if generator.chance(0.3) else triple

    return f"{{ {' '.join(quad() for _ in range(rng.randint(1, 3)))} }}"


def modification(generator):
    rng = generator.rng
    pattern, scope = generator.group(Place(rng.choice([0, 1, 1])), starts_with_triple=True)

    def node():
        return generator.variable(scope) if generator.chance(0.85) else rng.choice(NODES)

    verbs = rng.choice([["INSERT"], ["DELETE"], ["DELETE", "INSERT"]])
    templates = " ".join(f"{verb} {quads(generator, node, node)}" for verb in verbs)
    graph = rng.choice(GRAPHS)
    before, after = rng.choice([("", "")] * 3 + [(f"WITH {graph}", ""), ("", f"USING {graph}")])
    return f"{before} {templates} {after} WHERE {pattern}"


def change(generator):
    rng = generator.rng
    if generator.chance(0.7):
        return modification(generator)
    data = quads(generator, lambda: rng.choice(NODES), generator.constant)
    return f"{rng.choice(['INSERT', 'DELETE'])} DATA {data}"


def management(generator):
    """The standard leaves open what it does to copy a graph that has no triples."""
    rng = generator.rng
    filled = [name for name in TARGETS if generator.probably_matches(f"GRAPH {name} {{?s ?p ?o}}")]
    source, target = rng.choice(["DEFAULT", *filled]), rng.choice(["DEFAULT", *TARGETS])
    if generator.chance(0.3):
        graph = rng.choice(["DEFAULT", "NAMED", *(f"GRAPH {name}" for name in TARGETS)])
        return f"{rng.choice(['CLEAR', 'DROP'])} SILENT {graph}"
    return f"{rng.choice(['ADD', 'COPY', 'MOVE'])} {source} TO {target}"


def random_request(generator):
    first = management if generator.chance(0.2) else change
    kinds = [first, change][: generator.rng.randint(1, 2)]
    return PROLOGUE + " ; ".join(kind(generator) for kind in kinds)


def test_random_updates_agree_with_oxigraph(trivium, tmp_path_factory):
    def check_one(rng):
        data = random_dataset(rng)
        folder = tmp_path_factory.mktemp("updates") / "db"
        trivium.output("load", folder, "-", "--data-format", "trig", input=data)
        store = oxigraph_store(data)
        first = set(store)
        case = Case("sparql", "", data, [])
        for _ in range(REQUESTS):
            request = random_request(Generator(rng, store, for_oxigraph=True))
            case.query += f"{request}\n"
            store.update(request)
            result = trivium.run("update", folder, "-e", request)
            case.require(result.returncode == 0, result.stderr)
            dumped = pyoxigraph.parse(trivium.output("dump", folder), pyoxigraph.RdfFormat.N_QUADS)
            case.require_same_rows(list(map(str, dumped)), list(map(str, store)), "Oxigraph")
        return set(store) != first

    check_seeds(check_one, usual_count=25, least_share_with_rows=0.8)
