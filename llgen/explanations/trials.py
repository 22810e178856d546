"""Tries a suggested directive on the grammar, before the suggestion is printed."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from llgen.analysis.choices import Branch, Conflict, Obstacle, is_ordered
from llgen.decisions.program import Program
from llgen.explanations.diagnosis import Diagnosis, proven_ambiguities
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.grouping import RECURSIVE
from llgen.explanations.recognizer import accepts
from llgen.grammar.limits import (
    MAX_EXPLAINED,
    MAX_LOOKAHEAD,
    MIN_TRIALS,
    MORE_LOOKAHEAD,
    TRIAL_SYMBOLS,
)
from llgen.grammar.model import Grammar, Level

# The program of a grammar under a cap, or None if it is too large.
Decide = Callable[[Grammar, int | None], Program | None]


class Change(NamedTuple):
    """Directives to add, and whether to leave out -k."""

    greedy: tuple[str, ...] = ()
    levels: tuple[Level, ...] = ()
    uncapped: bool = False


class Trials:
    """`known` are the pairs of branches that clash in the grammar as it is, in `base`."""

    def __init__(self, view: GrammarView, decide: Decide, base: Program | None) -> None:
        self.view = view
        self.decide = decide
        self.base = base
        known = [*base.conflicts, *base.ties] if base else view.as_written
        self.known = {frozenset(conflict.branches) for conflict in known}
        self.left = max(MIN_TRIALS, TRIAL_SYMBOLS // len(view.inside))
        self.served: set[int] = set()  # the diagnoses, by identity
        self.programs: dict[Change, Program | None] = {}
        self.proven: dict[Hashable, list[Diagnosis]] = {}

    def serves(self, diagnosis: Diagnosis) -> bool:
        """Each trial takes searches of its own, so only the first conflicts get any."""
        if len(self.served) < MAX_EXPLAINED:
            self.served.add(id(diagnosis))
        return id(diagnosis) in self.served

    def changed(self, change: Change) -> Grammar:
        grammar = self.view.grammar
        greedy, levels = grammar.greedy.union(change.greedy), grammar.levels
        return replace(grammar, greedy=greedy, levels=levels + change.levels)

    def program(self, change: Change) -> Program | None:
        if change not in self.programs and self.left > 0:
            self.left -= 1
            k = None if change.uncapped else self.view.options.k
            self.programs[change] = self.decide(self.changed(change), k)
        return self.programs.get(change)

    def ambiguities(
        self, change: Change, pairs: frozenset[Hashable] | None
    ) -> list[Diagnosis]:
        """Those proven after a change: at these pairs, or else at all that are new."""
        program = self.program(change)
        if program and (change, pairs) not in self.proven:
            grammar = self.changed(change)
            ties = [
                tie
                for tie in program.ties
                if not is_ordered(grammar, tie.branches) and self.is_among(tie, pairs)
            ]
            view = self.view.ranking(grammar)
            self.proven[change, pairs] = proven_ambiguities(view, ties, bool).proven
        return self.proven.get((change, pairs), [])

    def is_among(self, conflict: Conflict, pairs: frozenset[Hashable] | None) -> bool:
        pair = frozenset(conflict.branches)
        # Under --strict, what else the grammar would get is not known.
        is_new = pair not in self.known and not self.view.options.strict
        return is_new if pairs is None else pair in pairs

    def without_cap(self, diagnosis: Diagnosis) -> list[Diagnosis] | None:
        """The ambiguities that would be left in a conflict's rules with no -k.

        None if that cannot be tried, or leaves a conflict of another kind there.
        """
        if not self.serves(diagnosis):
            return None
        change = Change(uncapped=True)
        program = self.program(change)
        rules = {branch.rule for c in diagnosis.conflicts for branch in c.branches}

        def is_own(conflict: Conflict) -> bool:
            return any(branch.rule in rules for branch in conflict.branches)

        if program is None or any(map(is_own, program.conflicts)):
            return None
        own = frozenset(frozenset(tie.branches) for tie in program.ties if is_own(tie))
        return self.ambiguities(change, own)

    def larger_k(self, diagnosis: Diagnosis) -> int | None:
        """The least -k under which a diagnosis would go away, if one is found."""
        if diagnosis.ambiguous or any(
            c.obstacle in RECURSIVE for c in diagnosis.conflicts
        ):
            return None
        pairs = (conflict.branches for conflict in diagnosis.conflicts)
        needs = [max(self._enough.get(branch, 0) for branch in pair) for pair in pairs]
        return max(needs) if all(needs) else None

    @cached_property
    def _enough(self) -> dict[Branch, int]:
        """The least larger k at which each conflict goes away, where there is one."""
        k, program = self.view.options.k, self.base
        if program is None or k is None:
            return {}
        open_branches = {
            conflict.branches[0]
            for conflict in program.conflicts
            if conflict.obstacle in (Obstacle.LOOKAHEAD, Obstacle.BUDGET)
        }
        enough: dict[Branch, int] = {}
        for larger in range(k + 1, min(k + MORE_LOOKAHEAD, MAX_LOOKAHEAD) + 1):
            if not open_branches or not program.was_quick:
                break
            if (program := self.decide(self.view.grammar, larger)) is None:
                break
            # A conflict may be blamed on other branches of the same rule now.
            troubled = {branch.rule for c in program.conflicts for branch in c.branches}
            enough |= {b: larger for b in open_branches if b.rule not in troubled}
            open_branches -= enough.keys()
        return enough

    def caveat(self, change: Change, diagnosis: Diagnosis) -> str | None:
        """None if the change is no fix; else what it loses of the examples, if anything."""
        if not self.serves(diagnosis):
            return None
        program = self.program(change)
        own = frozenset(
            frozenset(conflict.branches) for conflict in diagnosis.conflicts
        )
        for pairs in (own, None):
            if program is None or any(
                self.is_among(c, pairs) for c in program.conflicts
            ):
                return None
            if self.ambiguities(change, pairs):
                return None
        if program and program.conflicts:
            program = self.program(change._replace(uncapped=True))
        if program is None or program.conflicts:
            return None
        view = self.view
        examples = (each for each in (diagnosis.shortest, diagnosis.deepest) if each)
        for words in dict.fromkeys(r.words for e in examples for r in e.readings):
            if not accepts(program, view.sets, view.grammar.starts, words):
                if change.levels and program.uses_levels:
                    return None  # they only work as %greedy would: plainer advice
                return f"\nbut then this sentence is lost: {view.text(words)}"
        return ""
