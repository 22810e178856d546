"""The table scanner's quick loop, against the lexer's reading token by token."""

import random
from dataclasses import replace

import pytest

from llgen.grammar.diagnostics import GrammarError
from llgen.lexing.bulk import Bulk
from tests.lexing.scanners import built, is_usable, plan, scanned, stepped
from tests.lexing.test_differential import random_regex

BLANKS = ['" "', "/ +/", r"/\s+/", "/[ b]+/", "/ a?/", "/ +(?!a)/", "/ *c/", "/ +?/"]


@pytest.mark.parametrize("notation", ["lark", "llg"])
def test_a_space_is_skipped_without_a_match_only_where_no_token_wants_it(notation):
    rng, skipping = random.Random(0), 0
    for _ in range(70):
        fronts = rng.choices(["", " ", " *", " ?", " +"], k=2)
        one, other = (front + random_regex(rng, 2) for front in fronts)
        grammar = f"""start: (X | Y | "ab"i | " a" | REST)*
            X.{rng.randint(0, 2)}: /{one}/
            Y: /{other}/
            REST.-1: /{"." if notation == "lark" else "[^ ]"}/s
            %ignore {rng.choice(BLANKS)}
        """.replace(" " * 12, "")
        try:
            scanner = plan(grammar, notation)
        except GrammarError:
            continue
        if not is_usable(scanner) or isinstance(scanner.method, Bulk):
            continue
        lexer = built(replace(scanner, contextual=False))
        for _ in range(30):
            text = "".join(rng.choices("aAbc   \n", k=rng.randint(0, 9)))
            assert scanned(lexer, text) == stepped(lexer, text), (grammar, text)
        skipping += any(any(spaces.values()) for _, spaces in lexer.tables.values())
    assert skipping > 3
