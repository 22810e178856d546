"""Configurations: the possible readings of the input, followed side by side.

While several are open, a step that only some of them take (building a node, running an
action) is deferred. It runs once the input has shown which reading holds.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from llgen.analysis.choices import Branch, Obstacle, Technique
from llgen.grammar.model import Alternative
from llgen.ir.flow import ALL, Do, Fork, Link, Only, Point, Test, Trie
from llgen.ir.values import Step


@dataclass(frozen=True, slots=True, eq=False)
class Turn:
    """A branch that a configuration took at a fork, and the tokens on which it could.

    Turns compare by identity, since one fork can have the same branch twice: a
    left-recursive alternative is resumed once for each path to its left corner.
    """

    branch: Branch
    tokens: int
    fork: Fork


@dataclass(frozen=True, slots=True)
class Config:
    """One reading: a point of a flow graph, its deferred steps, and the next tokens allowed.

    In `s: "a" "b" | "a" "c"`, there are two after `"a"`: one before `"b"`, one before `"c"`.
    """

    point: Point
    deferred: tuple[Step, ...] = ()
    allowed: int = ALL
    # The turns since it was last the only one; so the first is at the choice being decided.
    path: tuple[Turn, ...] = field(default=(), compare=False)
    # How many of those came before it last entered an inlined rule.
    outer_turns: int = field(default=0, compare=False)
    # Which configuration of the current state it was split from.
    origin: int = field(default=0, compare=False)
    # The alternatives that it has ended since its last symbol.
    completed: tuple[Alternative, ...] = field(default=(), compare=False)
    # Whether it diverged from the others of its state at this token, not an earlier one.
    just_diverged: bool = False

    def at(self, point: Point) -> Config:
        """This reading moved to a point, and on over all that needs no choice or token."""
        deferred, allowed, completed = list(self.deferred), self.allowed, self.completed
        while True:
            if isinstance(point, Do):
                deferred.append(point.step)
                completed += (point.completes,) if point.completes else ()
            elif isinstance(point, Only):
                allowed &= point.kinds
            elif isinstance(point, Fork) and len(point.branches) == 1:
                point = point.branches[0][1]
                continue
            elif not isinstance(point, Link):
                break
            point = point.next
        history = self.path, self.outer_turns, self.origin, completed
        return Config(point, tuple(deferred), allowed, *history)

    def limited(self, kinds: int) -> Config:
        return replace(self, allowed=self.allowed & kinds)

    @property
    def deferred_actions(self) -> tuple[Step, ...]:
        """The deferred steps, up to the last that runs the user's code."""
        last = max((i for i, s in enumerate(self.deferred) if s.runs_code), default=-1)
        return self.deferred[: last + 1]


Configs = tuple[Config, ...]  # a state of the subset construction
Alternatives = tuple[Configs, ...]  # of a prediction, in the order that wins a tie
Replacements = dict[Config, list[Config]]


@dataclass(eq=False)
class Group:
    """The configurations of a state that read the same symbol next, on `tokens`."""

    configs: list[Config]
    tokens: int
    wins: int = 0  # the tokens that %greedy has taken for it from another group
    keywords: int = 0  # the soft keywords on which it wins a tie
    overlapping: list[Group] = field(default_factory=list)  # told apart by lookahead

    @property
    def point(self) -> Point:
        return self.configs[0].point


class Transition(NamedTuple):
    """To the state `target`, if the input fits `ahead` (None: by default) and `tests` hold.

    With `otherwise`, a prediction chooses among `target` and those states.
    """

    ahead: Trie | None
    tests: tuple[Test, ...]
    target: Configs
    wins: int = 0
    otherwise: Alternatives = ()


class Resolved(NamedTuple):
    """Two configurations that `technique` tells apart on `tokens`. `one` is any winner."""

    one: Config
    other: Config
    tokens: int
    technique: Technique
    depth: int = 1


@dataclass(eq=False)
class Undecided(Exception):
    """Two configurations cannot be told apart on `tokens`.

    `piles_up` says that their deferred steps grow or multiply without end. `tried` has
    the strategies that were passed over, each with its reason.
    """

    one: Config
    other: Config
    tokens: int
    obstacle: Obstacle = Obstacle.LOOKAHEAD
    piles_up: bool = False
    tried: tuple[tuple[str, str], ...] = ()


def divergence(one: Config, other: Config) -> tuple[Turn, Turn] | None:
    """The first turns in which two configurations differ."""
    for ours, theirs in zip(one.path, other.path, strict=False):
        if ours is not theirs:
            return ours, theirs
    return None


def cost(configs: Iterable[Config]) -> int:
    """The steps of a budget that it takes to handle these configurations once."""
    return sum(3 + len(config.deferred) // 3 for config in configs)


def distinct(configs: Iterable[Config]) -> Configs:
    """Merges the configurations that will do the same from here on."""
    found: dict[tuple[Point, tuple[Step, ...]], Config] = {}
    for config in configs:
        twin = found.setdefault((config.point, config.deferred), config)
        if twin.allowed != config.allowed:
            merged = replace(twin, allowed=twin.allowed | config.allowed)
            found[config.point, config.deferred] = merged
    return tuple(found.values())
