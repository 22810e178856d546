import random
import unicodedata

import pytest

import llgen
from llgen.notations import read_text
from llgen.notations.printing import print_grammar
from tests.lexing.scanners import kinds, scanned, scanner_for
from tests.notations.reading import accepts
from tests.trees import codes, diagnostics, refusal, sketch

NOTE = 'start: (NOTE | REST)*\nNOTE: "(*" (NOTE | /./s)* "*)"\nREST: /./s\n'
LINES = 'NAME: /[a-z]+/\n_NL: /\\n/\n%ignore " "\n'


@pytest.mark.parametrize(
    "pattern, inside, outside",
    [
        (r"\p{Lu}", "AÉΛ", "aé1"),
        (r"\pL", "a名", "1_"),
        (r"\P{L}", "1_", "a名"),
        (r"[\p{Nd}-_]", "1٣-_", "a:"),
        (r"[^\p{Greek}\s]", "a1", "λ "),
        (r"[\P{Script=Latin}a]", "aλ1", "bé"),
        (r"\p{XID_Start}", "aλ", "1_"),
        (r"\p{InBasicLatin}", "a~", "é"),
        (r"[\\p{L}]", "\\p{L}", "a"),
    ],
)
@pytest.mark.parametrize("notation", ["llg", "lark"])
def test_unicode_properties(notation, pattern, inside, outside):
    lexer = scanner_for(
        f"start: T\nT: /{pattern}/\n%lark_order"
        if notation == "lark"
        else f"start: T\nT: /{pattern}/"
    )
    assert "".join(c for c in inside + outside if kinds(lexer, c) == "T") == inside


def test_the_table_agrees_with_python_on_old_characters():
    names = ("Lu", "Ll", "Nd", "Zs", "Sc")
    tokens = "".join(f"{name.upper()}: /\\p{{{name}}}/\n" for name in names)
    lexer = scanner_for(f"start: {' | '.join(names).upper()}\n{tokens}")
    for char in map(chr, range(0x250)):
        category = unicodedata.category(char)
        assert kinds(lexer, char) == (category.upper() if category in names else "$bad")


def test_an_unknown_property_is_named():
    (found,) = diagnostics(r"start: /\p{Leter}/")
    assert found.message.endswith("Leter; did you mean Letter?")


def balanced_end(text, start):
    depth, at = 0, start
    while at < len(text):
        step = {"(*": 1, "*)": -1}.get(text[at : at + 2], 0)
        depth, at = depth + step, at + 1 + abs(step)
        if depth <= 0:
            return at if step > -1 or not depth else start + 1
    return start + 1


def test_nested_comments_end_where_their_brackets_balance():
    lexer, rng = scanner_for(NOTE), random.Random(0)
    for _ in range(300):
        text = "".join(rng.choices(["(*", "(*", "*)", "*)", "*", "(", "a"], k=9))
        for _, start, end in scanned(lexer, text):
            assert end == balanced_end(text, start), text


def test_depth_and_unclosed_openers_cost_no_stack_and_no_second_reading():
    lexer = scanner_for(NOTE)
    assert kinds(lexer, "(*" * 20_000 + "*)" * 20_000) == "NOTE"
    assert len(scanned(lexer, "(* " * 20_000)) == 60_000


@pytest.mark.parametrize("notation", ["llg", "lark", "w3c"])
def test_brackets_that_hold_each_other(parser_for, notation):
    text = 'start: A*\nA: "(" (A | B | /[a-z]+/)* ")"\nB: "[" (A | /"[^"]*"/)* "]"'
    if notation == "w3c":
        text = print_grammar(read_text(text), notation)[0]
    parser = parser_for(text, notation)
    assert sketch(parser.parse('(a["])"(b)])()')) == 'start((a["])"(b)]) ())'
    assert not accepts(parser, "(a[b])")


def test_a_comment_whose_text_is_an_exception(parser_for):
    parser = parser_for(
        "s ::= 'a'*\n<?TOKENS?>\nNote ::= '(:' (Text | Note)* ':)'\n"
        "Text ::= [ -~]+ - ([ -~]* ('(:' | ':)') [ -~]*)\n%ignore Note",
        "w3c",
    )
    assert sketch(parser.parse("a(: ( (: ::) :)a(::)")) == "s(a a)"


