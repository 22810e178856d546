"""The subset construction: a DFA whose states are made from an NFA when first needed.

A DFA state is a list of threads, each an NFA state that the text so far leads to, in
the order of priority. As in RE2, the order lets a DFA find the match that `re` would:
a thread that accepts ends all those behind it. A thread that passes a lookahead carries
the lookahead's own threads along, until later characters decide the test.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator

from llgen.grammar.budget import Budget
from llgen.regex.alphabet import Alphabet
from llgen.regex.nfa import ACCEPT, Nfa, Op, Policy

# The score of a match is minus the number of characters that were read after its end.
WHOLE = 0
NO_MATCH = -1_000_000

_Lookaheads = frozenset[tuple[bool, frozenset["Thread"]]]  # negated?, its threads
Thread = tuple[int, int, _Lookaheads]  # an NFA state, flags, the undecided lookaheads
_Threads = tuple[Thread, ...]

_UNCERTAIN, _LAZY = 1, 2  # flags: the thread has passed an UNKNOWN, a LAZY_SPLIT
_NONE: _Lookaheads = frozenset()
_ACCEPTED: Thread = (ACCEPT, 0, _NONE)
_SPLIT = Op.SPLIT  # the commonest, and an Enum is slow to look into
_WAITING = Op.CHAR, Op.END, Op.CALL  # states at which a closure stops


class DfaState:
    """Threads, with a score each. A LazyDfa makes a state once, so compare by identity.

    `score` is that of the match if the text ends here. `masks` are the sets of characters
    on which the next step depends. `used` has bit n set if a thread has the score -n.
    """

    __slots__ = ("masks", "moves", "score", "scores", "threads", "used")

    def __init__(
        self, threads: _Threads, scores: tuple[int, ...], masks: set[int]
    ) -> None:
        self.threads, self.scores, self.masks = threads, scores, masks
        self.moves: dict[int, list[DfaState]] = {}
        self.score, self.used = NO_MATCH, 1
        for thread, score in zip(threads, scores, strict=True):
            self.used |= 1 << -score
            if thread[0] == ACCEPT and self.score == NO_MATCH and _matches(thread):
                self.score = score


class LazyDfa:
    """The DFA of `nfa`, over an alphabet that tells all its sets apart.

    A state knows how far back the match ended: for `ab?`, the score after `a` is WHOLE
    and after `axx` it is -2. Without `keeps_matches` it forgets, so that the states are
    finitely many; `nfa` must then have no lookahead. A CALL is not entered. The methods
    may raise OverBudget.
    """

    def __init__(self, nfa: Nfa, alphabet: Alphabet, keeps_matches: bool) -> None:
        self.nfa = nfa
        self._masks = [
            alphabet.end_of_text if state.op is Op.END else alphabet.mask(state.chars)
            for state in nfa.states
        ]
        self._targets = [s.targets[0] if s.targets else ACCEPT for s in nfa.states]
        self._masks[ACCEPT] = -1 if keeps_matches else 0
        pairs = zip(nfa.states, self._masks, strict=True)
        self.lookbehinds = {mask for state, mask in pairs if state.op is Op.LOOKBEHIND}
        self._looks_around = bool(self.lookbehinds) or Op.LOOKAHEAD in nfa.ops
        self._states: dict[tuple[_Threads, tuple[int, ...]], DfaState] = {}
        self._steps: dict[tuple[_Threads, int], list[DfaState]] = {}

    def start(self, budget: Budget, previous: int = 0) -> DfaState:
        """The first state. `previous` is the bit of the character before, if any."""
        found: dict[Thread, int] = {}
        self._close([(self.nfa.start, 0, _NONE)], previous, found, budget)
        if self.nfa.is_exact:
            return self._survivors(found, True)
        return self._state(tuple(found), tuple(found.values()))

    def step(self, state: DfaState, bit: int, budget: Budget) -> list[DfaState]:
        """The state after a character, given by its bit.

        If an uncertain thread accepts there are two: first as if it matched, then as if not.
        """
        if (moves := state.moves.get(bit)) is None:
            moved = self._moved(state.threads, bit)
            # Many states move to the same threads, whose closure is the costly part.
            key = moved, bit if self._looks_around else 0
            if (steps := self._steps.get(key)) is None:
                found = self._advance(moved, bit, budget)
                guesses = (True,) if self.nfa.is_exact else (True, False)
                steps = self._steps[key] = [self._survivors(found, g) for g in guesses]
            moves = state.moves[bit] = []
            for after in steps:
                if after.used != 1:  # some scores are still origins
                    scores = [at and state.scores[~at] - 1 for at in after.scores]
                    after = self._state(after.threads, tuple(scores))
                if after not in moves:
                    moves.append(after)
        return moves

    def renumbered(self, state: DfaState, used: int) -> DfaState:
        """The state with each score as its rank among those `used`: -2, -7 become -1, -2."""
        if state.used == 1:
            return state
        scores = [-(used & ~(-1 << -score)).bit_count() for score in state.scores]
        return self._state(state.threads, tuple(scores))

    def _state(self, threads: _Threads, scores: tuple[int, ...]) -> DfaState:
        if (state := self._states.get((threads, scores))) is None:
            masks = {*self.lookbehinds, *self._read_by(threads)}
            state = self._states[threads, scores] = DfaState(threads, scores, masks)
        return state

    def _read_by(self, threads: Iterable[Thread]) -> Iterator[int]:
        for number, _, lookaheads in threads:
            yield self._masks[number]
            for _, inner in lookaheads:
                yield from self._read_by(inner)

    def _moved(self, threads: Iterable[Thread], bit: int) -> _Threads:
        """The threads that read a character, at their targets.

        One that had accepted stays, and has its origin, ~index, in place of a state.
        """
        masks, targets = self._masks, self._targets
        moved = [
            (targets[number] if number != ACCEPT else ~index, flags, lookaheads)
            for index, (number, flags, lookaheads) in enumerate(threads)
            if masks[number] & bit
        ]
        return tuple(moved)

    def _advance(self, moved: _Threads, bit: int, budget: Budget) -> dict[Thread, int]:
        """The closure of moved threads, each with the score WHOLE or else its origin."""
        found: dict[Thread, int] = {}
        roots: list[Thread] = []
        budget.spend(len(moved))
        for number, flags, lookaheads in moved:
            left: _Lookaheads | None = _NONE
            for negated, inner in lookaheads:
                # All are advanced, so that the cost does not follow a set's order.
                tests = self._advance(self._moved(inner, bit), bit, budget)
                left = None if left is None else _require(left, negated, tests)
            if left is not None and number < 0:
                self._close(roots, bit, found, budget)
                found.setdefault((ACCEPT, flags, left), number)
                roots = []
            elif left is not None:
                roots.append((number, flags, left))
        self._close(roots, bit, found, budget)
        return found

    def _close(
        self,
        roots: list[Thread],
        previous: int,
        found: dict[Thread, int],
        budget: Budget,
    ) -> None:
        """Adds the epsilon closure of `roots` to `found`, depth first, so in order."""
        stack, seen, paid = roots[::-1], set(), 0
        while stack:
            number, flags, lookaheads = thread = stack.pop()
            if thread in seen:
                continue
            seen.add(thread)
            op, targets, _, negated = self.nfa.states[number]
            if op is _SPLIT:
                stack += [(target, flags, lookaheads) for target in targets[::-1]]
            elif op in _WAITING:
                if not (flags & _LAZY and _ACCEPTED in found):
                    found[thread] = WHOLE
            elif op is Op.ACCEPT:
                thread = ACCEPT, flags & ~_LAZY, lookaheads
                if self.nfa.policy is not Policy.FIRST or thread not in found:
                    found[thread] = WHOLE
            elif op is Op.LOOKBEHIND:
                if bool(self._masks[number] & previous) != negated:
                    stack.append((targets[0], flags, lookaheads))
            elif op is Op.LOOKAHEAD:
                budget.spend(len(seen) - paid)  # lookaheads can multiply the threads
                paid = len(seen)
                tests: dict[Thread, int] = {}
                self._close([(targets[1], 0, _NONE)], previous, tests, budget)
                if (left := _require(lookaheads, negated, tests)) is not None:
                    stack.append((targets[0], flags, left))
            else:
                flags |= _UNCERTAIN * (op is Op.UNKNOWN) | _LAZY * (op is Op.LAZY_SPLIT)
                stack += [(target, flags, lookaheads) for target in targets[::-1]]
        budget.spend(len(seen) - paid)

    def _survivors(self, found: dict[Thread, int], guess: bool) -> DfaState:
        """The threads up to the first sure match. An uncertain one counts if `guess`."""
        threads = list(found)
        if self.nfa.policy is not Policy.FIRST:
            others = [thread for thread in threads if thread[0] != ACCEPT]
            if Op.LAZY_SPLIT not in self.nfa.ops:  # then equal sets are one state
                others.sort()
            matches = (thread for thread in threads if thread[0] == ACCEPT)
            threads = others + sorted(matches, key=lambda t: -found[t])  # longest first
        kept: dict[Thread, int] = {}
        for thread in threads:
            if thread[0] != ACCEPT:
                kept[thread] = WHOLE
            elif guess or not thread[1] & _UNCERTAIN:
                kept.setdefault((ACCEPT, 0, thread[2]), found[thread])
                if not thread[2]:
                    break
        return self._state(tuple(kept), tuple(kept.values()))


def accepts(nfa: Nfa, text: str, *, then_end: bool = False) -> bool:
    """Whether an automaton with no lookahead matches all of `text`."""
    return state_after(nfa, text, then_end=then_end).score == WHOLE


def state_after(nfa: Nfa, text: str, *, then_end: bool = False) -> DfaState:
    """Where `text` leads, and with `then_end` the end of the text after it."""
    alphabet = Alphabet(state.chars for state in nfa.states if text)
    dfa, budget = LazyDfa(nfa, alphabet, keeps_matches=False), Budget(sys.maxsize)
    state = dfa.start(budget)
    for bit in [*map(alphabet.bit, text), *[alphabet.end_of_text] * then_end]:
        state = dfa.step(state, bit, budget)[0]
    return state


def _require(
    lookaheads: _Lookaheads, negated: bool, tests: dict[Thread, int]
) -> _Lookaheads | None:
    """Adds a lookahead whose threads are `tests`, if undecided. None if it has failed."""
    if tests and _ACCEPTED not in tests:
        return lookaheads | {(negated, frozenset(tests))}
    return lookaheads if bool(tests) != negated else None


def _matches(thread: Thread) -> bool:
    """Whether a thread is a match if the text ends here."""
    number, _, lookaheads = thread
    return number == ACCEPT and all(
        any(map(_matches, tests)) != negated for negated, tests in lookaheads
    )
