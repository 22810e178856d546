"""Patterns that can read far past the token's end, again and again over the same text.

On a long run of `a`, `/a+b/` reads to the run's end from each place, and `"a"` then takes
one character. Such a pattern gets an automaton that remembers where it has failed, which is
Reps's way to make the longest match linear.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import cycles, reaching
from llgen.grammar.intervals import Ranges
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.dfa import Dfa, Letters, Member, language, pieces
from llgen.regex.nfa import Nfa
from llgen.regex.regexes import Atom, Concat, Loop, Node

_STEPS_EACH = 20_000
_STEPS_IN_ALL = 200_000
_DEAD = -1
_BEYOND: Ranges = ((128, 0x10FFFF),)


@dataclass(frozen=True)
class Overrun:
    """`dfa` finds the pattern's match if it `is_exact`, and else whether there may be one.

    It can read on without end only from a character of `opening`, over those `onward`.
    """

    dfa: Dfa
    is_exact: bool
    opening: Ranges
    onward: Ranges


class _Scan(NamedTuple):
    """The states of one pattern's automaton, `own`, and of that of `all` its rivals and itself.

    `token` has both for the current token, if one has begun. The sets are of readings that
    went on past their token, and so may never match. `lasting` is that of the first token,
    which is to go on for ever.
    """

    token: tuple[int, int] | None = None
    own: frozenset[int] = frozenset()
    all: frozenset[int] = frozenset()
    lasting: int = _DEAD


def find_overruns(
    patterns: Sequence[TokenPattern],
    overlapping: Callable[[TokenPattern], list[TokenPattern]],
    *,
    apart: bool,
) -> dict[TokenPattern, Overrun]:
    """With `apart`, a pattern may also meet any one of its rivals without the others."""
    finder, found = _Finder(apart), {}
    for pattern in patterns:
        if not pattern.automaton and _may_fail_late(pattern.node):
            with suppress(OverBudget):
                if overrun := finder.overrun(pattern, overlapping):
                    found[pattern] = overrun
    return found


class _Finder:
    """Its automata take all characters beyond ASCII as one, which keeps them small."""

    def __init__(self, apart: bool) -> None:
        self.apart = apart
        self.left = _STEPS_IN_ALL
        self.letters = Letters([((n, n),) for n in range(128)] + [_BEYOND])
        self.members: dict[TokenPattern, Member] = {}
        self.dfas: dict[frozenset[TokenPattern], Dfa] = {}

    def overrun(
        self,
        pattern: TokenPattern,
        overlapping: Callable[[TokenPattern], list[TokenPattern]],
    ) -> Overrun | None:
        allowed = min(self.left, _STEPS_EACH)
        budget = Budget(allowed)
        try:
            own = self.dfa([pattern], budget)
            if not (is_exact := _is_exact(pattern.node)):
                # `re` takes over at the first match that there may be.
                moves = [
                    {} if n in own.accepting else m for n, m in enumerate(own.moves)
                ]
                own = replace(own, moves=moves)
            opening, onward = _idle_letters(own)
            if not opening & onward:
                return None
            others = [other for other in overlapping(pattern) if not other.automaton]
            groups = [[pattern, *others]]
            groups += [[pattern, each] for each in others if self.apart and others[1:]]
            if any(_is_quadratic(own, self.dfa(g, budget), budget) for g in groups):
                chars = self.letters.chars
                return Overrun(own, is_exact, chars(opening), chars(onward))
            return None
        finally:
            self.left -= allowed - budget.steps

    def dfa(self, patterns: list[TokenPattern], budget: Budget) -> Dfa:
        key = frozenset(patterns)
        if key not in self.dfas:
            members = [self.member(p, budget) for p in patterns]
            self.dfas[key] = language(members, self.letters, budget)
        return self.dfas[key]

    def member(self, pattern: TokenPattern, budget: Budget) -> Member:
        if pattern not in self.members:
            is_plain = regexes.is_plain(pattern.node)
            nfa = Nfa(
                pattern.node if is_plain else regexes.loosened(pattern.node), budget
            )
            for state in nfa.states:
                self.letters.masks[state.chars] = _mask(state.chars)
            as_re = _is_exact(pattern.node) and not pattern.exhaustive
            self.members[pattern] = Member(nfa, as_re)
        return self.members[pattern]


def _mask(chars: Ranges) -> int:
    inside = ((low, min(high, 128)) for low, high in chars if low < 128)
    mask = sum((2 << high) - (1 << low) for low, high in inside)
    return mask | bool(chars and chars[-1][1] >= 128) << 128


def _may_fail_late(node: Node) -> bool:
    """Whether it has a loop, other than a last one over a class."""
    last = node.parts[-1] if isinstance(node, Concat) and node.parts else node
    return not regexes.has_nest(node) and any(
        isinstance(part, Loop)
        and part.most is None
        and not (part is last and isinstance(part.body, Atom))
        for part in regexes.walk(node, looks=False)
    )


def _is_exact(node: Node) -> bool:
    """Whether the automaton finds just the matches of `re`.

    That has rules of its own for a turn that takes nothing.
    """
    for part in regexes.walk(node):
        if (
            isinstance(part, Loop)
            and part.most != 1
            and not regexes.widths(part.body)[0]
        ):
            return False
        if isinstance(part, Atom) and _beyond(part.chars) not in ((), _BEYOND):
            return False
    return regexes.is_plain(node)


def _beyond(chars: Ranges) -> Ranges:
    return intervals.intersection(_BEYOND, chars)


def _idle_letters(dfa: Dfa) -> tuple[int, int]:
    """The first letters that lead to a cycle that passes no match, and those on such."""

    def onward(state: int) -> list[int]:
        return [target for target in dfa.moves[state] if target not in dfa.accepting]

    idle = cycles(range(len(dfa.moves)), onward)
    inside = (dfa.moves[n].get(to, 0) for cycle in idle for n in cycle for to in cycle)
    leading = reaching((cycle[0] for cycle in idle), dfa.moves)
    first = (mask for target, mask in dfa.moves[0].items() if target in leading)
    return reduce(or_, first, 0), reduce(or_, inside, 0)


def _is_quadratic(own: Dfa, every: Dfa, budget: Budget) -> bool:
    """Whether new readings of a pattern can keep joining one that never ends."""
    masks = {mask for dfa in (own, every) for row in dfa.moves for mask in row.values()}
    tables = [(_moves(own, letter), _moves(every, letter)) for letter in pieces(masks)]

    @cache
    def steps(scan: _Scan) -> list[tuple[_Scan, bool]]:
        budget.spend(len(tables))
        found = (each for moves in tables for each in step(scan, *moves))
        return [*dict.fromkeys(found)]

    def step(
        scan: _Scan, mine: list[int], theirs: list[int]
    ) -> Iterator[tuple[_Scan, bool]]:
        """Where a letter can lead, and whether a reading joins the lasting one there."""
        one, other = scan.token or (0, 0)
        one, other, lasting = mine[one], theirs[other], mine[scan.lasting]
        is_first = scan.lasting == _DEAD
        if (one if is_first else lasting) == _DEAD or (other == _DEAD and scan.token):
            return
        alls = frozenset([theirs[state] for state in scan.all]) - {_DEAD}
        if not every.accepting.isdisjoint(alls):
            return
        moved = [mine[state] for state in scan.own]
        owns, joins = frozenset(moved) - {_DEAD}, moved.count(lasting) > 1
        # A letter that begins none of these patterns is a token of some other.
        yield _Scan(
            None if other == _DEAD else (one, other), owns, alls, lasting
        ), joins
        if other in every.accepting:
            owns |= {one} - {_DEAD}
            ended = _Scan(None, owns, alls | {other}, one if is_first else lasting)
            yield ended, joins or one == lasting

    def onward(scan: _Scan) -> list[_Scan]:
        return [after for after, _ in steps(scan)]

    return any(
        joins and after in cycle
        for cycle in map(set, cycles([_Scan()], onward))
        for scan in cycle
        for after, joins in steps(scan)
    )


def _moves(dfa: Dfa, letter: int) -> list[int]:
    """The next state for each, and last for the dead one."""
    rows = (row.items() for row in dfa.moves)
    return [*(next((to for to, on in r if on & letter), _DEAD) for r in rows), _DEAD]
