"""Random procedures give what an interpreter gives."""

import random

from numbers_model import normal_rows
from program import Program
from random_runs import Case, TooLarge, check_seeds, method_flags, sometimes_unoptimised
from sparqal_generator import Generator
from sparqal_model import PROLOGUE, Interpreter, text_of


def test_random_procedures_agree_with_an_interpreter(trivium: Program) -> None:
    def check_one(rng: random.Random) -> bool:
        generator = Generator(rng)
        data = generator.data()
        statements, returned = generator.procedure()
        interpreter = Interpreter(data)
        try:
            for statement in statements:
                interpreter.run(statement)
        except TooLarge:
            return check_one(rng)
        text = f"{PROLOGUE}{''.join(map(text_of, statements))}RETURN({returned})"
        flags = [*method_flags(rng), *sometimes_unoptimised(rng), "--timeout", "20"]
        case = Case("sparqal", text, data, flags)
        expected = interpreter.rows_of(returned)
        case.require_same_rows(normal_rows(case.lines(trivium)), expected, "the interpreter")
        return bool(expected)

    check_seeds(check_one, usual_count=200, least_share_with_rows=0.8)
