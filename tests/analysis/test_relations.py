from llgen.analysis.bnf import expand
from llgen.analysis.relations import relate
from llgen.workbench.study import Study
from tests.workbench.oracles import model, random_models


def pairs(relation):
    return {f"{left}{right}" for left, row in relation.items() for right in row}


def test_every_step_on_a_grammar_worked_by_hand():
    steps = relate(expand(model("S -> A B c\nA -> b A | ε\nB -> c\n")))
    itself = {"SS", "AA", "BB", "bb", "cc"}
    assert steps.nullable_rules == ("A",)
    assert [p.number for p in steps.nullable_productions] == [3]
    assert pairs(steps.begins_directly_with) == {"SA", "SB", "Ab", "Bc"}
    assert pairs(steps.begins_with) == {"SA", "SB", "Ab", "Bc", "Sb", "Sc"} | itself
    assert pairs(steps.first) == {"Sb", "Sc", "Ab", "Bc", "bb", "cc"}
    assert [set(s) for s in steps.first_of_bodies.values()] == [
        {*"bc"},
        {"b"},
        set(),
        {"c"},
    ]
    assert pairs(steps.followed_directly_by) == {"AB", "Bc"}
    assert pairs(steps.direct_end_of) == {"cS", "AA", "bA", "cB"}
    assert pairs(steps.end_of) == {"cS", "bA", "cB"} | itself
    assert pairs(steps.followed_by) == {"AB", "Ac", "bB", "bc", "Bc", "cc"}
    assert steps.before_end_marker == ("S",)
    assert pairs(steps.follow) == {"S$end", "Ac", "Bc"}
    assert [set(s) for s in steps.selection.values()] == [{*"bc"}, {"b"}, {"c"}, {"c"}]


def test_the_twelve_steps_agree_with_the_main_analysis(textbook):
    for grammar in [
        *(model(case["grammar"]) for case in textbook),
        *random_models(300),
    ]:
        study = Study(grammar)
        steps, text = relate(study.bnf), grammar.source.text
        assert list(steps.nullable_rules) == study.nullable, text
        assert {n: sorted(steps.first[n]) for n in study.first} == study.first, text
        assert {n: sorted(s) for n, s in steps.follow.items()} == study.follow, text
        assert {p: sorted(s) for p, s in steps.selection.items()} == study.predict, text
