"""A grammar in; Lark's productions, its conflicts and the restricted rules out."""

import pytest

from llgen.analysis.sets import compute_sets
from llgen.lalr.automaton import Automaton, Collision
from llgen.lalr.needed_bans import needed_bans
from llgen.lalr.productions import Productions
from llgen.lexing.lexicon import read_lexicon
from llgen.notations import read_text
from tests.stages import lowered

DANGLING_ELSE = 'start: "if" start | "if" start "else" start | "x"'
NEEDS_TWO_TOKENS = 'start: a "b" "c" | "a" "b" "d"\na: "a"'


class Tables:
    def __init__(self, text):
        grammar = read_text(text, notation="lark")
        self.sets = compute_sets(grammar, read_lexicon(grammar).vocabulary.masks)
        self.productions = Productions(grammar, self.sets.masks)
        self.automaton = Automaton(self.productions)

    def symbol(self, number):
        if number < self.productions.first_rule:
            return self.sets.names(1 << number)[0]
        rule = self.productions.rules.get(number)
        return rule.name if rule else "loop"

    def production(self, number):
        head, body = self.productions.heads[number], self.productions.bodies[number]
        return " ".join([self.symbol(head), "->", *map(self.symbol, body)])

    def spelled(self, bans):
        return [(self.production(p), self.sets.names(t)) for (_, p), t in bans.items()]


def test_options_are_multiplied_out_and_a_loop_is_a_rule():
    tables = Tables('start: "a"? "b"+')
    assert set(map(tables.production, range(tables.productions.roots[0]))) == {
        "start -> loop",
        'start -> "a" loop',
        'loop -> "b"',
        'loop -> loop "b"',
    }


def test_shifting_wins_over_reducing():
    tables = Tables(DANGLING_ELSE)
    bans = tables.automaton.bans()
    assert tables.spelled(bans) == [('start -> "if" start', ['"else"'])]
    assert needed_bans(tables.automaton, bans, {}, 0) == bans


def test_a_ban_that_decides_no_tree_is_not_needed():
    tables = Tables(NEEDS_TWO_TOKENS)
    bans = tables.automaton.bans()
    assert tables.spelled(bans) == [('a -> "a"', ['"b"'])]
    assert needed_bans(tables.automaton, bans, {}, 0) == {}


def test_only_a_priority_decides_between_two_reductions():
    rules = 'start: a | b\na: "x"\nb{}: "x"'
    with pytest.raises(Collision):
        Tables(rules.format("")).automaton.bans()
    tables = Tables(rules.format(".2"))
    assert tables.spelled(tables.automaton.bans()) == [('a -> "x"', ["$end"])]


def test_a_ban_is_written_into_its_alternative():
    assert 'only ~"else"' in lowered(DANGLING_ELSE, "lark")
    assert "only" not in lowered(NEEDS_TWO_TOKENS, "lark")
