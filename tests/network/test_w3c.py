"""The W3C's cases of the protocol and of SERVICE, from the folder that TRIVIUM_W3C names."""

import io
import os
import re
from collections import Counter
from pathlib import Path

import pytest
import rdflib
from rdflib.query import Result
from servers import Reply, run

FOLDER = os.environ.get("TRIVIUM_W3C")
pytestmark = pytest.mark.skipif(not FOLDER, reason="TRIVIUM_W3C is not set")

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
QT = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")
UT = rdflib.Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
HT = rdflib.Namespace("http://www.w3.org/2011/http#")
CNT = rdflib.Namespace("http://www.w3.org/2011/content#")


def cases(suite):
    if not FOLDER:
        return []
    graph = rdflib.Graph().parse(Path(FOLDER, "sparql/sparql11", suite, "manifest.ttl"))
    (entries,) = graph.objects(None, MF.entries)
    return [pytest.param(graph, case, id=case.split("#")[1]) for case in graph.items(entries)]


def path_of(iri):
    return Path(iri.removeprefix("file://"))


@pytest.mark.parametrize(("graph", "case"), cases("protocol"))
def test_protocol(serve, graph, case):
    flags = ["--allow-update"]
    for data in graph.objects(case, UT.graphData):
        flags += [
            "--named",
            f"{graph.value(data, rdflib.RDFS.label)}={path_of(graph.value(data, UT.graph))}",
        ]
    server = serve(*flags)
    for request in graph.items(graph.value(graph.value(case, MF.action), HT.requests)):
        fields = graph.value(request, HT.headers)
        headers = {
            str(graph.value(each, HT.fieldName)): str(graph.value(each, HT.fieldValue))
            for each in (graph.items(fields) if fields else [])
        }
        body = graph.value(request, HT.body)
        body = body and graph.value(body, CNT.chars).encode(
            graph.value(body, CNT.characterEncoding)
        )
        method, target = (
            str(graph.value(request, part)) for part in (HT.methodName, HT.absolutePath)
        )
        reply = server.request(method, target, body, headers)

        expected = graph.value(request, HT.resp)
        assert str(reply.status // 100) in [
            each[-3] for each in graph.objects(expected, MF.expectedStatus)
        ]
        form = str(graph.value(expected, MF.expectedFormat))
        media_type = reply.headers.get_content_type()
        if form == "RDF":
            rdflib.Graph().parse(data=reply.body, format=media_type)
        elif form in ("boolean", "tabular"):
            result = Result.parse(io.StringIO(reply.body), content_type=media_type)
            assert result.type == ("ASK" if form == "boolean" else "SELECT")
            if (truth := graph.value(expected, MF.expectedBoolean)) is not None:
                assert result.askAnswer == truth.value


@pytest.mark.parametrize(("graph", "case"), cases("service"))
def test_service(serve, mock, tmp_path, graph, case):
    action = graph.value(case, MF.action)
    invalid = mock(lambda _: Reply(404))
    urls = {"http://invalid.endpoint.org/sparql": f"{invalid.origin}/sparql"}
    allowed = [*invalid.allowed]
    # An endpoint may call a later one.
    remotes = {
        str(graph.value(each, QT.endpoint)): graph.value(each, QT.data)
        for each in graph.objects(action, QT.serviceData)
    }
    for name in sorted(remotes, reverse=True):
        server = serve("-d", path_of(remotes[name]), *allowed)
        urls[name] = server.url
        allowed += ["--allow-origin", server.origin]

    def localized(iri):
        copy = tmp_path / path_of(iri).name
        copy.write_text(
            re.sub("|".join(map(re.escape, urls)), lambda m: urls[m[0]], path_of(iri).read_text())
        )
        return copy

    def solutions(xml):
        return Counter(frozenset(row.items()) for row in Result.parse(io.BytesIO(xml)).bindings)

    data = [word for each in graph.objects(action, QT.data) for word in ("-d", localized(each))]
    result = run(
        "query", localized(graph.value(action, QT.query)), *data, *allowed, "--format", "xml"
    )
    assert result.returncode == 0, result.stderr
    assert solutions(result.stdout.encode()) == solutions(
        localized(graph.value(case, MF.result)).read_bytes()
    )
