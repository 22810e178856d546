"""What a reader took for a terminal only because it is bare is always reported."""

import random
from pathlib import Path

import pytest

from tests.hand_written.typed import rules, said

BUNDLED = Path(__file__).parents[2] / "grammars"


def test_one_warning_covers_all_symbols_of_a_kind():
    text = """
    block ::= "begin" {statment} IDENT FROB "end"
    statement ::= "let" NUMBER ZAP exprssion ! block ^
    expression ::= "none"
    """
    found = [each for each in said(text) if each.code == "unquoted"]
    assert [each.span.text for each in found] == ["statment", "IDENT", "FROB", "!"]
    typos, tokens, keywords, signs = map(str, found)
    assert "did you mean statement?" in typos and "did you mean expression?" in typos
    assert "IDENT and NUMBER" in tokens and "%token NUMBER /[0-9]+" in tokens
    assert "FROB and ZAP" in keywords
    assert "it negates" in signs and "! ^" in signs
    assert {each.severity for each in found} == {"warning"}


def test_a_bare_word_inside_a_token_is_reported_too():
    (found,) = said('s ::= "go" {w}\nw ::= frob "x"\n%token w')
    assert (found.code, found.span.text) == ("unquoted", "frob")


@pytest.mark.parametrize(
    "text",
    [
        "E -> E + T | T\nT -> id | num | ( E )",
        "E -> T '+' E | T\nT -> id | '(' E ')'",
        "stmt -> if expr then stmt else stmt | other\nexpr -> true | id",
        "<while> ::= while <test> do { <steps> }\n<steps> ::= x <steps> | ε\n<test> ::= b",
        '<s> ::= "go" stop\n%token stop /x/',
        '<s> ::= "go" <s> | go',
    ],
)
def test_a_clean_grammar_gets_no_warning(text):
    assert not said(text, "g.bnf")


def test_a_grammar_that_quotes_nothing_gets_its_terminals_in_one_line():
    (found,) = said("<s> ::= repeat <s> until x ; | skip", "g.bnf", notes=True)
    assert found.severity == "note" and "\n" not in str(found)
    assert "repeat, until, x and skip" in found.message and found.message[-1] == ";"


@pytest.mark.parametrize("body", ['"a" to "z"', '"a"{n}', '"x" "a"[2]', '3"a"'])
def test_where_letters_are_quoted_even_a_short_bare_word_gets_a_warning(body):
    assert "unquoted" in [each.code for each in said(f"<s> ::= {body}", "g.bnf")]


def test_var_before_a_name_is_not_taken_for_one():
    found = said('s ::= "do" var NAME | "use" VAR', "g.bnf")
    assert not any("var" in line for each in found for line in each.additions)


def test_signs_that_are_operators_elsewhere_get_a_note_even_without_words():
    (found,) = said("<list> ::= [ <list> ] | ;", "g.bnf", notes=True)
    assert found.severity == "note" and found.message.endswith("terminals: [ ] ;")


def test_a_bare_word_for_nothing_gets_an_empty_rule():
    found = said('<s> ::= "go" <s> | EMPTY', "g.bnf")
    assert ('EMPTY ::= ""',) in [each.additions for each in found]


def test_skipping_comments_leaves_the_line_ends_that_rules_use():
    text = 's = {"go", "\\n"};\ncomment = "#", {"x"};'
    lines = {line for each in said(text, notes=True) for line in each.additions}
    assert lines == {"%ignore comment", r"%ignore /[ \t]+/"}


def test_the_line_for_a_rule_in_words_names_the_rule_and_not_one_of_its_words():
    text = '<s> ::= "go" <digit>\n<digit> ::= any digit\n'
    (found,) = said(text, "g.bnf")
    assert not said(text + found.additions[0], "g.bnf")


def test_a_keyword_gets_a_line_only_if_its_name_says_how_it_is_spelled():
    found = said("s ::= LET-KEYWORD all | IF s", "g.bnf", notes=True)
    lines = [line for each in found for line in each.additions]
    assert lines == ['%token LET-KEYWORD "let"']


def test_a_typo_is_found_without_quotes_too():
    text = "block ::= begin statment end\nstatement ::= skip"
    assert "did you mean statement?" in said(text, "g.bnf")[0].message


def test_a_note_names_what_turned_the_skipping_of_white_space_off():
    (found,) = said('s ::= "a" " " {"b"}', notes=True)
    assert (found.severity, found.span.text) == ("note", '" "')


def test_no_foreign_text_in_a_rule_goes_unnoticed():
    """Whatever is put into a rule, either the rule means more, or there is a diagnostic."""
    rng = random.Random(0)
    pieces = [
        *"!~^&.,:=/\\%@$<>-",
        "..",
        "::",
        "=>",
        "word",
        "Word",
        "WORD",
        "7",
        "x.y",
    ]
    for _ in range(120):
        stray = " ".join(rng.choices(pieces, k=rng.randint(1, 3)))
        text = f'<s> ::= "let" <t> {stray} <t> "end"\n<t> ::= "one"'
        assert said(text, "g.bnf"), (text, rules(text, "g.bnf"))


def test_a_plural_is_not_taken_apart_into_two_rules():
    found = said('s ::= "call" args\narg ::= "x"', "g.bnf")[0]
    assert "did you mean arg?" in found.message


@pytest.mark.parametrize(
    "path", sorted(BUNDLED.glob("*nf")), ids=lambda path: path.name
)
def test_the_bundled_grammars_get_no_warning(path):
    assert not said(path.read_text(encoding="utf-8"), path.name)
