"""One expression that finds where each token of a mode ends, made from their DFA.

It need not tell the tokens apart, so keywords vanish into the names that hold them:
for "if", /[a-z]+/ and "=", it is `=|[a-z]+`.
"""

import functools
from collections.abc import Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import components, reachable, reaching
from llgen.grammar.intervals import Ranges
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex import regexes
from llgen.regex.dfa import Determinizer, alphabet_of, minimize
from llgen.regex.elimination import expression
from llgen.regex.nfa import Op
from llgen.regex.regexes import Alternation, Atom, Concat, Lookaround, Node
from llgen.regex.unrolling import any_number, tuned

_STEPS = 1_000_000
_MAX_STATES = 5_000  # of one pattern


@dataclass(frozen=True)
class Finder:
    """After all that `skip` takes, one of `tokens` takes the longest match of any pattern.

    Unless it `is_complete`, none matches at some places, where the scanner must compare
    the patterns. With `finds_ignored`, they also find ignored text. `losers` maps each pattern
    that never wins to one that beats it.
    """

    tokens: tuple[Node, ...]
    skip: Node
    is_complete: bool
    finds_ignored: bool
    losers: dict[TokenPattern, TokenPattern]


class _Place(Enum):
    """How a literal stands to the DFA of the other patterns."""

    COVERED = auto()  # that finds its text anyway
    APART = auto()  # that never reads as far, so the literal can be tried first
    INSIDE = auto()  # it must be part of the DFA


def plan_finder(patterns: Patterns) -> Finder:
    """`patterns` are those of one mode, in the order that resolves ties."""
    usable = [
        p
        for p in patterns
        if p.automaton or (p.nfa.is_regular and len(p.nfa.states) <= _MAX_STATES)
    ]
    # If the DFA is too large, most likely one token is to blame, and literals never are.
    for chosen in (usable, [pattern for pattern in usable if pattern.literal]):
        with suppress(OverBudget):
            return _Planner(patterns, chosen).finder()
    return Finder((regexes.one_of(()),), regexes.EMPTY, False, False, {})


