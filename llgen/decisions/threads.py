"""Several readings of the same input, followed side by side.

While more than one is open, a step that only some of them take is put off, and runs
once the input has shown which reading holds.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from llgen.analysis.choices import Branch, Obstacle
from llgen.grammar.model import Alternative
from llgen.ir.flow import ALL, Do, Fork, Link, Only, Point
from llgen.ir.values import Role, Step, Variable
from llgen.semantics import types


@dataclass(frozen=True, slots=True, eq=False)
class Turn:
    """A branch that a thread took at a fork, and the tokens on which it could.

    Turns compare by identity, since one fork can have the same branch twice: a
    left-recursive alternative is resumed once for each path to its left corner.
    """

    branch: Branch
    tokens: int
    fork: Fork


@dataclass(frozen=True, slots=True)
class Thread:
    """One reading: where it is, the steps it owes, and a filter on the next token.

    `trail` is its turns since it was last alone, of which the first `outer` came before
    it last went into a called rule. `origin` tells which thread of the present state it
    split from. The threads of a state have parted at earlier tokens, unless they have
    `just_parted`. `completed` are the alternatives that it has ended since its last symbol.
    """

    point: Point
    pending: tuple[Step, ...] = ()
    allowed: int = ALL
    trail: tuple[Turn, ...] = field(default=(), compare=False)
    origin: int = field(default=0, compare=False)
    outer: int = field(default=0, compare=False)
    just_parted: bool = False
    completed: tuple[Alternative, ...] = field(default=(), compare=False)

    def at(self, point: Point) -> Thread:
        """This thread moved to a point, and on over all that needs no choice or token."""
        pending, allowed, completed = list(self.pending), self.allowed, self.completed
        while True:
            if isinstance(point, Do):
                pending.append(point.step)
                completed += (point.completes,) if point.completes else ()
            elif isinstance(point, Only):
                allowed &= point.kinds
            elif isinstance(point, Fork) and len(point.branches) == 1:
                point = point.branches[0][1]
                continue
            elif not isinstance(point, Link):
                break
            point = point.next
        owed = tuple(pending)
        return Thread(
            point, owed, allowed, self.trail, self.origin, self.outer, False, completed
        )

    def limited(self, kinds: int) -> Thread:
        return replace(self, allowed=self.allowed & kinds)

    @property
    def owed_code(self) -> tuple[Step, ...]:
        """The pending steps, up to the last that runs an action."""
        last = max((i for i, s in enumerate(self.pending) if s.runs_code), default=-1)
        return self.pending[: last + 1]


Threads = tuple[Thread, ...]


class Undecided(Exception):
    """Two threads cannot be told apart on `tokens`."""

    def __init__(
        self, one: Thread, other: Thread, tokens: int, obstacle: Obstacle
    ) -> None:
        self.threads = one, other
        self.tokens = tokens
        self.obstacle = obstacle


class PiledUp(Undecided):
    """The steps that two threads have put off keep growing, or multiplying."""


def parting(one: Thread, other: Thread) -> tuple[Turn, Turn] | None:
    """The turns at which two threads parted."""
    for ours, theirs in zip(one.trail, other.trail, strict=False):
        if ours is not theirs:
            return ours, theirs
    return None


def weight(threads: Iterable[Thread]) -> int:
    """What it costs to handle these threads once, in steps of a budget."""
    return sum(3 + len(thread.pending) // 3 for thread in threads)


def distinct(threads: Iterable[Thread]) -> Threads:
    """Threads that will do the same from here on are one."""
    found: dict[tuple[Point, tuple[Step, ...]], Thread] = {}
    for thread in threads:
        twin = found.setdefault((thread.point, thread.pending), thread)
        if twin.allowed != thread.allowed:
            merged = replace(twin, allowed=twin.allowed | thread.allowed)
            found[thread.point, thread.pending] = merged
    return tuple(found.values())


def shared_step(threads: Threads) -> Step | None:
    """A pending step that can run now, because all owe it next."""
    heads = {thread.pending[0] if thread.pending else None for thread in threads}
    return heads.pop() if len(heads) == 1 else None


def after_step(threads: Threads) -> Threads:
    return distinct(replace(t, pending=t.pending[1:]) for t in threads)


def temporary(hint: str, type: types.Type, taken: set[Variable]) -> Variable:
    """The first such variable that is not taken; it is then added to `taken`."""
    number = 0
    while (found := Variable(hint, type, Role.TEMPORARY, (number,))) in taken:
        number += 1
    taken.add(found)
    return found
