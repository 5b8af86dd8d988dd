"""Entailment on random data against its definition: queries, executables and updated stores."""

import shutil
from collections import Counter

import executables
from random_runs import check_seeds, method_flags, sometimes_unoptimised
from rdfs_model import (
    BUILT_INS,
    CLASSES,
    GRAPHS,
    LITERALS,
    NODES,
    PROPERTIES,
    SUBCLASS,
    TYPE,
    as_nquads,
    graphs_in,
    random_quads,
    saturated_quads,
    saturation,
)

SETTINGS = ["rdfs", "rdfs-saturate", "rdfs-reformulate"]
EVERY_QUAD = "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
VARIABLES = ["?a", "?b", "?c", "?g"]


def rows_of(tsv):
    return [tuple(line.split("\t")) for line in tsv.split("\n")[1:-1]]


def random_pattern(rng):
    def either(terms, chance):
        return rng.choice(VARIABLES[:3]) if rng.random() < chance else rng.choice(terms)

    predicate = either([TYPE, TYPE, TYPE, *BUILT_INS, *PROPERTIES], 0.2)
    if predicate in PROPERTIES and rng.random() < 0.3:
        return "?a", predicate + "*", "?b"
    subjects = CLASSES if predicate == SUBCLASS else NODES + PROPERTIES + LITERALS[:1]
    objects = CLASSES if predicate in (TYPE, SUBCLASS) else NODES + PROPERTIES + CLASSES[:2]
    return either(subjects, 0.8), predicate, either(objects + LITERALS[:1], 0.6)


def star(triples, predicate):
    pairs = {(node, node) for s, _, o in triples for node in (s, o)}
    while True:
        longer = {(a, o) for a, b in pairs for s, p, o in triples if (s, p) == (b, predicate)}
        if longer <= pairs:
            return {(s, predicate + "*", o) for s, o in pairs}
        pairs |= longer


def matches(patterns, triples, row):
    if not patterns:
        yield tuple(row.get(name, "") for name in VARIABLES)
        return
    predicate = patterns[0][1]
    for triple in star(triples, predicate[:-1]) if predicate.endswith("*") else triples:
        bound = dict(row)
        pairs = zip(patterns[0], triple, strict=True)
        if all((bound.setdefault(w, t) if w[0] == "?" else w) == t for w, t in pairs):
            yield from matches(patterns[1:], triples, bound)


class Question:
    def __init__(self, rng):
        self.patterns = [random_pattern(rng) for _ in range(rng.choice([1, 1, 2]))]
        self.place = rng.choice(["default", "default", "named", "each", "merge"])
        body = " . ".join(map(" ".join, self.patterns))
        self.text = (
            f"SELECT {' '.join(VARIABLES)} "
            + {
                "default": f"{{ {body} }}",
                "named": f"{{ GRAPH {GRAPHS[0]} {{ {body} }} }}",
                "each": f"{{ GRAPH ?g {{ {body} }} }}",
                "merge": f"FROM {GRAPHS[0]} FROM {GRAPHS[1]} {{ {body} }}",
            }[self.place]
        )

    def answer(self, quads):
        graphs = graphs_in(quads)
        seen = {
            "default": [({}, graphs[""])],
            "named": [({}, graphs[GRAPHS[0]])],
            "each": [({"?g": name}, graphs[name]) for name in GRAPHS],
            "merge": [({}, graphs[GRAPHS[0]] | graphs[GRAPHS[1]])],
        }[self.place]
        return Counter(r for row, t in seen for r in matches(self.patterns, saturation(t), row))


def random_file(rng, path):
    path.write_text(as_nquads(random_quads(rng, rng.choice([8, 25, 50]), rng.random() < 0.7)))
    return path


def stated_in(trivium, *data):
    """With the labels that the program gives to the blank nodes."""
    return set(rows_of(trivium.output("query", *data, "--entail", "none", "-e", EVERY_QUAD)))


def test_queries_agree_with_the_definition(trivium, tmp_path):
    def check(rng):
        data = random_file(rng, tmp_path / "data.nq")
        quads = stated_in(trivium, "-d", data)
        questions = [Question(rng) for _ in range(6)]
        script = "".join(f"{question.text};\n" for question in questions)
        flags = method_flags(rng) + sometimes_unoptimised(rng)
        expected = [question.answer(quads) for question in questions]
        for setting in SETTINGS:
            output = trivium.output("repl", "-d", data, "--entail", setting, *flags, input=script)
            results = output.split("\t".join(VARIABLES))[1:]
            for question, result, rows in zip(questions, results, expected, strict=True):
                problem = f"{setting} {flags}\n{question.text}\n{data.read_text()}"
                assert Counter(rows_of(result)) == rows, problem
        return any(expected)

    check_seeds(check, 25, 0.8)


