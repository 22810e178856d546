"""The first-match scanner's quick loop, against its reading token by token."""

import random
from dataclasses import replace

from llgen.grammar.diagnostics import GrammarError, has_errors
from tests.lexing.scanners import lexer_of, plan, scanned, stepped
from tests.lexing.test_differential import random_regex

BLANKS = ['" "', "/ +/", r"/\s+/", "/[ b]+/", "/ a?/", "/ +(?!a)/", "/ *c/", "/ +?/"]


def test_a_space_is_skipped_without_a_match_only_where_no_token_wants_it():
    rng, skipping = random.Random(0), 0
    for _ in range(100):
        fronts = rng.choices(["", " ", " *", " ?", " +"], k=2)
        one, other = (front + random_regex(rng, 2) for front in fronts)
        grammar = f"""start: (X | Y | "ab"i | " a" | REST)*
            X.{rng.randint(0, 2)}: /{one}/
            Y: /{other}/
            REST.-1: /./s
            %ignore {rng.choice(BLANKS)}
        """.replace(" " * 12, "")
        try:
            scanner = plan(grammar, "lark")
        except GrammarError:
            continue
        if has_errors(scanner.diagnostics) or scanner.bulk:
            continue
        lexer = lexer_of(replace(scanner, contextual=False))
        for _ in range(30):
            text = "".join(rng.choices("aAbc   \n", k=rng.randint(0, 9)))
            assert scanned(lexer, text) == stepped(lexer, text), (grammar, text)
        skipping += any(lexer.steppers[0].everywhere.spaced.values())
    assert skipping > 15
