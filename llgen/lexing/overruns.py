"""Patterns that make scanning quadratic, by reading far past the token's end each time.

On a long run of `a`, `/a+b/` reads to the run's end from each place, and `"a"` then takes
one character. Such a pattern gets a DFA that remembers where it has failed, which is
Reps's way to make the longest match linear.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import cycles, reaching
from llgen.grammar.intervals import Ranges
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.alphabet import Alphabet
from llgen.regex.dfa import Determinizer, Dfa, disjoint
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.regexes import Atom, Concat, Loop, Node

_STEPS_EACH = 20_000
_STEPS_IN_ALL = 200_000
_DEAD = -1


@dataclass(frozen=True)
class Overrun:
    """`nfa` finds the pattern's match if it `is_exact`, and else whether there may be one.

    A search can read on without end only from two characters of the classes `opening`, over
    those of `onward`. If it `overshoots`, it can do so after it has found a match.
    """

    nfa: Nfa
    is_exact: bool
    opening: tuple[Ranges, Ranges]
    onward: Ranges
    overshoots: bool


class _Scan(NamedTuple):
    """A scanner's state between two characters, in two DFAs: a pattern's `own`, and that
    of `all` the patterns that compete with it, itself included.

    `token` has both states for the current token, if one has begun. The sets have those
    of the searches that went on past their token, and so must never match. `lasting` is
    the own state of the first token's search, which is to go on for ever.
    """

    token: tuple[int, int] | None = None
    own: frozenset[int] = frozenset()
    all: frozenset[int] = frozenset()
    lasting: int = _DEAD


def find_overruns(
    patterns: Sequence[TokenPattern],
    overlapping: Callable[[TokenPattern], list[TokenPattern]],
    alphabet: Alphabet,
    *,
    apart: bool,
) -> dict[TokenPattern, Overrun]:
    """The patterns that can take quadratic time beside those `overlapping` them.

    With `apart`, a pattern may also be tried with any one of those, without the others.
    `alphabet` tells apart all the sets in the patterns.
    """
    found, left, dfas = {}, _STEPS_IN_ALL, Determinizer(alphabet)
    known: dict[frozenset[TokenPattern], Dfa] = {}

    @cache
    def nfa(pattern: TokenPattern) -> Nfa:
        budget.spend(len(pattern.nfa.states))
        if regexes.is_plain(pattern.node):
            return pattern.nfa
        return Nfa(regexes.loosened(pattern.node), Policy.LONGEST)

    def union(*group: TokenPattern) -> Dfa:
        if (key := frozenset(group)) not in known:
            known[key] = dfas.union(list(map(nfa, group)), budget)
        return known[key]

    suspects = [p for p in patterns if not p.automaton and _may_fail_late(p.node)]
    for pattern in sorted(suspects, key=lambda p: not _is_like_comment(p)):
        budget = Budget(allowed := min(left, _STEPS_EACH))
        with suppress(OverBudget):
            own, is_exact = union(pattern), pattern.nfa.is_regular
            if not is_exact:  # `re` takes over at the first match that there may be
                moves = [
                    {} if n in own.accepting else m for n, m in enumerate(own.moves)
                ]
                own = replace(own, moves=moves)
            if overrun := _far_reading(own, nfa(pattern), is_exact):
                others = [p for p in overlapping(pattern) if not p.automaton]
                groups = [others, *([p] for p in others if apart and others[1:])]
                unions = (union(pattern, *group) for group in groups)
                if others and _is_like_comment(pattern):
                    found[pattern] = (
                        overrun  # unless the search below clears it in time
                    )
                if any(_is_quadratic(own, each, budget) for each in unions):
                    found[pattern] = overrun
                else:
                    found.pop(pattern, None)
        left -= allowed - budget.steps
    return found


def _is_like_comment(pattern: TokenPattern) -> bool:
    return len(pattern.initials) == 1 and pattern.can_hold(" ")


def _may_fail_late(node: Node) -> bool:
    """Whether it has a loop, other than a last one over a class."""
    last = node.parts[-1] if isinstance(node, Concat) and node.parts else node
    return not regexes.has_nest(node) and any(
        isinstance(part, Loop)
        and part.most is None
        and not (part is last and isinstance(part.body, Atom))
        for part in regexes.walk(node, looks=False)
    )


def _far_reading(dfa: Dfa, nfa: Nfa, is_exact: bool) -> Overrun | None:
    """The cycles that pass no match, if a new search can begin on one's characters."""

    def unmatched(state: int) -> list[int]:
        return [target for target in dfa.moves[state] if target not in dfa.accepting]

    idle = cycles(range(len(dfa.moves)), unmatched)
    inside = (dfa.moves[n].get(to, 0) for cycle in idle for n in cycle for to in cycle)
    leading = reaching((cycle[0] for cycle in idle), dfa.moves)
    onward, chars = reduce(or_, inside, 0), dfa.alphabet.chars
    first = {to: mask for to, mask in dfa.moves[0].items() if to in leading}
    second = (mask for n in first for to, mask in dfa.moves[n].items() if to in leading)
    if not sum(first.values()) & onward:
        return None
    opening = chars(sum(first.values())), chars(reduce(or_, second, 0))
    overshoots = not dfa.accepting.isdisjoint(leading)
    return Overrun(nfa, is_exact, opening, chars(onward), overshoots)


def _is_quadratic(own: Dfa, every: Dfa, budget: Budget) -> bool:
    """Whether new searches with `own` can keep falling into step with one that never ends."""
    masks = {mask for dfa in (own, every) for row in dfa.moves for mask in row.values()}
    tables = [
        (_moves(own, letter), _moves(every, letter)) for letter in disjoint(masks)
    ]

    @cache
    def steps(scan: _Scan) -> list[tuple[_Scan, bool]]:
        budget.spend(len(tables))
        found = (each for moves in tables for each in step(scan, *moves))
        return [*dict.fromkeys(found)]

    def step(
        scan: _Scan, mine: list[int], theirs: list[int]
    ) -> Iterator[tuple[_Scan, bool]]:
        """Where a letter can lead, and whether a search joins the lasting one there."""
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
    """The next state after `letter` for each state, and last for the dead one."""
    rows = (row.items() for row in dfa.moves)
    return [*(next((to for to, on in r if on & letter), _DEAD) for r in rows), _DEAD]
