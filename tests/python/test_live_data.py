"""Many small queries on data that changes. Plans are reused, and must never show through."""

import threading
import warnings

import pyoxigraph
import pytest
from random_runs import check_seeds

import trivium

pytestmark = pytest.mark.filterwarnings("ignore::trivium.TriviumWarning")

SHAPES = [
    "SELECT ?x {{ {node} {link}/{other} ?x }}",
    "SELECT ?x {{ {node} {link}+ ?x }}",
    "SELECT ?x {{ ?x {link}* {node} }}",
    "SELECT ?p ?x {{ {node} ?p ?x }}",
    "SELECT ?x {{ ?x {link} {node} . ?x <e:rank> ?r FILTER (?r > {number}) }}",
    "SELECT ?x {{ ?x <e:rank> {number} MINUS {{ ?x {link} {node} }} }}",
    "SELECT ?x ?y {{ VALUES ?x {{ {node} {second} }} OPTIONAL {{ ?x {link} ?y }} }}",
    "SELECT ?x {{ ?x {link} ?y FILTER (?y IN ({node}, {second})) }}",
    "SELECT ?x {{ ?x {link} ?y FILTER ({node} = {second}) }}",
    'SELECT ?x {{ ?x {link} {node} FILTER (REGEX(STR(?x), "{number}$")) }}',
    "SELECT (COUNT(*) AS ?n) {{ ?x {link} ?y }}",
    "SELECT ?x {{ ?x {link} {node} }} ORDER BY STR(?x) LIMIT {number}",
    "SELECT ?x {{ {node} {link} ?y . ?y {other} ?x . ?x {link} {second} }}",
]


def spelt(rows):
    return sorted(tuple(str(cell) for cell in row) for row in rows)


def test_queries_of_one_shape_agree_with_oxigraph_while_the_data_changes(tmp_path):
    def check(rng):
        size = rng.choice([8, 2000])
        theirs = pyoxigraph.Store()
        ours = (
            trivium.open()
            if rng.random() < 0.7
            else trivium.open_store(tmp_path / str(rng.random()))
        )

        def node():
            return f"<e:n{rng.randrange(rng.choice([4, size, size + 3]))}>"

        def update(text):
            ours.update(text)
            theirs.update(text)

        def triples(count, links):
            return " ".join(f"{node()} {rng.choice(links)} {node()} ." for _ in range(count))

        ranks = " ".join(f"<e:n{n}> <e:rank> {n % 5} ." for n in range(size))
        update(f"INSERT DATA {{ {ranks} {triples(size, ['<e:p>', '<e:q>'])} }}")
        links, shapes, has_rows = (
            ["<e:p>", "<e:p>", "<e:q>", "<e:late>"],
            rng.sample(SHAPES, 4),
            False,
        )
        for _ in range(60):
            if rng.random() < 0.3:
                update(
                    rng.choices(
                        [
                            f"INSERT DATA {{ {triples(2, links)} }}",
                            f"DELETE WHERE {{ {node()} {rng.choice(links)} ?o }}",
                            f"INSERT DATA {{ {node()} <e:rank> 2.5 }}",
                            f"DELETE WHERE {{ ?s {rng.choice(links)} ?o }}",
                        ],
                        [8, 4, 1, 1],
                    )[0]
                )
            query = rng.choice(shapes).format(
                node=node(),
                second=node(),
                link=rng.choice(links),
                other=rng.choice(links),
                number=rng.randrange(5),
            )
            expected = spelt(theirs.query(query))
            if "* <" in query and not expected:
                continue  # Oxigraph gives no path of length zero to a node that the data lacks.
            assert spelt(ours.query(query)) == expected, query
            has_rows |= bool(expected)
        return has_rows

    check_seeds(check, 24, 0.9)


def test_a_warning_points_into_the_text_at_hand():
    db = trivium.open(text="<e:a> <e:p> <e:b> . <e:bb> <e:p> <e:a> .", format="nt")
    for name in "a", "bb", "b", "a":
        db.query(f"SELECT ?x {{ <e:{name}> <e:p> ?x }}")
    with pytest.warns(trivium.TriviumWarning, match=r"(?s)1:13.*`<e:missing>`.* \^{11}$"):
        db.query("SELECT ?x { <e:missing> <e:p> ?x }")
    with warnings.catch_warnings(action="error"):
        assert len(db.query("SELECT ?x { <e:bb> <e:p> ?x }")) == 1


def test_a_malformed_constant_is_refused_in_a_known_shape():
    db = trivium.open(text='<e:a> <e:p> "x" .', format="nt")
    for text in "xyz":
        db.query(f'ASK {{ ?s ?p "{text}" }}')
        db.query("ASK { ?s ?p ?o }", {"o": text})
    with pytest.raises(trivium.QueryError):
        db.query(r'ASK { ?s ?p "\q" }')
    assert db.query("ASK { ?s ?p ?o }", {"o": "x"})


def test_a_brief_shape_that_turns_out_long_keeps_its_time_limit():
    edges = "".join(f"<e:{a}> <e:p> <e:{b}> .\n" for a in range(60) for b in range(60))
    db = trivium.open(text=edges + "<e:x> <e:p> <e:y> . <e:y> <e:p> <e:z> .", format="nt")
    steps = "/".join(["<e:p>"] * 8)
    query = "SELECT (SUM(STRLEN(STRUUID())) AS ?n) {{ <e:{}> " + steps + " ?x }}"
    for name in "xyzxyz":
        db.query(query.format(name), timeout=2)
    with pytest.raises(trivium.LimitError):
        db.query(query.format(1), timeout=2)


def test_readers_see_whole_changes_with_their_consequences():
    db = trivium.open(text="<e:a> <e:p> <e:0> .", format="nt")
    db.keep("RULE { ?o <e:q> ?s } WHERE { ?s <e:p> ?o }")
    done, seen = threading.Event(), set()

    def read():
        while not done.is_set():
            seen.add(len(db.query("SELECT * { { ?s <e:p> ?o } UNION { ?o <e:q> ?s } }")))
            seen.add(2 * len(db.query("SELECT * { ?s <e:p> ?o . ?o <e:q> ?s }")))

    readers = [threading.Thread(target=read) for _ in range(2)]
    for reader in readers:
        reader.start()
    for n in range(300):
        db.update(
            f"DELETE DATA {{ <e:a> <e:p> <e:{n}> }} ; INSERT DATA {{ <e:a> <e:p> <e:{n + 1}> }}"
        )
    done.set()
    for reader in readers:
        reader.join()
    assert seen == {2}


def test_what_is_kept_can_be_listed_replaced_and_dropped():
    db = trivium.open(
        text="<e:a> <e:p> <e:b> . <e:p> a <http://www.w3.org/2002/07/owl#SymmetricProperty> .",
        format="ttl",
    )

    def links_from_b():
        return [row.p.value for row in db.query("SELECT ?p { <e:b> ?p <e:a> }")]

    assert db.kept == (None, [])
    db.keep("RULE { ?o <e:q> ?s } WHERE { ?s <e:p> ?o }")
    assert "<e:q>" in db.kept.rules[0][1] and links_from_b() == ["e:q"]
    db.keep(entail="owl2-rl")
    assert db.kept == ("owl2-rl", []) and links_from_b() == ["e:p"]
    assert len(db) == 2
    assert db.keep().kept == (None, []) and links_from_b() == []
