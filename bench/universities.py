"""Universities in the shape of the Lehigh University Benchmark (LUBM), with an RDFS schema."""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path

PROLOGUE = """PREFIX : <http://example.org/university#>
PREFIX d: <http://example.org/data/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
SUBCLASSES = {
    "Person": "Employee Student TeachingAssistant ResearchAssistant Director",
    "Employee": "Faculty AdministrativeStaff",
    "AdministrativeStaff": "ClericalStaff SystemsStaff",
    "Faculty": "Professor Lecturer PostDoc",
    "Professor": "FullProfessor AssociateProfessor AssistantProfessor VisitingProfessor Chair Dean",
    "Student": "UndergraduateStudent GraduateStudent",
    "Organization": "University Department ResearchGroup College Institute Program",
    "Work": "Course Research",
    "Course": "GraduateCourse",
    "Publication": "Article Book Manual Software Specification UnofficialPublication",
    "Article": "ConferencePaper JournalArticle TechnicalReport",
}
SUBPROPERTIES = {
    "memberOf": "worksFor",
    "worksFor": "headOf",
    "degreeFrom": "undergraduateDegreeFrom mastersDegreeFrom doctoralDegreeFrom",
}
DOMAINS = {
    "Person": "advisor degreeFrom emailAddress telephone memberOf age title",
    "Student": "takesCourse",
    "Faculty": "teacherOf",
    "Professor": "tenured",
    "TeachingAssistant": "teachingAssistantOf",
    "Publication": "publicationAuthor publicationDate publicationResearch",
    "Organization": "subOrganizationOf member orgPublication",
    "ResearchGroup": "researchProject",
}
RANGES = {
    "Professor": "advisor",
    "University": "degreeFrom",
    "Course": "teacherOf takesCourse teachingAssistantOf",
    "Person": "publicationAuthor member",
    "Organization": "subOrganizationOf memberOf",
    "Research": "researchProject publicationResearch",
    "Publication": "orgPublication",
}
# How many a department has, and how many publications each.
FACULTY = {
    "FullProfessor": (8, 17),
    "AssociateProfessor": (12, 14),
    "AssistantProfessor": (10, 7),
    "Lecturer": (6, 2),
}
DEPARTMENTS_PER_UNIVERSITY = 20
DEGREES = SUBPROPERTIES["degreeFrom"].split()

# A subject, and its predicates with one object each.
Description = tuple[str, list[str]]


def schema() -> Iterator[Description]:
    tables = {
        "subClassOf": SUBCLASSES,
        "subPropertyOf": SUBPROPERTIES,
        "domain": DOMAINS,
        "range": RANGES,
    }
    for relation, table in tables.items():
        for target, sources in table.items():
            for source in sources.split():
                yield f":{source}", [f"rdfs:{relation} :{target}"]


def person(kind: str, name: str, number: int) -> list[str]:
    return [
        f"a :{kind}",
        f':name "{kind}{number}"',
        f':emailAddress "{name[2:]}@example.org"',
        ':telephone "xxx-xxx-xxxx"',
    ]


def staff(here: str, rng: random.Random) -> Iterator[Description]:
    kinds = [kind for kind, (count, _) in FACULTY.items() for _ in range(count)]
    for i, kind in enumerate(kinds):
        name = f"{here}f{i}"
        facts = person(kind, name, i)
        facts += [f":{degree} d:u{rng.randrange(1000)}" for degree in DEGREES]
        facts += [f":{'worksFor' if i else 'headOf'} {here}", f':researchInterest "Research{i}"']
        for course, level in ((f"c{i}", "Course"), (f"k{i}", "GraduateCourse")):
            facts.append(f":teacherOf {here}{course}")
            yield f"{here}{course}", [f"a :{level}", f':name "{level}{i}"']
        yield name, facts
        for j in range(FACULTY[kind][1]):
            authors = [name, f"{here}g{rng.randrange(100)}"]
            by = [f":publicationAuthor {author}" for author in authors]
            yield f"{name}p{j}", ["a :Publication", f':name "Publication{j}"', *by]


def students(here: str, rng: random.Random) -> Iterator[Description]:
    for kind, letter, courses, count in (
        ("UndergraduateStudent", "s", "c", rng.randint(300, 500)),
        ("GraduateStudent", "g", "k", rng.randint(100, 150)),
    ):
        for i in range(count):
            name = f"{here}{letter}{i}"
            facts = [*person(kind, name, i), f":memberOf {here}"]
            first = rng.randrange(33)
            facts += [f":takesCourse {here}{courses}{first + j}" for j in range(2 + i % 3)]
            if letter == "g" or i % 5 == 0:
                facts.append(f":advisor {here}f{rng.randrange(30)}")
            if letter == "g":
                facts.append(f":undergraduateDegreeFrom d:u{rng.randrange(1000)}")
            if letter == "g" and i % 4 == 0:
                facts.append(f":teachingAssistantOf {here}c{first}")
            yield name, facts


def department(number: int, rng: random.Random) -> Iterator[Description]:
    here, university = f"d:d{number}", f"d:u{number // DEPARTMENTS_PER_UNIVERSITY}"
    if number % DEPARTMENTS_PER_UNIVERSITY == 0:
        yield university, ["a :University", f':name "{university[2:]}"']
    yield here, ["a :Department", f':name "{here[2:]}"', f":subOrganizationOf {university}"]
    for i in range(15):
        yield f"{here}r{i}", ["a :ResearchGroup", f":subOrganizationOf {here}"]
    yield from staff(here, rng)
    yield from students(here, rng)


def write(path: Path, triples: int) -> None:
    """Write whole departments as Turtle, until there are so many triples."""
    rng = random.Random(1)
    with path.open("w", encoding="utf-8") as file:
        file.write(PROLOGUE)
        part, number = schema(), 0
        while triples > 0:
            for subject, facts in part:
                file.write(f"{subject} {' ; '.join(facts)} .\n")
                triples -= len(facts)
            part, number = department(number, rng), number + 1
