"""%indent."""

import random

import pytest

from tests.lexing.scanners import kinds, scanned, scanner_for, stepped

RULES = r"""
%indent NL IN DE
%start start item
start: line*
line: item+ NL (IN line+ DE)?
item: X | "(" item* ")"
X: /x/
%ignore /\\\r?\n/
"""
PLAIN = RULES + "NL: /\\r\\n?|\\n/\n%ignore /[ \\t\\f]+/\n%ignore /#.*/"
SWALLOWING = (
    RULES + "NL: (/\\r?\\n[\\t ]*/ | /#.*/)+\n%ignore /[ \\t\\f]+/\n%ignore /#.*/"
)
IMPLIED = RULES + "%ignore /\\s+/\n%ignore /#.*/"


@pytest.mark.parametrize("grammar", [PLAIN, SWALLOWING, IMPLIED])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        (" \n# c\n", ""),
        ("x", "X NL"),
        ("\n\n  # c\nx\n", "X NL"),
        (" x\n", "IN X NL DE"),
        ("x\n x\n  x", "X NL IN X NL IN X NL DE DE"),
        ("x \r\n  x\r\n\r\nx\r\n", "X NL IN X NL DE X NL"),
        ("x # c\n  x\n# c\n\n      \n  x\n ", "X NL IN X NL X NL DE"),
        ("x (\n    x\n x)\n x\n", 'X "(" X X ")" NL IN X NL DE'),
        ("x \\\n   x\nx", "X X NL X NL"),
        ("x\n  \\\nx\n  x", "X NL IN X NL X NL DE"),
        ("x\n\tx\n\t x\n\tx\n", "X NL IN X NL IN X NL DE X NL DE"),
        ("x\n  x\n \f  x\n\fx", "X NL IN X NL X NL DE X NL"),
        ("x\n (x\n", 'X NL IN "(" X'),
        ("x\n @", "X NL IN $bad"),
    ],
)
def test_indentation_becomes_tokens(grammar, text, expected):
    assert kinds(scanner_for(grammar), text) == expected


def test_a_lone_carriage_return_ends_a_line_if_the_grammar_says_so():
    assert kinds(scanner_for(PLAIN), "x\r x\rx") == "X NL IN X NL DE X NL"


def test_a_start_rule_without_a_line_end_gets_none():
    assert kinds(scanner_for(PLAIN), "x", "item") == "X"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("x\n    x\n  x\n  x\nx", "matches no enclosing block"),
        ("x\n\tx\n        x\n        x", "mixes tabs and spaces"),
        ("x\n    x\n\tx\n\tx", "mixes tabs and spaces"),
    ],
)
def test_bad_indentation_gets_one_complaint(text, complaint):
    lexer = scanner_for(PLAIN)
    source = lexer.scan(text, None, "start")
    assert complaint in source.complaint
    assert source.line(source.count - 1) == 3
    names = [name for name, _, _ in stepped(lexer, text, past_bad=True)]
    assert names.count("$bad") == 1
    assert names.count("IN") == names.count("DE")


def test_a_repair_moves_the_layout_with_it():
    lexer = scanner_for(PLAIN).lexer
    names = lexer.names

    def rest(text, cursor):
        kind, _, _, cursor = lexer.read(text, cursor, -1)
        return [names[kind], *rest(text, cursor)] if kind else []

    begin = lexer.begin("start")
    opened = lexer.read("(\nx", begin, -1)[3]
    assert rest("(\nx", lexer.supply(opened, names.index('")"'))) == ["NL", "X", "NL"]
    assert rest("(\nx", lexer.drop("", begin, names.index('"("'), opened))[0] == "NL"
    indented = lexer.drop(
        "", begin, names.index("IN"), lexer.read(" x\nx", begin, -1)[3]
    )
    assert rest(" x\nx", indented) == ["X", "NL", "X", "NL"]


@pytest.mark.parametrize("grammar", [PLAIN, SWALLOWING, IMPLIED])
def test_scan_and_read_agree_on_random_text(grammar):
    lexer, rng = scanner_for(grammar), random.Random(1)
    parts = ["x", "\nx", "\n x", "\n", "\r\n", " ", "\t", "(", ")", "#", "\\\n", "\f"]
    for _ in range(1_500):
        text = "".join(rng.choices(parts, k=rng.randint(0, 10))) + rng.choice(["", "@"])
        assert scanned(lexer, text) == stepped(lexer, text), text


SEPARATED = """
%indent NL _IN _DE
start: X (NL X)* | "g" NL _IN start _DE | "m" X NL? | "n" X NL
X: /x/
%ignore " "
"""


@pytest.mark.parametrize("lines", ["", "%contextual\n%extend start: /y/ /[gy]/"])
@pytest.mark.parametrize(
    ("text", "newlines"),
    [
        ("x", 0),
        ("x\nx", 1),
        ("g\n x", 1),
        ("g\n g\n  x\n  x", 3),
        ("n x", 1),
        ("g\n n x", 2),
    ],
)
def test_a_final_line_end_is_supplied_where_it_fits(lines, text, newlines, parser_for):
    parser = parser_for(SEPARATED + lines)
    assert [each.kind for each in parser.parse(text).walk()].count("NL") == newlines
    assert parser.parse_recovering("@" + text)[1][-1].offset == 0


def test_an_optional_line_end_is_supplied(parser_for):
    assert len(parser_for(SEPARATED).parse("m x").children) == 2
