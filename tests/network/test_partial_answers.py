"""Part of an answer is never taken for the whole: the rest is fetched, or the run fails."""

import gzip
import re
import zlib

import pyarrow
import pytest
from endpoints import SIGNS, capped
from servers import Reply, answer, run

import trivium
from trivium.frames import KnowledgeGraph, SPARQLEndpointClient

NUMBERS = " ".join(f":s{i} :p {i} . :hub :to :s{i} ." for i in range(25))
ALL = sorted(map(str, range(25)))
SUBJECTS = "VALUES ?s { " + " ".join(f":s{i}" for i in range(25)) + " }"


def asking(remote, pattern, select="?o"):
    pattern = pattern.replace("REMOTE", f"<{remote.origin}/sparql>")
    return ["query", "-e", f"PREFIX : <http://e/> SELECT {select} {{ {pattern} }}", *remote.allowed]


def refusal(*words, status=1):
    result = run(*words)
    assert (result.returncode, result.stdout) == (status, ""), result.stderr
    return result.stderr


@pytest.mark.parametrize("sign", SIGNS)
def test_a_cut_batch_is_split(mock, sign):
    remote = mock(capped(NUMBERS, 10, sign))
    rows, stats = answer(*asking(remote, SUBJECTS + " SERVICE REMOTE { ?s :p ?o }"))
    assert (rows, stats["requests"]) == (ALL, 7)


@pytest.mark.parametrize("sign", ["max-rows", "206"])
@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("SERVICE REMOTE { ?s :p ?o }", ALL),
        ("VALUES ?rows { :hub :none } SERVICE REMOTE { ?rows :to/:p ?o }", ALL),
        ("SERVICE REMOTE { SELECT ?o { ?s :p ?o VALUES ?twice { 1 2 } } }", sorted(ALL * 2)),
        ("SERVICE REMOTE { ?s :p ?o FILTER(?o < 10) }", list("0123456789")),
    ],
)
def test_what_cannot_be_split_comes_in_pages(mock, sign, pattern, expected):
    assert answer(*asking(mock(capped(NUMBERS, 10, sign)), pattern))[0] == expected


def test_a_limit_that_was_not_reached_costs_no_request(mock):
    remote = mock(lambda _: Reply(200, '{"results": {"bindings": [{}]}}', {"X-SPARQL-MaxRows": 9}))
    assert answer(*asking(remote, "SERVICE REMOTE {}"))[1]["requests"] == 1


@pytest.mark.parametrize(
    ("sign", "mistake", "cause"),
    [
        ("state", ("", ""), "X-SQL-State"),
        ("max-rows", (r"OFFSET \d+", "OFFSET 0"), "do not add up to the 25 rows"),
        ("max-rows", ("OFFSET 10", "OFFSET 9"), "do not add up"),
        ("206", ("OFFSET 20", "OFFSET 99"), "do not add up"),
        ("206", (r"COUNT\(\*\)", "SAMPLE('many')"), "does not count"),
    ],
)
def test_pages_that_cannot_be_trusted_are_a_failure(mock, sign, mistake, cause):
    remote = mock(capped(NUMBERS, 10, sign, lambda query: re.sub(*mistake, query)))
    assert cause in refusal(*asking(remote, "SERVICE REMOTE { ?s :p ?o }"))
    silent = run(*asking(remote, "SERVICE SILENT REMOTE { ?s :p ?o }"))
    assert (silent.returncode, silent.stdout) == (0, "?o\n\n") and cause in silent.stderr


def test_the_size_limit_is_on_all_pages_together(mock):
    words = asking(mock(capped(NUMBERS, 2)), "SERVICE REMOTE { ?s :p ?o }")
    assert "25 rows would take more" in refusal(*words, "--service-max-size", "1K", status=3)


@pytest.mark.parametrize("before", ["", SUBJECTS])
def test_blank_nodes_are_matched_across_parts_only_if_their_labels_last(mock, before):
    data = " ".join(f":s{i} :p _:b{i % 2} ." for i in range(25))
    pattern, count = before + " SERVICE REMOTE { ?s :p ?o }", "(COUNT(DISTINCT ?o) AS ?n)"
    assert "blank nodes" in refusal(*asking(mock(capped(data, 10)), pattern, count))
    assert answer(*asking(mock(capped(data, 10, label="nodeID://")), pattern, count))[0] == ["2"]


@pytest.fixture
def store(tmp_path, turtle):
    assert run("load", tmp_path / "db", turtle(NUMBERS + " :gone :p 99 .")).returncode == 0
    return tmp_path / "db"


