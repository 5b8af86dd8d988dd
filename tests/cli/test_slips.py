"""Where a user has plainly slipped: a warning, the usual result, and advice that helps."""

import re

import executables
import pytest

DATA = """@prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:ada a :Person ; :knows :bo ; :name "Ada" . :bo :knows :cy . :knows rdfs:subPropertyOf :meets .
:archive { :cy :cites :ada }
"""
REACH = """WITH RECURSIVE :reach AS { CONSTRUCT { ?a :reaches ?b } WHERE {
  { ?a :knows ?b } UNION { GRAPH :reach { ?a :reaches ?m } ?m :knows ?b } } } """


@pytest.fixture
def run(trivium, tmp_path):
    (tmp_path / "data.trig").write_text(DATA)
    return lambda *arguments, **options: trivium.run(*arguments, cwd=tmp_path, **options)


def warnings_of(result):
    """Each with its help."""
    assert result.returncode == 0, result.stderr
    return re.sub(r"<http://e/(\w+)>", r":\1", result.stderr).split("warning: ")[1:]


@pytest.mark.parametrize(
    ("query", "finding", "advice"),
    [
        ("SELECT (COUNT(*) AS ?n) { ?a :knws ?b . ?b :knws ?c }", "predicate `:knws`", "`:knows`"),
        ("SELECT * { ?a :knows ?b OPTIONAL { ?a <x:name> ?n } }", "`<x:name>`", "`:name`"),
        ("ASK { ?a :knows/^:knws+ ?b }", "predicate `:knws`", "`:knows`"),
        ("ASK { ?a :Person ?b }", "predicate `:Person`", ""),
        ("ASK { ?a a :person }", "class `:person`", "`:Person`"),
        ("SELECT * { :adda :knows* ?b }", "node `:adda`", "`:ada`"),
        ("SELECT * { VALUES ?a { :adda } ?a :knows+ ?b }", "node `:adda`", "`:ada`"),
        ("SELECT * { ?a :knows ?b } VALUES ?a { :adda }", "node `:adda`", "`:ada`"),
        ("ASK { BIND (:adda AS ?a) OPTIONAL { ?a :knows ?b } }", "node `:adda`", "`:ada`"),
        ("DESCRIBE :adda", "node `:adda`", "`:ada`"),
        ("ASK { GRAPH :archiv { ?a ?p ?b } }", "graph `:archiv`", "`:archive`"),
        ("ASK FROM :archiv { ?a ?p ?b }", "graph `:archiv`", "`:archive`"),
        ("ASK FROM NAMED :archive { ?a ?p ?b }", "reads the default graph", "GRAPH ?g"),
        (REACH + "ASK { GRAPH :raech { ?a ?p ?b } }", "graph `:raech`", "`:reach`"),
        (REACH + "ASK { GRAPH :reach { ?a :reachs ?b } }", "predicate `:reachs`", "`:reaches`"),
        (REACH + "ASK { ?a :reaches ?b }", "predicate `:reaches`", ""),
        ("CONSTRUCT { ?who :p ?frend } { ?who :knows ?friend }", "in a template", "`?friend`"),
        ("adda :/knows.count()", "node `:adda`", "`:ada`"),
        ("ada :/knows[/nmae]", "predicate `:nmae`", "`:name`"),
        ("SELECT s, p, o FROM E FILTER p = knws", "predicate `:knws`", "`:knows`"),
        ("SELECT s1, p1, o2 FROM E JOIN E ON o1 = s2 FILTER p1 = 'knows'", "literal", "quotes"),
        ("SELECT s, p, o FROM knws", "`knws` is not assigned", "FILTER p = knows"),
        ("all = E UNION E; SELECT s, p, o FROM alll", "never assigned", "`all`"),
        ("LET t = (SELECT ?a { ?a :knws ?b }); RETURN(t)", "predicate `:knws`", "`:knows`"),
        ("SCHEMA { NODE ?a a :N { ?a a :Persn } }", "class `:Persn`", "`:Person`"),
        ('ASK { ?a :name ?n FILTER REGEX(?n, "(a") }', "never has a value", "parenthesis"),
        ('ASK { FILTER REGEX("a", "\\\\y") }', "REGEX never", "`\\y` is not known"),
        ('ASK { ?a :name ?n FILTER REGEX(?n, ?n, "g") }', "never has a value", "flags `g`"),
        ('SELECT (REPLACE("a", "b*", "") AS ?x) {}', "REPLACE never", "empty string"),
        ('SELECT (REPLACE("a", "a", "$") AS ?x) {}', "REPLACE never", "replacement"),
    ],
)
def test_a_slip_gets_one_warning(run, query, finding, advice):
    result = run("query", "-d", "data.trig", "-e", query)
    [warning] = warnings_of(result)
    assert finding in warning
    assert advice in warning
    assert result.stderr.startswith("<query>:")
    silent = run("query", "-d", "data.trig", "-e", query, "--no-warnings")
    assert (silent.returncode, silent.stdout, silent.stderr) == (0, result.stdout, "")


