"""The REPL on a pipe: how a script is cut into statements, and what each command does."""

import json
import subprocess

import pytest
from test_repl_terminal import DATA, ENDLESS

KNOWS = "SELECT s, p, o FROM E FILTER p = knows"
ADA, BO, CY = (f"<http://example.org/{name}>" for name in ("ada", "bo", "cy"))


@pytest.fixture
def run(trivium, tmp_path):
    (tmp_path / "people.ttl").write_text(DATA, "utf-8")
    return lambda script, *flags: trivium.run(
        "repl", "-d", "people.ttl", *flags, input=script, cwd=tmp_path
    )


@pytest.fixture
def answers(run):
    """The lines of a script that must run without a word on standard error."""

    def answers(script, *flags):
        result = run(script, *flags)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout.splitlines()

    return answers


def subjects(lines):
    return sorted(line.split("\t")[0] for line in lines if not line.startswith("?"))


@pytest.mark.parametrize(
    "statement",
    [
        "ASK {};",
        "ASK {}\n",
        "ASK {}; # it's {",
        "ASK { :ada :knows :bo ;\n\n  :knitsWith :cy };",
        "ASK { FILTER('a;\\'{' != \"#(\") };",
        'ASK { FILTER("""a;\n\n.quit\n""" != "") };',
        "ASK { FILTER(<x:a;#'(> != <x:b>) };",
        "ASK { FILTER(:a\\;\\( != :b) };",
        "ASK { FILTER((1<2) && (2>1)) FILTER(1 --1 = 2) };",
        "PREFIX e: <http://example.org/>\n\n\nASK { e:ada e:knows e:bo };",
        "ASK\n\nWHERE { {\n\nSELECT * {} } }\n\n# why\nLIMIT 1\n",
        "WITH RECURSIVE :g AS { CONSTRUCT WHERE { ?s ?p ?o } }\n\nASK { GRAPH :g { ?s ?p ?o } }\n",
        "ASK {\r\n}\r\n\r",
        "\ufeff;;ASK {};;",
    ],
)
def test_where_a_statement_ends(answers, statement):
    assert answers(f"{statement}\nASK {{ :ada :knows :ada }}") == ["true", "false"]


def test_the_text_tells_the_language(answers):
    lines = answers(
        "SELECT ?x { :ada :knows ?x }\n\n"
        "ada :/knows\n\n  .nodes()\n\n"
        "-- it's TriAL-QL\nSELECT s, p, o FROM E FILTER (p = knitsWith -- or )\n);"
    )
    assert [line.split("\t")[-1] for line in lines if not line.startswith("?")] == [BO, BO, CY]


def test_a_command_ends_the_statement_before_it(answers):
    assert answers("ASK {}\n.lang\nquit\nASK {};") == ["true", "auto"]


def test_errors_name_the_line_and_the_script_goes_on(run):
    result = run("ASK {};\n\nASK {}; ASK { ?s ?p };\n.load none.ttl\nASK { {\n};\nASK {};\n")
    assert (result.returncode, result.stdout) == (1, "true\n" * 3)
    places = [line.split(" ")[0] for line in result.stderr.splitlines() if " error: " in line]
    assert places[:2] == ["<stdin>:3:21:", "<stdin>:4:1:"]
    assert [place[:10] for place in places[2:]] == ["<stdin>:6:"]
    assert "  3 | ASK {}; ASK { ?s ?p };\n" in result.stderr


def test_a_long_script_keeps_count_of_its_lines(run):
    result = run("ASK {\n" + "# padding\n" * 20_000 + "};\nASK nonsense;")
    assert result.stdout == "true\n"
    assert result.stderr.startswith("<stdin>:20003:5: error")


def test_a_statement_is_answered_before_the_pipe_closes(trivium):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([trivium.path, "repl"], **pipes) as repl:
        repl.stdin.write(b"ASK {};\n")
        assert repl.stdout.readline() == b"true\n"


