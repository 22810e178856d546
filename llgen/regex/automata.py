"""An automaton that matches as `re` does, but follows all paths at once.

It is Pike's machine: threads stand in the order in which `re` would try them, and one
that is done ends all behind it. A lookahead rides on its thread as an obligation,
which later characters meet or break. What no automaton can follow (a backreference,
an atomic group) leaves a thread in doubt, and the caller tries both outcomes.
"""

from __future__ import annotations

import string
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from enum import Enum, auto
from typing import NamedTuple

from llgen.grammar import intervals
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import refined
from llgen.grammar.intervals import Ranges
from llgen.regex import regexes
from llgen.regex.regexes import (
    Alternation,
    Anchor,
    Atom,
    Backreference,
    Concat,
    Conditional,
    Group,
    Lookaround,
    Loop,
    Nest,
    Node,
)

Obligation = tuple[bool, frozenset["Thread"]]  # is it negated; the threads that test it
Thread = tuple[int, frozenset[Obligation]]
Threads = tuple[Thread, ...]

DONE = 0
_FREE: frozenset[Obligation] = frozenset()
_DOUBT: Obligation = (False, frozenset())
_MAX_STATES = 2_000  # beyond this, counted repetitions are not written out
_PLAINEST = string.ascii_letters + "1234567890_" + string.punctuation + " \n\t"


class Alphabet:
    """One character for each group that no pattern tells apart; a set is a mask."""

    def __init__(self, nodes: Iterable[Node], without: Ranges = ()) -> None:
        atoms = (n for node in nodes for n in regexes.walk(node))
        sets = list(dict.fromkeys(n.chars for n in atoms if isinstance(n, Atom)))
        pieces = intervals.partition([without, *sets])
        groups = {plainest(g): g for inside, g in pieces.items() if not inside & 1}
        self.chars = sorted(groups)
        self._starts = sorted(
            (low, index) for index, c in enumerate(self.chars) for low, _ in groups[c]
        )
        self._points = list(map(ord, self.chars))
        self._masks: dict[Ranges, int] = {}
        self._best: dict[int, tuple[int, int]] = {}
        self._representatives: dict[frozenset[int], list[int]] = {}
        self._liked = [self._points.index(ord(c)) for c in _PLAINEST if c in self.chars]

    def mask(self, chars: Ranges) -> int:
        if chars not in self._masks:
            self._masks[chars] = sum(
                (1 << bisect_right(self._points, high))
                - (1 << bisect_left(self._points, low))
                for low, high in chars
            )
        return self._masks[chars]

    def bit(self, char: str) -> int:
        return 1 << self._starts[bisect_left(self._starts, (ord(char) + 1,)) - 1][1]

    def representatives(self, masks: frozenset[int]) -> list[int]:
        """An index for each group that these masks tell apart, plainest first."""
        if masks not in self._representatives:
            groups = refined((1 << len(self.chars)) - 1, masks)
            chosen = sorted(map(self._choose, groups))
            self._representatives[masks] = [index for _, index in chosen]
        return self._representatives[masks]

    def _choose(self, group: int) -> tuple[int, int]:
        if group not in self._best:
            liked = (pair for pair in enumerate(self._liked) if group >> pair[1] & 1)
            self._best[group] = next(liked, (len(_PLAINEST), group.bit_length() - 1))
        return self._best[group]


def plainest(chars: Ranges) -> str:
    """The character of a set that is best to show to a person."""
    if len(chars) == 1 and chars[0][0] == chars[0][1]:
        return chr(chars[0][0])
    liked = (char for char in _PLAINEST if intervals.contains(chars, char))
    points = (p for low, high in chars for p in range(low, min(high, low + 64) + 1))
    printable = filter(str.isprintable, map(chr, points))
    return next(liked, None) or next(printable, chr(chars[0][0]))


class Op(Enum):
    TAKE = auto()
    FORK = auto()
    AHEAD = auto()  # the targets are what follows, and the lookahead's own start
    BEHIND = auto()
    DOUBT = auto()
    COMMIT = auto()  # the end of an atomic group
    DONE = auto()


class State(NamedTuple):
    op: Op
    targets: tuple[int, ...] = ()
    mask: int = 0
    negated: bool = False


