import pytest

from llgen.grammar.model import Origin, Shape, walk_rule
from llgen.grammar.patterns import Characters, Either, Joined, Regex, Repeated, Text
from llgen.notations import read_text
from tests.notations.reading import diagnostics, places, rules


def read(text, notation="llg"):
    return read_text(text, notation=notation)


@pytest.mark.parametrize(
    "body, expected",
    [
        ('"a" /b/ "c"i "d".."f"', '-"a" /b/ -"c"i "d".."f"'),
        ('A "x" _B', "A -A -_B"),
        ("A? A* A+ [A]", "{A}0..1 {A}0.. {A}1.. {A}0..1"),
        ("A~2 A ~ 1..3", "{A}2..2 {A}1..3"),
        ("(A | A A | ) (A)", "(A | A A | ) A"),
        ("a=A? xs+=A from = A", "a={A}0..1 xs+=A from=A"),
        ("&(A A) !(A | _B) &{ f() } A", "&(A A) !((A | -_B)) &{f()} A"),
        ("(A\n  A\n)", "A A"),
        ("A \\\n A // remark", "A A"),
        (r'"\"\\\n\x41\u00e9\d"', r'-"\"\\\nAé\\d"'),
    ],
)
def test_forms(body, expected):
    text = f'start: {body}\nA: "x"\n_B: "y"\nother: A _B'
    assert rules(text, "llg")["start"] == [expected]


def test_modifiers_shape_the_tree():
    grammar = read('a: b _c\n?b: "x"\n!_c: "x" _Y\n_Y: "y"')
    assert [r.shape for r in grammar.rules] == [
        Shape.NODE,
        Shape.COLLAPSE,
        Shape.SPLICE,
    ]
    assert [part.keep for part in grammar.rule["_c"].alternatives[0].body.items] == [
        True,
        True,
    ]


def test_start_is_the_rule_of_that_name_or_else_the_first():
    assert read('a: "x"\nstart: a').starts == ("start",)
    assert read('a: b\nb: "x"').starts == ("a",)
    assert read('%start b a\na: b\nb: "x"').starts == ("b", "a")


def test_rule_text_has_every_piece_and_no_trailing_comment():
    grammar = read('a: "x" // one\n | "y" // two\n%extend a: "z"  # three')
    assert grammar.rules[0].text == 'a: "x" // one\n | "y"\n%extend a: "z"'


@pytest.mark.parametrize(
    "code",
    [
        "{1: {2}}",
        "'}' + \"}\"",
        '"""\n}"}\n"""',
        r"r'\'}'",
        'f"{a}}}"',
        "(a  # }\n + b)",
    ],
)
def test_code_ends_at_its_own_brace(code):
    rule = read(f'a[dict[str, "x]"]]: "x"=> {{ {code} }}\n | "y"').rules[0]
    action = rule.alternatives[0].action
    assert action.text == action.span.text == code
    assert rule.type.text == 'dict[str, "x]"]'
    assert len(rule.alternatives) == 2


def test_plus_before_an_action_is_no_label():
    assert rules("a: a+=> { 1 }", "llg") == {"a": ["{<a>}1.."]}


def test_preamble_keeps_its_indentation():
    (code,) = read('%python {\n  import a\n  import b\n}\na: "x"').preamble
    assert code.text == code.span.text == "\n  import a\n  import b\n"


def test_templates_are_instantiated_once_with_fresh_objects():
    grammar = read('a: l{b, ","} l{b, ";"} l{b, ","}\nl{x, s}: x (s x)*\nb: "b"')
    assert list(grammar.rule) == ["a", "b", 'l{b,","}', 'l{b,";"}']
    assert grammar.rules[-1].kind == "l"
    parts = [part for rule in grammar.rules for part in walk_rule(rule)]
    assert len(set(parts)) == len(parts)


def test_tokens_are_expanded_and_their_parts_left_out():
    grammar = read('a: N\nN.2: D+ ["." /x/i] | "n"\nD: "0".."9"')
    digits = Repeated(Characters(((48, 57),)), 1, None)
    tail = Repeated(Joined((Text("."), Regex("x", "i"))), 0, 1)
    (token,) = grammar.tokens
    assert token.pattern == Either((Joined((digits, tail)), Text("n")))
    assert token.priority == 2


