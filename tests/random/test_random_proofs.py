"""Proofs of triples, against all rule instances of a naive evaluation."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from random import Random
from typing import Any

import rdfs_model as rdfs
import rules_model as model
import test_random_owl as owl
from program import ROOT, Program
from proofs import Instance, Step, heights_of, instance_of, steps_of
from random_runs import check_seeds, method_flags, sometimes_unoptimised
from rules_generator import CLASSES, PREDICATES, random_fact, random_rule

OWL_RULES = (ROOT / "driver/entail/owl/owl2-rl.srl").read_text()
PREFIXES = dict(re.findall(r"PREFIX (\w+): +<(.*)>", OWL_RULES))


def triple_of(step: Step) -> tuple[Any, ...]:
    numbers = (re.fullmatch(r'"(\d+)"\^\^.*', term) for term in step["values"])
    return tuple(int(n[1]) if n else term for n, term in zip(numbers, step["values"], strict=True))


def questions(rng: Random, heights: dict[Any, int]) -> list[Any]:
    named = sorted((each for each in heights if "_:" not in str(each)), key=str)
    rng.shuffle(named)
    return [max(named, key=heights.__getitem__), (named[0][0], *named[1][1:])]


def checked_steps(
    trivium: Program, triple: Any, flags: list[Any], heights: dict[Any, int], story: str
) -> list[Step]:
    steps = steps_of(trivium, " ".join(map(str, triple)), *flags)
    expected = [(triple, heights[triple])] if triple in heights else []
    assert [(triple_of(step), step["height"]) for step in steps[:1]] == expected, story
    return steps


def rdfs_conclusions(triples: set[Any]) -> set[Any]:
    found = rdfs.conclusions(triples)
    return {t for t in found if str(t[0])[0] in "<_" and str(t[1]).startswith("<")}


def rdfs_heights(stated: set[Any]) -> dict[Any, int]:
    heights = dict.fromkeys(stated, 0)
    while new := rdfs_conclusions(set(heights)) - heights.keys():
        heights |= dict.fromkeys(new, max(heights.values()) + 1)
    return heights


def check_rdfs_step(step: Step, heights: dict[Any, int], story: str) -> None:
    _, triple, premises = instance_of(step, triple_of)
    assert triple in rdfs_conclusions(set(premises)) and step["height"] == heights[triple], story


def test_rdfs_on_files_and_on_saturated_stores(trivium: Program, tmp_path: Path) -> None:
    data, stores = tmp_path / "data.nt", (tmp_path / f"store{n}" for n in count())

    def check(rng: Random) -> bool:
        is_plain = rng.random() < 0.6
        stated = {rdfs.random_triple(rng, is_plain, []) for _ in range(22)}
        data.write_text("".join(f"{' '.join(each)} .\n" for each in sorted(stated)))
        flags: list[Any] = ["-d", data, "--entail", rng.choice(["rdfs", "rdfs-reformulate"])]
        if rng.random() < 0.3:
            flags = ["--store", next(stores)]
            trivium.output("load", flags[1], data, "--entail", "rdfs")
        flags += method_flags(rng)
        heights = rdfs_heights(stated)
        for triple in questions(rng, heights):
            story = f"{triple} {flags}\n{data.read_text()}"
            for step in checked_steps(trivium, triple, flags, heights, story):
                if "rule" in step:
                    check_rdfs_step(step, heights, story)
                elif step["kind"] == "stated":
                    assert triple_of(step) in stated, story
        return max(heights.values()) > 1

    check_seeds(check, 16, 0.6)


def instances_of(rule: model.Rule, line: int, graph: Any, base: Any) -> Iterator[Instance]:
    def filled(pattern: model.Triple, values: model.Solution) -> Any:
        return tuple(values.get(term, term) for term in pattern)

    for values in model.solutions(rule.body, base if rule.is_ground else graph, base, {}):
        matched = [filled(s.pattern, values) for s in rule.body if isinstance(s, model.Match)]
        premises = frozenset(("ground", each) if rule.is_ground else each for each in matched)
        for head in (filled(each, values) for each in rule.head):
            if head in graph:
                yield line, head, premises


def test_sparql_rules_alone_and_on_top_of_rdfs(trivium: Program, tmp_path: Path) -> None:
    data, file = tmp_path / "data.ttl", tmp_path / "rules.srl"

    def check(rng: Random) -> bool:
        stated: set[Any] = {random_fact(rng) for _ in range(20)}
        facts = {random_fact(rng) for _ in range(rng.randint(0, 3))}
        flags = ["-d", data, "--rules", file, *method_flags(rng), *sometimes_unoptimised(rng)]
        entailed = dict.fromkeys(stated, 0)
        if rng.random() < 0.4:
            for link, terms in ((rdfs.SUBCLASS, CLASSES), (rdfs.SUBPROPERTY, PREDICATES)) * 2:
                stated.add((rng.choice(terms), link, rng.choice(terms)))
            entailed = rdfs_heights(stated)
            flags += ["--entail", "rdfs"]
        # Random rules seldom chain, so these two make some proofs tall.
        first, second, third = rng.choices(PREDICATES, k=3)
        way: list[model.Step] = [
            model.Match(("?a", first, "?b")),
            model.Match(("?b", second, "?c")),
        ]
        rules = [model.Rule([("?a", first, "?c")], way), model.Rule([("?b", third, "?a")], way[:1])]
        for rule in (random_rule(rng) for _ in range(9)):
            if model.FRESH not in str(rule.head) and model.components([*rules, rule]):
                rules.append(rule)
        data.write_text("\n".join(sorted(map(model.spelt, stated))))
        file.write_text(model.document(rules, facts))
        graph = model.closure(rules, facts, set(entailed))
        instances = {
            each
            for line, rule in enumerate(rules, 2)
            for each in instances_of(rule, line, graph, set(entailed))
        }
        given = entailed | dict.fromkeys(facts, 0) | {("ground", t): h for t, h in entailed.items()}
        heights = {t: h for t, h in heights_of(given, instances).items() if t[0] != "ground"}

        for triple in questions(rng, heights):
            story = f"{triple} {flags}\n{file.read_text()}\n{data.read_text()}"
            for step in checked_steps(trivium, triple, flags, heights, story):
                if step["kind"] == "stated":
                    assert triple_of(step) in stated | facts, story
                elif "rule" in step and step["rule"]["file"] == "rdfs.srl":
                    check_rdfs_step(step, entailed, story)
                elif "rule" in step:
                    line, head, premises = instance_of(step, triple_of)
                    rule = rules[line - 2]
                    read = frozenset(("ground", t) if rule.is_ground else t for t in premises)
                    assert (line, head, read) in instances, story
                    assert len(step["premises"]) == len(rule.body), story
                    assert step["height"] == heights[head], story
        return max(heights.values()) > 1

    check_seeds(check, 30, 0.5)


def patterns_in(text: str) -> list[owl.Triple]:
    """Reads as much of Turtle as the rules of OWL use."""
    words = re.findall(r"\[\]|[?\w:]+|\S", text)[::-1]
    hidden, found = (f"?hidden{n}" for n in count()), []

    def term(word: str) -> str:
        prefix, _, name = ("rdf:type" if word == "a" else word).partition(":")
        if word == "(":
            word = cell = next(hidden)
            while cell != term("rdf:nil"):
                found.append((cell, term("rdf:first"), term(words.pop())))
                rest = term("rdf:nil") if words[-1] == ")" else next(hidden)
                found.append((cell, term("rdf:rest"), cell := rest))
            words.pop()
        return next(hidden) if word == "[]" else f"<{PREFIXES[prefix]}{name}>" if name else word

    sign = "."
    while words:
        if sign == ".":
            subject = term(words.pop())
        if sign != ",":
            start, link = subject, term(words.pop())
            while words[-1] == "/" and words.pop():
                found.append((start, link, start := next(hidden)))
                link = term(words.pop())
        at = len(found)
        found.insert(at, (start, link, term(words.pop())))
        sign = words.pop() if words else "."
    return found


def owl_instances(stated: set[owl.Triple]) -> set[Instance]:
    """No ontology here has a literal but a cardinality of 1, so the filters all pass."""
    rules = [
        (OWL_RULES.count("\n", 0, rule.start()) + 1, patterns_in(rule[1]), patterns_in(rule[2]))
        for rule in re.finditer(
            r"RULE [^{]*\{([^}]+)\} WHERE \{([^}F]*(?:F[^I][^}F]*)*)", OWL_RULES
        )
    ]
    graph: set[owl.Triple] = set(stated)
    while True:
        index: owl.Index = defaultdict(list)
        for s, p, o in graph:
            for key in ((s, p), (s, None), (None, p), (None, None)):
                index[key].append((s, p, o))
        instances: set[Instance] = set()
        for line, head, body in rules:
            for values in owl.solutions(body, index, {}):
                made = [tuple(values.get(term, term) for term in each) for each in [*head, *body]]
                premises = frozenset(made[len(head) :])
                instances |= {(line, t, premises) for t in made[: len(head)] if t[0] != "1"}
        if not (new := {triple for _, triple, _ in instances} - graph):
            return instances
        graph |= new


def test_owl_by_the_rules_of_its_file(trivium: Program, tmp_path: Path) -> None:
    data = tmp_path / "data.ttl"

    def as_texts(step: Step) -> owl.Triple:
        return tuple(map(str, triple_of(step)))

    def check(rng: Random) -> bool:
        stated = {tuple(map(owl.spelt, each)) for each in owl.random_ontology(rng)}
        data.write_text("".join(f"{' '.join(each)} .\n" for each in sorted(stated)))
        instances = owl_instances(stated)
        heights = heights_of(dict.fromkeys(stated, 0), instances)
        shown = {t: h for t, h in heights.items() if PREFIXES["rl"] not in str(t) and t[2] != "1"}
        # Forced rounds would compile thousands of queries for these rules.
        flags = ["-d", data, "--entail", "owl2-rl", *method_flags(rng)[2:]]
        for triple in questions(rng, shown):
            story = f"{triple} {flags}\n{data.read_text()}"
            for step in checked_steps(trivium, triple, flags, shown, story):
                if "values" in step:
                    assert step["height"] == heights[as_texts(step)], story
                assert "rule" not in step or instance_of(step, as_texts) in instances, story
        return max(shown.values()) > 2

    check_seeds(check, 8, 0.7)
