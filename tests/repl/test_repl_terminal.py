"""The REPL as a person uses it."""

import os
import re
import signal
import stat
import termios
import threading
from pathlib import Path

import pytest
from terminal import BACKSPACE, DOWN, ENTER, LEFT, PROMPT, TAB, UP, Terminal, ctrl, pasted

ROOT = Path(__file__).resolve().parents[2]
DATA = """@prefix : <http://example.org/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
:ada a foaf:Person ; foaf:name "Ada" ; :knows :bo ; :knitsWith :cy .
:bo a foaf:Person ; foaf:name "東京" ; :knows :cy .
"""
DIGITS = "{ 0 1 2 3 4 5 6 7 8 9 }"
THOUSAND = f"VALUES ?a {DIGITS} VALUES ?b {DIGITS} VALUES ?c {DIGITS}"
# The closure counts upward, and so never closes.
ENDLESS = (
    "WITH RECURSIVE :g AS { CONSTRUCT { :n :is ?m } WHERE { { BIND(0 AS ?m) } UNION "
    "{ GRAPH :g { :n :is ?k } BIND(?k + 1 AS ?m) } } } MAXRECURSION 2000000000 "
    "SELECT (COUNT(*) AS ?n) { GRAPH :g { ?s ?p ?o } };"
)


@pytest.fixture
def start(trivium, tmp_path):
    (tmp_path / "people.ttl").write_text(DATA, "utf-8")
    started = []

    def start(*flags, data="people.ttl", **options):
        started.append(Terminal([trivium.path, "repl", "-d", data, *flags], tmp_path, **options))
        return started[-1]

    yield start
    for terminal in started:
        terminal.close()


@pytest.fixture
def repl(start):
    return start()


def test_the_documented_transcript_is_real(start):
    page = (ROOT / "docs" / "repl.md").read_text("utf-8")
    command, *shown = re.search(r"```console\n(.*?)\n```", page, re.DOTALL)[1].split("\n")
    repl = start(data=ROOT / command.removeprefix("$ trivium repl -d "), rows=60, columns=100)
    for typed in re.findall(rf"^{PROMPT} (.*(?:\n +\.\.\. .*)*)", "\n".join(shown), re.MULTILINE):
        repl.submit(re.sub(r"\n +\.\.\. ", ENTER, typed) + ENTER)
    assert repl.lines[:-1] == shown


def test_a_statement_ends_at_a_semicolon_or_an_empty_line(repl):
    assert '"Ada"' in repl.ask("SELECT ?n {\n ?x :knows :bo ;\n foaf:name ?n\n};")
    assert repl.ask("ASK { :ada :knows+ :cy }\n") == "true"
    assert repl.ask("ASK {}; ASK { :bo :knows :ada };") == "true\nfalse"


def test_an_open_bracket_takes_a_second_empty_line(repl):
    repl.type("ASK { ?s ?p ?o" + ENTER * 2, "a `}` is still missing")
    assert "error" in "\n".join(repl.submit(ENTER))


def test_every_line_of_a_statement_can_be_edited(repl):
    repl.type(
        "ASK { :ada" + ENTER + ":knows :bo };", ["trivium> ASK { :ada", "     ... :knows :bo };"]
    )
    keys = UP + ctrl("E") + BACKSPACE * 3 + "cy" + DOWN + ctrl("A") + "^" + ctrl("E") + LEFT * 3
    repl.type(keys + "x", ["trivium> ASK { :cy", "     ... ^:knows :box };"])
    assert repl.submit(BACKSPACE + ENTER)[-1] == "true"


def test_wide_characters_wrap_with_their_colours(start):
    repl = start(columns=20, LC_ALL="C")
    repl.type(ctrl("L") + 'ASK{?s ?p"東京é"};', ['trivium> ASK{?s ?p"', '東京é"};'])
    repl.type(LEFT * 3 + BACKSPACE, ['trivium> ASK{?s ?p"', '東京"};'])
    repl.wait(lambda: repl.cursor == (1, 4))
    colours = [repl.colour_at(*place) for place in [(0, 9), (0, 12), (0, 13), (1, 0), (1, 5)]]
    assert colours == ["blue", "default", "brown", "green", "default"]
    assert repl.submit(ENTER)[-1] == "true"


def test_a_line_that_fills_the_screen_exactly(start):
    repl = start(columns=20)
    repl.type(ctrl("L") + "ASK {     }", ["trivium> ASK {     }"])
    repl.wait(lambda: repl.cursor == (1, 0))
    assert repl.submit(ENTER + ";" + ENTER) == ["trivium> ASK {     }", "     ... ;", "true"]


def test_a_statement_taller_than_the_screen_scrolls(start):
    repl = start(rows=8)
    values = "".join(f"{number}\n" for number in range(100, 140))
    repl.type(pasted(f"SELECT (SUM(?n) AS ?sum) {{ VALUES ?n {{\n{values}}} }};"), "} };")
    repl.type(UP * 41, "trivium> SELECT")
    assert repl.lines[-1] == "     ... 106"
    assert "4780" in repl.submit(ENTER)


