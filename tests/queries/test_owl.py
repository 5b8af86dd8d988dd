"""`--entail owl2-rl`: each rule on a small graph, equality at size, and what is refused."""

import re
import subprocess
from pathlib import Path

import executables
import pytest
from program import ROOT, Program

PREFIXES = """PREFIX : <e:> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
ON_P = ":R owl:onProperty :p ; "
Result = subprocess.CompletedProcess[str]


def ask(trivium: Program, data: str, query: str, *flags: str) -> Result:
    source = ["-d", "-", "--data-format", "trig"]
    return trivium.run(
        "query", *source, "--entail", "owl2-rl", "-e", query, *flags, input=f"{PREFIXES}{data} ."
    )


def chain(length: int) -> str:
    steps = " . ".join(f":n{at} :p :n{at + 1}" for at in range(length))
    return f":far owl:propertyChainAxiom ({' :p' * length}) . {steps}"


ENTAILMENTS = [
    (":p rdfs:domain :D ; rdfs:range :E . :a :p :b, 1", ":a a :D . :b a :E", "1 a :E"),
    (":p a owl:SymmetricProperty . :a :p :b", ":b :p :a", ":a :p :a"),
    (":p a owl:TransitiveProperty . :a :p :b . :b :p :c", ":a :p :c", ":c :p :a"),
    (":p owl:equivalentProperty :q . :a :q :b", ":a :p :b", ":b :p :a"),
    (":p owl:inverseOf :q . :a :p :b . :c :q :d", ":b :q :a . :d :p :c", ":a :q :b"),
    (chain(8), ":n0 :far :n8", ":n0 :far :n7"),
    (
        ":s owl:propertyChainAxiom (:p [ owl:inverseOf :p ]) . :a :p :m . :b :p :m",
        ":a :s :b",
        "?x ?p ?y FILTER (!isIRI(?p))",
    ),
    (":p a owl:FunctionalProperty . :a :p :b, :c, 1", ":b owl:sameAs :c", ":b owl:sameAs 1"),
    (
        ":C owl:hasKey (:p :q) . :a a :C ; :p 1 ; :q 2 . :b a :C ; :p 1 ; :q 2 ."
        ":c a :C ; :p 1 ; :q 3 . :d :p 1 ; :q 2",
        ":a owl:sameAs :b",
        ":a owl:sameAs ?x FILTER (?x IN (:c, :d))",
    ),
    (
        ":C owl:intersectionOf (:D :E :F) . :a a :D, :E, :F . :b a :D, :F . :c a :C",
        ":a a :C . :c a :E",
        ":b a :C",
    ),
    (":C owl:unionOf (:D :E) . :a a :E . :b a :C", ":a a :C", ":b a :D"),
    (":C owl:oneOf (:a :b)", ":b a :C", "?x ?p ?y FILTER (CONTAINS(STR(?p), 'trivium'))"),
    (ON_P + "owl:someValuesFrom :C . :a :p [ a :C ] . :b :p :c", ":a a :R", ":b a :R"),
    (ON_P + "owl:someValuesFrom owl:Thing . :a :p 1 . :b :q 1", ":a a :R", ":b a :R"),
    (ON_P + "owl:allValuesFrom :C . :a a :R ; :p :b . :c :p :d", ":b a :C", ":d a :C"),
    (ON_P + "owl:hasValue 1 . :a a :R . :b :p 1 . :c :p 2", ":a :p 1 . :b a :R", ":c a :R"),
    (
        ON_P + "owl:maxQualifiedCardinality 1 ; owl:onClass :C . :a a :R ; :p :b, :c, :d ."
        ":b a :C . :c a :C",
        ":b owl:sameAs :c",
        ":b owl:sameAs :d",
    ),
    (
        ON_P + "owl:allValuesFrom :C . :S owl:onProperty :q ; owl:allValuesFrom :C ."
        ":p rdfs:subPropertyOf :q",
        ":S rdfs:subClassOf :R",
        ":R rdfs:subClassOf :S",
    ),
    (":C a owl:Class . :a a :C", ":a a owl:Thing ; owl:sameAs :a", ":z owl:sameAs :z"),
    (
        ":isa owl:sameAs <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ."
        ":a :isa :C . :C rdfs:subClassOf :D",
        ":a a :D ; :isa :D",
        ":C :isa :D",
    ),
    (":is owl:sameAs owl:sameAs . :a :is :b ; :p 1", ":b :p 1 ; owl:sameAs :a", ":a :is :p"),
    (
        ":kind rdfs:range owl:TransitiveProperty . :x :kind :p . :a :p :b . :b :p :c",
        ":a :p :c",
        ":c :p :a",
    ),
]


@pytest.mark.parametrize(("data", "entailed", "not_entailed"), ENTAILMENTS)
def test_entailment(trivium: Program, data: str, entailed: str, not_entailed: str) -> None:
    tests = f"(EXISTS {{ {entailed} }} AS ?yes) (EXISTS {{ {not_entailed} }} AS ?no)"
    result = ask(trivium, data, f"SELECT {tests} {{}}", "--format", "csv")
    assert result.stdout.split() == ["yes,no", "true,false"], result.stderr
    assert "inconsistent" not in result.stderr


INCONSISTENCIES = [
    ("eq-diff1", ":a owl:differentFrom :b ; owl:sameAs :b", "differentFrom> <e:b>"),
    ("eq-diff2", "[] a owl:AllDifferent ; owl:members (:a :c :b) . :a owl:sameAs :b", "<e:b>"),
    ("eq-diff3", "[] a owl:AllDifferent ; owl:distinctMembers (:a :a)", "<e:a>"),
    ("prp-irp", ":p a owl:IrreflexiveProperty . :a :p :a", "<e:a> <e:p> <e:a>"),
    ("prp-asyp", ":p a owl:AsymmetricProperty . :a :p :b . :b :p :a", "<e:b> <e:p> <e:a>"),
    ("prp-pdw", ":p owl:propertyDisjointWith :q . :a :p :b ; :q :b", "<e:a> <e:q> <e:b>"),
    (
        "prp-adp",
        "[] a owl:AllDisjointProperties ; owl:members (:p :r :q) . :a :p :b ; :q :b",
        "<e:a> <e:q> <e:b>",
    ),
    (
        "prp-npa1",
        "[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b .:a :p :b",
        "<e:a> <e:p> <e:b>",
    ),
    ("cls-nothing2", ":C rdfs:subClassOf owl:Nothing . :a a :C", "<e:a> a "),
    ("cls-com", ":C owl:complementOf :D . :a a :C, :D", "<e:a> a <e:D>"),
    ("cax-dw", ":C owl:disjointWith :D . :p rdfs:domain :D . :a a :C ; :p 1", "<e:a> a <e:D>"),
    ("cax-adc", "[] a owl:AllDisjointClasses ; owl:members (:C :D) . :a a :C, :D", "a <e:D>"),
    ("cls-maxc1", ON_P + "owl:maxCardinality 0 . :a a :R ; :p :b", "<e:a> <e:p> <e:b>"),
    (
        "cls-maxqc1",
        ON_P + "owl:maxQualifiedCardinality 0 ; owl:onClass :C . :a a :R ; :p :b . :b a :C",
        "<e:b> a <e:C>",
    ),
]


@pytest.mark.parametrize(("rule", "data", "named"), INCONSISTENCIES)
def test_an_inconsistency_is_a_warning(trivium: Program, rule: str, data: str, named: str) -> None:
    result = ask(trivium, data, "ASK { ?s ?p ?o }")
    assert (result.returncode, result.stdout) == (0, "true\n")
    (warning,) = re.findall(r"warning: .*", result.stderr)
    assert f"rule {rule}: " in warning
    assert named in warning


@pytest.mark.parametrize("link", [":n{0} owl:sameAs :n{1}", ":n{1} :id 7"])
def test_a_large_group_does_not_cost_its_square(trivium: Program, link: str) -> None:
    size = 50_000
    links = " . ".join(link.format(at, at + 1) for at in range(size))
    data = f":id a owl:InverseFunctionalProperty . :n0 :id 7 ; :likes :n1 . {links}"
    query = "SELECT (COUNT(*) AS ?n) { { :n9 owl:sameAs ?x } UNION { ?x :likes :n77 } }"
    result = ask(trivium, data, query, "--memory-limit", "1G", "--format", "csv")
    assert result.stdout.split() == ["n", str(2 * (size + 1))], result.stderr


@pytest.mark.parametrize(
    ("data", "query", "wanted"),
    [
        (chain(9), "ASK {}", "<e:far>"),
        (":C owl:hasKey (:a :b :c :d :e :f :g)", "ASK {}", "too long"),
    ],
)
def test_no_partial_answer(trivium: Program, data: str, query: str, wanted: str) -> None:
    result = ask(trivium, data, query)
    assert (result.returncode, result.stdout, wanted in result.stderr) == (1, "", True)


GRAPHS = """
    :schema { :p a owl:SymmetricProperty . :q owl:sameAs :p }
    :facts { :a :p :b }
    :equal { :a owl:sameAs :c ; :p :b, 1 . :r owl:sameAs :p }
    :a :p :d
