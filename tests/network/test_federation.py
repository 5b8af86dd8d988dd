"""SERVICE to SPARQL endpoints, and LOAD from a URL."""

import urllib.parse

import pyoxigraph
import pytest
from servers import Reply, answer, run

PREFIX = "PREFIX : <http://e/> "


def federated(server, pattern, *flags, select="*"):
    text = f"{PREFIX}SELECT {select} {{ {pattern.replace('REMOTE', f'<{server.origin}/sparql>')} }}"
    return ["query", "-e", text, "--allow-origin", server.origin, *flags]


@pytest.mark.parametrize(
    "call", ["SERVICE REMOTE { ?s :name ?n }", "OPTIONAL { SERVICE REMOTE { ?s :name ?n } }"]
)
def test_bindings_go_in_batches(serve, turtle, call):
    remote = serve("-d", turtle(" ".join(f":s{i} :name {i} ." for i in range(5000)), "remote.ttl"))
    local = turtle(" ".join(f":s{i} :p 1, 2 ." for i in range(450)))
    found, stats = answer(*federated(remote, "?s :p ?o " + call, "-d", local, select="?n"))
    assert found == sorted(str(i) for i in range(450) for _ in "12")
    assert stats["requests"] == 3


def test_unbound_cells_blank_nodes_and_odd_texts_join_as_they_would_locally(serve, turtle):
    remote = serve("-d", turtle(r':a :q 1, "x\"} \\u0022\n" . :b :r 2 . [] :q 3 .', "remote.ttl"))
    left = r'{ VALUES (?s ?o) { (:a UNDEF) (UNDEF 1) (UNDEF "x\"} \\u0022\n") } }'
    left += " UNION { BIND(BNODE() AS ?s) }"
    pattern = left + " SERVICE REMOTE { { ?s :q ?o } UNION { :b :r ?o } }"
    found, _ = answer(*federated(remote, pattern, select="(isBlank(?s) AS ?blank) ?o"))
    text = r'"x\"} \\u0022\n"'
    assert found == sorted(["true\t2", "false\t2", *["false\t1", f"false\t{text}"] * 2])


def test_a_remote_blank_node_is_one_node_across_batches(serve, turtle):
    remote = serve("-d", turtle(" ".join(f":s{i} :in _:one ." for i in range(450)), "remote.ttl"))
    local = turtle(" ".join(f":s{i} :p 1 ." for i in range(450)))
    words = federated(
        remote,
        "?s :p 1 SERVICE REMOTE { ?s :in ?b }",
        "-d",
        local,
        select="(COUNT(DISTINCT ?b) AS ?n)",
    )
    assert answer(*words)[0] == ["1"]


def test_parameters_and_the_datas_prefixes_reach_the_endpoint(serve, turtle, tmp_path):
    remote = serve("-d", turtle(":a :age 30 . :b :age 50 .", "remote.ttl"))
    query = (
        f"SELECT ?s {{ SERVICE <{remote.url}> {{ ?s :age ?n FILTER(BOUND(?min) && ?n > ?min) }} }}"
    )
    flags = ["-d", turtle(""), "--param", "min=40", "--allow-origin", remote.origin]
    assert answer("query", "-e", query, *flags)[0] == ["<b>"]
    assert run("compile", "-e", query, "--param", "min", "-o", tmp_path / "exe").returncode == 0
    assert answer(*flags, program=tmp_path / "exe")[0] == ["<b>"]
    (tmp_path / "q.tir").write_text(run("explain", "-e", query, *flags, "--stage", "ir").stdout)
    assert answer("query", tmp_path / "q.tir", *flags[4:])[0] == ["<b>"]


