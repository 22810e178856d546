import contextlib
import random
from pathlib import Path

import pytest

from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.limits import MAX_CHARACTERS, MAX_NESTING, MAX_TOKENS
from llgen.notations import NOTATIONS, read_text
from llgen.notations.printing import print_grammar
from tests.notations.reading import diagnostics, rules

GRAMMARS = Path(__file__).parents[2] / "grammars"
HEADS = {"llg": ":", "bnf": "->", "iso": "=", "wirth": "=", "w3c": "::=", "pgen": ":"}
TOO_LARGE = {
    "text": "#" * (MAX_CHARACTERS + 1),
    "count": 'a: "x"~' + "9" * 5000,
    "nested counts": 'a: (("x"~1000)~1000)~1000',
    "priority": f'a: A\nA.{"9" * 5000}: "x"',
    "growing template": 'a: t{"x"}\nt{p}: p t{t{p}}',
    "doubling template": 'a: t{"x"}\nt{p}: t{u{p, p}}\nu{p, q}: p q',
    "doubling tokens": 'a: T0\nT40: "x"\n'
    + "".join(f"T{n}: T{n + 1} T{n + 1}\n" for n in range(40)),
    "deep tokens": 'a: T0\nT200: "x"\n'
    + "".join(f"T{n}: T{n + 1}+\n" for n in range(200)),
    "tokens": "a: " + " ".join(f'"{n}"' for n in range(MAX_TOKENS + 1)),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_past_a_limit(case):
    assert {found.code for found in diagnostics(TOO_LARGE[case], "llg")} == {"limit"}


@pytest.mark.parametrize("notation", HEADS)
def test_nesting(notation):
    def nested(depth):
        return f"a {HEADS[notation]} " + '("x" | a ' * depth + ")*" * depth

    grammar = read_text(nested(MAX_NESTING), notation=notation)
    assert print_grammar(grammar, "llg")[0].count("*") == MAX_NESTING
    assert [found.code for found in diagnostics(nested(2000), notation)] == ["limit"]


def test_a_long_chain_under_an_exception_needs_no_stack():
    chain = "".join(f"r{n} ::= r{n + 1}\n" for n in range(1500))
    text = f"a ::= r0 - 'x'\n{chain}r1500 ::= 'x' | 'y'"
    assert rules(text, "w3c")["a"] == ['"y"']


def test_damaged_grammars_raise_only_grammar_errors():
    rng = random.Random(4)
    texts = [p.read_text("utf-8")[:900] for p in sorted(GRAMMARS.glob("*.*"))]
    read = 0
    for _ in range(300):
        text = list(rng.choice(texts))
        for _ in range(rng.randint(1, 3)):
            text[rng.randrange(len(text))] = rng.choice("\"'/\\()[]{}|*?~:=<%#;-.\n é")
        with contextlib.suppress(GrammarError):
            grammar = read_text("".join(text), notation=rng.choice([None, *NOTATIONS]))
            assert not set(grammar.rule) & set(grammar.token)
            read += 1
    assert 0 < read < 300
