"""Random TriAL-QL programs give what the language's definition says."""

import trial_model as model
from random_graphs import document, random_graph, with_our_blank_label
from random_runs import Case, check_seeds, method_flags, sometimes_unoptimised
from term_model import ntriples_lines
from trial_generator import Generator


def test_random_programs_agree_with_the_definition(trivium):
    def check_one(rng):
        triples = random_graph(rng)
        generator = Generator(rng, triples)
        program, result = generator.program()
        flags = generator.flags + method_flags(rng) + sometimes_unoptimised(rng)
        if generator.can_hash and rng.random() < 0.1:
            flags += ["--format", "nt"]
            as_rdf = model.as_rdf(result) if result.has_provenance else result.words
            expected = ntriples_lines(as_rdf)
        else:
            expected = model.tsv_lines(result)
        case = Case("trial", program, document(triples), flags)
        case.require_same_rows(with_our_blank_label(case.lines(trivium)), expected)
        return result.words

    check_seeds(check_one, usual_count=1000, least_share_with_rows=0.7)
