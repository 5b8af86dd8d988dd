"""Random SPARQL rules against their definition."""

from pathlib import Path
from random import Random

import rules_model as model
from program import Program
from random_runs import check_seeds, method_flags, sometimes_unoptimised
from rules_generator import comparable, random_fact, random_rule, random_triple, variables_of
from rules_model import Match, Rule, Step


def test_rules_infer_what_their_definition_says(trivium: Program, tmp_path: Path) -> None:
    data, file = tmp_path / "data.ttl", tmp_path / "rules.srl"

    def check(rng: Random) -> bool:
        base = {random_fact(rng) for _ in range(30)}
        facts = {random_fact(rng) for _ in range(rng.randint(0, 3))}
        rules: list[Rule] = []
        for rule in (random_rule(rng) for _ in range(rng.randint(3, 8))):
            if model.components([*rules, rule]) or rng.random() < 0.03:
                rules.append(rule)
        data.write_text("\n".join(sorted(map(model.spelt, base))))
        file.write_text(model.document(rules, facts))
        flags = ["-d", str(data), *method_flags(rng), *sometimes_unoptimised(rng)]
        story = f"{file.read_text()}\n{flags}\n{data.read_text()}"

        result = trivium.run("query", *flags, file, "--format", "nt")
        graph = model.closure(rules, facts, base)
        if graph is None:
            assert (result.returncode, "cannot be stratified" in result.stderr) == (1, True), story
            return False
        assert result.returncode == 0, result.stderr + story
        inferred = [line.split(" ")[:3] for line in result.stdout.splitlines()]
        assert comparable(inferred) == comparable(graph - base), story

        asked: list[Step] = [Match(random_triple(rng, ["?a", "?b", "?c"], 0.2)) for _ in range(2)]
        asked = asked[: rng.randint(1, 2)]
        shown = variables_of(asked)[:2]
        query = f"SELECT (0 AS ?zero) {' '.join(map(str, shown))} {model.text_of(asked)}"
        rows = trivium.output("query", *flags, "--rules", file, "-e", query).splitlines()[1:]
        found = model.solutions(asked, graph, base, {})
        expected = comparable([0, *(each[name] for name in shown)] for each in found)
        assert comparable(row.split("\t") for row in rows) == expected, f"{query}\n{story}"
        return graph != base | facts

    check_seeds(check, 80, 0.5)