def test_an_update_deletes_only_what_the_endpoint_lacks(mock, store):
    remote = mock(capped(NUMBERS, 10))
    update = "DELETE { ?s :p ?o } WHERE { ?s :p ?o MINUS { SERVICE <%s> { ?s :p ?o } } }"
    result = run("update", store, "-e", update % remote.origin, *remote.allowed)
    assert result.stderr.startswith("added 0 triples and removed 1 in ")
    assert answer("query", "--store", store, "-e", "SELECT ?o { ?s :p ?o }")[0] == ALL


@pytest.mark.parametrize("status", [202, 206, 404, 429, 500])
def test_an_update_with_a_failed_call_commits_nothing(mock, store, status):
    api = mock(lambda target: Reply(status, "1") if target == "/7" else 1)
    call = f"<{api.origin}/{{o}}> {{ ($) AS (?v) }}"
    update = "INSERT DATA { :a :b :c } ; DELETE { ?s :p ?o } WHERE { ?s :p ?o SERVICE %s }"
    flags, before = [*api.allowed, "--service-retries", "0"], run("dump", store).stdout
    assert f"status{' is' * (status != 206)} {status}" in refusal(
        "update", store, "-e", update % call, *flags
    )
    assert run("dump", store).stdout == before
    assert "removed 26" in run("update", store, "-e", update % f"SILENT {call}", *flags).stderr


def flushed(bits, text):
    """Ends after a whole line, which a decoder gives out before it misses the stream's end."""
    packer = zlib.compressobj(wbits=bits)
    return packer.compress(text) + packer.flush(zlib.Z_SYNC_FLUSH)


LINES = b"".join(b"<e:a> <e:b> <e:%d> .\n" % i for i in range(3000))
CODED = {
    "gzip": gzip.compress(LINES),
    "deflate": zlib.compress(LINES),
    "DEFLATE": zlib.compress(LINES, wbits=-15),
    "br": pyarrow.compress(LINES, "brotli", asbytes=True),
    "zstd": pyarrow.compress(LINES, "zstd", asbytes=True),
    "deflate, gzip": gzip.compress(zlib.compress(LINES)),
}


def coded(coding, body):
    return Reply(200, body, {"Content-Encoding": coding})


NOT_WHOLE = [
    *(Reply(status) for status in (202, 204, 205, 304)),
    *(Reply(status, LINES, headers) for status, headers in (sign(9) for sign in SIGNS.values())),
    Reply(200, LINES, {"Content-Length": len(LINES) + 1}),
    coded("gzip", flushed(31, LINES)),
    coded("deflate", flushed(15, LINES)),
    *(coded(coding, body[:size]) for coding, body in CODED.items() for size in (0, 1, -1)),
    coded("gzip", LINES),
    coded("compress", LINES),
]


def test_load_takes_only_a_whole_document(mock):
    site = mock(lambda target: NOT_WHOLE[int(target[1:-3])])
    database = trivium.open(text="<e:old> <e:b> <e:c> .")
    for number in range(len(NOT_WHOLE)):
        with pytest.raises(trivium.Error, match="LOAD failed at"):
            update = f"CLEAR ALL ; LOAD <{site.origin}/{number}.nt>"
            database.update(update, allow_origins=[site.origin])
        assert len(database) == 1


@pytest.mark.parametrize("coding", CODED)
def test_load_undoes_a_content_encoding_within_the_size_limit(mock, coding):
    site = mock(lambda _: coded(coding, CODED[coding]))
    update, allowed = f"LOAD <{site.origin}/d.nt>", [site.origin]
    assert trivium.open().update(update, allow_origins=allowed).added == 3000
    with pytest.raises(trivium.LimitError, match="service_max_size="):
        trivium.open().update(update, allow_origins=allowed, service_max_size="20K")


@pytest.mark.parametrize("sign", ["max-rows", "206"])
def test_a_frame_gets_all_rows_in_its_order(mock, monkeypatch, sign):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    client = SPARQLEndpointClient(mock(capped(NUMBERS, 10, sign)).origin)
    frame = KnowledgeGraph().feature_domain_range("http://e/p", "s", "o").cache()
    assert sorted(frame.execute(client)["o"]) == list(range(25))
    assert list(frame.sort({"o": "DESC"}).head(21, 2).execute(client)["o"]) == [*range(22, 1, -1)]
    assert list(frame.group_by(["s"]).count("o", "n").execute(client)["n"]) == [1] * 25
