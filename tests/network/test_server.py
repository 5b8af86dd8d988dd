import contextlib
import email.utils
import http.client
import json
import resource
import signal
import socket
import subprocess
import urllib.parse
from pathlib import Path

import pytest
import rdflib
import SPARQLWrapper
from rdflib.compare import isomorphic
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from servers import ROOT, TSV, Server, rows_of, run, target_of, wait_until

PEOPLE = ROOT / "examples/people/data.ttl"
EX = rdflib.Namespace("http://example.org/")
ENDLESS = "* :/p(+).count()"
INSERT = {"update": "INSERT DATA { <e:a> <e:b> <e:c> }"}


@pytest.fixture(scope="module")
def people():
    with Server("-d", PEOPLE) as server:
        yield server


@pytest.fixture
def clique(turtle):
    return turtle(" ".join(f":n{a} :p :n{b} ." for a in range(60) for b in range(60)))


@pytest.mark.parametrize("query", ["reach.rq", "reach.rdfpath", "reach.trial"])
def test_every_language_answers_as_on_the_command_line(people, query):
    file = PEOPLE.parent / query
    assert people.rows(file.read_text()) == rows_of(run("query", "-d", PEOPLE, file).stdout)


def test_fields_choose_the_language_parameters_and_entailment(serve, turtle):
    server = serve(
        "-d", turtle(":a a :A . :A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B .")
    )
    assert server.rows("SELECT ?c { ?x a ?c }", entail="rdfs", **{"$x": ":a"}) == ["<A>", "<B>"]
    assert server.rows("FACTS ?x { ?x a :B } MEASURE COUNT(*) AS ?n", lang="cube") == ["1"]
    assert server.rows("LET t = (SELECT ?x { ?x a :A }); RETURN(t);", lang="sparqal") == ["<a>"]
    assert server.rows("SELECT ?c { :a a ?c }", entail="owl2-rl") == ["<A>", "<B>"]


def test_rules_hold_for_all_requests_and_no_client_imports_any(serve, turtle, tmp_path):
    rules = tmp_path / "rules.srl"
    rules.write_text("RULE { ?y :q ?x } WHERE { ?x :p ?y }")
    server = serve("-d", turtle(":a :p :b ."), "--rules", rules)
    assert server.rows("SELECT ?x { :b :q ?x }") == ["<a>"]
    refused = server.post({"query": f"IMPORTS <{rules.as_uri()}>"})
    assert (refused.status, "IMPORTS is not allowed" in refused.body) == (400, True)


@pytest.mark.parametrize(
    ("query", "accept", "chosen"),
    [
        ("SELECT * {}", None, "application/sparql-results+json"),
        (
            "SELECT * {}",
            "text/csv;q=0.5, application/sparql-results+xml",
            "application/sparql-results+xml",
        ),
        ("SELECT * {}", "text/*, text/tab-separated-values;q=0", "text/csv"),
        ("SELECT * {}", "text/turtle", 406),
        ("ASK {}", "image/png", 406),
        ("ASK {}", "text/csv; charset=utf-8", "text/csv"),
        ("DESCRIBE :Ada", "text/plain, application/json", "application/json"),
        ("DESCRIBE :Ada", "*/*", "text/turtle"),
        (
            "DESCRIBE :Ada",
            "application/sparql-results+xml, application/rdf+xml",
            "application/rdf+xml",
        ),
        ("Ada :/knows", "application/n-triples", "application/n-triples"),
    ],
)
def test_content_negotiation(people, query, accept, chosen):
    reply = people.request("GET", target_of(query), headers={"Accept": accept} if accept else {})
    assert (reply.headers.get_content_type() if reply.status == 200 else reply.status) == chosen


def test_plain_text_is_tsv_or_n_triples(people):
    for query, own_type in [
        ("SELECT ?x { :Ada :city ?x }", "text/tab-separated-values"),
        ("ASK {}", "text/tab-separated-values"),
        ("CONSTRUCT WHERE { :Ada :city ?x }", "application/n-triples"),
    ]:
        plain, own = (
            people.post({"query": query}, {"Accept": t}) for t in ("text/plain", own_type)
        )
        assert (plain.status, plain.body) == (200, own.body)
        assert plain.headers["Content-Type"] == "text/plain; charset=utf-8"