def test_lines_may_wrap_far_below_the_screen(start):
    repl = start(rows=5, columns=20)
    repl.type(pasted("ASK {" + "\n" * 30) + UP + DOWN + "#" + "東x" * 100 + "!", "!")
    assert repl.submit(ENTER + "};" + ENTER)[-1] == "true"


@pytest.mark.parametrize("marked", [True, False])
def test_a_pasted_file_runs_as_it_is(repl, marked):
    text = (
        "PREFIX f: <http://xmlns.com/foaf/0.1/>\n\nSELECT ?n {\n\t:ada\tf:name ?n\n\n}\n\nLIMIT 1;"
    )
    repl.type((pasted(text) if marked else text.replace("\n", ENTER)) + ENTER, ["1 row", PROMPT])
    assert '"Ada"' in repl.lines
    assert "     ...     :ada    f:name ?n" in repl.lines


def test_no_color_turns_colours_off(start):
    repl = start(NO_COLOR="1")
    repl.ask("SELECT * { ?s ?p ?o };")
    repl.ask("SELECT nonsense;")
    assert not re.search(r"\x1b\[[\d;]*m", repl.received)


def test_a_dumb_terminal_gets_no_escapes(start):
    repl = start(TERM="dumb")
    repl.type("ASK {" + ENTER, "...")
    repl.type("};" + ENTER, ["true", PROMPT])
    repl.process.send(ctrl("D"))
    assert repl.exit_status() == 0
    assert "\x1b" not in repl.received


def test_history_lasts_and_keeps_statements_whole(start, tmp_path):
    state = tmp_path / "state"
    first, second = start(XDG_STATE_HOME=str(state)), start(XDG_STATE_HOME=str(state))
    first.ask("ASK {\n:ada :knows :bo }\n")
    second.ask(".lang")
    assert stat.S_IMODE((state / "trivium" / "history").stat().st_mode) == 0o600
    third = start(XDG_STATE_HOME=str(state))
    third.type("draft" + UP, ["trivium> .lang"])
    third.type(DOWN, ["trivium> draft"])
    third.type(UP + UP, ["trivium> ASK {", "     ... :ada :knows :bo };"])
    assert third.submit(ENTER)[-1] == "true"


def test_history_is_bounded(start, tmp_path):
    history = tmp_path / ".local" / "state" / "trivium" / "history"
    history.parent.mkdir(parents=True)
    history.write_text("".join(f"ASK {{ ?s ?p {number} }};\n" for number in range(100_000)))
    start().ask(".lang")
    assert history.stat().st_size < 1 << 20
    assert history.read_text().endswith("ASK { ?s ?p 99999 };\n.lang\n")


def test_history_is_searched(repl):
    for statement in ["ASK { :ada :knows :bo };", "ASK { :ada :knows :cy };", ".lang"]:
        repl.ask(statement)
    repl.type(ctrl("R") + "ask", ["trivium> ASK { :ada :knows :cy };", "search: ask"])
    repl.type("q", "not found: askq")
    repl.type(ctrl("G"), ["auto", PROMPT])
    repl.type(ctrl("R") + "ask" + ctrl("R"), ["trivium> ASK { :ada :knows :bo };", "search: ask"])
    assert repl.submit(ENTER)[-1] == "true"


def test_completion(repl, tmp_path):
    (tmp_path / "more data.ttl").write_text("<x:a> <x:only> <x:b> .")
    for typed, completed in [
        ("sel", "select"),
        ("SELECT * { ?s ?p ?o } ORD", "SELECT * { ?s ?p ?o } ORDER"),
        ("SELECT (GROUP_", "SELECT (GROUP_CONCAT("),
        ("ASK { ?s foaf:n", "ASK { ?s foaf:name"),
        ("ASK { ?s a foaf:P", "ASK { ?s a foaf:Person"),
        ("ASK { ?s xs", "ASK { ?s xsd:"),
        ("ASK { ?person ?q ?pe", "ASK { ?person ?q ?person"),
        ("ASK { ?s <http://xmlns.com/foaf/0.1/n", "ASK { ?s <http://xmlns.com/foaf/0.1/name>"),
        ("ASK { :ad", "ASK { :ada"),
        ("ASK { <http://example.org/c", "ASK { <http://example.org/cy>"),
        ("ada :/kno", "ada :/knows"),
        ("ada :/knows.no", "ada :/knows.nodes("),
        (".sch", ".schema"),
        (".format ts", ".format tsv"),
        (".explain opt", ".explain optimized"),
        (".explain ASK { ?s :kni", ".explain ASK { ?s :knitsWith"),
        (".load mo", ".load more\\ data.ttl"),
    ]:
        repl.type(ctrl("U") + typed + TAB, [f"{PROMPT} {completed}"])
    assert repl.submit(ENTER)[-1] == "added 1 triple, 8 in all"
    repl.type("ASK { ?s <x:o" + TAB, ["trivium> ASK { ?s <x:only>"])
    repl.type(ctrl("U") + "ASK { ?s :k" + TAB, ["trivium> ASK { ?s :kn", ":knows      :knitsWith"])
    repl.type("o", ["trivium> ASK { ?s :kno"])


