r"""`\w` and `\d` follow the Python that runs a module, not the one that generates it."""

import random
import re
import sys

import pytest

import llgen
from llgen.grammar import intervals
from llgen.grammar.patterns import Either, Regex
from llgen.regex import unicode
from llgen.regex.charsets import spell_exactly
from llgen.regex.difference import subtract
from llgen.regex.parsing import Reader
from tests.lexing.scanners import kinds, scanner_for

# Letters and digits of Unicode 14, 15, 16 and 17, and some that every Python knows.
NEWER = "\u0870\U00016ac1\U00011f04\U00011f51\u1c89\U00010d41\U00011db0"
SAMPLES = NEWER + "aAx_5$ \né٣€\u2003\u0871\U0010ffff"
MEMBERS = [r"\w", r"\W", r"\d", r"\D", r"\s", "a-z", "$", "é", r"\x80-\uffff", *NEWER]


def chars_of(source):
    return Reader().read(Regex(source)).chars


@pytest.mark.parametrize("escape", [r"\w", r"\d", r"\s"])
def test_this_python_lies_between_the_oldest_and_the_latest_version(escape):
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    runs = re.finditer(escape + "+", everything)
    here = tuple((run.start(), run.end() - 1) for run in runs)
    chars = unicode.category(escape)
    assert not intervals.difference(unicode.without_twins(chars), here)
    assert not intervals.difference(here, unicode.in_latest_version(chars))


@pytest.mark.parametrize(
    ("source", "spelled"),
    [
        (r"[\w\d]", r"\w"),
        (r"[^x\W]", r"[^\Wx]"),
        (r"[$\d]", r"[\d$]"),
        (r"[^\n\S]", r"[^\S\n]"),
        (r"[\w\W]", r"[\s\S]"),
        ("[\u0870-\u0872]", r"[\u0870-\u0872]"),
    ],
)
def test_a_set_is_spelled_with_its_categories(source, spelled):
    assert spell_exactly(chars_of(source)) == spelled


def test_any_combination_of_classes_is_spelled_exactly():
    rng = random.Random(0)
    for _ in range(60):
        one, other, excepted = (
            f"[{rng.choice(['', '^'])}{''.join(rng.sample(MEMBERS, 2))}]" for _ in "abc"
        )
        either = intervals.union(chars_of(one) + chars_of(other))
        spelled = spell_exactly(intervals.difference(either, chars_of(excepted)))
        meant = f"(?!{excepted})(?:{one}|{other})"
        assert re.findall(spelled, SAMPLES) == re.findall(meant, SAMPLES), meant


@pytest.mark.parametrize("order", ["", "%antlr_order", "%lark_order"])
@pytest.mark.parametrize("command", ["", "-> mode(default)"])
def test_the_running_python_says_what_a_letter_is(order, command):
    text = f"""{order}
start: (NUMBER | NAME | LETTERS | "if")*
NUMBER.2: /\\d+/ {command}
NAME.1: /[^\\W\\d]\\w*/ | /\\$\\w+/
LETTERS: /[\\p{{L}}\\p{{N}}]/
"""
    scanner = scanner_for(text)
    for char in NEWER:
        expected = (
            "NUMBER" if char.isdecimal() else "NAME" if char.isalpha() else "LETTERS"
        )
        assert kinds(scanner, char) == expected


@pytest.mark.parametrize(
    "tokens",
    [
        "A: /[^\\W\\d]\\w*/ -> push(default)",
        '%antlr_order\nA: /\\d|\\d\\w+/ | "$"',
        '%antlr_order\nA: "(" (A | /\\w/)* ")"',
        'A: "(" (A | /\\w/ | "-")* ")"',
        'A: "#" (/\\d/ | "x")+',
    ],
)
def test_no_category_is_written_out(tokens):
    source = llgen.generate(llgen.loads(f'start: A "if"\n{tokens}\n'))
    assert r"\U0001d7ce" not in source  # a digit


def test_an_exception_in_a_token_keeps_its_categories():
    rest = subtract(Regex(r"[\w$]"), Regex(r"\d"))
    assert rest == Either((Regex(r"[^\W\d]"), Regex(r"\$")))
