import pytest

from llgen.analysis.bnf import expand
from llgen.analysis.sets import compute_sets
from tests.workbench.oracles import language, model, random_ebnf


def productions(text, notation="llg"):
    return [str(p) for p in expand(model(text, notation)).productions]


@pytest.mark.parametrize(
    "body, expected",
    [
        ('"a"?', ["s → s_1", 's_1 → "a"', "s_1 → ε"]),
        ('("a" | "b")*', ["s → s_1", 's_1 → "a" s_1', 's_1 → "b" s_1', "s_1 → ε"]),
        ('"a"+', ['s → "a" s_1', 's_1 → "a" s_1', "s_1 → ε"]),
        ('"a"~2..3', ['s → "a" "a" s_1', 's_1 → "a"', "s_1 → ε"]),
        ('&("a") x="a" => { x }', ['s → "a"']),
    ],
)
def test_each_construct(body, expected):
    assert productions(f"s: {body}\n") == expected


def test_an_added_rule_takes_no_name_of_the_grammar():
    assert productions('s: s_1?\ns_1: "a"\n')[0] == "s → s_2"


def test_productions_are_numbered_down_the_page():
    assert productions("S -> A\nA -> a\nS -> b\n", "bnf") == ["S → A", "A → a", "S → b"]


def test_nested_loops_do_not_multiply():
    bnf = expand(model("s: " + '("a" ' * 20 + ")+" * 20 + "\n", "llg"))
    assert sum(len(p.body) for p in bnf.productions) < 200


def test_the_expansion_keeps_the_language_and_the_sets():
    for seed in range(120):
        grammar = model(random_ebnf(seed), "llg")
        plain = expand(grammar).model
        assert language(plain, 3) == language(grammar, 3), seed
        before, after = compute_sets(grammar), compute_sets(plain)
        for rule in grammar.rules:
            same = plain.rule[rule.name]
            assert (rule in before.nullable) == (same in after.nullable), seed
            assert before.first[rule] == after.first[same], seed
            assert before.follow[rule] == after.follow[same], seed