@pytest.mark.parametrize(
    ("update", "triples"),
    [
        ("INSERT DATA { :a :b :c }", 8),
        ("delete where { :ada ?p ?o }", 3),
        ("DELETE { ?a :knows ?b }\nINSERT { ?b :knows ?a }\nWHERE { ?a :knows ?b }", 7),
        ("WITH :g DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }", 7),
        ("PREFIX x: <x:> INSERT DATA { x:a x:b 'a;b' }", 8),
        ("CLEAR DEFAULT", 0),
        ("DROP ALL", 0),
        ("MOVE DEFAULT TO :g", 0),
        ("ADD DEFAULT TO :g", 7),
        ("LOAD <people.ttl> INTO GRAPH :g", 7),
    ],
)
def test_an_update_runs_and_is_undone(run, answers, update, triples):
    quads = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } UNION { GRAPH ?g {} } };"
    assert len(run(f"{update};\nSELECT * {{ ?s ?p ?o }};").stdout.splitlines()) == 1 + triples
    undone = run(f"{update};\n.undo\n{quads}")
    assert (undone.returncode, sorted(undone.stdout.splitlines())) == (0, sorted(answers(quads)))


def test_a_store_changes_only_if_it_is_opened_for_that(trivium, tmp_path):
    store, script = (
        tmp_path / "db",
        "INSERT DATA { <x:a> <x:p> 1 };\nINSERT DATA { <x:a> <x:p> 2 };\n.undo\n",
    )
    trivium.output("load", store)
    trivium.output("repl", "--store", store, input=script)
    assert trivium.output("dump", store) == ""
    trivium.output("repl", "--store", store, "--write", input=script)
    assert trivium.output("dump", store).count("<x:a>") == 1
    trivium.output("repl", input=f".open {store} write\nCLEAR ALL;")
    assert trivium.output("dump", store) == ""


@pytest.mark.parametrize("limit", [("--timeout", "1"), ("--memory-limit", "60M", "--no-spill")])
def test_a_limit_holds_for_each_statement(run, limit):
    columns = " ".join(f"?s{i} ?p{i} ?o{i} ." for i in range(12))
    greedy = f"SELECT * {{ {columns} }} ORDER BY ?o0;" if "M" in limit[1] else ENDLESS
    result = run(f"{greedy}\nSELECT ?x {{ :ada :knows+ ?x }} ORDER BY ?x;", *limit)
    assert (result.returncode, result.stdout) == (3, f"?x\n{BO}\n{CY}\n")
    assert result.stderr.startswith("<stdin>:1:1: error")
    assert limit[0] in result.stderr


def test_declarations_last(answers):
    lines = answers(
        "PREFIX a: <http://example.org/> BASE <http://example.org/> ASK {};\n"
        "@prefix b: <http://example.org/> .\n\n"
        ".prefix c: <http://example.org/>\n.prefix d:=http://example.org/\n.prefix d\n"
        "ASK { a:ada b:knows c:bo . d:bo <knows> :cy };"
    )
    assert lines == ["true", "PREFIX d: <http://example.org/>", "true"]
    assert "PREFIX foaf: <http://xmlns.com/foaf/0.1/>" in answers(".prefix")


def test_parameters(answers, run):
    script = ".param who :ada\nASK { ?who :knows :cy };\nASK {};\n.param\n.param who\n"
    assert answers(script + "ASK { ?who :knows :cy };") == ["false", "true", f"who {ADA}", "true"]
    assert answers(".param $who=:bo\n$who :/knows.nodes();")[1:] == [CY]
    assert "type .param who=TERM" in run("$who :/knows;").stderr
    assert run(".param who fof:x").stderr.startswith("<stdin>:1:12: error: the prefix `fof:`")


