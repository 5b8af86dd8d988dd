"""Procedures in the program: the order of the result, long ones, the REPL and executables."""

import json
import re
from pathlib import Path

import executables
import pytest
from program import Program
from shell_terminal import Terminal

ALGORITHMS = Path(__file__).resolve().parents[2] / "examples" / "algorithms"
START = "LET t = (SELECT * { VALUES (?a ?k) { (1 30) (2 10) (3 20) (1 5) (4 40) } })\n"
ZERO = "LET n = (SELECT (0 AS ?n) {});\n"
COUNT = "LET n = (SELECT (?n + 1 AS ?n) { QVALUES(n) });\n"


def column(trivium: Program, text: str, *flags: str) -> list[str]:
    return trivium.output("query", "-", "--format", "csv", *flags, input=text).split()[1:]


@pytest.mark.parametrize("flags", [(), ("--no-optimize",)])
@pytest.mark.parametrize(
    "place", ["{}", "DO ({}) UNTIL (FIXPOINT r)", "DO (DO ({}) WHILE (TIMES 2)) UNTIL (TIMES 2)"]
)
@pytest.mark.parametrize(
    ("select", "modifiers", "expected"),
    [
        ("?a", "ORDER BY DESC(?a)", "4 3 2 1 1"),
        ("?a", "ORDER BY ?k", "1 2 3 1 4"),
        ("?a", "ORDER BY (-?k) LIMIT 3 OFFSET 1", "1 3 2"),
        ("DISTINCT ?a", "ORDER BY DESC(?k)", "4 1 3 2"),
        ("DISTINCT ?a", "ORDER BY ?k LIMIT 3 OFFSET 1", "2 3 4"),
        ("(?k AS ?a)", "ORDER BY ?a", "5 10 20 30 40"),
        ("?a", "GROUP BY ?a ORDER BY SUM(?k)", "2 3 1 4"),
    ],
)
def test_result_has_the_order_of_its_last_assignment(
    trivium: Program, flags: tuple[str], place: str, select: str, modifiers: str, expected: str
) -> None:
    assignment = f"LET r = (SELECT {select} {{ QVALUES(t) }} {modifiers})"
    text = f"{START}{place.format(assignment)} LET t = (SELECT * {{ QVALUES(r) }}) RETURN r"
    assert column(trivium, text, *flags) == expected.split()


@pytest.mark.parametrize("flags", [(), ("--no-optimize",)])
def test_hundreds_of_statements(trivium: Program, flags: tuple[str]) -> None:
    assert column(trivium, f"{ZERO}{COUNT * 480}RETURN n", *flags) == ["480"]
    text = f"{ZERO}DO ({COUNT * 200}) UNTIL (TIMES 2) RETURN n"
    assert column(trivium, text, *flags) == ["400"]
    text = ZERO + f"DO ({COUNT}) UNTIL (TIMES 2)" * 200 + "RETURN n"
    assert column(trivium, text, *flags) == ["400"]


@pytest.mark.recurses_deeply
@pytest.mark.parametrize("flags", [(), ("--no-optimize",)])
def test_a_hundred_nested_loops(trivium: Program, flags: tuple[str]) -> None:
    text = ZERO + f"DO ({COUNT}" * 100 + ") UNTIL (TIMES 1)" * 100 + "RETURN n"
    assert column(trivium, text, *flags) == ["100"]


@pytest.mark.parametrize("threads", ["1", "3"])
def test_one_changed_row_of_many_is_no_fixpoint(trivium: Program, threads: str) -> None:
    digits = " ".join(map(str, range(150)))
    text = f"""
        LET t = (SELECT ?a ?b (0 AS ?n) {{ VALUES ?a {{ {digits} }} VALUES ?b {{ {digits} }} }})
        DO (LET t = (SELECT ?a ?b (IF(?a = 7 && ?b = 9 && ?m < 5, ?m + 1, ?m) AS ?n)
                     {{ SELECT ?a ?b (?n AS ?m) {{ QVALUES(t) }} }})) UNTIL (FIXPOINT t)
        LET r = (SELECT (SUM(?n) AS ?sum) (COUNT(*) AS ?rows) {{ QVALUES(t) }}) RETURN r"""
    assert column(trivium, text, "--threads", threads) == ["5,22500"]