@pytest.mark.parametrize(
    "format", [pyoxigraph.QueryResultsFormat.JSON, pyoxigraph.QueryResultsFormat.XML]
)
def test_another_engine_understands_our_queries(mock, format):
    store = pyoxigraph.Store()
    store.update(PREFIX + 'INSERT DATA { :a :p :b . :b :p :c . :c :name "C<"@en, 7, [] }')

    def respond(target):
        (query,) = urllib.parse.parse_qs(urllib.parse.urlsplit(target).query)["query"]
        return Reply(body=store.query(query).serialize(format=format))

    pattern = "VALUES ?s { :a :z } SERVICE REMOTE { ?s :p+ [ :name ?n ] # a comment\n"
    pattern += "FILTER(!isBlank(?n)) }"
    assert answer(*federated(mock(respond), pattern))[0] == ['<a>\t"C<"@en', "<a>\t7"]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(500, "out of order"), "the status is 500, with `out of order`"),
        (Reply(body="<html></html>"), "not a table of SPARQL results"),
        (Reply(body='{"results": {"bindings": [{"s": 1}]}}'), "not a table of SPARQL results"),
        (Reply(body='{"results": {"bindings": []}}', headers={"Content-Length": 99}), "failed at"),
    ],
)
def test_a_failure_ends_the_query_unless_silent(mock, reply, cause):
    remote = mock(lambda _: reply)
    result = run(*federated(remote, "VALUES ?s { :a :b } SERVICE REMOTE { ?s ?p ?o }"))
    assert (result.returncode, result.stdout) == (1, "") and cause in result.stderr
    words = federated(remote, "VALUES ?s { :a :b } SERVICE SILENT REMOTE { ?s ?p ?o }", select="?s")
    assert answer(*words)[0] == ["<a>", "<b>"]


def test_no_other_origin_is_reached(mock):
    other = mock(lambda _: {"results": {"bindings": [{}]}})
    remote = mock(lambda _: Reply(307, headers={"Location": f"{other.origin}/sparql"}))
    for pattern in (
        "SERVICE REMOTE {}",
        f"SERVICE <{other.origin}> {{}}",
        f"VALUES ?e {{ <{other.origin}> <{other.origin}/x> }} SERVICE ?e {{}}",
        f"SERVICE <{remote.origin}@{other.origin[7:]}> {{}}",
    ):
        assert run(*federated(remote, pattern)).returncode == 1
        assert run(*federated(remote, pattern.replace("SERVICE", "SERVICE SILENT"))).returncode == 0
    assert other.targets == []
    header = ["--origin-header", f"{remote.origin}=X-Key: k"]
    assert answer(*federated(remote, "SERVICE REMOTE {}", *other.allowed, *header))[0] == [""]
    assert other.headers_seen[0]["X-Key"] is None


def test_load_from_a_url(mock, tmp_path):
    replies = {
        "/moved": Reply(303, headers={"Location": "/dir/doc"}),
        "/dir/doc": Reply(
            body="<#it> <p> 1 .", headers={"Content-Type": "text/turtle; charset=utf-8"}
        ),
        "/bad.nt": Reply(body="<e:a> <e:b> <e:c> .\n<e:a> <e:b> ."),
    }
    site = mock(lambda target: replies.get(target, Reply(404)))
    store = tmp_path / "db"
    assert run("load", store).returncode == 0

    def load(path, *flags, silent=""):
        return run(
            "update", store, "-e", f"LOAD {silent} <{site.origin}{path}> INTO GRAPH <e:g>", *flags
        )

    assert "--allow-origin" in load("/moved").stderr and site.targets == []
    assert "404" in load("/none", *site.allowed).stderr
    assert "bad.nt:2:" in load("/bad.nt", *site.allowed).stderr
    assert load("/none", *site.allowed, silent="SILENT").returncode == 0
    assert load("/moved", *site.allowed).returncode == 0
    base = f"{site.origin}/dir"
    assert run("dump", store).stdout.split()[:2] == [f"<{base}/doc#it>", f"<{base}/p>"]
    assert len(run("dump", store).stdout.splitlines()) == 1
