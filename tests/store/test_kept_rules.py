"""Stores that keep rules or OWL 2 RL. tests/random/test_random_changes.py has random changes."""

import struct

import pytest
from stores import HERE, Store, attempt, chain, refusal, run

NEEDS = """RULE { ?a :needs ?b } WHERE { ?a :uses ?b }
RULE { ?a :needs ?c } WHERE { ?a :needs ?b . ?b :uses ?c }
RULE { ?a a :Top } WHERE { ?a :uses ?b NOT { ?c :uses ?a } }
RULE { ?a :weighs ?n } WHERE { ?a a :Top GROUP BY ?a { ?a :needs ?b } [ ?n := COUNT(?b) ] }
"""
WEIGHTS = "SELECT * { ?a :weighs ?n }"
OWL = "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"
EVERYTHING = "SELECT * { ?s ?p ?o }"


@pytest.fixture
def packages(store):
    data = store.file(":app :uses :lib . :lib :uses :c . :c :uses :lib .")
    run("load", store, data, "--rules", store.file(NEEDS, "needs.srl"))
    return store


def test_changes_pass_through_recursion_negation_and_aggregates(packages):
    assert packages.rows(WEIGHTS) == ["app 2"]
    assert packages.load(":suite :uses :app .").rows(WEIGHTS) == ["suite 3"]
    assert packages.update("DELETE DATA { :app :uses :lib }").rows(WEIGHTS) == ["suite 1"]
    assert packages.rows(WEIGHTS, "--entail", "none") == []
    assert packages.quads() == ["c uses lib", "lib uses c", "suite uses app"]


def test_every_reader_sees_the_consequences(packages, tmp_path):
    assert "needs.srl:" in run("why", "--store", packages, "-e", ":app :needs :c")
    assert len(packages.rows("app :/needs")) == 2
    assert packages.rows(WEIGHTS, "-d", packages.file(":c :uses :d .")) == ["app 3"]
    more = packages.file("RULE { ?a :is :heavy } WHERE { ?a :weighs 2 }", "more.srl")
    assert packages.rows("SELECT ?a { ?a :is :heavy }", "--rules", more) == ["app"]
    packages.update("INSERT { ?a :was :top } WHERE { ?a a :Top }")
    assert "app was top" in packages.quads()


def test_rules_are_listed_replaced_and_dropped(packages):
    info = packages.info("--verify")
    assert (info["rules"].endswith("needs.srl"), info["entailed triples"]) == (True, "8")
    (packages.path.parent / "needs.srl").unlink()
    assert NEEDS in run("info", packages, "--rules")

    run(
        "load",
        packages,
        "--rules",
        packages.file("RULE { ?a :weighs 0 } WHERE { ?a :uses :c }", "new.srl"),
    )
    assert packages.rows(WEIGHTS) == ["lib 0"]
    assert packages.rows("SELECT * { ?a :needs ?b }") == []
    run("load", packages, "--drop-rules")
    assert packages.rows(EVERYTHING) == packages.quads()
    assert not {"rules", "entailed triples"} & packages.info().keys()


@pytest.mark.parametrize(
    ("rules", "flags", "status", "complaint"),
    [
        ("RULE { ?a :p ?b } WHERE { ?a :uses ?b NOT { ?b :p ?a } }", [], 1, "stratified"),
        ("RULE { ?a :p ?t } WHERE { ?a :uses ?b SET (?t := NOW()) }", [], 1, "NOW"),
        ("RULE { ?a :p ", [], 1, "bad.srl:2"),
        (NEEDS, ["--entail", "rdfs"], 2, "not both"),
    ],
)
def test_bad_rules_leave_the_store_as_it_was(packages, rules, flags, status, complaint):
    words = ["load", packages, packages.file(":x :uses :app ."), *flags]
    assert complaint in refusal(*words, "--rules", packages.file(rules, "bad.srl"), status=status)
    assert packages.rows(WEIGHTS) == ["app 2"]


def test_a_change_that_touches_most_triples(store):
    rules = """RULE { ?a :before ?b } WHERE { ?a :next ?b }
        RULE { ?a :before ?c } WHERE { ?a :before ?b . ?b :next ?c }"""
    run("load", store, store.file(chain(400)), "--rules", store.file(rules, "before.srl"))
    count = "SELECT (COUNT(*) AS ?n) { ?a :before ?b }"
    assert store.update("DELETE DATA { :n200 :next :n201 }").rows(count) == [str(200 * 200)]
    assert store.update("INSERT DATA { :n200 :next :n201 }").rows(count) == [str(401 * 200)]


def test_owl_follows_equality_and_warns_of_an_inconsistency(store):
    data = store.file(
        OWL
        + ":id a owl:InverseFunctionalProperty . :a :id 1 ; a :Cat . :Cat owl:disjointWith :Dog ."
    )
    run("load", store, data, "--entail", "owl2-rl")
    cats = "SELECT ?x { ?x a :Cat }"
    assert store.info()["entailment"] == "owl2-rl, saturated"
    assert store.update("INSERT DATA { :b :id 1 }").rows(cats) == ["a", "b"]
    assert "inconsistent" in attempt("update", store, "-e", "INSERT DATA { :b a :Dog }").stderr
    assert store.update("DELETE DATA { :a :id 1 }").rows(cats) == ["a"]


def test_an_older_program_may_read_but_not_write(packages, tmp_path):
    run("load", tmp_path / "owl", "--entail", "owl2-rl")
    for folder, name in (packages.path, b"rules-kept"), (tmp_path / "owl", b"owl2-rl-kept"):
        assert (
            name.ljust(28, b"\0") + struct.pack("<I", 1)
            in (folder / "trivium.manifest").read_bytes()
        )


def test_damage_to_the_rules_is_noticed(packages):
    manifest = packages.path / "trivium.manifest"
    manifest.write_bytes(manifest.read_bytes().replace(b":weighs", b":weight"))
    assert "damaged" in refusal("update", packages, "-e", "INSERT DATA { :a :uses :b }")


@pytest.mark.parametrize("name", ["version1-rules", "version1-owl"])
def test_stores_of_version_1_stay_readable_and_writable(tmp_path, name):
    kept = Store(HERE / name / "store")
    assert kept.info("--verify")["segments"] == "2"
    expected = (HERE / name / "expected.tsv").read_text(encoding="utf-8")
    actual = run("query", "--store", kept, "-e", EVERYTHING)
    assert sorted(actual.splitlines()) == sorted(expected.splitlines())
    copy = kept.copy_to(tmp_path / "db").update("DELETE DATA { :lib :uses :c }")
    assert copy.rows("SELECT ?x { :app :needs ?x }") == ["lib"]
