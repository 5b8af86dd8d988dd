"""Sixteen frames of the kinds in RDFFrames' evaluation, each beside the SPARQL one would write."""

from __future__ import annotations

from collections.abc import Callable

import sample_graphs

from trivium.frames import Dataset, JoinType, KnowledgeGraph, TriviumClient

Make = Callable[[], Dataset]
QUERIES: dict[str, tuple[Make, str]] = {}

DBPEDIA, YAGO, DBLP = "<http://dbpedia.org>", "<http://yago-knowledge.org>", "<http://dblp.l3s.de>"


def like(sparql: str) -> Callable[[Make], Make]:
    """The query's prefixes are those of the sample data."""

    def register(make: Make) -> Make:
        QUERIES[make.__name__] = (make, sparql.replace("DBPEDIA", DBPEDIA))
        return make

    return register


def entities(kind: str, column: str, *features: str) -> Dataset:
    """A feature that ends in `?` is optional."""
    frame = KnowledgeGraph("dbpedia").entities(f"dbpo:{kind}", entities_col_name=column)
    names = [(feature.rstrip("?"), feature.endswith("?")) for feature in features]
    return frame.expand(column, [(f"dbpp:{name}", name, optional) for name, optional in names])


def names(kind: str, column: str, graph: str) -> Dataset:
    known = KnowledgeGraph(graph_uri=graph, prefixes=sample_graphs.PREFIXES)
    label = "foaf:name" if graph == DBLP else "rdfs:label"
    return known.entities_and_features(kind, [(label, "name")], entities_col_name=column)


def named(kind: str, column: str, graph: str) -> str:
    label = "foaf:name" if graph == DBLP else "rdfs:label"
    return f"GRAPH {graph} {{ ?{column} a {kind} ; {label} ?name }}"


def either(left: str, right: str) -> str:
    return f"{{ {left} OPTIONAL {{ {right} }} }} UNION {{ {right} MINUS {{ {left} }} }}"


def team_sizes() -> Dataset:
    return entities("BasketballPlayer", "player", "team").group_by(["team"]).count("player", "n")


TEAM_SIZES = """{ SELECT ?team (COUNT(?player) AS ?n)
    { ?player a dbpo:BasketballPlayer ; dbpp:team ?team } GROUP BY ?team }"""
TEAMS = "?team a dbpo:BasketballTeam ; dbpp:name ?name"
PLAYERS = "?player a dbpo:BasketballPlayer ; dbpp:birthPlace ?birthPlace ; dbpp:team ?team"
ACTORS = named("dbpo:Actor", "a", DBPEDIA), named("yago:Actor", "b", YAGO)


@like("""SELECT * FROM DBPEDIA { ?film a dbpo:Film ; dbpp:starring ?starring ;
    dbpp:country ?country ; dbpp:language ?language ; dbpp:runtime ?runtime ;
    dbpp:studio ?studio ; dbpp:director ?director
    OPTIONAL { ?film dbpp:genre ?genre } OPTIONAL { ?film dbpp:producer ?producer } }""")
def q1() -> Dataset:
    required = ("starring", "country", "language", "runtime", "studio", "director")
    return entities("Film", "film", *required, "genre?", "producer?")


@like(f"SELECT * {{ {either(*ACTORS)} }}")
def q2() -> Dataset:
    theirs = names("yago:Actor", "b", YAGO)
    return names("dbpo:Actor", "a", DBPEDIA).join(theirs, "name", JoinType.OuterJoin)


@like(f"SELECT * {{ {' '.join(ACTORS)} }}")
def q3() -> Dataset:
    return names("dbpo:Actor", "a", DBPEDIA).join(names("yago:Actor", "b", YAGO), "name")


@like(f"SELECT * FROM DBPEDIA {{ {PLAYERS} OPTIONAL {{ {TEAMS} ; dbpp:sponsor ?sponsor }} }}")
def q4() -> Dataset:
    players = entities("BasketballPlayer", "player", "birthPlace", "team")
    teams = entities("BasketballTeam", "team", "name", "sponsor")
    return players.join(teams, "team", JoinType.LeftOuterJoin)


@like("""SELECT * FROM DBPEDIA { ?team dbpp:name ?name { SELECT ?team (COUNT(?athlete) AS ?n)
    { ?athlete a dbpo:Athlete ; dbpp:team ?team } GROUP BY ?team } }""")
def q5() -> Dataset:
    sizes = entities("Athlete", "athlete", "team").group_by(["team"]).count("athlete", "n")
    return sizes.expand("team", [("dbpp:name", "name")])


@like("""SELECT * FROM DBPEDIA { ?film a dbpo:Film ; dbpp:starring ?starring ;
    dbpp:country ?country ; dbpp:studio ?studio
    FILTER(?country IN (:India, :United_States) && ?studio != :studio1) }""")