def test_executables_agree_with_the_definition(trivium, tmp_path):
    program = tmp_path / "program"

    def check(rng):
        question, setting = Question(rng), rng.choice(SETTINGS[1:])
        text, values = question.text, []
        constants = [w for pattern in question.patterns for w in pattern if w[-1] == ">"]
        if constants and "*" not in text and rng.random() < 0.5:
            constant = rng.choice(constants)
            text, values = text.replace(constant, "?given"), ["--param", f"given={constant}"]
        declared = ["--param", "given"] if values else []
        trivium.output("compile", "-e", text, *declared, "--entail", setting, "-o", program)

        store = tmp_path / "db"
        shutil.rmtree(store, ignore_errors=True)
        trivium.output("load", store, random_file(rng, tmp_path / "0.nq"), "--entail", "rdfs")
        files = [("-d", random_file(rng, tmp_path / f"{i}.nq")) for i in (1, 2, 3)]
        answers = []
        for data in [*files, ("--store", store), ("--store", store, *files[0])]:
            result = executables.run(program, *data, *values)
            answers.append(question.answer(stated_in(trivium, *data)))
            problem = f"{setting} {values} {data}\n{text}\n{result.stderr}"
            assert Counter(rows_of(result.stdout)) == answers[-1], problem
        return any(answers)

    check_seeds(check, 10, 0.3)


def as_data(quads):
    return " ".join(
        f"GRAPH {g} {{ {s} {p} {o} }}" if g else f"{s} {p} {o} ." for s, p, o, g in quads
    )


def random_operation(rng, stated, is_plain):
    def some(quads):
        nameable = sorted(quad for quad in quads if not any(t.startswith("_:") for t in quad))
        return rng.sample(nameable, min(len(nameable), rng.choice([1, 1, 3])))

    one, other = rng.sample(["DEFAULT", *GRAPHS], 2)
    p, q = rng.sample(PROPERTIES, 2)
    added = random_quads(rng, rng.choice([1, 1, 4]), is_plain, blanks=[])
    return rng.choices(
        [
            f"INSERT DATA {{ {as_data(added)} }}",
            f"DELETE DATA {{ {as_data(some(stated))} }}",
            f"{rng.choice(['INSERT', 'DELETE'])} DATA "
            f"{{ {as_data(some(saturated_quads(stated)))} }}",
            f"DELETE {{ ?s {p} ?o }} INSERT {{ ?s {q} ?o }} WHERE {{ ?s {p} ?o }}",
            f"DELETE WHERE {{ ?s {rng.choice(BUILT_INS)} {rng.choice(['?o', *CLASSES])} }}",
            f"{rng.choice(['ADD', 'COPY', 'MOVE'])} SILENT {one} TO {other}",
            f"{rng.choice(['CLEAR', 'DROP'])} SILENT "
            + rng.choice(["DEFAULT", "NAMED", f"GRAPH {GRAPHS[0]}"]),
        ],
        [8, 8, 2, 1, 1, 1, 0.5],
    )[0]


def test_an_updated_store_equals_a_fresh_saturation(trivium, tmp_path):
    store = tmp_path / "db"
    script = f"{EVERY_QUAD};\n.entail none\n{EVERY_QUAD};\n"

    def stated_if_saturated(history, *beside):
        output = trivium.output("repl", "--store", store, *beside, input=script)
        entailed, stated = map(rows_of, output.split("?s\t?p\t?o\t?g")[1:])
        assert Counter(entailed) == Counter(saturated_quads(stated)), "\n".join(history)
        return set(stated)

    def check(rng):
        shutil.rmtree(store, ignore_errors=True)
        data = random_file(rng, tmp_path / "data.nq")
        history = [data.read_text()]
        trivium.output("load", store, data, "--entail", "rdfs")
        stated = stated_if_saturated(history)
        is_plain = rng.random() < 0.7
        for _ in range(10):
            if rng.random() < 0.1:
                data.write_text(as_nquads(random_quads(rng, 3, is_plain)))
                history.append(data.read_text())
                stated_if_saturated(history, "-d", data)
                trivium.output("load", store, data)
            else:
                count = rng.choice([1, 1, 2])
                history.append(
                    " ; ".join(random_operation(rng, stated, is_plain) for _ in range(count))
                )
                trivium.output("update", store, "-e", history[-1])
            stated = stated_if_saturated(history)
        return stated

    check_seeds(check, 10, 0.5)
