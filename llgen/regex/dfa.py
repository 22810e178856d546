"""Whole DFAs as tables: that of several automata side by side, and the minimal one."""

import sys
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from llgen.grammar.budget import Budget
from llgen.grammar.graphs import reachable, refined
from llgen.regex.alphabet import Alphabet
from llgen.regex.nfa import Nfa, Op
from llgen.regex.subsets import WHOLE, LazyDfa


@dataclass(frozen=True)
class Dfa:
    """State 0 is the start. `moves[state]` maps each target to the mask that leads there."""

    alphabet: Alphabet
    moves: list[dict[int, int]]
    accepting: frozenset[int]


@dataclass(frozen=True)
class Product(Dfa):
    """The DFA of several automata. `matching[state]` has the indices of those that accept.

    `waiting[op]` has the states in which one of them stands at an END, or at a CALL.
    """

    matching: list[tuple[int, ...]]
    waiting: dict[Op, set[int]]


class Determinizer:
    """Makes DFAs of any of some automata, which have no lookaround, over one alphabet."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._lazy: dict[Nfa, LazyDfa] = {}

    def product(
        self, nfas: Sequence[Nfa], budget: Budget, *, within_first: bool = False
    ) -> Product:
        """Runs the automata side by side, breadth first. May raise OverBudget.

        No move leads back to the start, or on from a CALL. With `within_first`, none
        leads to where the first automaton has failed.
        """
        for nfa in nfas:
            if nfa not in self._lazy:
                self._lazy[nfa] = LazyDfa(nfa, self.alphabet, keeps_matches=False)
        dfas, free = [self._lazy[nfa] for nfa in nfas], Budget(sys.maxsize)
        order = [tuple((index, dfa.start(free)) for index, dfa in enumerate(dfas))]
        numbers: dict[Hashable, int] = {}
        moves: list[dict[int, int]] = []
        waiting: dict[Op, set[int]] = {Op.END: set(), Op.CALL: set()}
        for number, states in enumerate(order):
            for index, state in (s for s in states if not nfas[s[0]].is_regular):
                for thread in state.threads:
                    waiting.get(nfas[index].states[thread[0]].op, set()).add(number)
            moves.append(defaultdict(int))
            reads = [reduce(or_, state.masks, 0) for _, state in states]
            cost = sum(len(state.threads) for _, state in states)
            masks = {m & ~self.alphabet.end_of_text for _, s in states for m in s.masks}
            for mask in () if number in waiting[Op.CALL] else disjoint(masks):
                if within_first and not reads[0] & mask:
                    continue
                budget.spend(cost)
                target = tuple(
                    (index, dfas[index].step(state, mask & -mask, free)[0])
                    for (index, state), read in zip(states, reads, strict=True)
                    if read & mask
                )
                if target not in numbers:
                    numbers[target] = len(order)
                    order.append(target)
                moves[-1][numbers[target]] |= mask
        matching = [tuple(i for i, s in each if s.score == WHOLE) for each in order]
        accepting = frozenset(number for number, some in enumerate(matching) if some)
        return Product(self.alphabet, moves, accepting, matching, waiting)

    def union(self, nfas: Sequence[Nfa], budget: Budget) -> Dfa:
        """The minimal DFA of the texts that any of them accepts. May raise OverBudget."""
        product = self.product(nfas, budget)
        return minimize(product, product.accepting)


def alphabet_of(nfas: Iterable[Nfa]) -> Alphabet:
    return Alphabet(state.chars for nfa in nfas for state in nfa.states)


def disjoint(masks: set[int]) -> list[int]:
    """The fewest disjoint masks of which each of these is a union, by their lowest bit."""
    return sorted(refined(reduce(or_, masks, 0), masks), key=lambda mask: mask & -mask)


def minimize(dfa: Dfa, accepting: Collection[int]) -> Dfa:
    """The minimal DFA of the texts that lead `dfa` to one of the states `accepting`.

    Moore's algorithm, in which only the sources of states that changed their block are
    looked at again. The result has no dead state, and its states are numbered as a search
    meets them, so that equal languages give equal values.
    """
    sources: list[list[int]] = [[] for _ in dfa.moves]
    for state, moves in enumerate(dfa.moves):
        for target in moves:
            sources[target].append(state)
    finals = set(accepting)
    block = dict.fromkeys(reachable(finals, sources.__getitem__), 0)
    if 0 not in block:
        return Dfa(dfa.alphabet, [{}], frozenset())

    def merged(state: int) -> dict[int, int]:
        found: dict[int, int] = defaultdict(int)
        for target, mask in dfa.moves[state].items():
            if target in block:
                found[block[target]] |= mask
        return dict(sorted(found.items(), key=lambda move: move[1] & -move[1]))

    sizes, unsettled = [len(block)], set(block)
    while unsettled:
        pieces: dict[int, dict[Hashable, list[int]]] = defaultdict(dict)
        for state in unsettled:
            signature = state in finals, *merged(state).items()
            pieces[block[state]].setdefault(signature, []).append(state)
        unsettled = set()
        for own, by_signature in pieces.items():
            leaving = sorted(by_signature.values(), key=len)
            if sum(map(len, leaving)) == sizes[own]:
                leaving.pop()
            for piece in leaving:
                block |= dict.fromkeys(piece, len(sizes))
                sizes[own] -= len(piece)
                sizes.append(len(piece))
                unsettled.update(*(sources[state] for state in piece))
    rows = {own: merged(s) for own, s in {b: s for s, b in block.items()}.items()}
    numbers = {own: n for n, own in enumerate(reachable([block[0]], rows.__getitem__))}
    return Dfa(
        dfa.alphabet,
        [{numbers[target]: mask for target, mask in rows[b].items()} for b in numbers],
        frozenset(numbers[block[s]] for s in accepting if block[s] in numbers),
    )
