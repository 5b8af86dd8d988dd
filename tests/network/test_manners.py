"""Towards other servers: waiting while they are busy, saying who asks, and knowing who answers."""

import collections
import email.utils
import ssl
import subprocess
import threading
import time

import pytest
from servers import MockServer, Reply, answer, rows_of, run

import trivium
from trivium.frames import SPARQLEndpointClient

NO_ROWS = {"head": {"vars": ["s"]}, "results": {"bindings": []}}
SELECT = "SELECT ?s { ?s ?p ?o }"


@pytest.fixture(autouse=True)
def without_a_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def calling(api, count, silent=""):
    values = " ".join(map(str, range(count)))
    call = f"SERVICE {silent} <{api.origin}/{{x}}> {{ ($) AS (?v) }}"
    return ["query", "-e", f"SELECT ?v {{ VALUES ?x {{ {values} }} {call} }}", *api.allowed]


def service_at(server):
    return f"SELECT * {{ SERVICE <{server.origin}/> {{ ?s ?p ?o }} }}"


def busy_at_first(status, then):
    replies = iter([Reply(status)])
    return lambda _: next(replies, then)


@pytest.mark.parametrize("status", [429, 503])
def test_a_busy_server_is_asked_again(mock, status):
    rows, stats = answer(*calling(mock(busy_at_first(status, 7)), 1))
    assert (rows, stats["requests"]) == (["7"], 2)
    remote = mock(busy_at_first(status, NO_ROWS))
    assert len(trivium.open().query(service_at(remote), allow_origins=[remote.origin])) == 0
    site = mock(busy_at_first(status, Reply(body="<e:a> <e:b> <e:c> .")))
    assert trivium.open().update(f"LOAD <{site.origin}>", allow_origins=[site.origin]).added == 1
    assert (
        SPARQLEndpointClient(mock(busy_at_first(status, NO_ROWS)).origin)
        .execute_query(SELECT)
        .empty
    )


@pytest.mark.parametrize("client", ["engine", "frames"])
def test_retry_after_is_waited_out(mock, client):
    opening = []

    def respond(_):
        if not opening:
            opening.append(time.time() + 0.9)
            return Reply(429, headers={"Retry-After": 1})
        return NO_ROWS if time.time() >= opening[0] else Reply(403, "too soon")

    remote = mock(respond)
    if client == "engine":
        answer("query", "-e", service_at(remote), *remote.allowed)
    else:
        SPARQLEndpointClient(remote.origin).execute_query(SELECT)
    assert len(remote.targets) == 2


@pytest.mark.parametrize("pause", ["7200", email.utils.formatdate(time.time() + 7200, usegmt=True)])
def test_a_server_that_wants_a_long_pause_is_left_alone(mock, pause):
    api = mock(lambda _: Reply(429, headers={"Retry-After": pause}))
    for silent in ("", "SILENT"):
        result = run(*calling(api, 20, silent), "--service-parallel", 1)
        assert result.returncode == 0 and "20 SERVICE calls failed" in result.stderr
        assert "asks for a pause" in result.stderr
    with pytest.raises(trivium.DataError, match="429"):
        SPARQLEndpointClient(api.origin).execute_query(SELECT)
    assert len(api.targets) == 3


def test_fewer_are_asked_at_once_afterwards(mock):
    first_two, lock, open_requests, most = threading.Barrier(2), threading.Lock(), set(), []

    def respond(target):
        if api.targets.count(target) == 1 and target in ("/0", "/1"):
            first_two.wait(60)
            return Reply(429)
        with lock:
            open_requests.add(target)
            most.append(len(open_requests))
        # Gives a further request the chance to overlap.
        api.is_closing.wait(0.02)
        open_requests.remove(target)
        return 1

    api = mock(respond)
    assert answer(*calling(api, 8), "--service-parallel", 2)[0] == ["1"] * 8
    assert max(most) == 1


