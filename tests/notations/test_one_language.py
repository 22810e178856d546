"""Whole parsers from grammars in each notation."""

import itertools
import re
from pathlib import Path

import pytest

import llgen
from tests.notations.reading import accepts, tree

GRAMMARS = Path(__file__).parents[2] / "grammars"
NUMBER = "\n%token number /[0-9]+/"
LARK = 'item: NUMBER | "(" [item ("," item)*] ")"\nNUMBER: /[0-9]+/\n%ignore " "'
LISTS = {
    "llg": LARK,
    "lark": LARK,
    "bnf": "<item> ::= number | ( <items> )\n<items> ::= <item> <more> | ε\n"
    "<more> ::= , <item> <more> | ε" + NUMBER,
    "iso": 'an item = number | "(", [an item, {",", an item}], ")";' + NUMBER,
    "wirth": 'item = number | "(" [item {"," item}] ")".' + NUMBER,
    "w3c": "item ::= number | '(' (item (',' item)*)? ')'" + NUMBER,
    "pgen": "item: number | '(' [item (',' item)*] ')'" + NUMBER,
}


def is_item(text):
    text, count = text.replace(" ", "").replace("12", "i"), 1
    while count:
        text, count = re.subn(r"\((i(,i)*)?\)", "i", text)
    return text == "i"


@pytest.mark.parametrize("notation", LISTS)
def test_one_language_in_seven_notations(notation, parser_for):
    parser = parser_for(LISTS[notation], notation)
    for length in range(7):
        for words in itertools.product(["12", "(", ")", ","], repeat=length):
            text = " ".join(words)
            assert accepts(parser, text) == is_item(text), text


def test_bnf_gives_the_full_derivation_tree(parser_for):
    parsed = parser_for("S -> ( S ) | ε", "bnf").parse("( )")
    assert tree(parsed) == ("S", ["(", ("S", []), ")"])


@pytest.mark.parametrize(
    "name, notation, broken",
    [
        ("expression.bnf", "bnf", "id + * id"),
        ("pl0.ebnf", "wirth", "begin x = 1 end."),
        ("chess.ebnf", "iso", "1. e4 () *"),
        ("semver.ebnf", "w3c", "1.02.3"),
        ("ini.lark", "lark", "[a] b = c"),
    ],
)
def test_example_grammars(name, notation, broken):
    grammar = llgen.load(GRAMMARS / name)
    assert llgen.check(grammar).notation == notation
    parser = llgen.compile(grammar)
    samples = list((GRAMMARS / "samples" / Path(name).stem).iterdir())
    assert samples and all(accepts(parser, path.read_text("utf-8")) for path in samples)
    assert not accepts(parser, broken)