def test_data_cannot_steer_the_terminal(repl, tmp_path):
    (tmp_path / "odd.nt").write_text('<x:a> <x:odd\\u009B31m> "\\u001B]0;title\\u0007" .\n')
    repl.ask(".load odd.nt")
    assert "title" in repl.ask("SELECT * { <x:a> ?p ?o };")
    assert "\\u001B]0;title" in repl.ask("CONSTRUCT WHERE { <x:a> ?p ?o };")
    assert "<x:odd" in repl.ask(".schema")
    repl.type("ASK { ?s " + TAB, "foaf:name")
    assert "\x9b" not in repl.received
    assert "\x1b]" not in repl.received


def test_a_long_result_is_cut_to_the_screen(repl):
    lines = repl.submit(ctrl("L") + pasted(f"SELECT * {{ {THOUSAND} }};") + ENTER)
    assert lines[0].startswith("trivium> SELECT")
    assert lines[-1] == "… 1000 rows in all"
    repl.ask(".lines 4")
    assert repl.ask("CONSTRUCT WHERE { ?s ?p ?o };").split("\n")[3:] == ["# … 7 triples in all"]
    repl.ask(".lines all")
    assert repl.submit(f"SELECT * {{ {THOUSAND} }};" + ENTER)[-1] == "1000 rows"


def test_ctrl_c_clears_the_statement_and_ctrl_d_quits(repl):
    repl.ask("SELECT nonsense;")
    assert repl.submit("ASK {" + ENTER + "?s" + ctrl("C"))[-1] == "     ... ?s^C"
    assert repl.ask("ASK {};") == "true"
    repl.process.send(ctrl("D"))
    assert repl.exit_status() == 0


@pytest.mark.interrupts_a_query
def test_ctrl_c_stops_a_query_and_what_follows_it(repl):
    repl.type(ENDLESS + " ASK {};" + ENTER, "running")
    assert repl.submit(ctrl("C"))[-1] == "interrupted"
    assert repl.ask("ASK { :ada :knows :bo };") == "true"


def test_ctrl_c_stops_a_load_and_keeps_the_data(repl, tmp_path):
    os.mkfifo(tmp_path / "endless.nt")

    def feed():
        with open(tmp_path / "endless.nt", "wb", buffering=0) as pipe, pytest.raises(OSError):
            while True:
                pipe.write(b"<x:a> <x:p> <x:b> .\n" + b"# padding\n" * 1000)

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    repl.type(".load endless.nt" + ENTER, "reading")
    assert repl.submit(ctrl("C"))[-1] == "interrupted"
    feeder.join()
    assert (
        repl.ask("ASK { :ada :knows :bo }; ASK { ?s ?p ?o FILTER (STR(?s) = 'x:a') };")
        == "true\nfalse"
    )


def test_errors_show_their_place_and_end_nothing(repl):
    assert repl.ask("ASK {}; ASK {\n ?s fof:name ?o };").split("\n")[:4] == [
        "true",
        "<input>:2:5: error: the prefix `fof:` of `fof:name` is not declared",
        "  2 |  ?s fof:name ?o };",
        "    |     ^^^^^^^^",
    ]
    assert "did you mean `.load`?" in repl.ask(".laod people.ttl")
    assert "did you mean `<http://example.org/knows>`?" in repl.ask("ada :/knws;")
    assert repl.ask("ASK {};") == "true"


def test_edit_runs_what_the_editor_saved(start, tmp_path):
    folder = tmp_path / "a $(touch hit) b"
    folder.mkdir()
    repl = start(VISUAL="sed -i s/:cy/:bo/", EDITOR="false", TMPDIR=str(folder))
    assert repl.ask("ASK { :ada :knows :cy };") == "false"
    assert repl.ask(".edit") == "trivium> ASK { :ada :knows :bo }\ntrue"
    repl.type(UP, ["trivium> ASK { :ada :knows :bo };"])
    assert not (tmp_path / "hit").exists()
    assert list(folder.iterdir()) == []


def test_a_failed_editor_runs_nothing(start):
    repl = start(EDITOR="false")
    repl.ask("ASK {};")
    assert repl.ask(".edit") == "error: the editor `false` failed, so nothing is run"


def test_being_terminated_restores_the_terminal(repl):
    repl.process.kill(signal.SIGTERM)
    assert repl.exit_status() == 128 + signal.SIGTERM
    assert termios.tcgetattr(repl.process.child_fd)[3] & termios.ECHO