def test_other_recursion_is_refused():
    assert codes('start: T\nT: "a" T "b" | "c"') == ["bad-pattern"]


@pytest.mark.parametrize("notation", ["llg", "lark"])
def test_the_end_of_input_in_a_rule(parser_for, notation):
    text = "start: (row | _NL)* $end\nrow: NAME+ (_NL | $end)\n" + LINES
    assert codes(text, "warning", notation=notation) == []
    parser = parser_for(text, notation)
    assert sketch(parser.parse("a b\n\nc d")) == "start(row(a b) row(c d))"
    assert refusal(parser, "a 1").expected == ("$end", "NAME", "_NL")


def test_the_end_of_input_decides_a_prediction(parser_for):
    text = 'start: a | b _NL\na: "(" a ")" | NAME\nb: "(" b ")" | NAME\n' + LINES
    parser = parser_for(text.replace("a | b _NL", "(a $end | b _NL)+"))
    assert sketch(parser.parse("((x))\n(y)")) == "start(b(b(b(x))) a(a(y)))"
    assert not accepts(parser, "(x) (y)")


@pytest.mark.parametrize("notation", ["llg", "iso", "w3c", "abnf", "bnf"])
def test_the_end_of_input_is_printed(notation):
    text = print_grammar(read_text('s: ("a" (";" | $end))*'), notation)[0]
    parser = llgen.compile(llgen.loads(text, notation=notation))
    assert [accepts(parser, each) for each in ("a;a", "aa")] == [True, False]


@pytest.mark.parametrize(
    "rules, warned",
    [
        ('start: a | b\na: REF\nb: KEY "=" KEY', ["shadowed-token"]),
        ('start: ("." KEY)* "," (KEY "=")? REF', ["shadowed-token"]),
        ('start: REF "=" KEY', []),
        ('start: "." REF? "," KEY', []),
    ],
)
def test_a_token_that_cannot_win_in_its_place(rules, warned):
    text = f"%contextual\n{rules}\nREF: /[a-z]+/\nKEY: /[a-z]+/"
    assert codes(text, "warning") == warned


@pytest.mark.parametrize(
    "tokens, warned",
    [
        ('A.2: "if"\nB: /[a-z]+/', []),
        ('A: " "\nB: "b"\n%ignore /\\s+/', ["token-overlap"]),
        ('A.2: "="\nB: "=="', ["token-overlap"]),
        ('A: "/"\nB: /[a-z]+/\n%ignore /\\/\\/.*/', []),
        ('A: ";"\nB: /[^;]+/\n%ignore /#.*/', ["token-overlap"]),
    ],
)
def test_a_longer_match_that_surprises(tokens, warned):
    assert codes(f"start: (A | B)*\n{tokens}", "warning") == warned


@pytest.mark.parametrize(
    "text, found",
    [
        ("@ x", "@"),
        ("'a{1} b'", "1"),
        ("'{a{'", '"{"'),
        ("x", "NAME"),
        ("'{x}' ff", " "),
    ],
)
def test_an_error_names_only_a_token_that_could_be_near(parser_for, text, found):
    parser = parser_for(
        '%contextual\nstart: "\'" (TEXT | "{" NAME "}")* "\'"\n'
        "TEXT: /[^'{]+/\nNAME: /[a-z]+/\n"
    )
    assert refusal(parser, text).found == found


@pytest.mark.parametrize(
    "inside",
    ["/[^()]*/ (T /[^()]*/)*", "(/.*?/s T)* /.*?/s", '"a"* (T "a"*)*', '("a"+ | T)*'],
)
def test_ways_to_write_the_loop_between_brackets(inside):
    lexer = scanner_for(f'start: T*\nT: "(" {inside} ")"')
    assert kinds(lexer, "(a(aa)()a)(a)(()") == "T T $bad"


def test_an_exception_holds_under_larks_order(parser_for):
    tokens = "NAME ::= ([a-z]+) - 'not'\nTAG ::= '#' NAME"
    parser = parser_for(f"s ::= NAME | TAG\n<?TOKENS?>\n{tokens}\n%lark_order", "w3c")
    assert [parser.parse(text).text for text in ("note", "#no")] == ["note", "#no"]
    assert refusal(parser, "not") and refusal(parser, "#not")
