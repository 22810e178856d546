"""Tries a suggested directive on the grammar, before the suggestion is printed."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from llgen.analysis.choices import Branch, Conflict, is_ordered
from llgen.decisions.program import Program
from llgen.explanations.diagnosis import Diagnosis, proven_ambiguities
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.recognizer import accepts
from llgen.grammar.limits import MAX_EXPLAINED, MIN_TRIALS, TRIAL_SYMBOLS
from llgen.grammar.model import Grammar, Level

# The program of a grammar under a cap, or None if it is too large.
Decide = Callable[[Grammar, int | None], Program | None]


class Change(NamedTuple):
    """Directives to add, and whether to leave out -k."""

    greedy: tuple[str, ...] = ()
    levels: tuple[Level, ...] = ()
    uncapped: bool = False


class Trials:
    """`known` are the pairs of branches that clash in the grammar as it is."""

    def __init__(
        self, view: GrammarView, decide: Decide, known: Sequence[Conflict]
    ) -> None:
        self.view = view
        self.decide = decide
        self.known = {_pair(conflict.branches) for conflict in known}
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
        pair = _pair(conflict.branches)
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
        own = frozenset(_pair(tie.branches) for tie in program.ties if is_own(tie))
        return self.ambiguities(change, own)

    def caveat(self, change: Change, diagnosis: Diagnosis) -> str | None:
        """None if the change is no fix; else what it loses of the examples, if anything."""
        if not self.serves(diagnosis):
            return None
        program = self.program(change)
        own = frozenset(_pair(conflict.branches) for conflict in diagnosis.conflicts)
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
                    return (
                        None  # it only works as %greedy would, which is plainer advice
                    )
                return f"\nbut then this sentence is lost: {view.text(words)}"
        return ""


def _pair(branches: tuple[Branch, Branch]) -> Hashable:
    return frozenset(branches)
