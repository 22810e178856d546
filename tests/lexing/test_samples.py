"""Sample texts for tokens."""

import random

import pytest

from llgen.lexing.lexicon import read_lexicon
from llgen.notations import read_text
from tests.lexing.scanners import kinds, scanner_for

TEXT = r"""
start: "a" "go"i NAME INT STRING TWICE GREEK LOST OTHER
NAME: /[a-z]+/
INT: /[0-9]+(?![.])/
STRING: /"[^"]*"/
TWICE: /<([0-9]+)=\1>/
GREEK: /[α-ω]{2}/
LOST: /x+/
%declare OTHER
"""
SAMPLER = read_lexicon(read_text(TEXT, notation="llg")).sampler


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ('"go"i', "go"),
        ("NAME", "b"),
        ("INT", "1"),
        ("STRING", '""'),
        ("TWICE", "<1=1>"),
        ("GREEK", "αα"),
        ("LOST", None),
        ("OTHER", None),
    ],
)
def test_the_plainest_text(name, text):
    assert SAMPLER.text(name) == text


@pytest.mark.parametrize("name", ["NAME", "INT", "STRING", "TWICE"])
def test_random_texts_vary_and_scan_as_their_token(name):
    rng = random.Random(1)
    texts = {SAMPLER.text(name, rng) for _ in range(30)}
    assert len(texts) > 10
    assert {kinds(scanner_for(TEXT), text) for text in texts} == {name}


def test_in_context_a_token_need_not_beat_all_others():
    grammar = read_text("%contextual\n" + TEXT, notation="llg")
    assert read_lexicon(grammar).sampler.text("LOST") == "x"
