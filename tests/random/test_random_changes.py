"""Data that keeps its rules, against deriving afresh after every random change."""

import os
import shutil
import signal

import rules_model as model
import test_random_owl as owl
from program import ROOT
from random_runs import check_seeds
from rules_generator import comparable, random_fact, random_rule

FAULTS = os.environ.get("TRIVIUM_FAULTS", str(ROOT / "build/tests/store/libtrivium_faults.so"))
EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o }"


def rows_of(tsv):
    return [line.split("\t") for line in tsv.splitlines()[1:]]


def random_rules(rng):
    rules = []
    for rule in (random_rule(rng) for _ in range(rng.randint(3, 8))):
        if model.components([*rules, rule]):
            rules.append(rule)
    return rules, {random_fact(rng) for _ in range(rng.randint(0, 2))}


def random_change(rng, stated, others, spelt):
    """The text of an update, and the stated triples after it."""
    removed = rng.sample(sorted(stated, key=str), min(len(stated), rng.choice([0, 1, 1, 4])))
    added = rng.sample(sorted(others, key=str), rng.choice([0, 1, 1, 4]))
    texts = [" ".join(map(spelt, triples)) for triples in (removed, added)]
    return "DELETE DATA {{ {} }} ; INSERT DATA {{ {} }}".format(*texts), stated - {*removed} | {
        *added
    }


def test_rules_in_memory_stay_true_through_updates_and_undoing(trivium, tmp_path):
    store, data, file = tmp_path / "db", tmp_path / "data.ttl", tmp_path / "rules.srl"

    def check(rng):
        shutil.rmtree(store, ignore_errors=True)
        rules, facts = random_rules(rng)
        history = [{random_fact(rng) for _ in range(25)}]
        data.write_text("\n".join(sorted(map(model.spelt, history[0]))))
        file.write_text(model.document(rules, facts))
        trivium.output("load", store, data, "--rules", file)
        script, states = "", []
        for _ in range(14):
            if len(history) > 1 and rng.random() < 0.15:
                script += ".undo\n" * 2  # Each `;` ends a statement.
                history.pop()
            else:
                others = model.closure(rules, facts, history[-1]) if rng.random() < 0.2 else set()
                others = {each for each in others if "_:" not in str(each)}
                others |= {random_fact(rng) for _ in range(12)}
                update, stated = random_change(rng, history[-1], others, model.spelt)
                script += f"{update};\n"
                history.append(stated)
            script += f"{EVERYTHING};\n"
            states.append(model.closure(rules, facts, history[-1]))
        results = trivium.output("repl", "--store", store, input=script).split("?s\t?p\t?o")[1:]
        for step, (result, graph) in enumerate(zip(results, states, strict=True)):
            story = f"step {step}\n{file.read_text()}\n{script}\n{data.read_text()}"
            assert comparable(rows_of(result)) == comparable(graph), story
        return states[-1] != history[-1] | facts

    check_seeds(check, 40, 0.5)


def test_a_store_with_rules_stays_true_across_kills(trivium, tmp_path):
    store, data, file = tmp_path / "db", tmp_path / "data.ttl", tmp_path / "rules.srl"

    def shown(*flags):
        return comparable(
            rows_of(trivium.output("query", "--store", store, "-e", EVERYTHING, *flags))
        )

    def check(rng):
        shutil.rmtree(store, ignore_errors=True)
        rules, facts = random_rules(rng)
        stated = {random_fact(rng) for _ in range(25)}
        data.write_text("\n".join(sorted(map(model.spelt, stated))))
        file.write_text(model.document(rules, facts))
        trivium.output("load", store, data, "--rules", file)
        story, kills = f"{file.read_text()}\n{data.read_text()}", 0
        for _ in range(10):
            others = {random_fact(rng) for _ in range(12)}
            update, wanted = random_change(rng, stated, others, model.spelt)
            fault = {"LD_PRELOAD": FAULTS, "FAULT": "kill", "FAULT_AT": str(rng.randint(1, 30))}
            result = trivium.run("update", store, "-e", update, env=os.environ | fault)
            story += f"\n{update} {fault}"
            assert result.returncode in (0, -signal.SIGKILL), result.stderr + story
            kills += result.returncode != 0
            held = shown("--entail", "none")
            if result.returncode == 0 or held != comparable(stated):
                stated = wanted
            assert held == comparable(stated), story
            assert shown() == comparable(model.closure(rules, facts, stated)), story
        return kills > 0

    check_seeds(check, 12, 0.8)


def test_kept_owl_equals_a_fresh_closure(trivium, tmp_path):
    store, data = tmp_path / "db", tmp_path / "data.ttl"

    def spelt(triple):
        return " ".join(map(owl.spelt, triple)) + " ."

    def check(rng):
        shutil.rmtree(store, ignore_errors=True)
        stated = owl.random_ontology(rng)
        others = stated | {
            each
            for each in owl.random_ontology(rng)
            if "L" not in str(each) and "K" not in str(each)
        }
        data.write_text("\n".join(sorted(map(spelt, stated))))
        trivium.output("load", store, data, "--entail", "owl2-rl")
        script = ""
        for _ in range(8):
            update, stated = random_change(rng, stated, others, spelt)
            script += f"{update};\n{EVERYTHING};\n"
        # Without a store that keeps it, each query derives all afresh.
        kept, fresh = (
            [
                sorted(each.splitlines())
                for each in trivium.output("repl", *flags, input=script).split("?s\t?p\t?o")
            ]
            for flags in (["--store", store], ["-d", data, "--entail", "owl2-rl"])
        )
        for step, (one, other) in enumerate(zip(kept, fresh, strict=True)):
            assert one == other, (
                f"step {step}: {set(one) ^ set(other)}\n{script}\n{data.read_text()}"
            )
        return kept[1] != kept[-1]

    check_seeds(check, 10, 0.8)
