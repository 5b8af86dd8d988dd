"""The examples of docs/server.md and docs/federation.md, with servers on loopback."""

import shlex

from manual import blocks_of, commands_of, run_commands
from servers import ROOT, TRIVIUM, answer

PEOPLE = ROOT / "examples/people/data.ttl"
TO_ENDPOINT, TO_API = blocks_of(ROOT / "docs/federation.md", "sparql")


def test_curl_asks_the_server(serve, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    starting, asking = commands_of(ROOT / "docs/server.md")
    server = serve(*shlex.split(starting.removeprefix("trivium serve")))
    asking = asking.replace("http://127.0.0.1:7878", server.origin) + " --silent --noproxy '*'"
    assert "http://example.org/Finn" in run_commands([asking], TRIVIUM, tmp_path)


def test_the_query_to_an_endpoint(serve, tmp_path):
    (tmp_path / "cities.ttl").write_text("PREFIX : <http://example.org/> :Brookton :population 7 .")
    server = serve("-d", tmp_path / "cities.ttl")
    query = TO_ENDPOINT.replace("https://example.org", server.origin)
    rows, _ = answer("query", "-d", PEOPLE, "-e", query, "--allow-origin", server.origin)
    assert rows == ["<http://example.org/Brookton>\t7"]


def test_the_query_to_an_api(mock, turtle):
    api = mock(lambda _: {"description": "rain", "coord": {"lat": 57}})
    data = turtle(
        ':skye :locatedIn :Scotland ; <http://www.w3.org/2000/01/rdf-schema#label> "Skye" .'
    )
    query = TO_API.replace("https://example.org", api.origin)
    rows, _ = answer("query", "-d", data, "-e", query, *api.allowed)
    assert (rows, api.targets) == (['<skye>\t"rain"\t57'], ["/weather?q=Skye"])
