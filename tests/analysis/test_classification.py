from collections import Counter

import pytest

from llgen.analysis.classification import classify
from llgen.analysis.conflicts import ll1_conflicts
from llgen.analysis.first_k import deep_table
from llgen.analysis.sets import compute_sets
from llgen.grammar.budget import OverBudget
from llgen.workbench.study import Study
from tests.workbench.oracles import CONTEXT, model, random_models


def table(text):
    return Study(model(text)).table


def productive(study):
    return len(study.bnf.shortest) == len(study.bnf.rules)


@pytest.mark.parametrize(
    "text, name, reason",
    [
        ("S -> a B\nB -> b\n", "LL(0)", "No rule has a choice"),
        ("S -> a S | b\n", "simple", "not LL(0), because S has 2 productions"),
        ("S -> a S | ε\n", "quasi-simple", "production 2 (S → ε) is empty"),
        ("S -> A | b\nA -> a\n", "LL(1)", "1 (S → A) begins with a nonterminal"),
        ("S -> a b | a c\n", "strong LL(2)", "not LL(1)"),
        (CONTEXT, "LL(2)", "'b a' unless the parser knows where A was called"),
        ("S -> a a b | a a c\n", "strong LL(3)", "not LL(2)"),
        ("S -> a a a b | a a a c\n", None, "not LL(3)"),
        ("S -> A | B\nA -> a\nB -> a\n", None, "Some sentence has two trees"),
        ("S -> S a | b\n", None, "S is left-recursive"),
        ("S -> N A | a\nA -> S b\nN -> ε\n", None, "with A, which can begin with S"),
        ("S -> A\nA -> a | ε\nD -> A a | D\n", "LL(1)", "not quasi-simple"),
    ],
)
def test_the_class_and_why_it_is_no_stricter(text, name, reason):
    found = classify(table(text), 3)
    assert found.name == name
    assert reason in found.reason


def test_k_caps_the_class():
    deep = table("S -> " + "a " * 15 + "b | " + "a " * 15 + "c\n")
    assert classify(deep, 15).name is None
    assert classify(deep, 16).name == "strong LL(16)"
    assert classify(table(CONTEXT), 1).name is None


def test_a_spent_budget_leaves_the_class_unknown_and_says_so():
    found = classify(table(CONTEXT), 3, budget=5)
    assert (found.name, found.known) == (None, False)
    assert "budget" in found.reason
    with pytest.raises(OverBudget):
        deep_table(table(CONTEXT), 2, contexts=False, budget=5)


def test_first_k_and_follow_k():
    parse_table = table("S -> a S b | ε\n")
    deep = deep_table(parse_table, 2, contexts=False)
    assert set(map(parse_table.spell, deep.first["S"])) == {"ε", "a a", "a b"}
    assert set(map(parse_table.spell, deep.follow["S"])) == {"$end", "b $end", "b b"}


def test_the_search_agrees_with_the_whole_tables():
    def decides(parse_table, k, contexts):
        rows = deep_table(parse_table, k, contexts=contexts).rows
        return all(len(cell) == 1 for row in rows for cell in row.cells.values())

    seen = Counter()
    for grammar in random_models(300):
        study = Study(grammar)
        if study.ll1 or study.table.left_recursion or not productive(study):
            continue
        fitting = (
            f"{'' if contexts else 'strong '}LL({k})"
            for k in (2, 3)
            for contexts in (False, True)
            if decides(study.table, k, contexts)
        )
        assert study.classification.name == next(fitting, None), grammar.source.text
        seen[study.classification.name] += 1
    assert {None, "strong LL(2)", "strong LL(3)"} <= set(seen)


def test_ll1_is_the_verdict_of_check():
    for grammar in random_models(300):
        study = Study(grammar)
        if productive(study):
            conflicts = ll1_conflicts(grammar, compute_sets(grammar))
            assert study.ll1 == (not conflicts), grammar.source.text