@pytest.mark.parametrize(
    "arguments",
    [
        [REACH + "SELECT * { GRAPH :reach { :ada :reaches ?b } }"],
        [REACH + "SELECT * FROM :reach { ?a :reaches ?b }"],
        [
            "WITH RECURSIVE :t AS { CONSTRUCT { ?n ?b ?a } { ?a :knows ?b BIND (:new AS ?n) } }"
            "ASK { GRAPH ?g { :new :bo ?a } }"
        ],
        [
            "LET GRAPH :t = (CONSTRUCT { ?a :p ?b } { ?a :knows ?b });"
            "LET r = (SELECT * { GRAPH :t { ?a :p ?b } }); RETURN(r)"
        ],
        [
            "SCHEMA { NODE ?a a :N { ?a a :Person } NODE ?a a :Unused { ?a a :Gone } }"
            "FACTS ?a WHERE { ?a a :N } MEASURE COUNT(*) AS ?n"
        ],
        ["ASK { GRAPH ?g { ?a :cites ?b } }"],
        ["ASK { VALUES ?a { :ada :adda } ?a :knows ?b }"],
        ["ASK { { BIND (:new AS ?a) } UNION { ?a :knows ?b } }"],
        ["ASK { BIND (:new AS ?a) { SELECT ?b { ?a :knows ?b } } }"],
        ["ASK { ?a :knows (?b) ; (:any|!:any)* ?c }"],
        ["ASK { ?a :meets ?b ; rdfs:subClassOf ?c }", "--entail", "rdfs-reformulate"],
        ["ada :/knows", "--format", "nt"],
        ["a = SELECT s, link, o FROM graph; SELECT s, p, o FROM a FILTER p = link, o != 'Ada'"],
        ['ASK { FILTER REGEX("(", "(", "q") }'],
    ],
)
def test_what_is_no_slip_gets_none(run, arguments):
    assert warnings_of(run("query", "-d", "data.trig", "-e", *arguments)) == []


def test_a_near_miss_in_large_data_and_many_misses(run, tmp_path):
    (tmp_path / "large.nt").write_text("".join(f"<x:{n}> <x:p> <x:o> .\n" for n in range(5000)))
    data = ["-d", "large.nt", "-d", "data.trig"]
    for slip in (":Perosn", ":Persn", ":Persson", ":Parson", ":person", "<x:Person>"):
        query = f"PREFIX : <http://e/> ASK {{ ?a a {slip} }}"
        assert "did you mean `:Person`" in warnings_of(run("query", *data, "-e", query))[0]
    many = " ".join(f"?a <x:q{n}> ?b ." for n in range(25))
    assert "15 more" in warnings_of(run("query", *data, "-e", f"ASK {{ {many} }}"))[10]


def test_an_empty_default_graph_beside_named_ones(run):
    def warnings(query):
        flags = ["--named", "x:g=-", "-e", query]
        return warnings_of(run("query", *flags, input="<x:s> <x:p> <x:o> ."))

    for query in ("ASK { ?s <x:p> ?o }", "* :/*", "E UNION E"):
        assert ["default graph is empty" in each for each in warnings(query)] == [True]
    assert warnings("ASK { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }") == []


def test_a_repeated_parameter(run):
    flags = ["query", "-e", "SELECT ?x {}", "--param", "x='a'", "--param", "?x='b'"]
    result = run(*flags)
    assert result.stdout == '?x\n"b"\n'
    assert "parameter `x` is given more than once" in warnings_of(result)[0]
    assert run(*flags, "--no-warnings").stderr == ""


def test_a_relative_prefix(run):
    [warning] = warnings_of(run("check", "-e", "ASK {}", "--prefix", "e:=example.org/"))
    assert "not an absolute IRI" in warning


@pytest.mark.parametrize(
    "triple", ["e:s <x:p> 1", "<x:s> e:p 1", "<x:s> <x:p> e:o", "<x:s> <x:p> '1'^^e:t"]
)
def test_writing_a_relative_iri(run, triple):
    prefix = ["--prefix", "e:=relative/"]
    _, warning = warnings_of(run("query", "-e", f"CONSTRUCT {{ {triple} }} {{}}", *prefix))
    assert "wrote a relative IRI" in warning
    run("load", "store", "data.trig")
    assert warnings_of(run("dump", "store")) == []
    run("update", "store", "-e", f"INSERT DATA {{ {triple} }}", *prefix)
    for syntax in ("nq", "trig"):
        assert warnings_of(run("dump", "store", "--format", syntax)) == [warning]


