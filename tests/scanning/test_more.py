"""A token that `more` builds is taken in runs, and is the same token."""

import random

import pytest

import llgen

STRINGS = r"""
%start start item
start: item*
item: NAME | STRING
NAME: /[a-z]+/
OPEN: "<" -> more, push(string)
%ignore " "
%mode string
STRING: />=*>/ -> pop
ESCAPE: /\\./ -> more
OTHER: /[^!]/ -> more
"""


@pytest.fixture(scope="module", params=["", "%contextual", "%antlr_order"])
def parser(request):
    grammar = llgen.loads(request.param + STRINGS, notation="llg")
    return llgen.compile(grammar, extras=["stream"])


def test_a_run_ends_where_another_pattern_may_begin(parser):
    rng = random.Random(0)
    for _ in range(100):
        parts = rng.choices(["ab", " ", "\\>", "\\\\", "\\!", ">a", ">=a", "<"], k=8)
        string = f"<{''.join(parts)}>==>"
        text, size = f"a {string} b", rng.randint(1, 9)
        items = parser.parse_each(
            (text[at : at + size] for at in range(0, len(text), size)), start="item"
        )
        assert [token.text for token in parser.tokenize(text)] == ["a", string, "b"]
        assert [item.children[0].text for item in items] == ["a", string, "b"]


def test_a_long_string_takes_few_matches(parser, monkeypatch):
    calls, match = [], parser._Mode.match
    monkeypatch.setattr(
        parser._Mode, "match", lambda *given: calls.append(1) or match(*given)
    )
    chunks = ["<", *["a b" * 1_000] * 20, ">> a"]
    first, _ = parser.parse_each(iter(chunks), start="item")
    assert first.children[0].text == "".join(chunks)[:-2]
    assert len(calls) < 1_000
