"""Filters, sorts and computed texts on enough rows for threads, memos and hashed keys."""

import csv
import datetime
import io
import itertools
import random
from collections import Counter, defaultdict
from decimal import Decimal

import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIXES = ("--prefix", ":=x:", "--prefix", f"xsd:={XSD}")
ROWS = 70_000


def draw_rows():
    rng = random.Random(1)
    pieces = ["Ba", "b", "É", " ", ",", '"', "\n", "long shared start ", "z"]
    return [
        {
            "s": f"x:s{number}",
            "label": "".join(rng.choices(pieces, k=rng.randint(1, 8))) + str(rng.randrange(9)),
            "language": rng.choice(["en", "de", "pt-br", "x-own"]),
            "day": datetime.date(1960, 1, 1) + datetime.timedelta(rng.randrange(9000)),
            "size": rng.randrange(-40_000, 40_000),
            "price": Decimal(rng.randrange(-3000, 3000)).scaleb(-rng.randrange(4)),
        }
        for number in range(ROWS)
    ]


DATA = draw_rows()


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    path = tmp_path_factory.mktemp("values") / "data.nt"
    with path.open("w", encoding="utf-8") as file:
        for row in DATA:
            label = row["label"].replace('"', '\\"').replace("\n", "\\n")
            file.write(f'<{row["s"]}> <x:label> "{label}"@{row["language"]} .\n')
            for name, datatype in ("day", "date"), ("size", "integer"), ("price", "decimal"):
                file.write(f'<{row["s"]}> <x:{name}> "{row[name]}"^^<{XSD}{datatype}> .\n')
        # No sample is likely to show this one.
        file.write(f'<x:odd> <x:size> "1e9"^^<{XSD}double> .\n')
    return path


@pytest.fixture
def ask(trivium, data, tmp_path):
    def rows_of(query):
        out = tmp_path / "out.csv"
        trivium.output("query", "-d", data, *PREFIXES, "--threads", "3", "-e", query, "-o", out)
        return list(csv.reader(io.StringIO(out.read_bytes().decode(), newline="")))[1:]

    return rows_of


def test_a_sorted_result_is_written_in_order(ask):
    found = ask("SELECT ?d ?n ?s { ?s :day ?d ; :size ?n } ORDER BY ?d DESC(?n) ?s")
    rows = sorted(DATA, key=lambda row: (row["day"], -row["size"], row["s"]))
    assert found == [[str(row["day"]), str(row["size"]), row["s"]] for row in rows]


@pytest.mark.parametrize(("offset", "limit"), [(0, 5), (9000, 20), (0, ROWS)])
def test_computed_texts_are_sorted_and_written(ask, offset, limit):
    found = ask(
        "SELECT ?t { ?s :label ?l BIND(CONCAT(UCASE(STR(?l)), STR(?s)) AS ?t) }"
        f" ORDER BY DESC(?t) LIMIT {limit} OFFSET {offset}"
    )
    texts = sorted((row["label"].upper() + row["s"] for row in DATA), reverse=True)
    assert found == [[text] for text in texts[offset : offset + limit]]


def test_a_function_of_a_repeated_term_is_remembered(trivium, data, ask):
    query = "SELECT ?y (SUM(?p * 2.5) AS ?t) (MIN(?p) AS ?m) { ?s :day ?d ; :price ?p }"
    query += " GROUP BY (SUBSTR(STR(?d), 1, 4) AS ?y)"
    assert "once for each term" in trivium.output("explain", "-d", data, *PREFIXES, "-e", query)
    prices = defaultdict(list)
    for row in DATA:
        prices[str(row["day"].year)].append(row["price"])
    expected = {year: (sum(some) * Decimal("2.5"), min(some)) for year, some in prices.items()}
    assert {year: (Decimal(total), Decimal(least)) for year, total, least in ask(query)} == expected


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("LANG(?l) = 'de'", lambda row: row["language"] == "de"),
        ("LANG(?l) != 'x-own'", lambda row: row["language"] != "x-own"),
        ("STRSTARTS(?l, 'Bab')", lambda row: row["label"].startswith("Bab")),
        (
            "STRSTARTS(?l, 'long shared start z')",
            lambda row: row["label"].startswith("long shared start z"),
        ),
        ("CONTAINS(LCASE(?l), 'éba')", lambda row: "éba" in row["label"].lower()),
        ("?d < '1969-12-31'^^xsd:date", lambda row: str(row["day"]) < "1969-12-31"),
        ("?p - 0.25 <= -10", lambda row: row["price"] <= Decimal("-9.75")),
        ("sameTerm(?p * 10.0 + 0.5, 3.5)", lambda row: row["price"] == Decimal("0.3")),
    ],
)
def test_a_filter_keeps_the_rows_that_it_should(ask, condition, holds):
    found = ask(f"SELECT ?s {{ ?s :label ?l ; :day ?d ; :price ?p FILTER({condition}) }}")
    expected = sorted([row["s"]] for row in DATA if holds(row))
    assert expected
    assert sorted(found) == expected