def test_relations_stay_bound(answers):
    script = f"a = {KNOWS};\nb = SELECT o, p, s FROM a;\n"
    assert answers(script) == []
    assert subjects(answers(script + "b;")) == [BO, CY]
    # What was made of a relation outlasts its name, and the prefixes that it was written with.
    later = "a = a MINUS a; DROP a;\nPREFIX : <x:>;\nb = b UNION b;\nSELECT s, p, o FROM b;"
    assert subjects(answers(script + later)) == [BO, CY]


def test_a_relation_keeps_its_provenance_and_follows_the_data(answers, tmp_path):
    (tmp_path / "more.nt").write_text(f"{CY} <http://example.org/knows> {ADA} .")
    lines = answers("a = SELECT s, p, o WITH s FROM E FILTER p = knows;\n.load more.nt\na;")
    assert lines[0].split("\t")[-1] == "?prov"
    assert subjects(lines) == [ADA, BO, CY]


def test_rebinding_does_not_pile_up(answers):
    assert subjects(answers(f"a = {KNOWS};\n" * 2100 + "a;")) == [ADA, BO]


def test_a_failed_statement_binds_nothing(run):
    result = run(f"a = {KNOWS};\na = a MINUS a  b = SELECT s, p, o2 FROM a;\na;")
    assert result.stderr.startswith("<stdin>:2:33: error: a selection has no position `o2`")
    assert subjects(result.stdout.splitlines()) == [ADA, BO]


def test_a_dropped_or_misspelt_relation_is_noticed_once(run):
    assert "after it was dropped" in run(f"a = {KNOWS};\nDROP a;\na UNION a;").stderr
    errors = run(f"pairs = {KNOWS};\nb = SELECT s, p, o FROM pears;\nb;\nb UNION b;").stderr
    assert errors.count("warning") == 1
    assert "did you mean `pairs`?" in errors


def test_load_and_open(answers, run, trivium, tmp_path):
    (tmp_path / "one two.nt").write_text("<x:a> <x:p> <x:b> .\n")
    (tmp_path / "bad.nt").write_text("<x:c> <x:p> <x:d> .\nnonsense\n")
    trivium.output("load", tmp_path / "store", tmp_path / "one two.nt")
    assert answers('.load "one two.nt" into :g\nASK { GRAPH :g { <x:a> ?p ?o } };') == ["true"]
    assert answers(".open store\nSELECT ?s { ?s ?p ?o };") == ["?s", "<x:a>"]
    result = run(".load bad.nt\n.open nowhere\nASK { <x:c> ?p ?o }; ASK { :ada ?p ?o };")
    assert result.stdout == "false\ntrue\n"
    assert result.stderr.startswith("bad.nt:2:")
    assert "in <stdin>" in result.stderr


def test_schema(answers, trivium, tmp_path):
    assert answers(".schema") == [
        "classes",
        "  2  foaf:Person",
        "predicates",
        "  2  :knows",
        "  2  foaf:name",
        "  2  rdf:type",
        "  1  :knitsWith",
    ]
    trivium.output("load", tmp_path / "store", tmp_path / "people.ttl")
    trivium.output("update", tmp_path / "store", "-e", "DELETE DATA { :bo a foaf:Person }")
    assert answers(".open store\n.schema person") == ["classes", "  1  foaf:Person"]


def test_lang_and_format(answers, run):
    lines = answers(".format json\n.format\nASK {};\n.format auto\nASK {};\n.lang trial\n.lang")
    assert lines == ["json", '{"head":{},"boolean":true}', "true", "trial"]
    assert run(".lang rdfpath\nASK {};").returncode == 1


def test_output(run, tmp_path):
    (tmp_path / "kept.csv").write_text("old")
    query = "SELECT ?x { :ada :knows ?x };"
    result = run(f".output kept.csv\nASK ?;\n.output new.csv\n{query}\nASK {{}};\n.output\n{query}")
    assert (tmp_path / "kept.csv").read_text() == "old"
    assert (tmp_path / "new.csv").read_text() == "x\nhttp://example.org/bo\ntrue\n"
    assert result.stdout == f"?x\n{BO}\n"


