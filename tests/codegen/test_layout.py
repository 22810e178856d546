"""A module opens with what its user wrote."""

import ast
import re
from pathlib import Path

import pytest

from tests.trees import WORDS

GENERATED = Path(__file__).parents[2] / "generated"


def test_the_rules_come_first_then_the_entry_points_then_the_runtime():
    source = (GENERATED / "json_parser.py").read_text()
    definitions = [s for s in ast.parse(source).body if hasattr(s, "name")]
    parser, parse = definitions[:2]
    assert (parser.name, parse.name) == ("Parser", "parse")
    rules = [m for m in parser.body[1:] if getattr(m, "name", "").startswith("parse_")]
    assert rules == parser.body[1:5]
    assert rules[-1].end_lineno <= 150
    assert source.index("def tokenize") < source.index("# The runtime")
    assert source.index("# The runtime") < source.index("class Node")


@pytest.mark.parametrize("path", sorted(GENERATED.glob("*.py")), ids=lambda p: p.stem)
def test_no_point_of_the_atn_is_a_bare_number(path):
    assert not re.search(r"self\.(ahead|predict)\(\d", path.read_text())


@pytest.mark.parametrize(
    "code",
    [
        'ZERO = Token("NUMBER", "0")',
        'def zero():\n    return Token("NUMBER", "0")\nZERO = zero()',
        'class Zero(Visitor):\n    text = "0"\nZERO = Zero()',
        'class Zero:\n    def __init__(self):\n        self.text = Token("", "0").text\nZERO = Zero()',
    ],
)
def test_the_grammars_code_may_use_the_module_as_it_is_imported(parser_for, code):
    grammar = f"%python {{\n{code}\n}}\nstart: NAME => {{ ZERO.text }}\n{WORDS}"
    assert parser_for(grammar).parse("a") == "0"


def test_no_constant_looks_like_a_digit(parser_for):
    parser = parser_for('start: "i" "o"')
    assert {"TOKEN_I", "TOKEN_O"} <= vars(parser).keys()
    assert vars(parser).keys().isdisjoint("IO")