def test_a_value_of_an_unexpected_kind_is_still_compared(ask):
    assert ask("SELECT ?s { ?s :size ?n FILTER(?n > 50000) }") == [["x:odd"]]


def test_joins_on_computed_values_find_every_pair(ask):
    sizes = Counter(row["size"] for row in DATA)
    found = ask("SELECT (COUNT(*) AS ?n) { ?a :size ?x . ?b :size ?y FILTER(?x = ?y + 1.0) }")
    assert found == [[str(sum(count * sizes[size - 1] for size, count in sizes.items()))]]
    labels = Counter(row["label"].lower() for row in DATA)
    pairs = [[str(sum(count * count for count in labels.values()))]]
    for pattern in (
        "?a :label ?x . ?b :label ?y FILTER(LCASE(STR(?x)) = LCASE(STR(?y)))",
        "{ ?a :label ?x BIND(LCASE(STR(?x)) AS ?k) } { ?b :label ?y BIND(LCASE(STR(?y)) AS ?k) }",
    ):
        assert ask(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}") == pairs


def test_concatenated_groups_hold_every_piece(ask):
    found = ask(
        "SELECT ?d (GROUP_CONCAT(STR(?l); SEPARATOR = '\\t') AS ?all) { ?s :day ?d ; :label ?l }"
        " GROUP BY ?d ORDER BY ?d"
    )
    rows = sorted(DATA, key=lambda row: (row["day"], row["label"]))
    groups = itertools.groupby(rows, key=lambda row: str(row["day"]))
    expected = [(day, [row["label"] for row in group]) for day, group in groups]
    assert [(day, sorted(text.split("\t"))) for day, text in found] == expected


def test_triples_are_counted_without_a_scan(trivium, data, ask):
    query = "SELECT ?p (COUNT(?o) AS ?n) { ?s ?p ?o } GROUP BY ?p ORDER BY ?p"
    assert "the sizes of" in trivium.output("explain", "-d", data, *PREFIXES, "-e", query)
    counts = {"day": ROWS, "label": ROWS, "price": ROWS, "size": ROWS + 1}
    assert ask(query) == [[f"x:{name}", str(count)] for name, count in counts.items()]


def test_computed_texts_are_keys_of_groups(ask):
    found = ask(
        "SELECT ?t ?y (COUNT(*) AS ?n) { ?s :label ?l ; :day ?d }"
        " GROUP BY (LCASE(STR(?l)) AS ?t) (YEAR(?d) AS ?y)"
    )
    counts = Counter((row["label"].lower(), str(row["day"].year)) for row in DATA)
    assert sorted(found) == sorted([*key, str(count)] for key, count in counts.items())


def test_a_computed_key_is_the_same_as_one_with_an_id(ask):
    found = ask(
        "SELECT (COUNT(DISTINCT ?k) AS ?n) { { ?k :size [] } UNION { [] :size ?k }"
        " UNION { ?s :size ?n BIND(IRI(STR(?s)) AS ?k) } UNION { [] :size ?n BIND(?n + 0 AS ?k) } }"
    )
    # The odd row has a subject, a double, and another spelling of that.
    assert found == [[str(ROWS + len({row["size"] for row in DATA}) + 3)]]


def test_the_least_and_greatest_computed_texts_outlast_their_rows(ask):
    found = ask(
        "SELECT ?g (MIN(?t) AS ?a) (MAX(?t) AS ?z) { ?s :label ?l BIND(UCASE(STR(?l)) AS ?t) }"
        " GROUP BY (LANG(?l) AS ?g)"
    )
    texts = defaultdict(list)
    for row in DATA:
        texts[row["language"]].append(row["label"].upper())
    assert sorted(found) == sorted([key, min(some), max(some)] for key, some in texts.items())


def test_nested_functions_hand_on_texts_with_escapes(ask):
    found = ask(
        "SELECT ?t (LANG(?t) AS ?g) { ?s :label ?l"
        " BIND(CONCAT(STRAFTER(UCASE(?l), '\\\"'),"
        " REPLACE(SUBSTR(?l, 2, 3), '\\n', '\\t')) AS ?t) }"
    )

    def expected(row):
        _, quote, after = row["label"].upper().partition('"')
        return [after + row["label"][1:4].replace("\n", "\t"), row["language"] if quote else ""]

    assert sorted(found) == sorted(map(expected, DATA))
