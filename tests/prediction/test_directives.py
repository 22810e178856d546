"""Soft keywords, predicates and `%greedy`, where a choice also needs a prediction."""

import pytest

import llgen
from tests.trees import diagnostics, sketch

LETTER = "NAME: /[a-z]/\n"


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        ('%greedy "a"\ns: "a" s "a" | NAME', "aaa", "s(s(a))"),
        ('%greedy "a"\ns: NAME s "a" s | "a"', "caaa", "s(c s() s())"),
        ('s: NAME "a" -> one | "a" NAME -> two', "aa", "two(a)"),
        ('s: (NAME NAME)? "a" "a" -> one | "a" NAME -> two', "aa", "one()"),
        ('s: NAME NAME | "a" NAME | t "a"\nt: "a" | NAME NAME', "aa", "s(t())"),
    ],
)
def test_the_earliest_soft_keyword_wins(parser_for, rules, text, tree):
    parser = parser_for(f'%soft "a"\n{rules}\n{LETTER}')
    assert sketch(parser.parse(text)) == tree


@pytest.mark.parametrize("directive", ["", "%ordered\n"])
def test_a_soft_keyword_that_leads_to_no_parse_is_a_name(parser_for, directive):
    rules = '%soft "a"\ns: NAME "a" | t NAME\nt: "a" NAME t | NAME s\n'
    parser = parser_for(directive + rules + LETTER)
    assert sketch(parser.parse("aaaa")) == "s(t(a s(a)) a)"


def test_a_rival_that_factoring_has_cut_in_two_is_predicted(parser_for):
    rules = """
%greedy NAME
%soft "a"
s: NAME | "a" t "a" | NAME NAME NAME
t: nothing NAME | NAME t "a" "a" | NAME "a"
nothing:
"""
    assert sketch(parser_for(rules + LETTER).parse("abaa")) == "s(t(b))"


@pytest.mark.parametrize("k", [None, 3])
def test_a_predicate_decides_its_choice_beside_that_of_a_called_rule(parser_for, k):
    rules = """
s: inner -> inner | &("a" "b") "a" "b"+ -> own | "a" "b"* "d"? -> plain
inner: &("a") "a" "b" "b" "b" "c"
"""
    parser = parser_for(rules, k=k)
    kinds = [parser.parse(text).kind for text in ("abbbc", "abbb", "ad")]
    assert kinds == ["inner", "own", "plain"]


def test_an_alternative_that_no_input_can_finish_does_not_mislead(parser_for):
    rules = """
%ordered
s: pair | "a" end
pair: "b" s s | | "b" s last "a"
end: !("a" "b") s "b"
last: "b" end | !("a" "a") "b" "b" $end
"""
    assert parser_for(rules).parse("abbbbab").end == 7


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ('%greedy "b"\ns: s "b" | (s "b" | &("b") "b")* |', ""),
        ('s: "c" (t "b"*)?\nt: "d" (&("c") s ("b" | t))* |', "cdcb"),
    ],
)
def test_ordered_leaves_no_conflict_at_a_hidden_predicate(parser_for, rules, text):
    assert parser_for(f"%ordered\n{rules}\n").parse(text).end == len(text)


def test_a_parser_that_can_never_end_refuses_its_input(parser_for):
    rules = """
%ordered
%greedy
%nonassoc "a"
%nonassoc "c"
s: ("c" | s "b")+ "c" | s "c" s | s "a" "a" "b"
"""
    parser = parser_for(rules)
    for text in ("c", "cc", "ccb", "ccaab"):
        with pytest.raises(parser.ParseError):
            parser.parse(text)


def test_what_generates_under_the_usual_cap_generates_without_it(parser_for):
    rules = """
s: &("b" "a") "b" | open list close "b"
open: !("b" "a" "a") | &("a") "a" "a"
close: !("b" "a" "a") | &("a") "a" "a"
list: list "a" "a" | "b"
"""
    assert llgen.check(llgen.loads(rules), k=3).ok
    (warning,) = diagnostics(rules, "warning")
    assert "two trees" in str(warning) and "as under -k 3" in str(warning)
    assert sketch(parser_for(rules).parse("aabb")) == "s(open() list() close())"


def test_ordered_restores_a_sentence_of_the_first_release(parser_for):
    """0.1.0 took it with %greedy, since it wrote `s` out in itself."""
    rules = 's: "b" "c" (s "b")? | &("c") "b" "a"+ "b"\n'
    greedy = parser_for(f'%greedy "b"\n{rules}')
    with pytest.raises(greedy.ParseError):
        greedy.parse("bcbcb")
    assert sketch(parser_for(f"%ordered\n{rules}").parse("bcbcb")) == "s(s())"


def test_a_soft_operator_of_low_precedence_is_left_to_the_outer_level(parser_for):
    parser = parser_for(f'%left "a"\n%soft "a"\ne: e "a" e -> both | NAME |\n{LETTER}')
    assert sketch(parser.parse("caac")) == "both(both(e(c) e()) e(c))"