class _Planner:
    """Plans with the automata of the `usable` patterns. May raise OverBudget."""

    def __init__(self, patterns: Patterns, usable: Patterns) -> None:
        self._budget = Budget(_STEPS)
        self._rank = {pattern: index for index, pattern in enumerate(patterns)}
        self._nfas = {pattern: pattern.automaton or pattern.nfa for pattern in usable}
        self._dfas = Determinizer(alphabet_of(self._nfas.values()))
        # The characters at which the scanner must compare patterns.
        self._undecided = _initials([p for p in patterns if p not in self._nfas])
        self._losers: dict[TokenPattern, TokenPattern] = {}
        self._determinize([p for p in usable if not p.literal or _is_skipped(p)])
        places = {p: self._place(p) for p in usable if p.literal and not _is_skipped(p)}
        self._apart = [p for p, place in places.items() if place is _Place.APART]
        if _Place.INSIDE in places.values():
            self._determinize(
                [p for p in usable if places.get(p) in (None, _Place.INSIDE)]
            )

    def _determinize(self, patterns: list[TokenPattern]) -> None:
        self._patterns = patterns
        self._dfa = self._dfas.product([self._nfas[p] for p in patterns], self._budget)
        matching = enumerate(self._dfa.matching)
        self._winners = {n: patterns[some[0]] for n, some in matching if n and some}
        self._skipped = {n for n, p in self._winners.items() if _is_skipped(p)}
        self._delicate = self._skipped.union(*self._dfa.waiting.values())

    def _place(self, literal: TokenPattern) -> _Place:
        """Runs the DFA on all spellings of a literal, and notes if it always loses."""
        states, reads_all, moves = {0}, True, self._dfa.moves
        node = literal.node
        for atom in node.parts if isinstance(node, Concat) else (node,):
            assert isinstance(atom, Atom)
            mask = self._dfa.alphabet.mask(atom.chars)
            reads_all &= all(not mask & ~sum(moves[s].values()) for s in states)
            states = {t for s in states for t, own in moves[s].items() if own & mask}
            if states & self._delicate:
                return _Place.INSIDE
        if not (reads_all and states <= self._winners.keys()):
            return _Place.INSIDE if states else _Place.APART
        if all(self._rank[self._winners[s]] < self._rank[literal] for s in states):
            self._losers[literal] = self._winners[min(states)]
        return _Place.COVERED

    def finder(self) -> Finder:
        # Ignored text can be passed over at once unless it may be the start of a token.
        kept = self._winners.keys() - self._skipped
        found = self._winners.keys() & reaching(kept, self._dfa.moves)
        try:
            tokens = _options(self._expression(found))
        except OverBudget:
            tokens = self._one_by_one()
        skipped = _options(self._expression(self._skipped - found))
        apart = self._dfas.union([self._nfas[p] for p in self._apart], self._budget)
        options = [*_options(expression(apart, self._budget)), *tokens]
        options = list(map(tuned, options or [regexes.one_of(())]))
        if guards := self._undecided_texts():
            guard = Lookaround(regexes.either(guards), negated=True)
            options = [Concat((guard, regexes.either(options)))]
            guarded = regexes.initials(guard.body)
            for index, option in enumerate(skipped):
                if intervals.intersection(regexes.initials(option), guarded):
                    skipped[index] = Concat((guard, option))
        return Finder(
            tuple(options),
            tuned(any_number(skipped)),
            is_complete=not (guards or 0 in self._dfa.accepting),
            finds_ignored=bool(found & self._skipped),
            losers=self._losers | self._never_winning(),
        )

    def _expression(self, accepting: Collection[int]) -> Node | None:
        return expression(minimize(self._dfa, accepting), Budget(_STEPS // 10))

    def _one_by_one(self) -> list[Node]:
        """An alternative for each pattern, after those that can match more than it does.

        Patterns that can each match more than the other share one, and so do the literals
        with one first character. Where that is still too large, the scanner must compare.
        """
        keys: list[Hashable] = [p.initials if p.literal else p for p in self._patterns]
        groups: dict[Hashable, list[TokenPattern]] = {}
        for key, pattern in zip(keys, self._patterns, strict=True):
            groups.setdefault(key, []).append(pattern)
        matched = [{keys[i]: None for i in some} for some in self._dfa.matching]
        ends: dict[Hashable, list[int]] = {key: [] for key in groups}
        for state, own in enumerate(matched):
            for key in own:
                ends[key].append(state)

        @functools.cache
        def longer(key: Hashable) -> list[Hashable]:
            def onward(state: int) -> list[int]:
                return [t for t in self._dfa.moves[state] if key not in matched[t]]

            states = reachable(ends[key], onward)[len(ends[key]) :]
            self._budget.spend(len(states) // 8)
            return list(dict.fromkeys(other for s in states for other in matched[s]))

        found: list[Node] = []
        for cycle in components(groups, longer):
            first, *others = [pattern for key in cycle for pattern in groups[key]]
            if not (others or first.exhaustive) and regexes.widths(first.node)[0]:
                found.append(first.node)
                continue
            try:
                states = {state for key in cycle for state in ends[key]} - {0}
                found += _options(self._expression(states))
            except OverBudget:
                undecided = self._undecided + _initials([first, *others])
                self._undecided = intervals.union(undecided)
        return found

    def _undecided_texts(self) -> list[Node]:
        """Texts where a recursion, the end of the text or a pattern left out may count."""
        found: list[Node] = [regexes.one_of(self._undecided)] if self._undecided else []
        if recursions := self._expression(self._dfa.waiting[Op.CALL]):
            found.append(recursions)
        if ends := self._expression(self._dfa.waiting[Op.END]):
            found.append(Concat((tuned(ends), regexes.END_OF_TEXT)))
        return found

    def _never_winning(self) -> dict[TokenPattern, TokenPattern]:
        """The patterns that win no state, each with the winner on its shortest text."""
        losers: dict[TokenPattern, TokenPattern] = {}
        winning = set(self._winners.values())
        for state in () if self._dfa.waiting[Op.CALL] else self._winners:
            for pattern in map(self._patterns.__getitem__, self._dfa.matching[state]):
                if pattern not in winning and not pattern.automaton:
                    losers.setdefault(pattern, self._winners[state])
        return losers


def _is_skipped(pattern: TokenPattern) -> bool:
    return pattern.token.ignored and not pattern.token.commands


def _initials(patterns: Patterns) -> Ranges:
    return intervals.union(pair for pattern in patterns for pair in pattern.initials)


def _options(node: Node | None) -> list[Node]:
    return [*node.parts] if isinstance(node, Alternation) else [node] if node else []
