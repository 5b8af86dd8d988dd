"""The random queries of the other tests as executables, which learn their parameters late."""

import os
import re
from dataclasses import replace

import pytest
import test_random_rdfpath
import test_random_trial
from executables import AsExecutable
from random_graphs import Speller
from random_runs import Case, check_seeds, method_flags
from rdfpath_generator import Generator as PathGenerator
from sparql_generator import GRAPHS, LITERALS, NODES, PROLOGUE, Generator, random_dataset
from term_model import EX
from test_random_sparql import our_rows, oxigraph_store

USUAL_SEEDS = "1-20"


@pytest.fixture
def executable(trivium, tmp_path, monkeypatch):
    monkeypatch.setenv("TRIVIUM_SEEDS", os.environ.get("TRIVIUM_SEEDS", USUAL_SEEDS))
    return AsExecutable(trivium, tmp_path, with_sample=False)


def often_a_parameter(monkeypatch, generator, method):
    spell = getattr(generator, method)

    def spell_or_bind(self, term):
        return self.parameter(term) if self.chance(0.4) else spell(self, term)

    monkeypatch.setattr(generator, method, spell_or_bind)


def test_rdfpath_agrees_with_the_definition(executable, monkeypatch):
    often_a_parameter(monkeypatch, PathGenerator, "name")
    test_random_rdfpath.test_random_queries_agree_with_the_definition(executable)


def test_trial_agrees_with_the_definition(executable, monkeypatch):
    often_a_parameter(monkeypatch, Speller, "constant")
    test_random_trial.test_random_programs_agree_with_the_definition(executable)


def with_parameters(trivium, case, rng):
    """Some constants become parameters, and perhaps a variable, where the grammar allows it."""

    def if_valid(changed):
        bindings = changed.flags[changed.flags.index("--param") :]
        checked = trivium.run("check", "--prefix", f":={EX}", "-e", changed.query, *bindings)
        return changed if checked.returncode == 0 else case

    constants = list(re.finditer(r'(?<= )(:\w+|\d|"a")(?= )', case.query))
    chosen = rng.sample(constants, min(4, len(constants)))
    for number, found in enumerate(sorted(chosen, key=lambda found: -found.start())):
        query = f"{case.query[: found.start()]}?k{number}{case.query[found.end() :]}"
        flags = [*case.flags, "--param", f"k{number}={found[0]}"]
        case = if_valid(replace(case, query=query, flags=flags))
    if rng.random() < 0.4:
        binding = f"{rng.choice('abcd')}={rng.choice(NODES + GRAPHS + LITERALS)}"
        case = if_valid(replace(case, flags=[*case.flags, "--param", binding]))
    return case


def test_sparql_agrees_with_the_jit(trivium, executable):
    def check_one(rng):
        data = random_dataset(rng)
        query, _ = Generator(rng, oxigraph_store(data), for_oxigraph=False).query()
        if rng.random() < 0.5:
            query = query.removeprefix(PROLOGUE)
        executable.with_sample = rng.random() < 0.5
        case = with_parameters(trivium, Case("sparql", query, data, method_flags(rng)), rng)
        rows = our_rows(executable, case)
        case.require_same_rows(rows, our_rows(trivium, case), "the JIT")
        return rows

    check_seeds(check_one, usual_count=0, least_share_with_rows=0.4)
