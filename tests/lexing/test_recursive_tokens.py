"""Tokens that hold themselves, in ANTLR's order."""

import pytest

import llgen


def test_a_token_may_begin_with_a_loop_over_one_that_holds_it(parser_for):
    parser = parser_for('%antlr_order\nstart: A*\nA: "(" B ")"\nB: A* | "[" B "]"')
    assert [token.text for token in parser.tokenize("([()()])()")] == ["([()()])", "()"]


@pytest.mark.parametrize("pattern", ['T "a" | "b"', '(T "a" | "b")*?'])
def test_left_recursion_is_refused(parser_for, pattern):
    with pytest.raises(llgen.GrammarError, match="hold itself before it has read"):
        parser_for(f"%antlr_order\nstart: T*\nT: {pattern}")
