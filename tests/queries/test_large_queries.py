"""Queries with hundreds of parts, whose arms become a table or whose code is split into pieces."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import pytest
from executables import run
from program import Program

PREFIX = "PREFIX : <x:> "
NODES = 40
ARMS = 60


@pytest.fixture(scope="module")
def data(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("large") / "data.ttl"
    triples = (
        f":n{n} :age {n % 7} ; :p :n{n * 3 % NODES}, :n{(n + 10) % NODES} ; :q{n % 5} :n{n // 2} ."
        for n in range(NODES)
    )
    path.write_text(PREFIX + "\n".join(triples) + " :n1 :age 01, 1.0 .")
    return path


def union(arms: list[str]) -> str:
    return " UNION ".join(f"{{ {arm} }}" for arm in arms)


def bag(output: str) -> Counter[str]:
    return Counter(output.splitlines()[1:])


def answer(trivium: Program, data: Path, query: str, *flags: str) -> Counter[str]:
    return bag(trivium.output("query", "-d", data, "-e", PREFIX + query, "--format=tsv", *flags))


ALIKE: dict[str, Callable[[int], str]] = {
    "object": lambda n: f"?s :age {n % 9}",
    "same": lambda n: "?s :age 3",
    "both ends": lambda n: f":n{n % NODES} :p ?s . ?s :p :n{n * 9 % NODES}",
    "no variable": lambda n: f":n{n % NODES} :age {n % 7}",
    "filter and bind": lambda n: f"?s :age ?o FILTER(?o < {n % 5} + 1) BIND('k{n}' AS ?k)",
    "equal values": lambda n: f"?s :age ?o FILTER(?o = {n % 4})",
    "optional": lambda n: f":n{n % NODES} :p ?s OPTIONAL {{ ?s :q1 ?o }}",
    "not exists": lambda n: f":n{n % NODES} :p ?s FILTER NOT EXISTS {{ ?s :q1 ?o }}",
    "path": lambda n: f":n{n % NODES} :p+ ?s",
    "two shapes": lambda n: f":n{n % NODES} :p ?s" if n % 5 else f"?o :p :n{n % NODES}",
}


@pytest.mark.parametrize("kind", ALIKE)
@pytest.mark.parametrize("around", ["%s", "?s :age ?a OPTIONAL { %s }"])
def test_alike_arms_give_the_same_rows_as_a_table(
    trivium: Program, data: Path, kind: str, around: str
) -> None:
    query = f"SELECT ?s ?o ?k {{ {around % union(list(map(ALIKE[kind], range(ARMS))))} }}"
    expected = answer(trivium, data, query, "--disable-pass", "tabulate-arms")
    assert expected and answer(trivium, data, query) == expected
    assert "== tabulate-arms" in trivium.output(
        "explain", "-d", data, "-e", PREFIX + query, "--passes"
    )


def test_an_executable_has_its_open_names_in_the_table(
    trivium: Program, data: Path, tmp_path: Path
) -> None:
    query = f"SELECT ?s {{ {union([f':n{n % NODES} :p ?s' for n in range(ARMS)])} }}"
    trivium.output("compile", "-e", query, "-o", tmp_path / "made")
    result = run(tmp_path / "made", "-d", data, "--format=tsv")
    assert bag(result.stdout) == answer(trivium, data, query, "--disable-pass", "tabulate-arms")


def unlike_arm(number: int) -> str:
    """No other has its variables, so that no table can take its place."""
    own = f"?v{number}"
    return [
        f"?s :q{number % 5} {own} . {own} :p ?o",
        f"?s :p {own} OPTIONAL {{ {own} :q{number % 5} ?o }} FILTER({own} != :n{number % NODES})",
        f"?s :q{number % 5}+ {own} . {own} :age ?o",
        f"?s :age {own} BIND({own} * {number} AS ?o) FILTER EXISTS {{ ?s :q{number % 5} [] }}",
    ][number % 4]


def test_code_in_pieces_gives_the_rows_of_its_parts(
    trivium: Program, data: Path, tmp_path: Path
) -> None:
    def query_of(numbers: range) -> str:
        return f"SELECT ?s ?o {{ ?s :age 2 . {union(list(map(unlike_arm, numbers)))} }}"

    apart = ["--disable-pass", "tabulate-arms"]
    expected: Counter[str] = Counter()
    for first in range(0, 400, 20):
        expected += answer(trivium, data, query_of(range(first, first + 20)))
    query = query_of(range(400))
    for tier in ("fast", "optimized"):
        assert answer(trivium, data, query, "--jit", tier, *apart) == expected
    trivium.output("compile", "-e", PREFIX + query, "-o", tmp_path / "made", *apart)
    assert bag(run(tmp_path / "made", "-d", data, "--format=tsv").stdout) == expected


def test_arms_with_variables_of_their_own_leave_the_others_unbound(
    trivium: Program, data: Path
) -> None:
    count = 450
    arms = [
        f"?s :age ?v{n}" if n % 2 else f"?s :age [] BIND({n} + 1 AS ?v{n})" for n in range(count)
    ]
    columns = " ".join(f"?v{n}" for n in range(count))
    query = f"SELECT {columns} {{ VALUES ?s {{ :n2 :n9 }} {union(arms)} }}"
    output = trivium.output("query", "-d", data, "-e", PREFIX + query, "--format=csv")
    rows = ([""] * n + [str(2 if n % 2 else n + 1)] + [""] * (count - 1 - n) for n in range(count))
    assert bag(output) == {",".join(row): 2 for row in rows}


@pytest.mark.parametrize(
    "pattern",
    [
        union([f"?s :p ?v{n} . ?v{n} :age ?a{n}" for n in range(1000)]),
        "?s :age ?a FILTER(" + " || ".join(f"?a * {n} = 7" for n in range(500)) + ")",
    ],
    ids=["union", "expression"],
)
def test_no_function_is_huge(trivium: Program, data: Path, pattern: str) -> None:
    flags = ["--stage", "llvm", "--jit", "fast", "--disable-pass", "tabulate-arms"]
    code = trivium.output("explain", "-d", data, "-e", f"{PREFIX}SELECT ?s {{ {pattern} }}", *flags)
    sizes = [function.count("\n") for function in re.split(r"^define", code, flags=re.MULTILINE)]
    assert sum(sizes) > 100_000 and max(sizes) < 25_000
