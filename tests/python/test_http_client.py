"""Against an endpoint on loopback, which pyoxigraph answers and which cuts pages short."""

import threading
import urllib.parse
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pyoxigraph
import pytest
import sample_graphs
import workload
from frame_checks import Engines

import trivium
from trivium.frames import HttpClient, HttpClientDataFormat, SPARQLEndpointClient

CAP = 17


@pytest.fixture(autouse=True)
def without_a_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(scope="module")
def engines():
    return Engines(sample_graphs.trig())


@pytest.fixture(scope="module")
def port(engines):
    done = threading.Event()

    class Endpoint(BaseHTTPRequestHandler):
        def do_POST(self):
            form = self.rfile.read(int(self.headers["Content-Length"])).decode()
            (query,) = urllib.parse.parse_qs(form)["query"]
            head, _, window = query.rpartition("LIMIT ")
            limit, offset = window.split(" ", 1)
            fault = self.path if offset.split()[1] != "0" else ""
            if fault == "/slow":
                done.wait()
                return
            page = f"{head} LIMIT {min(int(limit), CAP)} {offset}"
            body = engines.store.query(page).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
            self.send_response(500 if fault == "/failing" else 200)
            if fault == "/partial":
                self.send_header("X-SQL-State", "S1TAT")
            self.end_headers()
            self.wfile.write(body[:-9] if fault == "/cut" else body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Endpoint) as server:
        threading.Thread(target=server.serve_forever).start()
        yield server.server_port
        done.set()
        server.shutdown()


def lines(frame, client):
    return frame.execute(client, "csv").splitlines()


@pytest.mark.parametrize("name", ["q2", "q10", "q12"])
def test_pages_add_up(engines, port, name):
    frame = workload.QUERIES[name][0]()
    remote = lines(frame, HttpClient("http://127.0.0.1/sparql", port))
    assert sorted(remote) == sorted(lines(frame, engines.client))
    assert len(remote) > CAP


def test_order_and_window_hold_across_pages(engines, port):
    frame = workload.q7().sort({"runtime": "DESC", "film": "ASC"}).select_cols(["film"]).head(20, 2)
    client = SPARQLEndpointClient(f"http://127.0.0.1:{port}/sparql")
    assert lines(frame, client) == lines(frame, engines.client)
    assert frame.execute(client, limit=3).equals(frame.execute(engines.client))
    client.set_return_format(HttpClientDataFormat.JSON)
    assert frame.execute(client) == frame.execute(engines.client, "json")


def test_a_tensor_from_an_endpoint(engines, port):
    frame = workload.q14()
    remote = frame.to_tensor(HttpClient("http://127.0.0.1", port), value="n")
    local = frame.to_tensor(engines.client, value="n")
    assert (remote.terms, remote.skipped) == (local.terms, local.skipped)
    assert (remote.to_scipy() != local.to_scipy()).nnz == 0


@pytest.mark.parametrize(
    ("path", "message"),
    [("failing", "500"), ("partial", "partial"), ("cut", "JSON"), ("slow", "did not finish")],
)
def test_a_failed_page_gives_no_result(port, tmp_path, path, message):
    client = HttpClient(f"http://127.0.0.1:{port}/{path}")
    with pytest.raises(trivium.Error, match=message):
        workload.q10().execute(client, None, tmp_path / "out", 0.5 if path == "slow" else 60)
    assert not list(tmp_path.iterdir())


def test_the_clients_timeout_applies_unless_the_call_has_one(port):
    with pytest.raises(trivium.LimitError, match=r"within 0\.3 s"):
        workload.q10().execute(HttpClient(f"http://127.0.0.1:{port}/slow", timeout=0.3))


def test_the_default_format_is_that_of_rdfframes(engines, port):
    client = HttpClient("http://127.0.0.1", port, HttpClientDataFormat.DEFAULT)
    frame = workload.q12()
    assert sorted(frame.execute(client).splitlines()) == sorted(lines(frame, engines.client))


def test_only_http_is_spoken(tmp_path):
    with pytest.raises(trivium.UsageError, match="http"):
        HttpClient(tmp_path.as_uri())
