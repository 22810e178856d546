import copy
import sys

import pytest

from tests.trees import WORDS


@pytest.fixture(scope="module")
def parser(parser_for):
    return parser_for(
        'list: "[" (NAME | list | pair)* "]"\npair: NUMBER ":" NUMBER\n' + WORDS
    )


def test_positions(parser):
    tree = parser.parse("\n[a\n  [1 : 22]] ")
    pair = tree.children[1].children[0]
    assert (tree.start, tree.end, tree.line, tree.column) == (1, 15, 2, 1)
    assert (pair.text, pair.line, pair.column) == ("1 : 22", 3, 4)
    assert (pair.children[1].start, pair.children[1].end) == (11, 13)


def test_trees_compare_by_kind_and_content(parser):
    built = parser.Node("list", [parser.Token("NAME", "a")])
    assert parser.parse(" [ a ]") == built == copy.deepcopy(built)
    assert built not in (parser.parse("[b]"), parser.parse("[a a]"), "list", None)
    assert eval(repr(built), vars(parser)) == built
    assert len({*parser.tokenize("a b a")}) == 2


def test_a_token_prints_as_its_text(parser):
    assert f"{parser.tokenize('ab')[0]}!" == "ab!"


def test_bytes_are_refused_with_a_way_out(parser):
    with pytest.raises(TypeError, match="parse_file"):
        parser.parse(b"[]")


@pytest.mark.skipif(sys.version_info < (3, 10), reason="match came with Python 3.10")
def test_match(parser):
    statement = """
match parse("[a]"):
    case Node("list", [Token("NAME", text)]):
        found = text
"""
    names = dict(vars(parser))
    exec(statement, names)
    assert names["found"] == "a"


def test_a_visitor_goes_parents_first_and_can_skip(parser):
    seen = []

    class Collect(parser.Visitor):
        def visit_list(self, node):
            seen.append(node.start)
            return node.start < 5

        def visit_NAME(self, token):
            seen.append(token.text)

    Collect().visit(parser.parse("[a [b [c]] d]"))
    assert seen == [0, "a", 3, "b", 6, "d"]


def test_a_transformer_leaves_the_tree_as_it_was(parser):
    class Lists(parser.Transformer):
        def visit_list(self, node):
            return node.children

        def visit_NAME(self, token):
            return token.text

    tree = parser.parse("[a [b]]")
    assert Lists().transform(tree) == ["a", ["b"]]
    assert tree == parser.parse("[a [b]]")


def test_a_kind_that_is_no_identifier_is_visited_as_it_is_parsed(parser_for):
    parser = parser_for("E -> x E'\nE' -> y", "bnf")

    class Primes(parser.Transformer):
        def visit_E_prime(self, node):
            return node.kind

    assert Primes().visit(parser.parse("x y")).children[1] == "E'"


def test_several_start_rules(parser_for):
    parser = parser_for("%start a b\na: NAME\n?b: NUMBER\n" + WORDS)
    assert (parser.parse("x").kind, parser.parse("1", start="b").kind) == (
        "a",
        "NUMBER",
    )
    with pytest.raises(ValueError, match="not a start rule"):
        parser.parse("x", start="c")


def test_tokenize_refuses_text_that_is_no_token(parser):
    assert [token.kind for token in parser.tokenize("] a")] == ['"]"', "NAME"]
    with pytest.raises(parser.ParseError) as caught:
        parser.tokenize("a @")
    assert (caught.value.found, caught.value.column) == ("@", 3)


def test_the_end_is_just_past_the_last_character(parser_for):
    parser = parser_for('s: TEXT none TEXT\nnone:\nTEXT: /<[^>]*>\\n?/\n%ignore " "\n')
    ends = [(i.end_line, i.end_column) for i in parser.parse("<a\nbc>  <d>\n").walk()]
    assert ends == [(3, 1), (2, 4), (2, 6), (3, 1)]
    tree = parser.parse_tokens([("TEXT", "a", 3, 5), ("TEXT", "b\nc", 700, 1)])
    assert (tree.children[0].end_column, tree.end_line, tree.end_column) == (6, 701, 2)