def test_slips_in_an_update(run):
    run("load", "store", "data.trig")
    update = "DELETE { ?a :name ?nn } WHERE { ?a :name ?n MINUS { ?a :knws ?b } }"
    first, second = warnings_of(run("update", "store", "-e", update))
    assert "`?nn` is in a template" in first
    assert "did you mean `:knows`" in second
    adding = "INSERT { :di a :Cat } WHERE { FILTER NOT EXISTS { :di a :Cat } }"
    assert warnings_of(run("update", "store", "-e", adding)) == []


def test_slips_in_the_repl_follow_the_data(run, tmp_path):
    (tmp_path / "more.nt").write_text("<x:s> <http://e/likes> <x:o> .")
    script = "k = SELECT s, p, o FROM E FILTER p = likes;\nk;\nE UNION E;\n.load more.nt\nk;\n"
    [warning] = warnings_of(run("repl", "-d", "data.trig", input=script))
    assert "predicate `:likes`" in warning
    assert run("repl", "-d", "data.trig", "--no-warnings", input=script).stderr == ""


def test_slips_in_an_executable(run, tmp_path):
    query = "SELECT (COUNT(*) AS ?n) { ?start :knows+ ?b }"
    assert run("compile", "-e", query, "--param", "start", "-o", "count").returncode == 0

    def warnings(*flags):
        return warnings_of(executables.run(tmp_path / "count", *flags, cwd=tmp_path))

    assert warnings("-d", "data.trig", "--param", "start=:ada") == []
    assert "did you mean `:ada`" in warnings("-d", "data.trig", "--param", "start=:adda")[0]
    without_data = ["--prefix", ":=http://e/", "--param", "start=:ada"]
    assert ["the data has no triples" in each for each in warnings(*without_data)] == [True]
    assert warnings(*without_data, "--no-warnings") == []


@pytest.mark.parametrize(
    "command",
    [
        "query -d store -e ASK{}",
        "repl store",
        "serve store",
        "query store -e ASK{}",
        "query store q.rq",
        "query store",
    ],
)
def test_a_store_without_its_flag(run, command):
    run("load", "store", "data.trig")
    result = run(*command.split(), input="")
    assert result.returncode in (1, 2)
    assert "`--store store`" in result.stderr


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("ada :/knows.cuont()", "did you mean `count`?"),
        ("ada :/knows.reverse()", "the result functions are"),
        ("ada :/^(/p /q)", "`/(/^q /^p)`"),
        ("ada /knows", "`Bob :/knows`"),
        (":g++ :/needs", "whole IRI in angle brackets"),
        ("SELECT s, p, o FROM E FILTER s = :g++", "`:g++` is not a name"),
        ("ASK { :g++ :needs ?x }", "`:g\\+\\+`"),
        ("ASK { ?x :needs :libstdc++6 }", "`:libstdc++6` is not a name"),
        ("ASK { FILTER asin(1) }", "unknown function `asin`"),
    ],
)
def test_advice_on_a_mistake(run, query, advice):
    result = run("check", "-e", query, "--prefix", ":=http://e/")
    assert result.returncode == 1
    assert advice in result.stderr


def test_a_keyword_needs_no_space_after_it(run):
    query = """SELECTDISTINCT?x(COUNT(DISTINCTstr(?x))AS?n){VALUES?x{UNDEF1truefalse2}
      FILTERsameTerm(1, 1)FILTERNOTEXISTS{FILTERisIRI(?x)}FILTER(?x NOTIN(2))}
      GROUPBY?x HAVINGbound(?x)ORDERBYDESC(?x)LIMIT1OFFSET1"""
    result = run("query", "-e", query, "--format", "csv")
    assert (result.stdout, result.stderr) == ("x,n\ntrue,1\n", "")
    assert run("check", "-e", "ASK { VALUES ?x { UNDEF1.5 } }").returncode == 1


def test_a_time_limit_ends_one_long_match_in_the_repl(run, tmp_path):
    (tmp_path / "long.nt").write_text(f'<x:s> <x:p> "{"a" * 10_000_000}b" .')
    script = 'ASK { ?s ?p ?o FILTER REGEX(?o, "a(?=[ab]*+$)b[cd]") };\nASK {};\n'
    result = run("repl", "-d", "long.nt", "--timeout", "2", input=script)
    assert (result.returncode, result.stdout) == (3, "true\n")
    assert "time limit" in result.stderr