def test_a_target_may_be_a_whole_url_whose_host_counts(people):
    own = {"Host": people.origin.removeprefix("http://")}
    assert people.request("GET", people.origin + target_of("ASK {}"), headers=own).status == 200
    assert "<html" in people.request("GET", people.origin.upper(), headers=own).body
    assert people.request("GET", "http://other.example/sparql", headers=own).status == 403


def test_every_response_has_a_date(people):
    for target in ("/", "/none", target_of("ASK {}"), target_of("ASK {")):
        written = people.request("GET", target).headers["Date"]
        assert (
            email.utils.format_datetime(email.utils.parsedate_to_datetime(written), True) == written
        )


def test_a_request_is_read_in_the_charset_that_it_names(people):
    def post(kind, charset, body):
        headers = {"Content-Type": f"application/{kind}; charset={charset}", "Accept": "text/csv"}
        return people.request("POST", "/sparql", body, headers)

    query = 'SELECT ("é" AS ?x) {}'
    for charset in ("UTF-8", "ISO-8859-1", '"windows-1252"'):
        body = query.encode(charset.strip('"'))
        assert post("sparql-query", charset, body).body.split() == ["x", "é"]
        form = urllib.parse.urlencode({"query": body})
        assert post("x-www-form-urlencoded", charset, form).body.split() == ["x", "é"]
    assert post("sparql-query", "UTF-16", query.encode("utf-16")).status == 415
    assert post("sparql-query", "unheard-of", "ASK {}").status == 415
    assert post("sparql-query", "windows-1252", b"ASK {} #\x81").status == 400


def test_an_update_tells_what_it_has_changed(serve, turtle):
    server = serve("-d", turtle(":a :p 1, 2 ."), "--allow-update")
    reply = server.post({"update": "CLEAR ALL ; INSERT DATA { :a :p 2, 3, 4 }"})
    assert (reply.headers["Trivium-Added"], reply.headers["Trivium-Removed"]) == ("2", "1")


def test_rdf_xml_holds_the_graph(serve, turtle):
    data = turtle(r':a <http://e/1p-é> "<&>\r\n"@en, 1.50, "", [ a <http://e/?a&b> ] .')
    server = serve("-d", data)
    reply = server.post(
        {"query": "CONSTRUCT WHERE { ?s ?p ?o }"}, {"Accept": "application/rdf+xml"}
    )
    assert isomorphic(
        rdflib.Graph().parse(data=reply.body, format="xml"), rdflib.Graph().parse(data)
    )
    reply = server.post(
        {"query": "CONSTRUCT { :a <http://e/1> 1 } {}"}, {"Accept": "application/rdf+xml"}
    )
    assert reply.status == 400 and "cannot hold the predicate" in reply.body


def test_service_description(people):
    graph = rdflib.Graph().parse(people.url)
    described = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    assert list(graph.objects(None, described.endpoint)) == [rdflib.URIRef(people.url)]
    assert list(graph.objects(None, described.supportedLanguage)) == [described.SPARQL11Query]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", [SPARQLWrapper.GET, SPARQLWrapper.POST])
def test_sparqlwrapper(people, method):
    client = SPARQLWrapper.SPARQLWrapper(people.url)
    client.setMethod(method)
    client.setQuery("CONSTRUCT WHERE { ?s ?p ?o }")
    assert isomorphic(client.queryAndConvert(), rdflib.Graph().parse(PEOPLE))
    client.setQuery("SELECT ?age { :Bo :age ?age }")
    assert client.queryAndConvert().getElementsByTagName("literal")[0].firstChild.data == "28"
    client.setReturnFormat(SPARQLWrapper.JSON)
    assert client.queryAndConvert()["results"]["bindings"][0]["age"]["value"] == "28"


