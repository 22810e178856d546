import json
import pickle
import sys

import pytest

from tests.trees import WORDS, codes

RULES = """
%left "+"
start: stmt*
?stmt: "let" name=NAME ("=" value=expr)? ";" -> Let
     | "put" "{" (keys+=NAME ":" values+=expr)* "}" -> Put
?expr: left=expr "+" right=expr -> Add
     | callee=NAME "(" (args+=expr ("," args+=expr)*)? ")" -> Call
     | callee=NAME "!" -> Call
     | digits=NUMBER -> Number
     | "(" expr ")"
"""


@pytest.fixture(scope="module")
def parser(parser_for):
    return parser_for(RULES + WORDS)


def test_fields_have_exact_types(parser):
    def fields(cls):
        return [cls.__init__.__annotations__[name] for name in cls.__match_args__]

    assert fields(parser.Let) == ["Token", "Expr | None"]
    assert fields(parser.Call) == ["Token", "list[Expr]"]
    classes = parser.Add, parser.Call, parser.Number, parser.Let, parser.Put
    assert tuple(c for c in classes if issubclass(c, parser.Expr)) == classes[:3]


@pytest.mark.skipif(sys.version_info < (3, 10), reason="match came with Python 3.10")
def test_match(parser):
    statement = """
match parse("let x = f! + (2);").children[0]:
    case Let(Token(text="x"), Add(call, Number(digits))):
        found = call.text, digits.text
"""
    names = dict(vars(parser))
    exec(statement, names)
    assert names["found"] == ("f!", "2")


def test_repr_and_position(parser):
    (let,) = parser.parse("let x =\n f! + (2);").children
    call, digits = let.value.left, let.value.right.digits
    assert repr(call) == "Call(callee=Token('NAME', 'f'), args=[])"
    assert (digits.line, digits.column) == (2, 8)
    assert (let.value.text, let.kind, hasattr(let, "__dict__")) == (
        "f! + (2)",
        "Let",
        False,
    )


def test_equality_and_pickling(parser):
    tree = parser.parse("let x = f(1, 2); let y;")
    assert tree == parser.parse("let x=f(1,2);let y;") != parser.parse("let x;")
    copy = pickle.loads(pickle.dumps(tree))
    assert copy == tree and copy.children[1].column == 18


def test_walk_follows_the_input(parser):
    tree = parser.parse("put { a: 1 b: 2 }")
    texts = [item.text for item in tree.walk() if isinstance(item, parser.Token)]
    assert texts == ["a", "1", "b", "2"]


def test_pretty_and_json(parser):
    tree = parser.parse("let x = f(1);")
    assert tree.pretty().splitlines() == [
        "start",
        "  Let",
        "    name: NAME 'x'",
        "    value: Call",
        "      callee: NAME 'f'",
        "      args:",
        "        Number",
        "          digits: NUMBER '1'",
    ]
    let = json.loads(parser.to_json(tree))["children"][0]
    assert let["fields"]["value"]["fields"]["callee"]["text"] == "f"


def test_a_transformer_sees_transformed_fields(parser):
    class Evaluate(parser.Transformer):
        def visit_Number(self, node):
            return int(node.digits.text)

        def visit_Add(self, node):
            return node.left + node.right

        def visit_Call(self, node):
            return max(node.args)

    tree = Evaluate().visit(parser.parse("let x = f(1, 2 + 3) + 1;"))
    assert tree.children[0].value == 6


def test_names_that_are_taken_get_an_underscore(parser_for):
    rules = "start: from=NAME end=NAME list=NAME -> Token\n" + WORDS
    parser = parser_for(rules)
    node = parser.parse("a b c")
    assert (type(node), node.kind) == (parser.Token_, "Token")
    assert (node.from_.text, node.end_.text, node.list.text, node.end) == (
        "a",
        "b",
        "c",
        5,
    )
    assert codes(rules, "warning").count("renamed") == 2


def test_values_of_actions_in_fields(parser_for):
    rules = (
        "start: n=number rest=NAME -> Pair\nnumber[int]: t=NUMBER => { int(t.text) }\n"
    )
    pair = parser_for(rules + WORDS).parse("7 a")
    assert (pair.n, [item.kind for item in pair.walk()]) == (7, ["Pair", "NAME"])


def test_a_field_keeps_the_name_of_an_end_position(parser_for):
    rules = "start: end_line=NAME end_column=NUMBER? -> Span\n" + WORDS
    assert codes(rules, "warning") == []
    parser = parser_for(rules)
    tree = pickle.loads(pickle.dumps(parser.parse("a")))
    assert (tree.end_line.text, tree.end_column, tree.end) == ("a", None, 1)
    assert parser.Span(end_line=tree.end_line, end_column=None) == tree
