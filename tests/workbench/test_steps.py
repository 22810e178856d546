from llgen.workbench.study import Study
from llgen.workbench.tables.steps import steps
from tests.workbench.oracles import model, random_models


def fields(study):
    return {key: value for step in steps(study) for key, value in step.fields.items()}


def pairs(relation):
    return {f"{left}{right}" for left, row in relation.items() for right in row}


def test_every_step_on_a_grammar_worked_by_hand():
    found = fields(Study(model("S -> A B c\nA -> b A | ε\nB -> c\n")))
    itself = {"SS", "AA", "BB", "bb", "cc"}
    assert found["nullable"] == ["A"]
    assert found["nullable_productions"] == [3]
    assert pairs(found["begins_directly_with"]) == {"SA", "SB", "Ab", "Bc"}
    assert pairs(found["begins_with"]) == {"SA", "SB", "Ab", "Bc", "Sb", "Sc"} | itself
    assert pairs(found["first"]) == {"Sb", "Sc", "Ab", "Bc", "bb", "cc"}
    assert [set(s) for s in found["first_of_right_sides"]] == [
        {*"bc"},
        {"b"},
        set(),
        {"c"},
    ]
    assert pairs(found["followed_directly_by"]) == {"AB", "Bc"}
    assert pairs(found["direct_end_of"]) == {"cS", "AA", "bA", "cB"}
    assert pairs(found["end_of"]) == {"cS", "bA", "cB"} | itself
    assert pairs(found["followed_by"]) == {"AB", "Ac", "bB", "bc", "Bc", "cc"}
    assert found["followed_by_end_marker"] == ["S"]
    assert pairs(found["follow"]) == {"S$end", "Ac", "Bc"}
    assert [set(s) for s in found["selection_sets"]] == [{*"bc"}, {"b"}, {"c"}, {"c"}]


def test_the_twelve_steps_agree_with_the_main_analysis(textbook):
    for grammar in [
        *(model(case["grammar"]) for case in textbook),
        *random_models(300),
    ]:
        study = Study(grammar)
        found, text = fields(study), grammar.source.text
        assert found["nullable"] == sorted(study.nullable), text
        for name in study.bnf.rules:
            assert found["first"].get(name, []) == study.first[name], text
            assert found["follow"].get(name, []) == study.follow[name], text
        assert found["selection_sets"] == list(study.predict.values()), text
