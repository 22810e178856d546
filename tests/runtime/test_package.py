"""The runtime is a package like any other: given tables, it works with no generator."""

import pickle

import pytest

from templates.runtime.parsing.atn import _TransitionNetwork
from templates.runtime.parsing.entry import _scan, _tokens
from templates.runtime.parsing.files import _Decoder
from templates.runtime.parsing.parser import Parser
from templates.runtime.reporting.errors import ParseError
from templates.runtime.reporting.recovery import _recover
from templates.runtime.scanning.lexer import _Lexer
from templates.runtime.scanning.matcher import _Matcher
from templates.runtime.scanning.patterns import _Literal
from templates.runtime.scanning.stepwise import _Scanner
from templates.runtime.tables import _Kinds, _Tables

OPEN, CLOSE = 2, 3


def brackets(opening, closing):
    """The tables of `pair: OPEN pair* CLOSE`."""
    kinds = _Kinds()
    patterns = [_Literal(kinds.add(f'"{text}"'), text) for text in (opening, closing)]
    names = tuple(kinds.names)
    row = "t$0,1 f2,3 c$2,$3,1 t$1,r", names[OPEN], names[CLOSE], "pair", 0
    lexer = _Lexer(_TransitionNetwork(names, {"pair": row}), _Matcher(patterns))
    return _Tables(_Scanner(lexer), _Decoder(False, False), ("pair",), 1, 2)


class Brackets(Parser):
    def parse_pair(self):
        first, children = self.position, []
        if self.kinds[self.position] != OPEN:
            raise self.error()
        self.position += 1
        while self.kinds[self.position] == OPEN:
            children.append(self.parse_pair())
        if self.kinds[self.position] != CLOSE:
            raise self.error()
        self.position += 1
        return self.node("pair", children, first)


def run(tables, source):
    parser = Brackets(tables, source, "pair", 100, 100)
    return parser.run_to_end(parser.parse_pair)


def parse(tables, text):
    return run(tables, _scan(tables, text, None, "pair"))


ROUND, SQUARE = brackets("(", ")"), brackets("[", "]")


def test_points_are_counted_across_the_rules_when_the_words_are_read():
    rows = {"s": ("c$0,$1,1 t$2,r", "t", 7, "A"), "t": ("f1,r j$0", "s")}
    atn = _TransitionNetwork(("$end", "$bad", "A"), rows)
    assert atn.rules == {"s": 1, "t": 3}
    assert [*atn.read_words()] == [
        ("c", [3, 7, 2]),
        ("t", [2, 0]),
        ("f", [4, 0]),
        ("j", [1]),
    ]


def test_a_tree_has_its_places_and_pickles():
    tree = parse(ROUND, "(()(()))")
    assert [child.text for child in tree.children] == ["()", "(())"]
    assert pickle.loads(pickle.dumps(tree)).children[1].column == 4


@pytest.mark.parametrize(("tables", "text"), [(ROUND, "(()"), (SQUARE, "[[]")])
def test_each_grammar_has_its_own_tokens_errors_and_recovery(tables, text):
    source = _scan(tables, text, None, "pair")
    assert [token.kind for token in _tokens(tables, source)] == [f'"{c}"' for c in text]
    with pytest.raises(ParseError) as caught:
        run(tables, source)
    assert caught.value.expected == (f'"{text[0]}"', f'"{text[2]}"')
    tree, errors = _recover(
        tables, "pair", caught.value, lambda s: run(tables, s), source
    )
    assert tree == parse(tables, text + text[2]) and errors == [caught.value]
