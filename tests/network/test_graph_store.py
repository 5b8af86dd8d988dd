"""The Graph Store Protocol, and stores that change beneath the server."""

import urllib.parse

import pytest
from servers import run

TURTLE = {"Content-Type": "text/turtle"}
GRAPH = "/data?" + urllib.parse.urlencode({"graph": "http://e/g"})


def triples(server, target):
    reply = server.request("GET", target, headers={"Accept": "application/n-triples"})
    return sorted(reply.body.splitlines()) if reply.status == 200 else reply.status


@pytest.mark.parametrize("target", [GRAPH, "/data/some/graph", "/data?default"])
def test_a_graph_is_replaced_extended_and_deleted(serve, target):
    server, is_named = serve("--allow-update"), "default" not in target
    assert triples(server, target) == (404 if is_named else [])
    assert server.request("PUT", target, "<e:a> <e:p> <e:b> .", TURTLE).status == (
        201 if is_named else 204
    )
    reply = server.request("POST", target, "<e:a> <e:p> <e:b>, <e:c> .", TURTLE)
    assert (reply.status, reply.headers["Trivium-Added"]) == (204, "1")
    assert triples(server, target) == ["<e:a> <e:p> <e:b> .", "<e:a> <e:p> <e:c> ."]
    assert len(server.rows("SELECT * { GRAPH ?g { ?s ?p ?o } }")) == 2 * is_named
    assert server.request("PUT", target, "<e:x> <e:p> <e:y> .", TURTLE).status == 204
    assert triples(server, target) == ["<e:x> <e:p> <e:y> ."]
    head = server.request("HEAD", target)
    assert (head.status, head.body) == (200, "")
    assert [server.request("DELETE", target).status for _ in range(2)] == [
        204,
        404 if is_named else 204,
    ]
    assert triples(server, target) == (404 if is_named else [])


def test_a_post_without_a_name_makes_a_graph(serve):
    server = serve("--allow-update")
    reply = server.request("POST", "/data", "<> <e:p> <e:b> .", TURTLE)
    name = reply.headers["Location"]
    assert reply.status == 201
    assert triples(server, name.removeprefix(server.origin)) == [f"<{name}> <e:p> <e:b> ."]


@pytest.mark.parametrize(
    ("method", "target", "body", "headers", "status"),
    [
        ("PUT", GRAPH, "<e:a> <e:p> 2 . <e:a> <e:p>", TURTLE, 400),
        ("PUT", GRAPH, "GRAPH <e:h> { <e:a> <e:p> 2 }", TURTLE, 400),
        ("PUT", GRAPH, "{}", {"Content-Type": "application/json"}, 415),
        ("PUT", "/data", "", TURTLE, 400),
        ("PUT", GRAPH + "&default", "", TURTLE, 400),
        ("PUT", "/data?graph=relative", "", TURTLE, 400),
        ("DELETE", "/data?graph=e:a%3E%20%7D", None, {}, 400),
        ("PATCH", GRAPH, "", TURTLE, 405),
        ("GET", GRAPH, None, {"Accept": "text/csv"}, 406),
        ("DELETE", GRAPH, None, {"Origin": "http://site.example"}, 403),
    ],
)
def test_a_bad_request_changes_nothing(serve, turtle, method, target, body, headers, status):
    server = serve("-d", turtle(":g { :a :p 1 }", "data.trig"), "--allow-update")
    assert server.request(method, target, body, headers).status == status
    assert server.rows("SELECT * { GRAPH ?g { ?s ?p ?o } }") == ["<g>\t<a>\t<p>\t1"]


@pytest.mark.parametrize("method", ["PUT", "POST", "DELETE"])
def test_changes_need_the_permission_of_updates(serve, tmp_path, method):
    assert serve().request(method, "/data?default", "", TURTLE).status == 403
    (tmp_path / "token").write_text("s3cret")
    server = serve("--allow-update", "--token-file", tmp_path / "token")
    shown = [{}, {"Authorization": "Bearer s3cret"}]
    assert [
        server.request(method, "/data?default", "", TURTLE | each).status for each in shown
    ] == [401, 204]


@pytest.mark.parametrize("flags", [[], ["--allow-update"]])
def test_the_writes_of_others_are_seen_with_their_consequences(serve, turtle, tmp_path, flags):
    store, rules = tmp_path / "db", tmp_path / "rules.srl"
    rules.write_text("RULE { ?o :q ?s } WHERE { ?s :p ?o }")
    assert run("load", store, turtle(":a :p :b ."), "--rules", rules).returncode == 0
    server, query = serve("--store", store, *flags), "SELECT ?s { :b :q ?s }"
    assert server.rows(query) == ["<a>"]
    assert run("update", store, "-e", "INSERT DATA { :c :p :b }").returncode == 0
    assert server.rows(query) == ["<a>", "<c>"]
    assert run("update", store, "-e", "CLEAR ALL ; INSERT DATA { :d :p :b }").returncode == 0
    assert server.rows(query) == ["<d>"]