def test_rdflib_reads_and_writes(serve):
    server = serve("--allow-update")
    graph = rdflib.Graph(SPARQLUpdateStore(server.url, server.url), identifier=EX.g)
    triples = {(EX.a, EX.p, rdflib.Literal('é"\n', lang="fr")), (EX.a, EX.p, EX.b)}
    for triple in triples:
        graph.add(triple)
    assert set(graph) == triples and len(graph) == 2
    assert set(graph.query("CONSTRUCT WHERE { ?s ?p ?o }")) == triples
    graph.remove((None, None, EX.b))
    assert len(graph) == 1


def test_curl(people):
    def curl(*words):
        command = ["curl", "-sf", "-H", "Accept: text/csv", *words, people.url]
        return subprocess.run(command, capture_output=True, check=True).stdout

    query = "SELECT ?age { :Bo :age ?age }"
    direct = ["-H", "Content-Type: application/sparql-query", "-d", query]
    for words in (
        ["-G", "--data-urlencode", f"query={query}"],
        ["--data-urlencode", f"query={query}", "--http1.0"],
        [*direct, "-H", "Expect: 100-continue", "-H", "Transfer-Encoding: chunked"],
    ):
        assert curl(*words) == b"age\r\n28\r\n"


def test_frames(serve):
    from trivium.frames import HttpClient, KnowledgeGraph

    server = serve("--named", f"{EX.g}={PEOPLE}")
    graph = KnowledgeGraph(graph_uri=str(EX.g), prefixes={"ex": str(EX)})
    frame = graph.feature_domain_range("ex:knows", "a", "b")
    table = frame.execute(HttpClient(server.url, max_rows=2))
    expected = rdflib.Graph().parse(PEOPLE).subject_objects(EX.knows)
    assert sorted(map(tuple, table.values)) == sorted((str(a), str(b)) for a, b in expected)


def test_a_bad_query_gets_its_diagnostic(people):
    reply = people.post({"query": "SELECT * {\n ?s nope:p ?o }"})
    assert reply.status == 400 and reply.body.startswith("<query>:2:5: error:")
    assert reply.headers.get_content_type() == "text/plain"
    (found,) = json.loads(people.post({"query": "ASK { 'é' nope:p 1 }"}, path="/check").body)[
        "diagnostics"
    ]
    assert (found["before"], found["marked"]) == ("ASK { 'é' ", "nope:p")


def test_no_request_reaches_a_local_file(serve, turtle, tmp_path):
    secret = turtle(":a :b :secret .")
    (tmp_path / "s.cube").write_text("SCHEMA { NODE ?x a <e:secret> { ?x ?p ?o } }")
    server = serve("--allow-update")
    assert server.post({"update": f"LOAD <{secret.as_uri()}>"}).status == 400
    assert server.post({"update": f"LOAD SILENT <{secret.as_uri()}>"}).status == 204
    assert server.rows(f"SELECT * FROM <{secret.as_uri()}> {{ ?s ?p ?o }}") == []
    assert server.rows("SELECT * { ?s ?p ?o }") == []
    for path in ("/sparql", "/explain"):
        assert (
            server.post({"query": f"SCHEMA <{tmp_path}/s.cube> DESCRIBE SCHEMA"}, path=path).status
            == 400
        )
        assert (
            server.post({"query": "ask\n  values\n    row", "lang": "ir"}, path=path).status == 400
        )
    assert server.request("GET", f"/../../{secret}").status == 404
    assert server.rows("SELECT (<x> AS ?base) {}") == [f"<{server.origin}/x>"]


def test_a_request_reaches_only_allowed_origins(serve, mock):
    allowed, other = mock(lambda _: 1), mock(lambda _: 1)
    server = serve(
        "--allow-update", *allowed.allowed, "--origin-header", f"{allowed.origin}=K: s3cret"
    )
    call = "SELECT ?v {{ SERVICE <{}/> {{ ($) AS (?v) }} }}"
    assert server.rows(call.format(allowed.origin)) == ["1"]
    assert server.post({"query": call.format(other.origin)}).status == 400
    assert server.post({"update": f"LOAD <{other.origin}/>"}).status == 400
    assert other.targets == [] and "s3cret" not in server.log


