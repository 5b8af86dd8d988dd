"""Small random graphs, and the syntax that RDFPath and TriAL-QL share."""

import math
import re

from term_model import EX, RDF_TYPE, XSD, iri, is_blank, is_iri, ntriples_lines, typed

# As IRIs n1 comes before n10, but as texts it comes after.
NODES = [iri(name) for name in ("n1", "n10", "n2", "m", "é", "n3", "n4")]
PREDICATES = [iri("knows"), iri("likes"), RDF_TYPE, iri("near")]
BLANK = "_:b"

NUMBERS = [
    *(typed(form, "integer") for form in ("1", "2", "02", "-3", "10", "99999999999999999999")),
    *(typed(form, "decimal") for form in ("2.0", "2.5")),
    *(typed(form, "double") for form in ("2e0", "-0.5e1", "NaN", "INF")),
    typed("2.5", "float"),
    typed("300", "byte"),
]
OTHER_LITERALS = [
    *('""', '"n1"', '"2"', '"a b"', r'"a\"\\b"', '"é"', '"n1"@en', '"n1"@en-gb', '"a"@de'),
    *(typed(form, "boolean") for form in ("true", "false", "1")),
    *(typed(form, "date") for form in ("2024-05-01", "2023-12-31")),
    *(typed(f"2024-05-01T{time}", "dateTime") for time in ("00:00:00", "02:00:00+02:00")),
    typed("2024-04-30T23:00:00-03:00", "dateTime"),
    typed("two", "integer"),
    f'"2"^^{iri("unit")}',
]


def random_graph(rng):
    """Each oddity is in only some graphs, since its absence lets the engine take short cuts."""
    nodes = rng.sample(NODES, rng.randint(2, len(NODES)))
    predicates = PREDICATES[: rng.randint(1, len(PREDICATES))]
    if rng.random() < 0.5:
        nodes += rng.sample(predicates, rng.randint(1, len(predicates)))
    if rng.random() < 0.2:
        nodes.append(BLANK)
    literals = rng.sample(NUMBERS, rng.randint(1, 4))
    literals += rng.sample(OTHER_LITERALS, rng.choice([0, 2, 6]))
    literal_share = rng.choice([0, 0.2, 0.4])
    triples = set()
    for _ in range(rng.randint(4, 18)):
        objects = literals if rng.random() < literal_share else nodes
        triples.add((rng.choice(nodes), rng.choice(predicates), rng.choice(objects)))
    return sorted(triples)


def terms_of(triples):
    return sorted({term for triple in triples for term in triple})


def has_blank(triples):
    """A blank node's label is free, so a hash of a sequence that holds one cannot be foreseen."""
    return BLANK in terms_of(triples)


def with_our_blank_label(lines):
    """A graph has one blank node at most, so any label stands for that one."""
    return [re.sub(r"_:\w+", BLANK, line) for line in lines]


def document(triples):
    return "\n".join(ntriples_lines(triples)) + "\n"


class Speller:
    """Chooses among the spellings of a thing, and collects the flags that a choice needs."""

    def __init__(self, rng):
        self.rng = rng
        self.flags = []

    def chance(self, probability):
        return self.rng.random() < probability

    def keyword(self, word):
        return self.rng.choice([word] * 8 + [word.lower(), word.upper()])

    def declarations(self):
        if self.chance(0.1):
            self.flags += ["--prefix", f":={EX}"]
            return ""
        return self.rng.choice([f"PREFIX : <{EX}>\n", f"@prefix : <{EX}> .\n"])

    def name(self, term):
        if not term.startswith(f"<{EX}"):
            return "rdf:type" if term == RDF_TYPE else term
        local = term[len(EX) + 1 : -1]
        return self.rng.choice([local] * 6 + [f":{local}", term])

    def parameter(self, term):
        name = f"v{len(self.flags)}"
        self.flags += ["--param", f"{name}={term}"]
        return f"${name}"

    def constant(self, term):
        if self.chance(0.1):
            return self.parameter(term)
        if is_iri(term):
            return self.name(term)
        short_forms = {
            "integer": r"-?\d+",
            "decimal": r"\d+\.\d+",
            "double": r".+e\d",
            "boolean": "true|false",
        }
        for datatype, form in short_forms.items():
            if match := re.fullmatch(typed(f"({form})", datatype).replace("^", r"\^"), term):
                return match[1]
        return re.sub(rf"<{XSD}(\w+)>", r"xsd:\1", term)

    def term_among(self, terms):
        """Mostly one of `terms` that a query can name, and now and then a stranger."""
        named = [term for term in terms if not is_blank(term)]
        if named and self.chance(0.85):
            return self.rng.choice(named)
        return self.rng.choice(NODES + NUMBERS + OTHER_LITERALS)

    def bounds(self):
        """The text, the lower bound and the upper bound."""
        low = self.rng.choice([0, 0, 1, 1, 1, 2, 2, 3])
        high = low + self.rng.randint(0, 3)
        low_text = self.rng.choice([low, {0: "*", 1: "+"}.get(low, low)])
        return self.rng.choice(
            [
                *[("*", 0, math.inf), ("+", 1, math.inf)] * 2,
                (f"{low}", low, low),
                *[(f"{low_text},{high}", low, high)] * 2,
                (f"{low_text},{self.rng.choice('*+')}", low, math.inf),
            ]
        )