def q6() -> Dataset:
    wanted = {"country": "IN (dbpr:India, dbpr:United_States)", "studio": "!= dbpr:studio1"}
    return entities("Film", "film", "starring", "country", "studio").filter(wanted)


@like("""SELECT * FROM DBPEDIA { ?film a dbpo:Film ; dbpp:genre ?genre ; dbpp:runtime ?runtime ;
    dbpp:studio ?studio FILTER(?genre IN (:Drama, :Horror) && ?studio != :studio2) }""")
def q7() -> Dataset:
    wanted = {"genre": "In(dbpr:Drama, dbpr:Horror)", "studio": "!= dbpr:studio2"}
    return entities("Film", "film", "genre", "runtime", "studio").filter(wanted)


@like(f"SELECT * FROM DBPEDIA {{ {PLAYERS} . {TEAMS} ; dbpp:sponsor ?sponsor }}")
def q8() -> Dataset:
    players = entities("BasketballPlayer", "player", "birthPlace", "team")
    return players.join(entities("BasketballTeam", "team", "name", "sponsor"), "team")


@like("""SELECT ?team (COUNT(?athlete) AS ?n) FROM DBPEDIA
    { ?athlete a dbpo:Athlete ; dbpp:team ?team } GROUP BY ?team""")
def q9() -> Dataset:
    return entities("Athlete", "athlete", "team").group_by(["team"]).count("athlete", "n")


@like("""SELECT * FROM DBPEDIA { ?film a dbpo:Film ; dbpp:starring ?starring ; dbpp:country ?country
    OPTIONAL { ?film dbpp:producer ?producer } FILTER(?country IN (:Peru, :Japan)) }""")
def q10() -> Dataset:
    films = entities("Film", "film", "starring", "country", "producer?")
    return films.filter({"country": ["IN (dbpr:Peru, dbpr:Japan)"]})


@like("""SELECT ?birthPlace (COUNT(DISTINCT ?athlete) AS ?n) FROM DBPEDIA
    { ?athlete a dbpo:Athlete ; dbpp:birthPlace ?birthPlace } GROUP BY ?birthPlace""")
def q11() -> Dataset:
    places = entities("Athlete", "athlete", "birthPlace").group_by(["birthPlace"])
    return places.count("athlete", "n", unique=True)


@like("""SELECT ?country ?genre (COUNT(?film) AS ?n) FROM DBPEDIA
    { ?film a dbpo:Film ; dbpp:country ?country ; dbpp:genre ?genre } GROUP BY ?country ?genre""")
def q12() -> Dataset:
    films = entities("Film", "film", "country", "genre")
    return films.group_by(["country", "genre"]).count("film", "n")


@like(f"SELECT * FROM DBPEDIA {{ {TEAMS} {TEAM_SIZES} }}")
def q13() -> Dataset:
    return entities("BasketballTeam", "team", "name").join(team_sizes(), "team")


@like(f"SELECT * FROM DBPEDIA {{ {TEAMS} OPTIONAL {TEAM_SIZES} }}")
def q14() -> Dataset:
    teams = entities("BasketballTeam", "team", "name")
    return teams.join(team_sizes(), "team", JoinType.LeftOuterJoin)


AMERICAN_BOOKS = """?book dbpo:author ?author . ?author dbpp:birthPlace ?country
    FILTER(?country = :United_States)"""
PROLIFIC = """{ SELECT ?author (COUNT(?work) AS ?n) { ?work dbpo:author ?author }
    GROUP BY ?author HAVING(COUNT(?work) > 2) }"""


@like(f"SELECT * FROM DBPEDIA {{ {either(AMERICAN_BOOKS, PROLIFIC)} }}")
def q15() -> Dataset:
    books = KnowledgeGraph("dbpedia").feature_domain_range("dbpo:author", "book", "author").cache()
    prolific = books.group_by(["author"]).count("book", "n").filter({"n": "> 2"})
    american = books.expand("author", [("dbpp:birthPlace", "country")])
    american.filter({"country": "= dbpr:United_States"})
    return american.join(prolific, "author", JoinType.OuterJoin)


PEOPLE = either(named("dbpo:Person", "a", DBPEDIA), named("yago:Person", "b", YAGO))


@like(f"SELECT * {{ {either(PEOPLE, named('foaf:Agent', 'c', DBLP))} }}")
def q16() -> Dataset:
    people = names("dbpo:Person", "a", DBPEDIA)
    people.join(names("yago:Person", "b", YAGO), "name", JoinType.OuterJoin)
    return people.join(names("foaf:Agent", "c", DBLP), "name", JoinType.OuterJoin)


if __name__ == "__main__":
    client = TriviumClient(sample_graphs.database())
    for name, (make, _) in QUERIES.items():
        print(name, make().execute(client).shape)