def test_retries_end_and_a_server_that_is_down_is_given_up(mock):
    api = mock(lambda _: Reply(503))
    result = run(*calling(api, 30), "--service-retries", 1, "--service-parallel", 1)
    assert (result.returncode, rows_of(result.stdout)) == (0, [])
    assert "30 SERVICE calls failed" in result.stderr and "after 2 tries" in result.stderr
    assert sorted(collections.Counter(api.targets).values()) == [1] * 27 + [2] * 3
    with pytest.raises(trivium.DataError, match="service_retries="):
        trivium.open().query(service_at(api), allow_origins=[api.origin], service_retries=0)


def test_the_user_agent_has_name_version_and_the_users_words(mock, serve):
    remote = mock(lambda _: NO_ROWS)
    query, own = service_at(remote), "birds/2 (me@example.org)"
    answer("query", "-e", query, *remote.allowed)
    answer("query", "-e", query, *remote.allowed, "--user-agent", own)
    serve(*remote.allowed, "--user-agent", own).rows(query)
    trivium.open().query(query, allow_origins=[remote.origin], user_agent=own)
    SPARQLEndpointClient(remote.origin, user_agent=own).execute_query(SELECT)
    assert run("query", "-e", query, *remote.allowed, "--user-agent", "a\r\nB: c").returncode == 2
    name = f"Trivium/{trivium.__version__}"
    assert [each["User-Agent"] for each in remote.headers_seen] == [name] + [f"{name} {own}"] * 4


def certificate(folder, name, *options):
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
    command += ["-nodes", "-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"]
    subprocess.run([*command, *options], cwd=folder, check=True, capture_output=True)
    return folder / f"{name}.pem"


def test_a_private_authority_is_trusted_only_when_named(started, tmp_path):
    signs = ["-addext", "keyUsage=keyCertSign"]
    ours, other = (certificate(tmp_path, name, *signs) for name in ("ours", "other"))
    issued = ["-CA", "ours.pem", "-CAkey", "ours.key", "-addext", "subjectAltName=IP:127.0.0.1"]
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate(tmp_path, "site", *issued), tmp_path / "site.key")
    remote = started(MockServer(lambda _: NO_ROWS, tls))
    words = ["query", "-e", service_at(remote), *remote.allowed]
    for flags, status, cause in [
        ([], 1, "--ca-file"),
        (["--ca-file", other], 1, "not trusted"),
        (["--ca-file", tmp_path / "site.key"], 1, "no certificate"),
        (["--ca-file", tmp_path / "none"], 2, "cannot be read"),
    ]:
        result = run(*words, *flags)
        assert (result.returncode, cause in result.stderr) == (status, True), result.stderr
    with pytest.raises(trivium.DataError, match="certificate"):
        SPARQLEndpointClient(remote.origin).execute_query(SELECT)
    assert remote.targets == []
    answer(*words, "--ca-file", ours)
    trivium.open().query(service_at(remote), allow_origins=[remote.origin], ca_file=ours)
    SPARQLEndpointClient(remote.origin, ca_file=ours).execute_query(SELECT)
    assert len(remote.targets) == 3


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_frames_query_follows_a_redirect(mock, status):
    moved = Reply(status, headers={"Location": "/new"})
    remote = mock(lambda target: NO_ROWS if target.startswith("/new?query=") else moved)
    assert SPARQLEndpointClient(remote.origin).execute_query(SELECT).empty


@pytest.mark.parametrize(("target", "cause"), [("/", "5 times"), ("file:///none", "to file")])
def test_a_frames_redirects_have_bounds(mock, target, cause):
    remote = mock(lambda _: Reply(307, headers={"Location": target}))
    with pytest.raises(trivium.DataError, match=cause):
        SPARQLEndpointClient(remote.origin).execute_query(SELECT)


def test_a_context_comes_only_from_an_allowed_origin(tmp_path):
    with MockServer(lambda _: {"@context": {"p": "e:p"}}) as server:
        file = tmp_path / "a.jsonld"
        file.write_text(f'{{"@context": "{server.origin}/terms", "@id": "e:s", "p": 1}}')
        refused = run("query", "-d", file, "-e", SELECT)
        assert f"--allow-origin {server.origin}" in refused.stderr
        assert server.targets == []
        assert "<e:s>" in run("query", "-d", file, "-e", SELECT, *server.allowed).stdout
        assert len(trivium.open(file, allow_origins=[server.origin])) == 1
