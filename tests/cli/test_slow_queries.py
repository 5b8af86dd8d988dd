"""What `explain --analyze` says of a slow query, also if that does not end."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path
from typing import Any

import pytest
from program import Program
from test_explain import items_of

PREFIX = "PREFIX : <x:> "
PRODUCT = """SELECT * {
  ?a :next ?b .
  ?c :next ?d .
  ?e :next ?f .
  ?g :next ?h .
}"""
STOP = ["--timeout", "2"]


@pytest.fixture(scope="module")
def ring(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("slow") / "ring.ttl"
    path.write_text(PREFIX + "".join(f":n{n} :next :n{(n + 1) % 1500} ." for n in range(1500)))
    return path


def words(data: Path, query: str, *flags: str) -> list[str]:
    return ["explain", "--analyze", "-d", str(data), "-e", PREFIX + query, *flags]


def report_of(trivium: Program, data: Path, query: str, *flags: str) -> Any:
    return json.loads(trivium.run(*words(data, query, "--format", "json", *flags)).stdout)


def findings_in(report: Any, kind: str) -> list[Any]:
    return [finding for finding in report.get("findings", []) if finding["kind"] == kind]


def test_the_time_limit_leaves_the_plan_so_far(trivium: Program, ring: Path) -> None:
    result = trivium.run(*words(ring, PRODUCT, *STOP))
    assert result.returncode == 3 and "error: the time limit of 2 s" in result.stderr
    assert result.stdout.startswith("Partial figures, of a run that did not end: the time limit")
    assert result.stdout.count("% of the time") == 2 and "rows so far; parsing" in result.stdout
    assert all(f"<query>:{line}:3: " in result.stdout for line in (3, 4))
    assert result.stdout.count("warning: a product") == 3
    assert "  4 |   ?e :next ?f .\n    |   ^^^^^^^^^^^\n" in result.stdout


def test_json_has_the_same(trivium: Program, ring: Path) -> None:
    report = report_of(trivium, ring, PRODUCT, *STOP)
    assert report["partial"] and report["stopped"]["cause"] == "limit"
    (pipeline,) = report["tree"]
    assert pipeline["seconds"] > 0 and pipeline["children"][-1]["rows"] > 0
    largest = findings_in(report, "product")[0]
    # Whichever order the planner chose, these are the two innermost loops.
    for place, loop in zip(
        (largest["related"], largest["place"]), pipeline["children"][2:4], strict=True
    ):
        assert place["source"] == PRODUCT.splitlines()[place["line"] - 1] and place["column"] == 3
        assert place["source"].split()[0] in loop["text"]
    assert "a product" in pipeline["children"][3]["marks"]


def test_dot_has_the_same(trivium: Program, ring: Path) -> None:
    drawing = trivium.run(*words(ring, PRODUCT, *STOP, "--format", "dot")).stdout
    svg = subprocess.run(
        ["dot", "-Tsvg"], input=drawing, capture_output=True, text=True, check=True
    )
    assert "Partial figures" in svg.stdout and "of the time" in svg.stdout
    assert ":3: warning: a product" in svg.stdout


def test_the_memory_limit(trivium: Program, ring: Path) -> None:
    result = trivium.run(
        *words(ring, PRODUCT + " ORDER BY ?h", "--memory-limit", "100M", "--no-spill")
    )
    assert result.returncode == 3 and "error: the memory limit of 100 MiB" in result.stderr
    assert "Partial figures" in result.stdout and "warning: a product" in result.stdout


def test_ctrl_c(trivium: Program, ring: Path) -> None:
    with subprocess.Popen(
        [trivium.path, *words(ring, PRODUCT, "--format", "json")],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # Only the run takes a second of CPU time.
        status = Path(f"/proc/{process.pid}/stat")
        while process.poll() is None and int(status.read_text().split()[13]) < os.sysconf(
            "SC_CLK_TCK"
        ):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert report["stopped"]["cause"] == "interrupt" and findings_in(report, "product")


def test_the_time_is_not_where_the_rows_are(trivium: Program, ring: Path) -> None:
    hashes = "SHA512(" * 20 + "CONCAT(STR(?a), STR(?d))" + ")" * 20
    query = f"SELECT * {{ ?a :next ?b . ?c :next ?d\n FILTER({hashes} = '') }}"
    report = report_of(trivium, ring, query, *STOP)
    (test,) = items_of(report["tree"], "filter")
    assert test["rows"] == 0 and test["marks"][0].endswith("% of the time")
    assert findings_in(report, "time")[0]["place"]["line"] == 2


def test_a_product_of_patterns_without_terms_in_a_run_that_ends(
    trivium: Program, ring: Path
) -> None:
    report = report_of(trivium, ring, "SELECT * {\n?a ?b ?c .\n?d ?e ?f }")
    assert "partial" not in report and "notes" not in report
    (product,) = findings_in(report, "product")
    assert {product["place"]["line"], product["related"]["line"]} == {2, 3}
    assert "2,250,000 rows from 1,500" in product["message"]


def test_an_estimate_that_is_far_off(trivium: Program, tmp_path: Path) -> None:
    data = tmp_path / "hub.ttl"
    data.write_text(
        PREFIX
        + "".join(f":s{n} :in :g{n} ." for n in range(50_000))
        + "".join(f":m{n} :in :hub ." for n in range(1000))
        + "".join(f":f{n} :likes 'hub' ." for n in range(300))
    )
    query = "SELECT * { ?f :likes ?name BIND(IRI(CONCAT('x:', ?name)) AS ?g)\n ?m :in ?g }"
    (estimate,) = findings_in(report_of(trivium, data, query), "estimate")
    assert (estimate["place"]["line"], estimate["place"]["column"]) == (2, 2)
    assert "gave 300,000 rows" in estimate["message"]


def test_a_path_is_told_from_a_triple_with_its_predicate(trivium: Program, tmp_path: Path) -> None:
    data = tmp_path / "ring.ttl"
    data.write_text(PREFIX + "".join(f":n{n} :p :n{(n + 1) % 3000} ." for n in range(3000)))
    query = "SELECT * { ?w :p ?x .\n ?x :p+ ?y .\n ?y :p+ ?z }"
    (slowest,) = findings_in(report_of(trivium, data, query, *STOP), "time")
    assert slowest["place"]["line"] in (2, 3)


def test_a_stored_path_is_known_by_the_variables_it_is_read_as(
    trivium: Program, ring: Path
) -> None:
    query = "SELECT * { ?a :next+ ?b .\n ?c :next+ ?d FILTER(CONTAINS(STR(?b), STR(?c))) }"
    (product,) = findings_in(report_of(trivium, ring, query, "--timeout", "4"), "product")
    line = 1 if "(?a ?b)" in product["message"] else 2
    assert (product["place"]["line"], product["related"]["line"]) == (line, 3 - line)


def test_loops_that_look_the_same_take_a_pattern_each(trivium: Program, ring: Path) -> None:
    report = report_of(trivium, ring, PRODUCT.replace("*", "(COUNT(*) AS ?n)"), *STOP)
    assert [product["place"]["line"] for product in findings_in(report, "product")] == [5, 4, 3]


def test_a_small_run_has_no_findings(trivium: Program, ring: Path) -> None:
    report = report_of(trivium, ring, "SELECT * { :n1 :next ?a . :n2 :next ?b }")
    assert report["rows"] == 1 and not findings_in(report, "product")
    assert not findings_in(report, "estimate")