class Machine:
    """The automaton of a node. An `exhaustive` one takes the longest of all paths."""

    def __init__(self, node: Node, alphabet: Alphabet, exhaustive: bool) -> None:
        self._alphabet = alphabet
        self._exhaustive = exhaustive
        self.states = [State(Op.DONE)]
        self._doubts = 0
        self.is_loosened = False  # whether a count was too large to write out
        self.start = self._build(node, DONE)
        self.behind = frozenset(s.mask for s in self.states if s.op is Op.BEHIND)
        self.exact = not self._doubts
        self._steps: dict[tuple[Threads, int, bool], tuple[Threads, list[int]]] = {}

    def _add(self, op: Op, *targets: int, mask: int = 0, negated: bool = False) -> int:
        self._doubts += op is Op.DOUBT
        self.states.append(State(op, targets, mask, negated))
        return len(self.states) - 1

    def _build(self, node: Node, then: int) -> int:
        match node:
            case Atom(chars):
                return self._add(Op.TAKE, then, mask=self._alphabet.mask(chars))
            case Concat(parts):
                for part in reversed(parts):
                    then = self._build(part, then)
                return then
            case Alternation(parts) | Conditional(parts):
                fork = self._add(Op.FORK, *[self._build(part, then) for part in parts])
                return (
                    fork if isinstance(node, Alternation) else self._add(Op.DOUBT, fork)
                )
            case Loop(Atom() as body, least, None, "+"):
                then = self._build(Lookaround(body, negated=True), then)
                return self._loop(Loop(body, least, None), then)
            case Loop(body, least, most, "+"):
                return self._build(Group(Loop(body, least, most)), then)
            case Loop():
                return self._loop(node, then)
            case Lookaround(Atom(chars), True, negated):
                mask = self._alphabet.mask(chars)
                return self._add(Op.BEHIND, then, mask=mask, negated=negated)
            case Lookaround(body, behind, negated):
                doubts = self._doubts
                start = self._build(body, DONE)
                if behind or self._doubts > doubts:
                    return self._add(Op.DOUBT, then)
                return self._add(Op.AHEAD, then, start, negated=negated)
            case Group(body, None):
                start = self._build(body, self._add(Op.COMMIT, then))
                return self._add(Op.DOUBT, start)
            case Anchor(body) | Group(body):
                return self._build(body, then)
            case Backreference(body) | Nest(body):
                return self._add(Op.DOUBT, self._build(body, then))

    def _loop(self, loop: Loop, then: int) -> int:
        body, least, most = loop.body, loop.least, loop.most
        order = -1 if loop.manner == "?" else 1
        # `re` has rules of its own for a round that takes nothing.
        doubtful = most != 1 and regexes.widths(body)[0] == 0
        if (copies := least if most is None else most) > 1 and (
            len(self.states) + copies * regexes.size(body) > _MAX_STATES
        ):
            least, most, doubtful = min(least, 1), None, True
            self.is_loosened = True
        start = then
        if most is None:
            again = self._add(Op.FORK)
            start = self._build(body, again)
            self.states[again] = State(Op.FORK, (start, then)[::order])
            if not least:
                start = self._add(Op.FORK, *(start, then)[::order])
            least -= 1
        else:
            for _ in range(most - least):
                start = self._add(Op.FORK, *(self._build(body, start), then)[::order])
        for _ in range(least):
            start = self._build(body, start)
        return self._add(Op.DOUBT, start) if doubtful else start

    def begin(self, before: int, budget: Budget) -> Threads:
        """The threads at the start. `before` is the last character's bit, or 0."""
        found: dict[Thread, int] = {}
        self._follow((self.start, _FREE), before, found, budget)
        return tuple(found)

    def step(
        self, threads: Threads, bit: int, lucky: bool, budget: Budget
    ) -> tuple[Threads, list[int]]:
        """The threads after a character, and for each its index if it was done before.

        Threads that get done in doubt count only if `lucky`.
        """
        key = threads, bit, lucky
        if key not in self._steps:
            found = list(self._advance(threads, bit, budget).items())
            if self._exhaustive:
                found.sort(key=lambda pair: (pair[0][0] == DONE, pair[1]))
            kept: dict[Thread, int] = {}
            for (state, owed), origin in found:
                if state == DONE and _DOUBT in owed:
                    if not lucky:
                        continue
                    owed -= {_DOUBT}
                kept.setdefault((state, owed), origin)
                if state == DONE and not owed:
                    break
            self._steps[key] = tuple(kept), list(kept.values())
        return self._steps[key]

    def masks(self, threads: Iterable[Thread]) -> set[int]:
        """The sets of characters on which the next step depends."""
        found = set(self.behind)
        for state, owed in threads:
            found.add(self.states[state].mask)
            for _, inner in owed:
                found |= self.masks(inner)
        return found

    def _advance(
        self, threads: Collection[Thread], bit: int, budget: Budget
    ) -> dict[Thread, int]:
        found: dict[Thread, int] = {}
        budget.spend(len(threads))
        for index, (number, owed) in enumerate(threads):
            state = self.states[number]
            if number != DONE and not state.mask & bit:
                continue
            left: frozenset[Obligation] | None = owed and owed & {_DOUBT}
            for negated, inner in owed and owed - {_DOUBT}:
                # All are advanced, so that the cost does not follow a set's order.
                tests = self._advance(inner, bit, budget)
                left = None if left is None else _oblige(left, negated, tests)
            if left is not None and number == DONE:
                found.setdefault((DONE, left), index)
            elif left is not None:
                self._follow((state.targets[0], left), bit, found, budget)
        return found

    def _follow(
        self, thread: Thread, before: int, found: dict[Thread, int], budget: Budget
    ) -> None:
        """Adds, in the order of `re`, all that a thread reaches without a character."""
        stack, seen = [thread], set()
        while stack:
            number, owed = thread = stack.pop()
            if thread in seen:
                continue
            seen.add(thread)
            budget.spend(1)
            state = self.states[number]
            match state.op:
                case Op.TAKE | Op.DONE:
                    if self._exhaustive or thread not in found:
                        found[thread] = -1
                case Op.FORK | Op.COMMIT:
                    stack += [(target, owed) for target in reversed(state.targets)]
                case Op.DOUBT:
                    stack.append((state.targets[0], owed | {_DOUBT}))
                case Op.BEHIND:
                    if bool(state.mask & before) != state.negated:
                        stack.append((state.targets[0], owed))
                case Op.AHEAD:
                    tests: dict[Thread, int] = {}
                    self._follow((state.targets[1], _FREE), before, tests, budget)
                    if (left := _oblige(owed, state.negated, tests)) is not None:
                        stack.append((state.targets[0], left))


def _oblige(
    owed: frozenset[Obligation], negated: bool, tests: dict[Thread, int]
) -> frozenset[Obligation] | None:
    """The obligations with one more, unless that is already met; None if broken."""
    if tests and (DONE, _FREE) not in tests:
        return owed | {(negated, frozenset(tests))}
    return owed if bool(tests) != negated else None


def succeeds(thread: Thread) -> bool:
    """Whether a thread is a match if the text ends here."""
    state, owed = thread
    return state == DONE and all(
        any(map(succeeds, tests)) != negated for negated, tests in owed
    )