def test_read(answers, run, tmp_path):
    (tmp_path / "program.trial").write_text(f"a = {KNOWS};\n\nb = SELECT o, p, s FROM a;")
    (tmp_path / "script").write_text(".read program.trial\na;")
    (tmp_path / "loop").write_text("ASK {};\n.read ./loop\n")
    assert subjects(answers(".read script")) == [ADA, BO, BO, CY]
    result = run(".read loop")
    assert result.stdout == "true\n"
    assert result.stderr.startswith("loop:2:1: error: `./loop` reads itself")


def test_timer_and_stats(run):
    assert run(".timer on\nASK {};\n.timer off\nASK {};").stderr.count("compile") == 1
    lines = run("ASK {}; ada :/*;", "--stats").stderr.splitlines()
    assert [json.loads(line)["rows"] for line in lines] == [1, 4]


def test_explain_and_analyze(answers, trivium, tmp_path):
    query = "SELECT ?x {\n :ada :knows+ ?x }"
    for stage in ("optimized", "plan"):
        flags = ["-d", tmp_path / "people.ttl", "-e", query, "--stage", stage]
        expected = trivium.output("explain", *flags).splitlines()
        assert answers(f".explain {stage} {query}\n") == expected
    assert answers(f"{query};\n.explain")[3:] == expected
    analysis = answers(f".analyze {query};")
    assert analysis != expected
    assert "2 rows" in "\n".join(analysis)


def test_an_analysis_that_meets_a_limit_shows_its_plan(run):
    result = run(f".analyze {ENDLESS}\n\nASK {{}};", "--timeout", "2")
    assert result.returncode == 3 and "time limit of 2 s" in result.stderr
    assert result.stdout.startswith("Partial figures") and result.stdout.endswith("true\n")


def test_compile(answers, tmp_path):
    answers(f".param who :ada\na = {KNOWS};\n.compile from SELECT s, p, o FROM a FILTER s = $who")
    command = [tmp_path / "from", "-d", tmp_path / "people.ttl"]
    for flags, expected in [([], ADA), (["--param", "who=:bo"], BO)]:
        lines = subprocess.check_output(command + flags, text=True).splitlines()
        assert subjects(lines) == [expected]


def test_flags_set_the_start(answers):
    flags = ["--prefix", "e:=http://example.org/", "--param", "x=e:ada", "--format", "csv"]
    assert answers("SELECT ?y { ?x e:knows ?y };", *flags) == ["y", "http://example.org/bo"]


def test_help_and_the_page_name_every_command(answers, pytestconfig):
    commands = [line.split()[0] for line in answers(".help") if line.startswith(".")]
    page = (pytestconfig.rootpath / "docs" / "repl.md").read_text("utf-8")
    assert len(commands) > 15
    assert [command for command in commands if f"| `{command}" not in page] == []
    assert len(answers(".help load")) == 1


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        (".load", "lacks an argument"),
        (".load 'a", "quote is not closed"),
        (".open a write b", "`b` is one argument too many"),
        (".open a b", "only `write` may follow"),
        (".undo", "no update to undo"),
        (".format yaml", "use one of auto, table"),
        (".lines 0", "cannot take `0`"),
        (".prefix a: <b c>", "not a prefix and an IRI"),
        (".param a-b 1", "letters, digits"),
        (".output none/result.csv", "cannot write to `none/result.csv`"),
        (".read none", "cannot read `none`"),
        (".explain", "no query yet"),
        (".edit", "needs a terminal"),
        (".", "not a command"),
    ],
)
def test_a_wrong_command_says_why(run, command, complaint):
    result = run(f"{command}\nASK {{}};")
    assert (result.returncode != 0, result.stdout) == (True, "true\n")
    assert result.stderr.startswith("<stdin>:1:")
    assert complaint in result.stderr