def test_too_many_statements(trivium: Program) -> None:
    result = trivium.run("query", "-", input=f"{ZERO}{COUNT * 5000}RETURN n")
    assert result.returncode == 3
    assert "limit of 2000" in result.stderr


def test_in_the_repl_a_procedure_ends_after_its_return(trivium: Program) -> None:
    script = (
        f"PREFIX : <e:>;\n{ZERO}\nDO (\n{COUNT}\n{COUNT}) UNTIL (TIMES 2);\n\nRETURN(n);\n"
        ":g <- (CONSTRUCT { :a :p 7 } {});\n"
        "LET return = (SELECT ?n { GRAPH :g { :a :p ?n } }); LET do = (SELECT * {QVALUES(return)});"
        "RETURN do\n\nASK {};"
    )
    lines = trivium.output("repl", "--format", "csv", input=script).split()
    assert lines == ["n", "4", "n", "7", "true"]


def test_an_executable_takes_the_parameters(trivium: Program, tmp_path: Path) -> None:
    query, data = ALGORITHMS / "bfs.sparqal", ALGORITHMS / "data.ttl"
    trivium.output("compile", query, "--param", "edge", "--param", "source", "-o", tmp_path / "bfs")
    for source in (":Ada", ":Gus"):
        flags = ["-d", data, "--param", "edge=:linksTo", "--param", f"source={source}"]
        lines = executables.run(tmp_path / "bfs", *flags).stdout.splitlines()
        assert len(lines) > 3
        assert sorted(lines) == sorted(trivium.output("query", query, *flags).splitlines())


def endless(statement: str = COUNT) -> str:
    return (
        f"{ZERO}DO (\nDO (\n{statement}) WHILE (ASK {{ QVALUES(n) }})\n) UNTIL (TIMES 2) RETURN n"
    )


IN_BOTH_LOOPS = r"in pass \d+ of the loop at line 3, within pass 1 of the loop at line 2"


@pytest.mark.parametrize(
    ("statement", "flags", "limit"),
    [
        (COUNT, ("--timeout", "0.5"), "time limit"),
        (
            "LET n = (SELECT ?n { { QVALUES(n) } UNION { QVALUES(n) } })",
            ("--memory-limit", "200M"),
            "memory limit",
        ),
    ],
)
def test_a_limit_names_the_loop_and_its_pass(
    trivium: Program, statement: str, flags: tuple[str], limit: str
) -> None:
    result = trivium.run("query", "-", *flags, input=endless(statement))
    assert result.returncode == 3
    assert re.search(f"{limit}.*{IN_BOTH_LOOPS}", result.stderr)


@pytest.mark.interrupts_a_query
def test_ctrl_c_names_the_loop_and_its_pass(trivium: Program) -> None:
    with Terminal(trivium.path, "query", "-e", endless()) as terminal:
        terminal.read_until("MiB")
        terminal.type("\x03")
        assert re.search(IN_BOTH_LOOPS, terminal.read_until("line 2"))


@pytest.mark.uninstrumented
def test_memory_does_not_grow_with_the_passes(trivium: Program) -> None:
    digits = " ".join(map(str, range(1, 31)))
    text = f"""LET t = (SELECT * {{ VALUES ?a {{ {digits} }} VALUES ?b {{ {digits} }} }})
        LET t = (SELECT ?a ?b (1 / ?a AS ?x) {{ QVALUES(t) }})
        DO (
          LET sums = (SELECT ?a (SUM(?x / 7) AS ?sum) {{ QVALUES(t) }} GROUP BY ?a)
          LET t = (SELECT ?a ?b (?sum / 11 + 1 / ?b AS ?x) {{ QVALUES(t) QVALUES(sums) }})
        ) UNTIL (TIMES %d) RETURN sums"""

    def peak(passes: int) -> float:
        flags = ["--stats", "--jit", "optimized"]
        return json.loads(trivium.run("query", "-e", text % passes, *flags).stderr)["peak_mib"]

    assert peak(3000) < peak(30) + 2


def test_a_long_sum_of_decimals_is_exact(trivium: Program) -> None:
    values = f"VALUES ?n {{ 1 2 3 4 5 6 }} VALUES ?k {{ {' '.join(map(str, range(1000)))} }}"
    text = f"LET t = (SELECT (SUM(?n / 7) AS ?sum) {{ {values} }}) RETURN t"
    assert column(trivium, text) == ["3000.0"]
