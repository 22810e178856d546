"""Each strategy decides the kind of choice that it is for, and `--explain` says so."""

import pytest

from llgen.decisions.strategies import NOT_APPLICABLE, Decision, first_decision
from llgen.explanations.strategy_report import strategy_report
from tests.stages import built

NAME = "\nNAME: /[a-z]/"
NESTED = '\np: "(" p? ")"\nq: "(" q? ")"'
BY_CALLER = 's: "x" a "a" "a" | "y" a "b" "a"\n'


def explained(text, rule="s", k=None):
    build = built(text, k)
    rules = [build.facts.grammar.rule[rule]]
    return list(strategy_report(build.facts, build.program, rules))


def test_the_first_strategy_that_decides_is_taken():
    def irrelevant(number):
        return NOT_APPLICABLE

    def halve(number):
        return "it is odd" if number % 2 else Decision(number // 2, "it is even")

    strategies = irrelevant, halve, lambda number: Decision(number, "always")
    assert first_decision(strategies, 4) == (
        2,
        (("irrelevant", ""), ("halve", "yes: it is even")),
    )
    assert first_decision(strategies[:2], 3) == (
        None,
        (("irrelevant", ""), ("halve", "no: it is odd")),
    )


@pytest.mark.parametrize(
    ("strategy", "grammar", "k"),
    [
        ("loop", 's: s "a" | "b"', None),
        ("factor", 's: "a" "b" | "a" "c"', None),
        ("greedy", '%greedy "e"\ns: "i" s ("e" s)? | "x"', None),
        ("lookahead", 's: t "b" | "a" "c"\nt: "a"', None),
        ("soft keyword", '%soft "a"\ns: "a" NAME | NAME NAME' + NAME, 2),
        ("precedence", '%right "i" "e"\ns: "i" s ("e" s)? | "x"', None),
        ("split tokens", '%soft "a"\ns: "a" t "!" | NAME t "?"\nt: "."+' + NAME, None),
        ("inline callee", 's: t "b" | u "c"\nt: u "."\nu: "a"+', None),
        ("predicate", 's: &("a" "a") "a"+ -> many | "a"+ -> one', None),
        ("lone keyword", '%soft "a"\ns: "a" -> keyword | NAME' + NAME, None),
        ("predict keywords", '%soft "a"\ns: "a" NAME -> x | NAME NAME' + NAME, None),
        ("predict exactly", 's: t+ "b" | u+ "c"\nt: "a"\nu: "a"', 1),
        ("ordered option", '%ordered\ns: "i" s ("e" s)? | "x"', None),
        ("greedy option", '%greedy "a"\ns: t* u*\nt: "a"\nu: "a"', 1),
        ("predict", 's: p "!" | q "?"' + NESTED, None),
        (
            "predict more",
            '%ordered\ns: "c" (t "b"*)?\nt: "d" (&("c") s ("b" | t))* |',
            None,
        ),
        ("report conflict", 's: p "!" | q "?"' + NESTED, 2),
        ("rule by rule", 's: "a" | "b"', None),
        ("inline into callers", BY_CALLER + 'a: "b" |', 2),
        ("copy per context", BY_CALLER + 'a: "c" a | "b" |', 2),
        ("keep predictions", '%ordered\ns: "a" -> one | "a" -> two', None),
    ],
)
def test_each_strategy_has_its_kind_of_choice(strategy, grammar, k):
    rules = [rule.name for rule in built(grammar, k).facts.grammar.rules]
    lines = [line for rule in rules for line in explained(grammar, rule, k)]
    assert strategy in [line.partition("  yes: ")[0].strip() for line in lines]


def test_a_tangled_method_is_predicted():
    tails = " ".join(f'("{letter}" t)?' for letter in "defghijk")
    forms = " | ".join(f'{tails} "{end}" -> form{end}' for end in "12")
    lines = explained(f's: {forms}\nt: "a"')
    assert any("predict to shorten" in line for line in lines)


def test_directives_settle_in_the_caller_what_a_prediction_finds_ambiguous():
    rules = """
s: &("b" "a") "b" | open list close "b"
open: !("b" "a" "a") | &("a") "a" "a"
close: !("b" "a" "a") | &("a") "a" "a"
list: list "a" "a" | "b"
"""
    assert explained(rules)[-2:] == [
        "  keep predictions      no: some input has two trees",
        "  bounded lookahead     yes: the directives leave no conflict under -k 3",
    ]


def test_the_report_gives_each_choice_with_its_place():
    assert explained('s: t "b" | "a" "c" ("," s)*\nt: "a"', k=2)[:4] == [
        "<grammar>:1:1: the alternatives of s",
        '  `t "b"` or `"a" "c" ("," s)*`, on "a"',
        "    one token             no: both can take the token",
        "    lookahead             yes: 2 tokens tell them apart",
    ]
    assert explained('s: "a" "b"*') == [
        "<grammar>:1:1: s",
        "  it has one alternative",
        '<grammar>:1:8: `"b"*` in s',
        "  one token decides",
        "the grammar as a whole",
        "  rule by rule          yes: each rule has one method",
    ]
