"""The predicates of one choice: when each has its turn, and which branches it overrules."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from llgen.analysis.choices import Obstacle, Technique
from llgen.decisions.environment import Environment, Option, ResolvedClash
from llgen.decisions.groups import Group, Grouper
from llgen.decisions.lookahead import Places, Question
from llgen.decisions.threads import Thread, Threads, Undecided, parting
from llgen.ir import flow
from llgen.ir.flow import Guard, Trie


class PredicateChooser(Grouper):
    """Works out the options of those threads of a state that are at a predicate."""

    def __init__(self, environment: Environment, state: Threads) -> None:
        super().__init__(environment)
        self.state = state
        self.resolved_clashes: list[ResolvedClash] = []

    def note(
        self,
        one: Group,
        other: Group,
        tokens: int,
        technique: Technique,
        depth: int = 1,
    ) -> None:
        pair = one.threads[0], other.threads[0]
        self.resolved_clashes.append(ResolvedClash(*pair, tokens, technique, depth))

    def separate(
        self, ours: Places, theirs: Places, won: int = 0, lost: int = 0
    ) -> Trie | None:
        question = Question(ours, theirs, self.environment.k, won, lost)
        return self.lookahead.separate(question, self.environment.budget)

    def is_covered(self, thread: Thread) -> bool:
        return any(turn.branch in self.environment.covered for turn in thread.trail[:1])

    def outranking(self, threads: list[Thread]) -> dict[Thread, list[Thread]]:
        """For each thread at a predicate, its earlier rivals that have one yet to come."""
        return {
            guard: [
                thread
                for thread in threads[:index]
                if self.tokens(thread) & self.tokens(guard)
                and self.hides_guard(thread)
                and (flow.is_predicate(thread.point) or not self.is_covered(thread))
            ]
            for index, guard in enumerate(threads)
            if self.is_guard(guard)
        }

    def needs_guard(self, group: Group, groups: list[Group]) -> bool:
        """Whether lookahead leaves anything for the predicates in a call to decide."""
        rivals = [g for g in groups if g is not group and g.tokens & group.tokens]
        return self.separate(self.places(group), self.places(*rivals)) is None

    def guard_options(
        self,
        written: list[Thread],
        groups: list[Group],
        outranking: Mapping[Thread, list[Thread]],
    ) -> Iterator[Option]:
        """A predicate overrules the branches that parted from its own at this very choice.

        Readings that parted from it at an earlier token go along with it. Those that
        parted in a caller lose only if its own branch leads to a whole parse.
        """
        waiting = [Group([t], self.tokens(t)) for t in written if self.is_guard(t)]
        while waiting:
            group = waiting.pop(0)
            (guard,), tokens = group.threads, group.tokens
            assert isinstance(guard.point, Guard)
            rivals = [rival for rival in waiting + groups if rival.tokens & tokens]
            threads = [guard.at(guard.point.next)]
            ahead = self.separate(self.places(group), self.places(*rivals))
            outer: list[Thread] = []
            if ahead is None:
                for earlier in outranking[guard]:
                    # Its predicate comes first, but cannot be tested before the choice.
                    if self.parted_here(earlier, guard):
                        shared = tokens & self.tokens(earlier)
                        raise Undecided(earlier, guard, shared, Obstacle.LOOKAHEAD)
                ahead = ((tokens, None),)
                others = [thread for rival in rivals for thread in rival.threads]
                origins = {t.origin for t in others if not self.parted_here(t, guard)}
                threads += [
                    self.state[each].limited(tokens) for each in sorted(origins)
                ]
                outer = [
                    thread
                    for thread in others
                    if thread.origin not in origins and _parted_in_caller(guard, thread)
                ]
            for rival in rivals:
                shared = tokens & rival.tokens
                self.note(
                    group, rival, shared, Technique.PREDICATE, flow.depth_of(ahead)
                )
            wins = flow.sure_tokens(ahead)
            otherwise = (_as_one_choice(outer, written),) if outer else ()
            yield Option(ahead, guard.point.tests, tuple(threads), wins, otherwise)

    def parted_here(self, one: Thread, other: Thread) -> bool:
        return one.origin == other.origin or self.state[0].just_parted


def _parted_in_caller(guard: Thread, rival: Thread) -> bool:
    turns = parting(guard, rival)
    if turns is None:
        return False
    own = guard.trail[-1].branch.rule
    return turns[0] in guard.trail[: guard.outer] or any(
        turn.branch.rule is not own for turn in turns
    )


def _as_one_choice(threads: list[Thread], written: list[Thread]) -> Threads:
    """A state in which the threads' order and predicates count as they do here."""
    trails = [thread.trail for thread in written]
    in_order = sorted(threads, key=lambda thread: trails.index(thread.trail))
    return tuple(replace(thread, just_parted=len(threads) > 1) for thread in in_order)
