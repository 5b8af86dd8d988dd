"""The W3C suites, which are not part of this repository.

TRIVIUM_CONFORMANCE names a program that runs them. Without it, these tests are skipped.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

RUNNER = os.environ.get("TRIVIUM_CONFORMANCE")
# The third case of owl2-rl, equality, expects two rooms to be the same that differ in one of the
# two properties of their key. test_owl.py covers keys.
QUERY_SUITES = (
    "sparql10-query sparql11-query cases/recursive-sparql cases/field cases/rdfpath cases/trial"
    " cases/reported-plans cases/sparql-rules cases/owl2-rl/classes cases/owl2-rl/properties"
    " cases/path-functions"
)
RDFS_SUITES = "sparql11-rdfs cases/rdfs"
OTHER_SUITES = "sparql10-syntax sparql11-syntax sparql11-results sparql11-update rdf11"
REPORTED = "cases/reported-inputs"
NEWER_SUITES = "rdf12 sparql12 jsonld cases/data-as-it-comes"
# Version 1.2 refuses or changes these. They declare no version, and so mean what they do in 1.1.
AS_IN_VERSION_11 = {
    "codepoint-esc-03-bad",
    "not-not",
    "ntriples-langdir-bad-3",
    "ntriples-langdir-bad-4",
    "ntriples-langdir-bad-5",
    "rdf12-xml-tt-01",
}

pytestmark = pytest.mark.skipif(not RUNNER, reason="TRIVIUM_CONFORMANCE is not set")


def run_suites(trivium, suites, flags):
    command = [RUNNER, "--trivium", trivium.path, *suites.split(), "--", *flags.split()]
    suites_folder = Path(RUNNER).parent.parent
    return subprocess.run(command, capture_output=True, text=True, check=False, cwd=suites_folder)


@pytest.mark.parametrize(
    ("suites", "flags"),
    [
        (f"{QUERY_SUITES} {OTHER_SUITES} {REPORTED}", ""),
        (QUERY_SUITES, "--no-optimize"),
        (QUERY_SUITES, "--jit fast --threads 1"),
        (QUERY_SUITES, "--jit optimized --reduce on"),
        ("--via-store rdf11 sparql11-query", ""),
        (RDFS_SUITES, ""),
        (RDFS_SUITES, "--entail rdfs-saturate"),
        (RDFS_SUITES, "--entail rdfs-reformulate"),
        (f"--via-store {RDFS_SUITES}", ""),
    ],
    ids=[
        "default",
        "unoptimized",
        "fast",
        "optimized",
        "stored",
        "rdfs",
        "saturated",
        "reformulated",
        "rdfs-stored",
    ],
)
def test_no_case_fails(trivium, suites, flags):
    result = run_suites(trivium, suites, flags)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize(
    ("suites", "flags"),
    [(NEWER_SUITES, ""), ("--via-store rdf12 sparql12", "--no-optimize")],
    ids=["default", "stored"],
)
def test_of_version_12_only_the_cases_fail_that_contradict_11(trivium, suites, flags):
    result = run_suites(trivium, suites, flags)
    failed = set(re.findall(r"^FAIL \S*/([^/\s]+):", result.stdout + result.stderr, re.MULTILINE))
    assert failed == AS_IN_VERSION_11, result.stdout + result.stderr
