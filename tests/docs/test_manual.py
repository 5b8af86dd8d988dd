"""The manual's commands and queries run, and its links lead somewhere.

Transcripts are in test_examples.py. tests/network and tests/spark run the pages of their subjects.
"""

import re

import pytest
from manual import PAGES, ROOT, blocks_of, commands_of, run_commands

WITH_COMMANDS = [
    page for page in PAGES if commands_of(page) and page.stem not in ("server", "spark")
]


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=name_of)
def test_commands_run(trivium, tmp_path, page):
    assert run_commands(commands_of(page), trivium.path, tmp_path)


@pytest.mark.parametrize(
    ("page", "language", "data"),
    [
        ("sparql", "sparql", "transport"),
        ("rdfpath", "rdfpath", "people"),
        ("trial-ql", "trial", "transport"),
    ],
)
def test_the_query_of_a_reference_page_has_rows(trivium, page, language, data):
    (query,) = blocks_of(ROOT / f"docs/{page}.md", language)
    result = trivium.run("query", "-d", ROOT / f"examples/{data}/data.ttl", "-e", query)
    assert (result.stderr, len(result.stdout.splitlines()) > 2) == ("", True)


def test_the_recursive_update_inserts(trivium, tmp_path):
    (update,) = blocks_of(ROOT / "docs/store.md", "sparql")
    trivium.output("load", tmp_path, ROOT / "examples/people/data.ttl")
    trivium.output("update", tmp_path, "-e", update)
    query = "ASK { :Ada :reaches :Finn }"
    assert trivium.output("query", "--store", tmp_path, "-e", query) == "true\n"


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors_of(target)), (path, anchor)
