"""Small made-up graphs in the vocabularies of DBpedia, YAGO and DBLP."""

from __future__ import annotations

import random
from collections.abc import Iterator

import trivium

PREFIXES = {
    "": "http://dbpedia.org/resource/",
    "dbpo": "http://dbpedia.org/ontology/",
    "dbpp": "http://dbpedia.org/property/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "dblp": "http://dblp.l3s.de/d2r/resource/",
    "dblprc": "http://dblp.l3s.de/d2r/resource/conferences/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "swrc": "http://swrc.ontoware.org/ontology#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "yago": "http://yago-knowledge.org/resource/",
}
COUNTRIES = [":United_States", ":India", ":Peru", ":France", ":Japan"]
GENRES = [":Drama", ":Comedy", ":Thriller", ":Western", ":Musical", ":Horror"]
TOPICS = ["graph query recursion", "join index storage", "stream window event"]


def skewed(dice: random.Random, count: int) -> int:
    return int(dice.random() ** 3 * count)


def films(dice: random.Random, scale: int) -> Iterator[str]:
    for n in range(60 * scale):
        yield f":actor{n} a dbpo:Actor, dbpo:Person ; rdfs:label 'Person {n}'"
        yield f":actor{n} dbpp:birthPlace {dice.choice(COUNTRIES)}"
    for n in range(150 * scale):
        genre = dice.randrange(len(GENRES))
        yield f":film{n} a dbpo:Film ; rdfs:label 'Film {n}' ; dbpp:runtime {dice.randint(70, 180)}"
        yield f":film{n} dbpp:country {dice.choice(COUNTRIES)} ; dbpp:studio :studio{n % 7}"
        yield f":film{n} dcterms:subject :subject{genre * 3 + dice.randrange(4)}"
        yield f":film{n} dbpp:language :language{n % 4} ; dbpp:director :director{n % 40}"
        for _ in range(3):
            yield f":film{n} dbpp:starring :actor{skewed(dice, 60 * scale)}"
        rare = {"dbpp:genre": GENRES[genre], "dbpp:producer": f":producer{n % 9}"}
        yield from (f":film{n} {p} {o}" for p, o in rare.items() if dice.random() < 0.7)


def sports(dice: random.Random, scale: int) -> Iterator[str]:
    for n in range(12 * scale):
        yield f":team{n} a dbpo:BasketballTeam ; dbpp:name 'Team {n}'"
        if n % 3:
            yield f":team{n} dbpp:sponsor :sponsor{n % 5}"
    for n in range(80 * scale):
        kind = "dbpo:BasketballPlayer, " if n % 2 else ""
        yield f":athlete{n} a {kind}dbpo:Athlete ; dbpp:birthPlace {dice.choice(COUNTRIES)}"
        if n % 5:
            yield f":athlete{n} dbpp:team :team{skewed(dice, 14 * scale)}"


def books(dice: random.Random, scale: int) -> Iterator[str]:
    for n in range(20 * scale):
        yield f":writer{n} dbpp:birthPlace {dice.choice(COUNTRIES[:2])}"
    for n in range(70 * scale):
        yield f":book{n} dbpo:author :writer{skewed(dice, 20 * scale)}"


def yago(scale: int) -> Iterator[str]:
    for n in range(40 * scale, 90 * scale):
        yield f"yago:actor{n} a yago:Actor, yago:Person ; rdfs:label 'Person {n}'"


def dblp(dice: random.Random, scale: int) -> Iterator[str]:
    for n in range(50 * scale):
        yield f"dblp:author{n} a foaf:Agent ; foaf:name 'Person {2 * n}'"
    for n in range(300 * scale):
        words = " ".join(dice.choices(dice.choice(TOPICS).split(), k=3))
        series = dice.choice(["vldb", "sigmod", "icde"])
        yield f"dblp:paper{n} a swrc:InProceedings ; dc:title '{words} {n}'"
        yield f"dblp:paper{n} swrc:series dblprc:{series}"
        yield f"dblp:paper{n} dcterms:issued '{dice.randint(1995, 2020)}'^^xsd:gYear"
        for _ in range(2):
            yield f"dblp:paper{n} dc:creator dblp:author{skewed(dice, 50 * scale)}"


def trig(scale: int = 1) -> str:
    dice = random.Random(1)
    graphs = {
        "http://dbpedia.org": [*films(dice, scale), *sports(dice, scale), *books(dice, scale)],
        "http://yago-knowledge.org": [*yago(scale)],
        "http://dblp.l3s.de": [*dblp(dice, scale)],
    }
    lines = [f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items()]
    for name, statements in graphs.items():
        lines += [f"<{name}> {{", *(f"{each} ." for each in statements), "}"]
    return "\n".join(lines)


def database(scale: int = 1) -> trivium.Database:
    return trivium.open(text=trig(scale), format="trig")
