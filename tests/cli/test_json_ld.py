"""JSON-LD beyond the W3C's cases: contexts in files, limits, and writing it."""

import json

import pytest
from asking import data, rows, written

ALL = ["-e", "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"]


def test_a_context_may_be_a_file_beside_the_data(trivium, tmp_path):
    written(tmp_path, "terms.json", '{"@context": {"knows": {"@id": "e:knows", "@type": "@id"}}}')
    file = written(tmp_path, "a.jsonld", '{"@context": "terms.json", "@id": "e:a", "knows": "e:b"}')
    assert rows(trivium.output("query", "-d", file, *ALL)) == ["a knows b "]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"@context": "a.jsonld"}', "recursive context inclusion"),
        ('{"@context": "missing.json"}', "missing.json"),
        ("[" * 300 + "]" * 300, "nested more than 256"),
        ('{"@id": "e:a",\n "e:p": }', "a.jsonld:2:"),
    ],
    ids=["cycle", "missing", "deep", "syntax"],
)
def test_a_bad_document_is_refused_with_its_cause(trivium, tmp_path, text, message):
    result = trivium.run("query", "-d", written(tmp_path, "a.jsonld", text), *ALL)
    assert result.returncode != 0
    assert message in result.stderr


def test_a_dump_loads_again(trivium, tmp_path):
    flags = data(tmp_path, r""":a a :T ; :p 01, "x\"\n"@en, "y"@ar--rtl, :b . :g { :a :q 1.50 }""")
    trivium.output("load", tmp_path / "store", *flags)
    trivium.output("dump", tmp_path / "store", "-o", tmp_path / "a.jsonld")
    json.loads((tmp_path / "a.jsonld").read_text())
    assert rows(trivium.output("query", "-d", tmp_path / "a.jsonld", *ALL)) == rows(
        trivium.output("query", *flags, *ALL)
    )
