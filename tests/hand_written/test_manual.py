"""Runs the examples of docs/typed.md."""

import re
from pathlib import Path

from tests.hand_written.typed import parser_of, said
from tests.notations.reading import accepts

PAGE = (Path(__file__).parents[2] / "docs/typed.md").read_text(encoding="utf-8")
BINDINGS, PRINTED, CALLS = re.findall(r"```\w+\n(.*?)```", PAGE, re.DOTALL)


def test_the_first_example_prints_what_is_shown_and_the_block_works(tmp_path):
    assert "\n".join(f"{each}\n" for each in said(BINDINGS, "grammar.bnf")) == PRINTED
    block = "\n".join(re.findall(r"%.*", PRINTED))
    parser = parser_of(BINDINGS + block, tmp_path, "grammar.bnf")
    assert accepts(parser, "let a = 1, b = #00ff7a")
    assert not accepts(parser, "let a = #00ff7")


def test_the_example_of_operators(tmp_path):
    assert not said(CALLS, "g.bnf")
    parser = parser_of(CALLS, tmp_path, "g.bnf")
    assert [accepts(parser, each) for each in ("a()", "a(a, b)", "a(,)")] == [1, 1, 0]
