"""A split ANTLR grammar, with modes, a hidden channel and a token made by `more`."""

import pytest

import llgen
from harness.invariants import streamed

LEXER = """lexer grammar TagLexer;
OPEN : '<' -> pushMode(TAG) ;
NOTE : '#' ~[\\n]* -> channel(HIDDEN) ;
SPACE : [ \\n]+ -> skip ;
mode TAG;
CLOSE : '>' -> popMode ;
NAME : [a-z#]+ ;
BLANK : ' '+ -> skip ;
BEGIN : '(' -> more, pushMode(ASIDE) ;
mode ASIDE;
REMARK : ')' -> channel(HIDDEN), popMode ;
PART : . -> more ;
"""
PARSER = """parser grammar TagParser;
options { tokenVocab = TagLexer; }
tag : OPEN NAME+ CLOSE EOF ;
"""
TEXT = "# first\n<a (one > two) #b> # last"


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tags")
    (folder / "TagLexer.g4").write_text(LEXER)
    (folder / "TagParser.g4").write_text(PARSER)
    grammar = llgen.load(folder / "TagParser.g4")
    return llgen.compile(grammar, extras=["complete", "edit", "stream"])


def test_hidden_and_skipped_tokens_are_ignored_ones(parser):
    kinds = [token.kind for token in parser.tokenize("<a (b)> #", ignored=True)]
    assert kinds[1:4] + kinds[5:] == ["NAME", "BLANK", "REMARK", "SPACE", "NOTE"]
    tree = parser.parse(TEXT)
    name = tree.children[1]
    found = parser.comments_before(tree), parser.comments_after(name)
    assert [[c.text for c in each] for each in found] == [["# first"], ["(one > two)"]]
    editor = parser.Editor(tree)
    editor.replace(name, "z")
    assert editor.text() == TEXT.replace("<a", "<z")


def test_the_mode_outlasts_a_chunk(parser):
    text = f"{TEXT}\n{TEXT}"
    found = streamed(parser, iter(text))
    assert found == streamed(parser, text)
    assert [item[0][4] for item in found] == [2, 4]
    assert parser.parse_prefix("x <a> <b>", 1)[1] == 5


def test_every_prefix_is_incomplete_up_to_the_last_token(parser):
    sizes = [n for n in range(len(TEXT) + 1) if parser.is_incomplete(TEXT[:n])]
    assert sizes == list(range(TEXT.rindex(">") + 1))
    assert not parser.is_incomplete("<a> <")
    assert parser.complete("< ") == ["NAME"]
