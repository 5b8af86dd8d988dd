"""Random ontologies against a naive evaluation of OWL 2 RL, for lists of two members."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random

import executables
from program import Program
from random_runs import check_seeds, method_flags

Triple = tuple[str, ...]
Index = dict[tuple[str | None, str | None], list[Triple]]

NAMESPACES = {
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#": "type first rest nil",
    "http://www.w3.org/2000/01/rdf-schema#": "subClassOf subPropertyOf domain range",
}
PAIR = "?l first ?m, ?l rest ?k, ?k first ?n, ?k rest nil"
RULES = f"""
?s ?p ?o => ?s sameAs ?s, ?p sameAs ?p, ?o sameAs ?o
?a sameAs ?b => ?b sameAs ?a
?a sameAs ?b, ?a ?p ?o => ?b ?p ?o
?a sameAs ?b, ?s ?a ?o => ?s ?b ?o
?a sameAs ?b, ?s ?p ?a => ?s ?p ?b
?p domain ?c, ?s ?p ?o => ?s type ?c
?p range ?c, ?s ?p ?o => ?o type ?c
?p type FunctionalProperty, ?s ?p ?a, ?s ?p ?b => ?a sameAs ?b
?p type InverseFunctionalProperty, ?a ?p ?o, ?b ?p ?o => ?a sameAs ?b
?p type SymmetricProperty, ?s ?p ?o => ?o ?p ?s
?p type TransitiveProperty, ?a ?p ?b, ?b ?p ?c => ?a ?p ?c
?p subPropertyOf ?q, ?s ?p ?o => ?s ?q ?o
?p equivalentProperty ?q, ?s ?p ?o => ?s ?q ?o
?p equivalentProperty ?q, ?s ?q ?o => ?s ?p ?o
?p inverseOf ?q, ?s ?p ?o => ?o ?q ?s
?p inverseOf ?q, ?s ?q ?o => ?o ?p ?s
?p propertyChainAxiom ?l, {PAIR}, ?a ?m ?b, ?b ?n ?c => ?a ?p ?c
?c hasKey ?l, {PAIR}, ?a type ?c, ?a ?m ?v, ?b ?m ?v, ?b type ?c, ?a ?n ?w, ?b ?n ?w => ?a sameAs ?b
?c intersectionOf ?l, {PAIR}, ?x type ?m, ?x type ?n => ?x type ?c
?c intersectionOf ?l, {PAIR} => ?c subClassOf ?m, ?c subClassOf ?n
?c unionOf ?l, {PAIR} => ?m subClassOf ?c, ?n subClassOf ?c
?c oneOf ?l, {PAIR} => ?m type ?c, ?n type ?c
?r someValuesFrom ?c, ?r onProperty ?p, ?s ?p ?o, ?o type ?c => ?s type ?r
?r allValuesFrom ?c, ?r onProperty ?p, ?s ?p ?o, ?s type ?r => ?o type ?c
?r hasValue ?v, ?r onProperty ?p, ?s type ?r => ?s ?p ?v
?r hasValue ?v, ?r onProperty ?p, ?s ?p ?v => ?s type ?r
?r maxCardinality 1, ?r onProperty ?p, ?s type ?r, ?s ?p ?a, ?s ?p ?b => ?a sameAs ?b
?c subClassOf ?d, ?x type ?c => ?x type ?d
?c subClassOf ?d, ?d subClassOf ?e => ?c subClassOf ?e
?c equivalentClass ?d => ?c subClassOf ?d, ?d subClassOf ?c
?c subClassOf ?d, ?d subClassOf ?c => ?c equivalentClass ?d
?p subPropertyOf ?q, ?q subPropertyOf ?r => ?p subPropertyOf ?r
?p equivalentProperty ?q => ?p subPropertyOf ?q, ?q subPropertyOf ?p
?p subPropertyOf ?q, ?q subPropertyOf ?p => ?p equivalentProperty ?q
?p domain ?c, ?c subClassOf ?d => ?p domain ?d
?p range ?c, ?c subClassOf ?d => ?p range ?d
?q domain ?c, ?p subPropertyOf ?q => ?p domain ?c
?q range ?c, ?p subPropertyOf ?q => ?p range ?c
""" + "".join(
    f"?a {kind} ?c, ?a onProperty ?p, ?b {kind} ?d, ?b onProperty ?q, {test} => {head}\n"
    for kind, test, head in [
        ("hasValue", "?c sameAs ?d, ?p subPropertyOf ?q", "?a subClassOf ?b"),
        ("someValuesFrom", "?c subClassOf ?d, ?p sameAs ?q", "?a subClassOf ?b"),
        ("someValuesFrom", "?c sameAs ?d, ?p subPropertyOf ?q", "?a subClassOf ?b"),
        ("allValuesFrom", "?c subClassOf ?d, ?p sameAs ?q", "?a subClassOf ?b"),
        ("allValuesFrom", "?c sameAs ?d, ?p subPropertyOf ?q", "?b subClassOf ?a"),
    ]
)
# C, P and I stand for any class, property and individual, and L starts a list.
AXIOMS = [
    "C subClassOf C",
    "C equivalentClass C",
    "C intersectionOf L C C",
    "C unionOf L C C",
    "C oneOf L I I",
    "C hasKey L P P",
    "C0 onProperty P, C0 someValuesFrom C",
    "C1 onProperty P, C1 allValuesFrom C",
    "C2 onProperty P, C2 hasValue I",
    "C3 onProperty P, C3 maxCardinality 1",
    "P domain C",
    "P range C",
    "P subPropertyOf P",
    "P equivalentProperty P",
    "P inverseOf P",
    "P propertyChainAxiom L P P",
    "P type TransitiveProperty",
    "P type SymmetricProperty",
    "P type FunctionalProperty",
    "P type InverseFunctionalProperty",
    "I sameAs I",
    "P sameAs P",
    "C sameAs C",
    "P subPropertyOf sameAs",
    "P8 subPropertyOf subPropertyOf, P P8 P",
    "C8 subClassOf SymmetricProperty, P type C8",
]


def triples_in(text: str) -> list[Triple]:
    return [tuple(each.split()) for each in text.split(",")]


def random_ontology(rng: Random) -> set[Triple]:
    graph: set[Triple] = set()
    for at, line in enumerate([*rng.sample(AXIOMS, 6), *["I P I"] * 9, *["I type C"] * 5]):
        cells = rf"L{at}, L{at} first \1, L{at} rest K{at}, K{at} first \2, K{at} rest nil"
        text = re.sub(r"\bL (\w) (\w)", cells, line)
        text = re.sub(r"\b[CP]\b", lambda kind: f"{kind[0]}{rng.randrange(4)}", text)
        graph.update(triples_in(re.sub(r"\bI\b", lambda _: f"I{rng.randrange(7)}", text)))
    return graph


def solutions(body: list[Triple], index: Index, known: dict[str, str]) -> Iterator[dict[str, str]]:
    if not body:
        yield known
        return
    s, p, _ = (known.get(term) if term[0] == "?" else term for term in body[0])
    for triple in index[s, p]:
        more = dict(known)
        pairs = zip(body[0], triple, strict=True)
        if all((more.setdefault(a, b) if a[0] == "?" else a) == b for a, b in pairs):
            yield from solutions(body[1:], index, more)


def closure(graph: set[Triple]) -> set[Triple]:
    rules = [[*map(triples_in, rule.split("=>"))] for rule in RULES.strip().splitlines()]
    while True:
        index: Index = defaultdict(list)
        for s, p, o in graph:
            for key in ((s, p), (s, None), (None, p), (None, None)):
                index[key].append((s, p, o))
        found = {
            tuple(each.get(term, term) for term in triple)
            for body, head in rules
            for each in solutions(body, index, {})
            for triple in head
        }
        if not (new := {triple for triple in found if triple[0] != "1"} - graph):
            return graph
        graph = graph | new


def spelt(name: str) -> str:
    if name == "1":
        return name
    if name[-1].isdigit():
        return f"<e:{name}>"
    spaces = (iri for iri, names in NAMESPACES.items() if name in names.split())
    return f"<{next(spaces, 'http://www.w3.org/2002/07/owl#')}{name}>"


def test_owl_entails_what_its_rules_say(trivium: Program, tmp_path: Path) -> None:
    data = tmp_path / "data.ttl"
    about_names = 'SELECT * { ?s ?p ?o FILTER (STRSTARTS(STR(?s), "e:") && isIRI(?o)) }'
    trivium.output("compile", "--entail", "owl2-rl", "-e", about_names, "-o", tmp_path / "all")

    def check(rng: Random) -> bool:
        stated = random_ontology(rng)
        data.write_text("".join(f"{' '.join(map(spelt, each))} .\n" for each in sorted(stated)))
        # The vocabulary has triples of its own, which the rules above leave out.
        expected = [each for each in closure(stated) if each[0][-1].isdigit() and each[2] != "1"]
        predicate = spelt(rng.choice(["P0", "P1", "type", "sameAs"])) if rng.random() < 0.3 else ""
        query = f"""SELECT ?s ?p ?o {{ ?s {predicate or "?p"} ?o
            FILTER (STRSTARTS(STR(?s), "e:") && isIRI(?o)) }}"""
        flags = ["--entail", "owl2-rl", *method_flags(rng)]
        rows = trivium.output("query", "-d", data, "-e", query, *flags).splitlines()[1:]
        assert sorted(rows) == sorted(
            f"{s}\t{'' if predicate else p}\t{o}"
            for s, p, o in (map(spelt, each) for each in expected)
            if predicate in ("", p)
        ), f"{query} {flags}\n{data.read_text()}"
        compiled = executables.run(tmp_path / "all", "-d", data).stdout.splitlines()[1:]
        assert sorted(compiled) == sorted("\t".join(map(spelt, each)) for each in expected)
        return bool(rows)

    check_seeds(check, 25, 0.8)
