"""A screen may drop only rows that the condition would drop, whatever kinds of value they have."""

import random

import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIXES = ("--prefix", ":=x:", "--prefix", f"xsd:={XSD}")


def typed(text, datatype):
    return f'"{text}"^^<{XSD}{datatype}>'


def makers(rng):
    def day():
        return f"2000-01-0{rng.randint(1, 3)}"

    def zone():
        return rng.choice(["Z", "+14:00", "-05:00"])

    def word():
        return "".join(
            rng.choices(["a", "b", "é", "\\n", "\\u0000", "abababab"], k=rng.randrange(4))
        )

    edges = [0, 1, -1, 2**53, 2**53 + 1, 2**63 - 1, -(2**63), 2**70]
    doubles = ["NaN", "INF", "-INF", "-0.0", "0.0", "1e-320", "0.1", "2.5", "-2.5", "1e300"]
    return [
        lambda: typed(rng.randint(-5, 5), "integer"),
        lambda: typed(rng.choice(edges), "integer"),
        lambda: typed(f"{rng.randint(-30, 30) / 10:.1f}", "decimal"),
        lambda: typed(f"{rng.randint(-3000, 3000) / 1000:.3f}", "decimal"),
        lambda: typed(rng.choice(doubles), "double"),
        lambda: typed(rng.choice(doubles), "float"),
        lambda: typed(day(), "date"),
        lambda: typed(day() + zone(), "date"),
        lambda: typed(f"{day()}T{rng.randrange(24):02}:00:00", "dateTime"),
        lambda: typed(f"{day()}T{rng.randrange(24):02}:00:00{zone()}", "dateTime"),
        lambda: f'"{word()}"',
        lambda: f'"{word()}"@{rng.choice(["en", "en-gb", "en-nz", "de", "x-own"])}',
        lambda: f"<ab:{rng.randrange(9)}>",
    ]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """Each kind has a long run of subjects, with a few of the others in it."""
    rng = random.Random(1)
    kinds = makers(rng)
    objects = [
        (rng.choice(kinds) if rng.random() < 0.1 else kind)() for kind in kinds for _ in range(700)
    ]
    path = tmp_path_factory.mktemp("screens") / "data.nt"
    lines = (f"<x:s{number}> <x:value> {term} .\n" for number, term in enumerate(objects))
    path.write_text("".join(lines), encoding="utf-8")
    return path


CONDITIONS = [
    "?v > 2",
    "?v >= -2.5 && ?v <= 0.1",
    "?v = 0",
    "?v = 0.1e0",
    "?v = '0.1'^^xsd:float",
    "?v < 1e-320",
    "9007199254740993 <= ?v",
    "?v = 9007199254740992e0",
    "?v <= -9223372036854775808",
    "?v < 1e300 && ?v > 9223372036854775806",
    "?v >= '2000-01-02'^^xsd:date",
    "?v < '2000-01-02T12:00:00Z'^^xsd:dateTime",
    "?v > '2000-01-01T03:00:00'^^xsd:dateTime",
    "?v <= 'abababab'",
    "?v > 'b'",
    "STRSTARTS(?v, 'ab')",
    "STRSTARTS(?v, 'a\\u0000')",
    "STRSTARTS(?v, '')",
    "STRSTARTS(STR(?v), 'ab')",
    "STR(?v) = '1'",
    "STR(?v) = 'é'",
    "LANG(?v) = 'en'",
    "LANG(?v) = 'x-own'",
    "LANG(?v) = ''",
    "LANGMATCHES(LANG(?v), 'EN')",
    "LANGMATCHES(LANG(?v), '*')",
]


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_screen_changes_no_answer(trivium, data, condition):
    def run(command, shown, test):
        query = f"SELECT {shown} {{ ?s :value ?v FILTER({test}) }}"
        return trivium.output(command, "-d", data, *PREFIXES, "--threads", "3", "-e", query)

    hidden = f"COALESCE({condition}, false)"
    # One reads the index by subject and tests rows, and the other that by object and tests keys.
    for shown in "?s ?v", "?v":
        assert "screened" in run("explain", shown, condition)
        assert "screened" not in run("explain", shown, hidden)
        expected = sorted(run("query", shown, hidden).split("\n"))
        assert len(expected) > 2
        assert sorted(run("query", shown, condition).split("\n")) == expected
