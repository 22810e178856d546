"""What is said about tokens, and that no pattern is too much to analyse."""

import pytest

from llgen.grammar.patterns import Joined, Regex, Repeated, Text
from tests.lexing.scanners import built, grammar_of, kinds, plan, scanner_of, token


def said(text, notation="llg"):
    found = plan(text, notation).diagnostics
    return [(d.severity, d.code, d.line, d.message) for d in found]


def codes(pattern):
    scanner = scanner_of(grammar_of([token("X", pattern)]))
    return [diagnostic.code for diagnostic in scanner.diagnostics]


@pytest.mark.parametrize(
    "source",
    [
        "(",
        "a{2,1}",
        "(?<=a+)b",
        r"\1",
        "(?L)a",
        "a{99999999999}",
        "(?(1)a)(b)",
        "a(?i)",
    ],
)
def test_a_pattern_that_re_refuses(source):
    assert codes(Regex(source)) == ["bad-pattern"]


@pytest.mark.parametrize("pattern", [Regex("a*"), Regex(r"\b"), Regex("a|"), Text("")])
def test_a_token_that_can_be_empty(pattern):
    assert codes(pattern) == ["empty-token"]


@pytest.mark.parametrize(
    "source",
    ["(a+)+b", "(a*)*b", "(a|aa)+$", r'"([^"]+|\\.)*"', r"<(.|\s)*?>", r"(\w+\s?)+;"],
)
def test_a_pattern_that_backtracks_exponentially(source):
    assert codes(Regex(source)) == ["slow-pattern"]


@pytest.mark.parametrize(
    "source",
    ["(a+)+", "(a?)*b", "(a++)+b", "(?>a+)+b", r'"([^"\\]|\\.)*"', r"(\n *|#.*)+"],
)
def test_a_pattern_that_only_looks_slow(source):
    assert set(codes(Regex(source))) <= {"python-version"}


def test_a_token_that_never_wins():
    assert said("start: A B\nA: /[a-z]+/\nB: /x+/") == [
        (
            "warning",
            "shadowed-token",
            3,
            'B can never win: "x", for one, is scanned as A',
        )
    ]


def test_a_token_that_only_several_together_shadow():
    found = said("start: A B C\nA: /a+/\nB: /b+/\nC: /a|b/")
    assert [message[:15] for *_, message in found] == ["C can never win"]


def test_context_lets_a_token_win_where_its_rival_cannot_come():
    tokens = "\nA: /x+/\nB: /x+/"
    assert said('%contextual\nstart: A "=" B' + tokens) == []
    assert said("%contextual\nstart: A | B" + tokens)[0][1] == "shadowed-token"


def test_a_token_that_is_ignored_and_used():
    assert said('start: "a" " "\n%ignore " "') == [
        ("warning", "shadowed-token", 1, '" " is ignored, so no rule ever gets it')
    ]


def test_ignored_white_space_that_takes_line_ends():
    found = said('start: "a" NL\nNL: /\\n/\n%ignore /\\s+/')
    assert [code for _, code, _, _ in found] == ["token-overlap"]
    assert said('start: "a" NL\nNL: /\\n/\n%ignore /\\n +/') == []


def test_a_literal_that_takes_text_from_a_class():
    assert said("a ::= 'true' | [a-z]+ '!'", "w3c")[0][1] == "token-overlap"
    assert said("a ::= 'true' '=' [a-z]+", "w3c") == []


def test_soft_keywords_need_a_literal_and_an_identifier():
    assert said('%soft "go"\nstart: "go" N\nN: /[0-9]+/')[0][:2] == (
        "warning",
        "bad-directive",
    )
    assert said("%soft N\nstart: N\nN: /[a-z]+/")[0][:2] == ("error", "bad-directive")


def test_patterns_past_the_limits():
    doubled = nested = Text("a")
    for _ in range(60):
        doubled = Joined((doubled, doubled))
    for _ in range(5_000):
        nested = Repeated(nested, 1, 2)
    deep = Regex("(" * 5_000 + "a" + ")" * 5_000)
    assert codes(doubled) == codes(nested) == codes(deep) == ["limit"]


def test_patterns_too_hard_to_compare_still_scan_rightly():
    sources = [
        "[ab]*a[ab]{25}",
        "[ab]*b[ab]{24}c",
        "(?:(?:c{90}){90}){90}",
        r"[^\x00-c]",
    ]
    tokens = [token(f"T{index}", Regex(source)) for index, source in enumerate(sources)]
    lexer = built(scanner_of(grammar_of(tokens)))
    assert kinds(lexer, "a" + "b" * 25 + "c" + "a" * 26 + "\U0010ffff") == "T1 T0 T3"