def test_other_sites_neither_read_nor_write(serve):
    server = serve("--allow-update")
    for headers in (
        {"Origin": "http://site.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": f"rebound.example:{server.port}"},
        {"Host": "localhost.rebound.example"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
    ):
        for fields in ({"query": "ASK {}"}, INSERT):
            reply = server.post(fields, headers)
            assert reply.status == 403 and "Access-Control-Allow-Origin" not in reply.headers
    assert server.request("GET", "/sparql?update=CLEAR+ALL").status == 405
    assert server.rows("SELECT * { ?s ?p ?o }") == []
    assert server.post(INSERT, {"Origin": server.origin}).status == 204


def test_cors_is_granted_when_asked_for(serve):
    server = serve("--allow-update", "--cors", "*", "--cors", "https://app.example")
    named, anyone = {"Origin": "https://app.example"}, {"Origin": "https://site.example"}
    preflight = server.request("OPTIONS", "/sparql", headers=named)
    assert preflight.headers["Access-Control-Allow-Origin"] == named["Origin"]
    assert server.post({"query": "ASK {}"}, anyone).headers["Access-Control-Allow-Origin"] == "*"
    assert [server.post(INSERT, each).status for each in (anyone, named)] == [403, 204]


def test_updates_need_permission(people, serve, tmp_path):
    assert people.post(INSERT).status == 403
    refused = run("serve", "--port", 0, "--allow-update", "--allow-host", "data.example")
    assert refused.returncode == 2 and "--token-file" in refused.stderr
    (tmp_path / "token").write_text("s3cret\n")
    server = serve(
        "--allow-update", "--allow-host", "data.example", "--token-file", tmp_path / "token"
    )
    shown = ["", "Bearer ", "Bearer s3cre", "Bearer s3crets3cret", "Bearer s3cret"]
    statuses = [
        server.post(INSERT, {"Authorization": each, "Host": "data.example"}).status
        for each in shown
    ]
    assert statuses == [401, 401, 401, 401, 204] and "s3cre" not in server.log


def test_a_request_names_the_dataset_of_an_update(serve):
    server = serve("--allow-update")
    data = "INSERT DATA { <e:a> <e:p> 1 . GRAPH <e:g> { <e:b> <e:p> 2 } }"
    assert server.post({"update": data}).status == 204
    copy = "INSERT {{ ?s <e:seen> 1 }} {} WHERE {{ ?s <e:p> ?o }}"
    given = {"using-graph-uri": "e:g"}
    assert server.post({"update": copy.format("USING <e:h>"), **given}).status == 400
    assert server.post({"update": copy.format(""), **given}).status == 204
    assert server.rows("SELECT ?s { ?s <e:seen> 1 }") == ["<e:b>"]


def test_updates_reach_the_store(serve, tmp_path):
    assert run("load", tmp_path / "db").returncode == 0
    server = serve("--store", tmp_path / "db", "--allow-update")
    assert server.post(INSERT).status == 204
    assert server.rows("SELECT ?o { ?s ?p ?o }") == ["<e:c>"]
    assert run("dump", tmp_path / "db").stdout == "<e:a> <e:b> <e:c> .\n"


def test_queries_and_updates_do_not_wait_for_each_other(serve, mock):
    api = mock(lambda _: api.is_closing.wait(60))
    server = serve("--allow-update", *api.allowed)
    slow = f"SERVICE <{api.origin}/> {{ ($) AS (?v) }}"
    with server.connection() as reader, server.connection() as writer:
        reader.request(
            "GET",
            target_of(f"SELECT ?o {{ {slow} OPTIONAL {{ ?s ?p ?o }} }}"),
            headers={"Accept": TSV},
        )
        wait_until(lambda: api.targets)
        assert server.post(INSERT).status == 204
        update = f"INSERT {{ <e:a> <e:b> ?v }} WHERE {{ {slow} }}"
        writer.request("POST", "/sparql", update, {"Content-Type": "application/sparql-update"})
        wait_until(lambda: len(api.targets) == 2)
        assert server.rows("SELECT ?o { ?s ?p ?o }") == ["<e:c>"]
        api.is_closing.set()
        assert reader.getresponse().read() == b"?o\n\n"
        assert writer.getresponse().status == 204
    assert server.rows("SELECT ?o { ?s ?p ?o }") == ["<e:c>", "true"]


def test_requests_have_a_size_limit(serve):
    server = serve("--max-request-size", "10K")
    assert server.post({"query": "ASK {}" + " " * 3_000_000}).status == 413
    chunks = (b" " * 1000 for _ in range(20))
    assert (
        server.request(
            "POST", "/sparql", chunks, {"Content-Type": "application/sparql-query"}
        ).status
        == 413
    )
    assert server.request("GET", target_of("ASK {}" + " " * 70_000)).status == 431
    with socket.create_connection(("127.0.0.1", server.port)) as raw:
        raw.sendall(b"\x16\x03\x01 hello\r\n\r\n")
        assert raw.recv(100).startswith(b"HTTP/1.1 400")
    assert server.post({"query": "ASK " + "{" * 3000}).status == 400


def test_a_connection_serves_many_requests_and_each_is_logged(serve):
    server = serve()
    with server.connection() as connection:
        for method in ("GET", "HEAD", "GET"):
            connection.request(
                method, target_of("ASK { FILTER('private') }"), headers={"Accept": TSV}
            )
            assert connection.getresponse().read() == (b"true\n" if method == "GET" else b"")
    wait_until(lambda: server.log.count(" /sparql 200 ") == 3)
    assert len(server.log.splitlines()) == 4 and "private" not in server.log


def test_a_timeout_gets_a_status_or_breaks_the_response(serve, clique):
    server = serve("-d", clique, "--timeout", "3")
    reply = server.post({"query": ENDLESS})
    assert reply.status == 504 and "time limit of 3 s" in reply.body
    with server.connection() as connection:
        connection.request("GET", target_of("* :/p(+)"), headers={"Accept": TSV})
        response = connection.getresponse()
        assert response.status == 200 and response.read(1000)
        with pytest.raises((ConnectionError, http.client.IncompleteRead)):
            wait_until(lambda: "broken off" in server.log)
            response.read()


def test_an_analysis_that_meets_a_limit_fails_with_its_plan(serve, clique):
    reply = serve("-d", clique, "--timeout", "2").post({"query": ENDLESS}, path="/explain")
    assert reply.status == 504 and reply.headers.get_content_type() == "application/json"
    report = json.loads(reply.body)
    assert "time limit of 2 s" in report["stopped"]["message"] and report["findings"]


@pytest.mark.uninstrumented
def test_the_memory_limit_holds_while_a_query_is_compiled(serve, clique):
    server = serve("-d", clique, "--memory-limit", "150M")
    tests = " || ".join(f"?a * {n} = {n} / ?a" for n in range(8000))
    reply = server.post({"query": f"ASK {{ ?s :p ?a FILTER({tests}) }}"})
    assert reply.status == 507
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    assert int(status.split("VmHWM:")[1].split()[0]) < 300 << 10
    assert server.post({"query": "ASK {}"}).status == 200


def test_capacity_and_a_client_that_goes_away(serve, clique, mock):
    api = mock(lambda _: 1)
    server = serve("-d", clique, "--max-queries", 1, *api.allowed)
    # The call tells that it runs. The rest would take hours.
    endless = f"""ASK {{ SERVICE <{api.origin}/> {{ ($) AS (?v) }} ?a :p ?b . ?c :p ?d . ?e :p ?f .
                  ?g :p ?h FILTER(CONCAT(STR(?v), STR(?a), STR(?c), STR(?e), STR(?g)) = "") }}"""
    with server.connection() as connection:
        connection.request("GET", target_of(endless))
        wait_until(lambda: api.targets)
        reply = server.post({"query": "ASK {}"})
        assert reply.status == 503 and reply.headers["Retry-After"]
    wait_until(lambda: "the client has gone" in server.log)
    wait_until(lambda: server.post({"query": "ASK {}"}).status == 200)


def test_idle_connections_have_a_limit(serve):
    server = serve("--max-queries", 1)
    with contextlib.ExitStack() as held:
        idle = [held.enter_context(server.connection()) for _ in range(1 + 448)]
        for connection in idle:
            connection.connect()
        reply = server.request("GET", target_of("ASK {}"))
        assert reply.status == 503 and "too many connections" in reply.body
        idle[-1].request("GET", target_of("ASK {}"))
        assert idle[-1].getresponse().status == 200
    wait_until(lambda: server.request("GET", target_of("ASK {}")).status == 200)


@pytest.mark.uninstrumented
def test_a_connection_that_gets_no_thread_is_turned_away(serve):
    server = serve()
    pid = server.process.pid
    mapped = int(Path(f"/proc/{pid}/statm").read_text().split()[0]) * resource.getpagesize()
    # No room for another stack. The limit on processes would not hold for root.
    before = resource.prlimit(pid, resource.RLIMIT_AS)
    resource.prlimit(pid, resource.RLIMIT_AS, (mapped + 2**20, before[1]))
    with contextlib.ExitStack() as held:
        # These take the stacks that earlier threads have left.
        for _ in range(8):
            held.enter_context(server.connection()).connect()
        reply = server.request("GET", target_of("ASK {}"))
        assert reply.status == 503 and "too many connections" in reply.body
    resource.prlimit(pid, resource.RLIMIT_AS, before)
    assert server.post({"query": "ASK {}"}).status == 200


def test_the_largest_query_pays_for_the_memory(serve, clique):
    server = serve("-d", clique, "--memory-limit", "200M", "--no-spill")
    with server.connection() as older:
        older.request("GET", target_of(ENDLESS))
        reply = server.post({"query": "SELECT * { ?a :p ?b . ?c :p ?d . ?e :p ?f } ORDER BY ?a"})
        assert reply.status == 507 and "--memory-limit" in reply.body
        assert server.rows("SELECT (COUNT(*) AS ?n) { ?a :p ?b }") == ["3600"]
        wait_until(lambda: " 200 " in server.log)
        assert server.log.count(" 507 ") == 1


def test_a_query_that_passes_the_memory_limit_goes_on_in_files(serve, clique, tmp_path):
    server = serve("-d", clique, "--memory-limit", "150M", "--spill-dir", tmp_path)
    query = "SELECT ?a { ?a :p ?b . ?c :p ?d } ORDER BY ?d ?c ?b ?a OFFSET 12959999"
    assert server.rows(query) == server.rows("SELECT (MAX(?a) AS ?last) { ?a :p ?b }")


def test_sigterm_ends_running_queries(serve, clique, mock):
    api = mock(lambda _: api.is_closing.wait(60))
    server = serve("-d", clique, *api.allowed)
    with server.connection() as busy, server.connection() as idle:
        idle.connect()
        busy.request("GET", target_of(f"ASK {{ SERVICE <{api.origin}/> {{ ($) AS (?v) }} }}"))
        wait_until(lambda: api.targets)
        server.process.send_signal(signal.SIGTERM)
        assert busy.getresponse().status == 503
        assert server.process.wait(20) == 0


def test_a_port_in_use_is_reported(people):
    result = run("serve", "--port", people.port)
    assert result.returncode == 1 and "--port" in result.stderr


@pytest.mark.parametrize("flags", [[], ["--no-warnings"]])
def test_warnings_in_the_header_and_the_log(serve, flags):
    server = serve("-d", PEOPLE, *flags)
    reply = server.post({"query": "SELECT * { ?a :knws ?b }"})
    assert reply.status == 200
    wait_until(lambda: "POST" in server.log)
    assert ("Trivium-Warning" in reply.headers) == ("warning" in server.log) == (not flags)
