"""What holds for the samples of every bundled grammar. LLGEN_ROUNDS asks for more."""

import os
import random

import pytest

from harness.bundled import GRAMMARS
from harness.invariants import placed, streamed
from tests.extras.chunks import chunked

ROUNDS = int(os.environ.get("LLGEN_ROUNDS", "1"))
SAMPLES = sorted(GRAMMARS.glob("samples/*/*"))

pytestmark = [
    pytest.mark.xdist_group("tools"),
    pytest.mark.parametrize("path", SAMPLES, ids=lambda p: f"{p.parent.name}/{p.name}"),
]


def test_the_tokens_and_an_idle_editor_give_the_input_back(with_tools, path):
    parser, text = with_tools(path.parent.name), path.read_text(encoding="utf-8")
    tokens = parser.tokenize(text, ignored=True)
    assert "".join(token.text for token in tokens) == text
    assert all(text[token.start : token.end] == token.text for token in tokens)
    tree = parser.parse(text)
    editor = parser.Editor(tree if hasattr(tree, "walk") else tokens[0])
    assert editor.text() == text
    for token in tokens:
        editor.replace(token, f"<{token.text}>")
    assert editor.text() == "".join(f"<{token.text}>" for token in tokens)


def test_every_chunking_gives_the_same(with_tools, path):
    parser, text = with_tools(path.parent.name), path.read_text(encoding="utf-8")
    (alone,) = streamed(parser, text)
    whole = placed(parser, parser.parse(text))
    # An item ends with its last token, and so do the tokens that have no text.
    assert alone == whole or [row[:2] for row in alone] == [row[:2] for row in whole]
    assert streamed(parser, iter(text)) == [alone]
    rng = random.Random(path.name)
    for _ in range(ROUNDS):
        cut, other = sorted(rng.choices(range(len(text)), k=2))
        for each in (text + "\n" + text, text[:cut] + text[other:], text[:other]):
            assert streamed(parser, chunked(each, rng)) == streamed(parser, [each])


def test_every_prefix_is_incomplete_or_a_sentence(with_tools, path):
    parser, text = with_tools(path.parent.name), path.read_text(encoding="utf-8")
    step = 1 if ROUNDS > 1 else 1 + len(text) // 150
    for size in range(0, len(text), step):
        try:
            parser.parse(text[:size])
            parses = True
        except parser.ParseError as error:
            parses = None if not error.expected else False  # None: an action refused
        assert parser.is_incomplete(text[:size]) is not parses, text[:size]
