import contextlib
import http.client
import http.server
import json
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import urllib.parse
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TRIVIUM_BUILD", ROOT / "build"))
TRIVIUM = BUILD / "bin/trivium"
TSV = "text/tab-separated-values"
sys.path.insert(0, str(BUILD / "python"))


def run(*arguments, program=TRIVIUM):
    command = list(map(str, [program, *arguments]))
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


def rows_of(tsv):
    tsv = re.sub(r'"([^"]*)"\^\^<[^>]*#(integer|boolean)>', r"\1", tsv)
    return sorted(line.replace("http://e/", "") for line in tsv.split("\n")[1:-1])


def answer(*arguments, program=TRIVIUM):
    """The sorted rows of a run that must succeed, and its statistics."""
    result = run(*arguments, "--stats", program=program)
    assert result.returncode == 0, result.stderr
    return rows_of(result.stdout), json.loads(result.stderr.splitlines()[-1])


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


@dataclass
class Reply:
    status: int = 200
    body: str | bytes = ""
    headers: dict = field(default_factory=dict)


class Server:
    """`trivium serve`, which must end cleanly."""

    def __init__(self, *flags):
        self.command = list(map(str, [TRIVIUM, "serve", "--port", 0, *flags]))

    def __enter__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.log_file = Path(self.folder.name, "log")
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(self.command, stderr=log)
        wait_until(lambda: "listening" in self.log or self.process.poll() is not None)
        assert self.process.poll() is None, self.log
        self.port = int(re.search(r":(\d+)/", self.log)[1])
        self.origin = f"http://127.0.0.1:{self.port}"
        self.url = f"{self.origin}/sparql"
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGTERM)
        try:
            assert self.process.wait(60) == 0, self.log
        finally:
            self.process.kill()
            self.folder.cleanup()

    @property
    def log(self):
        return self.log_file.read_text()

    @contextlib.contextmanager
    def connection(self):
        with contextlib.closing(
            http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        ) as made:
            yield made

    def request(self, method, target, body=None, headers=None):
        with self.connection() as connection:
            connection.request(method, target, body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.read().decode(), response.headers)

    def post(self, fields, headers=None, path="/sparql"):
        form = {"Content-Type": "application/x-www-form-urlencoded", "Accept": TSV}
        return self.request("POST", path, urllib.parse.urlencode(fields), form | (headers or {}))

    def rows(self, query, **fields):
        reply = self.post({"query": query, **fields})
        assert reply.status == 200, reply.body
        return rows_of(reply.body)


def target_of(query):
    return "/sparql?" + urllib.parse.urlencode({"query": query})


class MockServer(http.server.ThreadingHTTPServer):
    """`answer` is given the target of a request, and returns a Reply or a JSON value.

    A posted form counts as a part of the target.
    """

    request_queue_size = 64

    def __init__(self, answer, tls=None):
        self.targets, self.headers_seen = [], []
        self.is_closing = threading.Event()
        mock = self

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                mock.targets.append(self.path)
                mock.headers_seen.append(self.headers)
                reply = answer(self.path)
                if not isinstance(reply, Reply):
                    reply = Reply(body=json.dumps(reply))
                body = reply.body.encode() if isinstance(reply.body, str) else reply.body
                with contextlib.suppress(ConnectionError):
                    self.send_response(reply.status)
                    for name, value in {"Content-Length": len(body), **reply.headers}.items():
                        self.send_header(name, value)
                    self.end_headers()
                    self.wfile.write(body)

            def do_POST(self):
                self.path += "?" + self.rfile.read(int(self.headers["Content-Length"])).decode()
                self.do_GET()

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.origin = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.allowed = ("--allow-origin", self.origin)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()
        return self

    def __exit__(self, *_):
        self.is_closing.set()
        self.shutdown()
        self.server_close()


class Proxy(http.server.ThreadingHTTPServer):
    """Offers a Server under a path of its own, and nothing beside that."""

    PATH = "/tools/graph/"

    def __init__(self, server):
        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                if not self.path.startswith(Proxy.PATH):
                    return self.send_error(404)
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                with server.connection() as upstream, contextlib.suppress(ConnectionError):
                    target = self.path.removeprefix(Proxy.PATH[:-1])
                    upstream.request(self.command, target, body, dict(self.headers))
                    if not self.awaits(upstream.sock):
                        return None
                    response = upstream.getresponse()
                    self.send_response(response.status)
                    for name, value in response.getheaders():
                        if name.lower() not in ("transfer-encoding", "connection"):
                            self.send_header(name, value)
                    self.end_headers()
                    shutil.copyfileobj(response, self.wfile)
                return None

            def awaits(self, upstream):
                """False if the client leaves first."""
                return upstream in select.select([upstream, self.connection], [], [])[0]

            def do_POST(self):
                self.do_GET()

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}{self.PATH}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
