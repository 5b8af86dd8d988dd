"""RDFS by its definition, and random data for it. A term is its N-Triples text."""

import itertools

RDFS = "http://www.w3.org/2000/01/rdf-schema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = (
    f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")
)
BUILT_INS = [TYPE, SUBCLASS, SUBPROPERTY, DOMAIN, RANGE]
CLASSES = [f"<x:C{i}>" for i in range(9)]
PROPERTIES = [f"<x:p{i}>" for i in range(4)]
NODES = [f"<x:n{i}>" for i in range(4)]
LITERALS = ['"one"', '"two"@en']
GRAPHS = ["<x:g0>", "<x:g1>"]


def conclusions(triples):
    for s, p, o in triples:
        if p in (TYPE, SUBCLASS, DOMAIN, RANGE):
            yield o, SUBCLASS, o
        if p == SUBCLASS:
            yield s, SUBCLASS, s
        if p in (SUBPROPERTY, DOMAIN, RANGE):
            yield s, SUBPROPERTY, s
        if p == SUBPROPERTY:
            yield o, SUBPROPERTY, o
        if p not in BUILT_INS:
            yield p, SUBPROPERTY, p
    schema = [triple for triple in triples if triple[1] in BUILT_INS[1:]]
    for (s, p, o), (a, relation, b) in itertools.product(triples, schema):
        if relation == SUBCLASS and o == a and p in (TYPE, SUBCLASS, DOMAIN, RANGE):
            yield s, p, b
        if p == SUBPROPERTY and o == a and relation in (SUBPROPERTY, DOMAIN, RANGE):
            yield s, relation, b
        if p == a and relation == DOMAIN:
            yield s, TYPE, b
        if p == a and relation == RANGE:
            yield o, TYPE, b
        if p == a and relation == SUBPROPERTY:
            yield s, b, o


def saturation(triples):
    triples = set(triples)
    while True:
        legal = {t for t in conclusions(triples) if t[0][0] != '"' and t[1][0] == "<"}
        if legal <= triples:
            return triples
        triples |= legal


def graphs_in(quads):
    """The triples by graph, with "" for the default graph."""
    return {name: {quad[:3] for quad in quads if quad[3] == name} for name in ["", *GRAPHS]}


def saturated_quads(quads):
    return {(*t, name) for name, triples in graphs_in(quads).items() for t in saturation(triples)}


def random_triple(rng, is_plain, blanks):
    """Few names make cycles and diamonds common, and each name turns up in every role at times."""

    def pick(usual, may_be_literal=False):
        if rng.random() < 0.8:
            return rng.choice(usual)
        odd = [*blanks, *rng.choice([CLASSES, PROPERTIES, NODES])]
        return rng.choice(odd + (LITERALS if may_be_literal else []))

    properties = PROPERTIES if is_plain or rng.random() < 0.6 else PROPERTIES + BUILT_INS
    kind = rng.choices([*BUILT_INS, None], [3, 4, 2, 1, 1, 5])[0]
    if kind is None:
        return pick(NODES), rng.choice(PROPERTIES), pick(NODES + LITERALS + [TYPE], True)
    subjects = {TYPE: NODES, SUBCLASS: CLASSES}.get(kind, properties)
    return pick(subjects), kind, pick(properties if kind == SUBPROPERTY else CLASSES, True)


def random_quads(rng, count, is_plain, blanks=("_:b0", "_:b1")):
    return [
        (*random_triple(rng, is_plain, blanks), rng.choice(["", "", *GRAPHS])) for _ in range(count)
    ]


def as_nquads(quads):
    return "".join(f"{' '.join(quad)} .\n" for quad in quads)
