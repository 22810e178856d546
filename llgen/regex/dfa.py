"""Deterministic automata for the longest match among some expressions."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from llgen.grammar import intervals
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import bits, reachable, reaching, refined
from llgen.grammar.intervals import Ranges
from llgen.regex.nfa import DONE, Nfa, Op, Threads

_Sides = tuple[tuple[int, Threads], ...]  # the threads of each member that has some


class Member(NamedTuple):
    """An automaton that matches `as_re` does, or else by ANTLR's rule."""

    nfa: Nfa
    as_re: bool


class Letters:
    """The groups of characters that some automata do not tell apart. A set is a mask."""

    def __init__(self, sets: Sequence[Ranges]) -> None:
        pieces = intervals.partition(sets)
        self._groups = list(pieces.values())
        self.masks = dict.fromkeys(sets, 0)
        for index, inside in enumerate(pieces):
            for number in bits(inside):
                self.masks[sets[number]] |= 1 << index

    def chars(self, mask: int) -> Ranges:
        return intervals.union(pair for bit in bits(mask) for pair in self._groups[bit])


class Standing(NamedTuple):
    """The members that match at a state, and what the others wait for."""

    matching: tuple[int, ...]
    wants_end: bool
    recurses: bool


@dataclass(frozen=True)
class Dfa:
    """State 0 is the start. `moves` has, for each state, the letters that lead to another."""

    letters: Letters
    moves: list[dict[int, int]]
    accepting: frozenset[int]


def determinized(
    members: Sequence[Member], letters: Letters, budget: Budget
) -> tuple[list[dict[int, int]], list[Standing]]:
    """The subset construction. It stops at a recursion, and may be OverBudget."""
    masks = [[letters.masks.get(s.chars, 0) for s in m.nfa.states] for m in members]
    closures: dict[tuple[int, Threads], Threads] = {}

    def after(sides: _Sides, letter: int) -> _Sides:
        found = []
        for index, threads in sides:
            nfa, own = members[index].nfa, masks[index]
            if moved := tuple(
                (nfa.states[n].targets[0], lazy)
                for n, lazy in threads
                if own[n] & letter
            ):
                if (index, moved) not in closures:
                    closures[index, moved] = nfa.closure(moved)
                found.append((index, closures[index, moved]))
        return tuple(found)

    start = tuple(
        (index, nfa.closure([(nfa.start, as_re)]))
        for index, (nfa, as_re) in enumerate(members)
    )
    order: list[_Sides] = [start]
    numbers: dict[_Sides, int] = {}  # no move leads back to the start
    moves: list[dict[int, int]] = []
    standings = []
    for sides in order:
        ops = {members[i].nfa.states[n].op for i, threads in sides for n, _ in threads}
        done = (i for i, threads in sides if any(n == DONE for n, _ in threads))
        standings.append(Standing(tuple(done), Op.END in ops, Op.CALL in ops))
        moves.append(defaultdict(int))
        sets = [masks[index][n] for index, threads in sides for n, _ in threads]
        for letter in () if Op.CALL in ops else pieces(set(sets)):
            budget.spend(len(sets))
            target = after(sides, letter)
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
            moves[-1][numbers[target]] |= letter
    return moves, standings


def pieces(sets: set[int]) -> list[int]:
    """The coarsest disjoint sets of which each of these is a union."""
    return sorted(refined(reduce(or_, sets, 0), sets), key=lambda piece: piece & -piece)


def minimal(
    letters: Letters, moves: Sequence[dict[int, int]], accepts: Callable[[int], bool]
) -> Dfa:
    """Moore's algorithm, after the states that lead to no match are dropped.

    Its states are numbered as a search meets them, so equal languages give equal values.
    """
    accepting = list(filter(accepts, range(len(moves))))
    block = dict.fromkeys(reaching(accepting, moves), 0)
    if 0 not in block:
        return Dfa(letters, [{}], frozenset())
    block |= dict.fromkeys(accepting, 1)

    def merged(state: int) -> dict[int, int]:
        found: dict[int, int] = defaultdict(int)
        for target, mask in moves[state].items():
            if target in block:
                found[block[target]] |= mask
        return dict(sorted(found.items(), key=lambda move: move[1] & -move[1]))

    count = 0
    while count < (count := len(set(block.values()))):
        signatures: dict[Hashable, int] = {}
        block = {
            state: signatures.setdefault((own, *merged(state).items()), len(signatures))
            for state, own in block.items()
        }
    rows = {own: merged(state) for state, own in block.items()}
    numbers = {own: n for n, own in enumerate(reachable([block[0]], rows.__getitem__))}
    return Dfa(
        letters,
        [{numbers[target]: mask for target, mask in rows[b].items()} for b in numbers],
        frozenset(numbers[block[s]] for s in accepting if block[s] in numbers),
    )


def letters_of(nfas: Sequence[Nfa]) -> Letters:
    sets = (state.chars for nfa in nfas for state in nfa.states if state.op is Op.TAKE)
    return Letters(list(dict.fromkeys(sets)))


def language(members: Sequence[Member], letters: Letters, budget: Budget) -> Dfa:
    """The texts that some member matches whole. May be OverBudget."""
    moves, standings = determinized(members, letters, budget)
    return minimal(letters, moves, lambda state: bool(standings[state].matching))
