"""`load` and `update` say by how many triples the store has changed."""

import json
import re

import pytest
from stores import attempt, chain


def change(*words):
    """The line for people, without its time, and the counts of `--stats`."""
    result = attempt(*words, "--stats")
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    line, stats = result.stderr.splitlines()[-2:]
    return re.sub(r" in [\d.]+ s$", "", line), *map(json.loads(stats).get, ("added", "removed"))


def test_a_load_counts_what_is_new(store):
    def load(text):
        return change("load", store, store.file(text))

    assert load(chain(50) + ":n0 :rank 0 .") == ("added 100 triples of the 101 read", 100, 0)
    # The first puts a segment on top, and the second rewrites the store.
    assert load(":n0 :rank 0 . :g { :n0 :rank 0 }") == ("added 1 triple of the 2 read", 1, 0)
    store.update("DELETE DATA { :n1 :rank 1 }")
    assert load(chain(500))[1:] == (901, 0)
    assert load(":n0 :rank 0 .")[1:] == (0, 0)


@pytest.mark.parametrize(
    ("update", "added", "removed"),
    [
        ("INSERT DATA { :a :p 1, 3, 3 }", 1, 0),
        ("DELETE DATA { :a :p 1, 9 }", 0, 1),
        ("DELETE { ?s :p ?o } INSERT { ?s :p 2, 3 } WHERE { ?s :p ?o }", 1, 1),
        ("CLEAR ALL ; INSERT DATA { :a :p 1, 4 }", 1, 2),
        ("INSERT DATA { :a :q 1 } ; DELETE DATA { :a :q 1 } ; INSERT DATA { :a :q 1 }", 1, 0),
        ("CREATE GRAPH :h", 0, 0),
        ("MOVE :g TO :h", 1, 1),
    ],
)
def test_an_update_counts_the_difference_that_it_makes(store, update, added, removed):
    store.load(":a :p 1, 2 . :g { :a :p 1 }")
    line = f"added {added} triple{'s' * (added != 1)} and removed {removed}"
    assert change("update", store, "-e", update) == (line, added, removed)


def test_entailed_triples_do_not_count(store):
    data = store.file(":A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B . :a a :A .")
    assert change("load", store, data, "--entail", "rdfs")[1:] == (2, 0)
    assert change("update", store, "-e", "INSERT DATA { :a a :B . :b a :A }")[1:] == (2, 0)


def test_quiet_says_nothing(store):
    assert attempt("load", store, store.file(":a :p 1 ."), "--quiet").stderr == ""
    assert attempt("update", store, "-e", "CLEAR ALL", "--quiet").stderr == ""
