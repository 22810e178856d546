"""Compares the alternatives of a prediction two by two: can they tie, and which one wins?

This gives the order in which the prediction lists them, and the ties that the search for
an ambiguity must look at.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import NamedTuple

from llgen.analysis.choices import Conflict, Obstacle, Resolution, Technique, is_ordered
from llgen.decisions.configurations import (
    Alternatives,
    Config,
    Configs,
    Resolved,
    Undecided,
    cost,
    distinct,
    divergence,
)
from llgen.decisions.context import Context
from llgen.decisions.plan import Keywords
from llgen.decisions.subset_construction import over_budget, past_symbol
from llgen.decisions.transitions import State
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import reachable
from llgen.grammar.limits import MAX_PAIRS, PAIR_STEPS
from llgen.ir import flow
from llgen.ir.flow import Only, Point, Return
from llgen.ir.values import NOTHING, Variable, assign
from llgen.semantics import types


class _Comparison(NamedTuple):
    """With no `tie`, two alternatives can be told apart, perhaps since one is the `winner`."""

    tie: Undecided | None = None
    winner: Config | None = None
    technique: Technique = Technique.PREDICTION
    tokens: int = 0  # on which it wins, if that is after a common prefix


class Pairs:
    """The comparisons for one method, each made once and charged to its `budget`."""

    def __init__(self, budget: Budget) -> None:
        self._budget = Budget(40 * PAIR_STEPS, budget)
        self._known: dict[tuple[Config, Config], _Comparison] = {}

    def separate(
        self, context: Context, configs: Configs, steps: int
    ) -> list[Resolved] | Undecided:
        """How reading on tells some configurations apart, or the clash at which it fails.

        This is the subset construction without deferred steps, so none can pile up. In
        their place, each configuration has one that marks where it came from.
        """
        marks = (
            assign(Variable(str(n), types.INDEX), NOTHING) for n in range(len(configs))
        )
        marked = zip(configs, marks, strict=True)
        waiting = [tuple(replace(config, deferred=(mark,)) for config, mark in marked)]
        seen = set(waiting)
        resolved: list[Resolved] = []
        with self._budget.share(steps) as budget:
            plan = replace(context.plan, keywords=Keywords.PREFER)
            context = replace(context, plan=plan, budget=budget)
            while waiting:
                state = State(context, waiting.pop(), None)
                try:
                    budget.spend(cost(state.configs))
                    if state.reads_one_symbol():
                        following = [tuple(map(past_symbol, state.configs))]
                    else:
                        following = [each.target for each in state.transitions()]
                except Undecided as undecided:
                    return undecided
                except OverBudget:
                    return over_budget(context, state.configs)
                resolved += state.resolved
                for each in following:
                    each = distinct(replace(c, deferred=c.deferred[:1]) for c in each)
                    if len({c.deferred for c in each}) > 1 and each not in seen:
                        seen.add(each)
                        waiting.append(each)
        return resolved

    def order(self, context: Context, configs: Configs) -> Alternatives:
        """The alternatives of a prediction: as written, but for what directives say.

        Two that `%greedy` or precedence tells apart after a common prefix are one
        alternative, to be factored. If the plan forbids that, the one that loses to
        `%greedy` comes later, and may not end before a greedy token.
        """
        graphs = context.graphs
        is_directed = context.greedy or graphs.soft
        if not (is_directed or graphs.ranked):
            return tuple((config,) for config in configs)
        beaten_by: dict[Config, list[Config]] = {config: [] for config in configs}
        partners: dict[Config, list[Config]] = {config: [] for config in configs}
        lost = dict.fromkeys(configs, 0)
        for one, other, _ in _pairs(context, configs):
            _, winner, technique, tokens = self._compared(context, one, other)
            if winner is None or not (is_directed or technique.is_by_levels):
                continue
            loser = other if winner == one else one
            beaten_by[loser].append(winner)
            is_greedy = technique is Technique.GREEDY and tokens != 0
            lost[loser] |= tokens if is_greedy else 0
            if technique.is_by_levels or (is_greedy and context.plan.factors_greedy):
                partners[one].append(other)
                partners[other].append(one)
        found: list[Configs] = []
        left = list(configs)
        while left:
            unbeaten = (c for c in left if not any(w in left for w in beaten_by[c]))
            together = set(reachable([next(unbeaten, left[0])], partners.__getitem__))
            some = tuple(config for config in left if config in together)
            left = [config for config in left if config not in together]
            if len(some) == 1 and lost[some[0]]:
                some = (_not_ending_before(some[0], lost[some[0]]),)
            found.append(some)
        return tuple(found)

    def findings(
        self, context: Context, alternatives: Alternatives
    ) -> Iterator[Resolution | Conflict]:
        """How a prediction resolves each pair, and as a `Conflict` each that may tie."""
        graphs = context.graphs
        number = {c: n for n, configs in enumerate(alternatives) for c in configs}
        marks = {context.plan.predicted.get(c.path[0].branch) for c in number}
        cannot_tie = True in marks and False not in marks
        for one, other, shared in _pairs(context, tuple(number)):
            if number[one] == number[other] or not (turns := divergence(one, other)):
                continue
            branches = turns[0].branch, turns[1].branch
            # Only a winner is worth a search if there is no tie, or if a tie is no fault.
            found = (
                self._known.get((one, other)) if context.greedy or graphs.soft else None
            )
            if found is None and cannot_tie:
                found = _Comparison()
            elif found is None and is_ordered(graphs.facts.grammar, branches):
                found = _Comparison(Undecided(one, other, shared))
            tie, winner, technique, _ = found or self._compared(context, one, other)
            if tie and not cannot_tie:
                yield Conflict(
                    branches, graphs.names(tie.tokens or shared), tie.obstacle
                )
                technique = Technique.ORDER
            yield Resolution(branches, graphs.names(shared), technique)
            if winner:
                yield Resolution(branches, graphs.names(shared), Technique.PREDICTION)

    def _compared(self, context: Context, one: Config, other: Config) -> _Comparison:
        if (one, other) not in self._known:
            found = self._compare(context, one, other)
            self._known[one, other] = self._known[other, one] = found
        return self._known[one, other]

    def _compare(self, context: Context, one: Config, other: Config) -> _Comparison:
        def side(config: Config) -> Config:
            return one if config.path[: len(one.path)] == one.path else other

        turns = divergence(one, other)
        sides = ((*turns, one), (*turns[::-1], other)) if turns else ()
        for keyword, name, winner in sides:
            keywords = context.graphs.soft_keywords(keyword.tokens, name.tokens)
            if keywords and not keyword.tokens & name.tokens & ~keywords:
                return _Comparison(None, winner, Technique.SOFT_KEYWORD)
        # A method with very many pairs gives the later ones only a short look.
        steps = PAIR_STEPS if self._budget.steps > 0 else PAIR_STEPS // 15
        found = self.separate(context, (one, other), steps)
        if isinstance(found, Undecided):
            # A clash inside one of the two hides the answer.
            if side(found.one) is side(found.other):
                return _Comparison(Undecided(one, other, 0, Obstacle.LOOKAHEAD))
            for go, stop, winner in sides:
                if context.greedy_tokens(go, stop) == go.tokens & stop.tokens:
                    return _Comparison(None, winner, Technique.GREEDY)
            return _Comparison(found)
        for each in found:
            if each.technique.is_directed and side(each.one) is not side(each.other):
                return _Comparison(None, side(each.one), each.technique, each.tokens)
        return _Comparison()


def _pairs(context: Context, configs: Configs) -> Iterator[tuple[Config, Config, int]]:
    """The configurations that share first tokens, two by two, and those tokens."""
    pairs = (
        (one, other, shared)
        for one, other in combinations(configs, 2)
        if (shared := context.tokens(one) & context.tokens(other))
    )
    return islice(pairs, MAX_PAIRS)


def _not_ending_before(config: Config, tokens: int) -> Config:
    """The same reading, in a copy of its graph that cannot return before these tokens."""
    points = flow.points(config.point)
    if config.path[0].fork in points:
        return config  # the later rounds of a loop are not this reading's to limit
    ends = {point for point in points if isinstance(point, Return)}

    def limited(point: Point) -> Point:
        return Only(~tokens, flow.copied(point)) if point in ends else point

    return config.at(flow.rewritten(config.point, limited))
