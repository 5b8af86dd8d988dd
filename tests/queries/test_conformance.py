"""The W3C suites, which are not part of this repository.

TRIVIUM_CONFORMANCE names a program that runs them. Without it, these tests are skipped.
"""

import os
import subprocess

import pytest

RUNNER = os.environ.get("TRIVIUM_CONFORMANCE")
QUERY_SUITES = (
    "sparql10-query sparql11-query cases/recursive-sparql cases/field cases/rdfpath cases/trial"
    " cases/reported-plans cases/sparql-rules cases/owl2-rl"
)
RDFS_SUITES = "sparql11-rdfs cases/rdfs"
OTHER_SUITES = "sparql10-syntax sparql11-syntax sparql11-results sparql11-update rdf11"
REPORTED = "cases/reported-inputs"


@pytest.mark.skipif(not RUNNER, reason="TRIVIUM_CONFORMANCE is not set")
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
    command = [RUNNER, "--trivium", trivium.path, *suites.split(), "--", *flags.split()]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
