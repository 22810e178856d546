"""Threads at a choice: their first tokens, and which of them can go on together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

from llgen.analysis.choices import Branch, Obstacle
from llgen.decisions.environment import (
    Environment,
)
from llgen.decisions.lookahead import Place, Places
from llgen.decisions.threads import Thread, Turn, Undecided
from llgen.grammar.graphs import reachable
from llgen.ir import flow
from llgen.ir.flow import Call, Fork, Guard, Point, Take
from llgen.ir.liveness import values_of
from llgen.ir.values import variables


@dataclass(eq=False)
class Group:
    """Threads that go on together, on `tokens`."""

    threads: list[Thread]
    tokens: int
    wins: int = 0
    keywords: int = 0  # the soft keywords on which it wins a tie
    rivals: list[Group] = field(default_factory=list)

    @property
    def point(self) -> Point:
        return self.threads[0].point


class Grouper:
    """What can be asked of the threads of any state."""

    def __init__(self, environment: Environment) -> None:
        self.environment = environment
        self.lookahead = environment.lookahead
        self.inlined_points: Counter[Branch] = Counter()  # by the first turn

    def place(self, thread: Thread, tokens: int = flow.ALL) -> Place:
        return Place(thread.point, (), thread.allowed & tokens, self.environment.owner)

    def places(self, *groups: Group) -> Places:
        return frozenset(self.place(t, g.tokens) for g in groups for t in g.threads)

    def tokens(self, thread: Thread) -> int:
        return self.lookahead.first(self.place(thread))

    def split(self, thread: Thread) -> Iterator[Thread]:
        assert isinstance(thread.point, Fork)
        for branch, target in thread.point.branches:
            taken = thread.limited(~self.environment.bans.get(branch, 0)).at(target)
            tokens = self.tokens(taken)
            # A branch that no token leads to is kept only as the place to stop.
            if tokens or branch.index is None:
                yield replace(
                    taken, trail=(*thread.trail, Turn(branch, tokens, thread.point))
                )

    def is_guard(self, thread: Thread) -> bool:
        """Whether it is at a predicate that can be tested before its pending steps."""
        if not flow.is_predicate(thread.point):
            return False
        conditions = values_of(thread.point)
        effects = self.environment.facts.meaning.effects
        if thread.owed_code and any(
            map(effects.is_changeable, flow.tests_of(thread.point))
        ):
            return False
        owed = {target for step in thread.pending for target in step.targets}
        return not conditions or (
            not thread.owed_code
            and all(owed.isdisjoint(variables(value)) for value in conditions)
        )

    def symbol(self, thread: Thread) -> Hashable:
        """Equal for threads that can read their next symbol together."""
        match thread.point:
            case Take():
                return "take"
            case Call(rule, min_precedence=min_precedence):
                if (
                    min_precedence
                    and min_precedence <= self.environment.facts.operators[rule].loosest
                ):
                    min_precedence = None
                # The actions inside a rule must not run before those that are owed.
                runs_code = rule in self.environment.facts.meaning.runs_code
                return rule, min_precedence, thread.owed_code if runs_code else ()
            case Guard((flow.Rank() as rank,)):
                return rank
            case _:
                return thread.point, thread.pending

    def filter(self, thread: Thread) -> int:
        match thread.point:
            case Take(kinds=kinds):
                return kinds & thread.allowed
            case Call(rule):
                first, nullable = self.lookahead.begin.rules[rule]
                return thread.allowed if nullable else first & thread.allowed
            case _:
                return flow.ALL

    def grouped(self, threads: list[Thread]) -> list[Group]:
        groups: dict[Hashable, Group] = {}
        at_point: dict[Point, list[Thread]] = defaultdict(list)
        for thread in threads:
            tokens = self.tokens(thread)
            for twin in at_point[thread.point]:
                shared = tokens & self.tokens(twin)
                if shared and twin.pending != thread.pending:
                    raise Undecided(twin, thread, shared, Obstacle.TWO_TREES)
            at_point[thread.point].append(thread)
            key = self.symbol(thread), self.filter(thread)
            group = groups.setdefault(key, Group([], 0))
            group.threads.append(thread)
            group.tokens |= tokens
        return list(groups.values())

    def contested(self, groups: list[Group]) -> list[Group]:
        seen = twice = 0
        for group in groups:
            twice |= seen & group.tokens
            seen |= group.tokens
        return [group for group in groups if group.tokens & twice]

    def hides_guard(self, thread: Thread) -> bool:
        return not self.is_guard(thread) and any(
            flow.is_predicate(point)
            or (isinstance(point, Call) and point.rule in self.environment.guarded)
            for point in reachable([thread.point], self.lookahead.begin.silent)
        )

    def inlined(self, group: Group) -> dict[Thread, list[Thread]]:
        opened = {}
        for thread in group.threads:
            point = thread.point
            found = self.environment.inline(point) if isinstance(point, Call) else None
            if found is None:
                return {}
            opened[thread] = [replace(thread.at(found.entry), outer=len(thread.trail))]
            self.inlined_points[thread.trail[0].branch] += found.size
        return opened