def test_origins_and_order_of_tokens():
    grammar = read('B: /b/\na: "x" A B C D\n%import common.INT -> C\n%declare A')
    assert [(token.name, token.origin) for token in grammar.tokens] == [
        ("B", Origin.NAMED),
        ('"x"', Origin.INLINE),
        ("D", Origin.UNDEFINED),
        ("C", Origin.NAMED),
        ("A", Origin.EXTERNAL),
    ]


def test_a_lark_file_behaves_as_lalr_mode():
    plain, lark = (read('a: [a "x" a]', notation) for notation in ("llg", "lark"))
    for grammar, on in ((plain, False), (lark, True)):
        assert (grammar.contextual, grammar.implied_greedy) == (on, on)
        assert grammar.rules[0].alternatives[0].body.items[0].placeholders == 2 * on


@pytest.mark.parametrize(
    "line, column, message, help",
    [
        ('a "x"', 3, 'expected ":", found "x"', 'begins with "|"'),
        ('a: "x" (b', 8, 'this "(" is not closed', None),
        ("a: b)", 5, "closes no bracket", None),
        ("a: (b]", 6, 'expected a symbol, ")" or "|", found "]"', None),
        ("a: 'x'", 4, "unexpected character", "double quotes"),
        ("a: “x”", 4, "U+201C LEFT DOUBLE QUOTATION MARK", "double quotes"),
        ("a: x+ = y", 7, 'found "="', '"+=" without a space'),
        ("a: /abc", 4, "not closed", "flag x"),
        ('a: "abc', 4, "not closed", "backslash"),
        ("a: b => c", 9, "Python code in braces", "=> { a + b }"),
        ("a: x=B { x.text }", 11, 'found "."', "=> { a + b }"),
        ("a: B { $1 }", 8, "unexpected character", "=> { a + b }"),
        ("a: B -> { 1 }", 9, 'found "{"', "=> { a + b }"),
        ("a: x:B", 5, 'found ":"', "x=item"),
        ("a: b c: d", 7, 'found ":"', "line of its own"),
        ("A: [a-z]+", 6, "unexpected character", "between slashes"),
        ("A: [^x]", 5, "unexpected character", "between slashes"),
        (r"A: [\t]", 5, "unexpected character", "between slashes"),
        ("a: b-c", 5, "unexpected character", "hyphen"),
        ("a: b, c", 5, 'found ","', "with spaces"),
        ('a: ""', 4, "cannot be empty", "write nothing"),
        ("a: b**", 6, 'found "*"', "brackets"),
        ("a: (b -> c)", 10, "inside brackets", "last"),
        ("a: b~3..2", 6, "backwards", None),
        (r'a: "\x4"', 4, "names no character", "backslash"),
        ('%lft "x"', 1, "no directive %lft", "%left"),
    ],
)
def test_syntax_errors(line, column, message, help):
    (found,) = diagnostics(f'start: "ok"\n{line}\nlast: "ok"', "llg")
    assert (found.line, found.column) == (2, column)
    assert message in found.message
    assert help in found.help if help else found.help is None


def test_every_broken_line_is_reported():
    found = places('b "x"\na: (b\nc: "ok"\nd: )', "llg")
    assert [line for line, _, _ in found] == [1, 2, 4]


def test_faults_that_leave_a_grammar_come_together():
    text = 'a: A C\nA: B\nB: A\nC: a | E\nU: "u"\na: "again"\n%start b'
    assert [(d.line, d.code) for d in read(text).diagnostics] == [
        (2, "bad-pattern"),
        (4, "bad-pattern"),
        (4, "undefined"),
        (5, "unreachable"),
        (6, "duplicate"),
        (7, "bad-directive"),
    ]
    assert read(text).rule["a"].text == "a: A C"


@pytest.mark.parametrize(
    "text, code",
    [
        ('a.2: "x"', "unsupported"),
        ('a:\n  | "x"', "syntax"),
        ('a: "z".."a"', "bad-pattern"),
        ("a: A\nA:", "empty-token"),
        ('a: t{"x"}', "undefined"),
        ('a: t{"x"}\nt{p, q}: p q', "syntax"),
        ("a: t\nt{p}: p", "syntax"),
        ('a: _b\n_b: "x" -> c', "syntax"),
        ('a: "x"\n%override b: "y"', "bad-directive"),
        ('A: "x"', "syntax"),
    ],
)
def test_other_faults(text, code):
    assert [found.code for found in diagnostics(text, "llg")] == [code]