"""
ON_GRAPHS = [
    ("SELECT ?x { GRAPH :facts { ?x :p [] } }", "a"),
    ("SELECT ?x { GRAPH :equal { ?x :r 1 } }", "a c"),
    ("SELECT ?x { GRAPH :equal { :c ?x :b } }", "p r"),
    ("SELECT ?x { GRAPH ?x { :c :p :b } }", "equal"),
    ("SELECT ?x { GRAPH ?g { ?x :p :b } }", "a a c"),
    ("SELECT ?x { ?x :p :d GRAPH :equal { ?x :p :b } }", "a"),
    ("SELECT ?x FROM :facts { ?x :p [] }", "a"),
    ("SELECT ?x FROM :facts FROM :schema { ?x :q [] }", "a b"),
    ("SELECT ?x FROM :equal FROM :schema { :b :r/:q ?x FILTER (isIRI(?x)) }", "b b"),
    ("SELECT ?x FROM :facts FROM :schema FROM NAMED :facts { :b :p :a GRAPH ?x {} }", "facts"),
    ("SELECT ?x { GRAPH ?g { ?s ?x ?o } FILTER (CONTAINS(STR(?x), 'trivium')) }", ""),
]


def names_in(result: Result) -> str:
    assert result.returncode == 0, result.stderr
    return " ".join(sorted(row.removeprefix("<e:")[:-1] for row in result.stdout.split()[1:]))


@pytest.mark.parametrize(("query", "wanted"), ON_GRAPHS)
def test_each_graph_and_each_merge_is_closed_alone(
    trivium: Program, query: str, wanted: str
) -> None:
    assert names_in(ask(trivium, GRAPHS, query)) == wanted


def test_a_closure_is_kept_only_for_the_graphs_that_it_covers(
    trivium: Program, tmp_path: Path
) -> None:
    (tmp_path / "data.trig").write_text(f"{PREFIXES}{GRAPHS} .")
    script = "".join(f"{query};\n" for query, _ in ON_GRAPHS)
    flags = ["-d", tmp_path / "data.trig", "--entail", "owl2-rl", "--format", "csv"]
    answers = trivium.output("repl", *flags, input=script).replace("e:", "").split("x\n")[1:]
    assert [" ".join(sorted(each.split())) for each in answers] == [each for _, each in ON_GRAPHS]


def test_an_inconsistency_names_its_graph(trivium: Program) -> None:
    result = ask(trivium, ":g { :a a owl:Nothing } :a :p :b", "ASK { GRAPH ?g { ?s ?p ?o } }")
    assert "warning: in the graph <e:g>, the data is inconsistent" in result.stderr


ALL_TRIPLES = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


@pytest.fixture(scope="module")
def executable(trivium: Program, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("owl") / "all"
    trivium.output("compile", "--entail", "owl2-rl", "-e", ALL_TRIPLES, "-o", path)
    return path


@pytest.mark.parametrize(
    "data",
    [GRAPHS, chain(9), *(each[0] for each in ENTAILMENTS), *(each[1] for each in INCONSISTENCIES)],
)
def test_an_executable_entails_the_same(trivium: Program, executable: Path, data: str) -> None:
    def outcome(result: Result) -> tuple[int, list[str], list[str]]:
        reports = re.findall(r"by the OWL 2 RL rule \S+|too long", result.stderr)
        return result.returncode, sorted(result.stdout.splitlines()), sorted(reports)

    flags = ["-d", "-", "--data-format", "trig"]
    compiled = executables.run(executable, *flags, input=f"{PREFIXES}{data} .")
    assert outcome(compiled) == outcome(ask(trivium, data, ALL_TRIPLES))


def test_an_executable_merges_graphs_and_takes_parameters(trivium: Program, tmp_path: Path) -> None:
    query = "SELECT ?x FROM :facts FROM :schema { ?from :q+ ?x }"
    flags = ["--entail", "owl2-rl", "--param", "from", "-e", query]
    trivium.output("compile", *flags, "-o", tmp_path / "ask")
    flags = ["-d", "-", "--data-format", "trig", "--param", "from=:b"]
    result = executables.run(tmp_path / "ask", *flags, input=f"{PREFIXES}{GRAPHS} .")
    assert names_in(result) == "a b"


def test_a_refusal_names_it(trivium: Program) -> None:
    result = trivium.run("explain", "-e", "ASK {}", "--stage", "sql", "--entail", "owl2-rl")
    assert (result.returncode, "owl2-rl" in result.stderr) == (2, True)


def test_each_operation_of_an_update_sees_the_one_before(trivium: Program, tmp_path: Path) -> None:
    data = f"{PREFIXES} :p a owl:FunctionalProperty . :a :p :b ."
    trivium.output("load", tmp_path, "-", "--data-format", "ttl", "--entail", "rdfs", input=data)
    note = "INSERT { ?x :notes ?p } WHERE { :b ?p ?x FILTER (?x != :b) }"
    update = f"{note} ; INSERT DATA {{ :a :p :c }} ; {note}"
    trivium.output("update", tmp_path, "--entail", "owl2-rl", "-e", update)
    result = trivium.output("query", "--store", tmp_path, "-e", "SELECT * { ?x :notes ?p }")
    assert result.splitlines()[1:] == ["<e:c>\t<http://www.w3.org/2002/07/owl#sameAs>"]


@pytest.mark.parametrize("stage", ["ir", "optimized"])
def test_printed_ir_runs_again(trivium: Program, tmp_path: Path, stage: str) -> None:
    data = tmp_path / "data.ttl"
    data.write_text(f"{PREFIXES} :a owl:sameAs :b ; :p :c .")
    flags = ["--entail", "owl2-rl", "--stage", stage, "-e", "SELECT ?x { ?x :p :c }"]
    text = trivium.output("explain", "-d", data, *flags)
    result = trivium.output("query", "-d", data, "--lang", "ir", "-", input=text)
    assert sorted(result.split()) == ["<e:a>", "<e:b>", "?x"]


def test_the_rule_file_can_be_extended(trivium: Program) -> None:
    """OWL goes on from what the added rule infers."""
    added = f"""IMPORTS <{(ROOT / "driver/entail/owl/owl2-rl.srl").as_uri()}>
        RULE {{ ?x :feeds :towel }} WHERE {{ ?x :fedBy :pump }}"""
    data = ROOT / "examples/owl/data.ttl"
    inferred = trivium.output("query", "-d", data, "-e", added, "--format", "nt")
    heated = re.findall(r"(\w+)> \S+#type> \S+/Heated>", inferred)
    assert sorted(heated) == ["p77", "pump", "radiator", "towel"]
