"""Patterns that read far ahead in vain. Work is counted, never timed."""

import random
from dataclasses import replace

import pytest

from llgen.grammar.patterns import Regex, Text
from tests.lexing.scanners import (
    built,
    grammar_of,
    is_usable,
    plan,
    scanned,
    scanner_of,
    token,
)
from tests.lexing.test_differential import random_regex

RUN = 3_000


def guarded(tokens):
    names = " ".join(line[0] for line in tokens.splitlines())
    return [
        pattern.token.name for pattern in plan(f"start: {names}\n{tokens}").overruns
    ]


@pytest.mark.parametrize(
    "tokens",
    [
        'X: /a+b/\nY: "a"',
        'X: /(ab)+c/\nY: "a"',
        'X: /(ab)+c|(ba)+c/\nY: "a"\nZ: "b"',
        "X: /a(a*b)?/",
        'X: /\\s*#/\nY: " "',
        'X: "a"+ ("b" | "bc")\nY: "a"',
    ],
)
def test_a_pattern_that_can_take_quadratic_time_is_guarded(tokens):
    assert guarded(tokens) == ["X"]


@pytest.mark.parametrize(
    "tokens",
    [
        "X: /[0-9]+\\.[0-9]+/\nY: /[0-9]+/",
        "X: /[a-z]+ *:/\nY: /[a-z]+/",
        'X: /r?"(\\\\.|[^"\\\\])*"/\nY: /[a-z]+/',
        "X: /a+b/",
    ],
)
def test_one_that_cannot_is_not(tokens):
    assert not guarded(tokens)


@pytest.mark.parametrize(
    ("notation", "grammar"),
    [
        ("llg", 'start: (X | A)*\nX: /a+b/\nA: "a"'),
        ("llg", 'start: (X | A)*\nX: /a+b(?!c)/\nA: "a"'),
        ("llg", '%contextual\nstart: (X | A)* ("=" W)?\nX: /a+b/\nA: "a"\nW: /.+/'),
        ("lark", 'start: (X | A)* ("=" W)?\nX.2: /a+b/\nA: "a"\nW: /.+/'),
        ("antlr", "grammar G; start: (X | A)* EOF; X: 'a'+ 'b'; A: 'a';"),
        ("llg", 'start: (X | A)*\nX: /a+b/ -> mode(default)\nA: "a"'),
    ],
)
def test_a_long_run_is_read_a_bounded_number_of_times(parser_for, notation, grammar):
    parser = parser_for(grammar, notation)

    class Counted(str):
        reads = 0

        def __getitem__(self, index):
            Counted.reads += 1
            return super().__getitem__(index)

    text = Counted("aab" + "a" * RUN)
    assert [t.kind for t in parser.tokenize(text)] == ["X"] + ["A"] * RUN
    # Reads by `re` are not counted, so few of them would show that it did the search.
    assert 5 * RUN < Counted.reads < 40 * RUN
    assert [t.kind for t in parser.tokenize("a" * RUN + "ba")] == ["X", "A"]


def test_guarded_patterns_find_the_same_tokens(monkeypatch):
    guard = "templates.runtime.scanning.guard._Guarded.is_costly"
    monkeypatch.setattr(guard, lambda self, text: True)
    rng, compared = random.Random(0), 0
    literals = [token(char.upper(), Text(char)) for char in "abé"]
    for _ in range(150):
        body = "".join(rng.choices(["a", "[ab]", "[^b]", r"\w", "(?:b|é)"], k=2))
        source = f"(?:{body}){rng.choice(['+', '+?'])}{random_regex(rng, 2)}"
        scanner = scanner_of(grammar_of([token("X", Regex(source)), *literals]))
        if not is_usable(scanner) or not scanner.overruns:
            continue
        compared += 1
        lexer, plain = built(scanner), built(replace(scanner, overruns={}))
        for _ in range(20):
            pairs = ("".join(rng.choices("aabé ", k=2)) for _ in range(3))
            text = "".join(pair * rng.randint(1, 6) for pair in pairs)
            assert scanned(lexer, text) == scanned(plain, text), (source, text)
    assert compared > 40
