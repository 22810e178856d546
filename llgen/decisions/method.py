"""Decides the method of one rule.

The subset construction builds it under a plan, at first an empty one. Where that stops at
a clash, the first strategy of `strategies/in_method.py` that applies adds a decision to the
plan. Factoring can run through several choices, so the method is then built afresh.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

from llgen.analysis.choices import Conflict, Obstacle, Resolution, Technique
from llgen.decisions import safe_to_continue
from llgen.decisions.configurations import Config, Undecided, divergence
from llgen.decisions.context import Context
from llgen.decisions.graphs import Graphs
from llgen.decisions.lookahead import Lookahead, Strings, reading
from llgen.decisions.pairs import Pairs
from llgen.decisions.plan import Keywords, Plan, Policy, Record
from llgen.decisions.strategies import first_decision
from llgen.decisions.strategies.in_method import (
    REVIEWS,
    STRATEGIES,
    Answer,
    Choice,
    Method,
)
from llgen.decisions.subset_construction import Automaton, Callee
from llgen.decisions.transitions import overlapping
from llgen.grammar.budget import Budget
from llgen.grammar.limits import MAX_CONFLICTS, MAX_LINES
from llgen.ir import flow

_PILED_UP = "the nodes or actions that would have to wait pile up"
_FAILURES = {
    Obstacle.LOOKAHEAD: "a predicate cannot be tested before the choice is made",
    Obstacle.TWO_TREES: "they read the same symbols and build different trees",
    Obstacle.BUDGET: "they read alike for longer than the budget allows",
}


@dataclass(frozen=True)
class Decided:
    """A rule's final `plan`, and the `method` built under it, unless conflicts stopped that.

    At each of `ties`, a prediction takes the earlier branch if some input has two trees.
    """

    plan: Plan
    method: Method | None = None
    resolutions: tuple[Resolution, ...] = ()
    ties: tuple[Conflict, ...] = ()


class MethodDecider:
    """For the rule `owner`, where one of the strings in `follow` comes next (None: any).

    It keeps no decisions, only what is worth computing once. Its work is charged to `total`.
    """

    def __init__(
        self,
        graphs: Graphs,
        policy: Policy,
        owner: str,
        follow: Strings | None,
        callee: Callee,
        total: Budget | None = None,
    ) -> None:
        size = len(flow.points(graphs.entries[owner]))
        self._steps = policy.steps + 40 * size
        self._budget = Budget(3 * self._steps, total)
        self._pairs = Pairs(self._budget)
        self._callee = callee
        lookahead = graphs.lookahead
        if follow is not None:
            returns = {owner: list(map(reading, sorted(follow)))}
            lookahead = Lookahead(graphs.entries, returns, graphs.first)
        self._context = Context(
            graphs,
            policy,
            owner,
            size,
            lookahead,
            graphs.greedy(owner),
            safe_to_continue.operator_tokens(graphs, owner),
            Plan(policy.keywords),
            self._budget,
        )

    def decide(
        self,
        plan: Plan | None = None,
        max_lines: int = MAX_LINES,
        max_conflicts: int = MAX_CONFLICTS,
    ) -> Decided | None:
        """Goes on from `plan`, if one is given. None means that the method is too large."""
        plan = plan or self._context.plan
        while plan and len(plan.conflicts) <= max_conflicts:
            steps = sys.maxsize if plan.predicts_all else self._steps
            with self._budget.share(steps) as part:
                context = replace(self._context, plan=plan, budget=part)
                automaton = Automaton(context, self._pairs.order, self._callee)
                built = automaton.build()
            if isinstance(built, Undecided):
                plan = self._revised(context, built)
                if plan and plan.conflicts and self._budget.steps < 0:
                    break
            else:
                method = Method(automaton, built, max_lines)
                if not (plan := reviewed(method, *REVIEWS)):
                    return self._result(method)
        return Decided(plan, None, plan.resolutions) if plan else None

    def _revised(self, context: Context, clash: Undecided) -> Plan | None:
        """The plan with a decision for the choice that led to a clash, and a record of it."""
        choice = self._choice(context, clash)
        plan, tried = first_decision(STRATEGIES, choice)
        if plan is None:
            return None
        clash = choice.clash
        reason = _PILED_UP if clash.piles_up else _FAILURES[clash.obstacle]
        tried = (*(clash.tried or [("factor", f"no: {reason}")]), *tried)
        branches = tuple(turn.branch for turn, _ in choice.both_ways)
        return _recorded(plan, Record(choice.branch, branches, clash.tokens, tried))

    def _choice(self, context: Context, clash: Undecided) -> Choice:
        """Finds the choice behind a clash, and whether only deferred steps caused it."""
        if divergence(clash.one, clash.other) is None:
            return Choice(context, None, clash, False)
        plan, turn = context.plan, clash.one.path[0]
        # Under a cap, a budget that ran out would be a conflict, so it gets this look too.
        is_capped = clash.obstacle is Obstacle.BUDGET and not context.policy.predicts
        is_open = turn.branch not in plan.predicted
        if (
            not (is_open and (is_capped or clash.piles_up))
            or plan.keywords is Keywords.FACTOR
        ):
            return Choice(context, turn.branch, clash, False)
        configs = tuple(context.split(Config(turn.fork)))
        linked = overlapping(context, configs)
        own = (cs for cs in linked if any(c.path[0].branch == turn.branch for c in cs))
        cause = self._pairs.separate(context, next(own, configs), self._steps)
        if isinstance(cause, Undecided) and cause.obstacle is not Obstacle.BUDGET:
            clash = cause
        return Choice(context, turn.branch, clash, not isinstance(cause, Undecided))

    def _result(self, method: Method) -> Decided:
        automaton = method.automaton
        context, plan = automaton.context, automaton.context.plan
        found: list[Resolution | Conflict] = list(plan.resolutions)
        for one, other, tokens, technique, depth in automaton.resolved:
            if turns := divergence(one, other):
                if technique is Technique.PREDICTION:
                    plan = replace(plan, has_inner_clash=True)
                if (
                    technique is Technique.LOOKAHEAD
                    and context.lookahead is not context.graphs.lookahead
                ):
                    technique = Technique.CONTEXT
                branches = turns[0].branch, turns[1].branch
                names = context.graphs.names(tokens)
                found.append(Resolution(branches, names, technique, depth))
        for alternatives in automaton.predictions:
            found += self._pairs.findings(context, alternatives)
        resolutions = tuple(each for each in found if isinstance(each, Resolution))
        ties = tuple(each for each in found if isinstance(each, Conflict))
        return Decided(_recorded(plan, *automaton.records), method, resolutions, ties)


def reviewed(method: Method, *reviews: Callable[[Method], Answer]) -> Plan | None:
    """The plan that the first review with an objection asks for, with a record of it."""
    plan = method.automaton.context.plan
    revised, tried = first_decision(reviews, method)
    if revised is None:
        return None
    records = [
        Record(b, (), 0, tried[-1:])
        for b in revised.predicted
        if b not in plan.predicted
    ]
    return _recorded(revised, *(records or [Record(None, (), 0, tried[-1:])]))


def _recorded(plan: Plan, *records: Record) -> Plan:
    return replace(plan, records=plan.records + records)
