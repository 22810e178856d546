import pytest

from llgen.analysis.rounds import rounds
from llgen.grammar.budget import OverBudget
from llgen.workbench.study import Study
from tests.workbench.oracles import EXPRESSION, model, random_models


def final(iteration, study):
    sets = {addition.rule: addition.members for addition in iteration}
    return {name: set(sets.get(name, ())) for name in study.bnf.rules}


@pytest.mark.parametrize("epsilon", ["", "ε"])
def test_the_rounds_end_in_the_sets(epsilon):
    for grammar in random_models(150):
        study = Study(grammar, epsilon=bool(epsilon))
        nullable, first, follow = rounds(study.bnf, epsilon=epsilon)
        assert {each.rule for each in nullable} == set(study.nullable)
        for iteration, sets in (first, study.first), (follow, study.follow):
            expected = {name: set(members) for name, members in sets.items()}
            assert final(iteration, study) == expected, grammar.source.text


def test_the_work_is_bounded():
    with pytest.raises(OverBudget):
        rounds(Study(model(EXPRESSION)).bnf, budget=50)
