"""Decides the methods of all the rules that the start rules reach."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from llgen.analysis.choices import Conflict
from llgen.decisions.context import Context
from llgen.decisions.graphs import Graphs
from llgen.decisions.lookahead import Place, Strings
from llgen.decisions.method import Decided, MethodDecider, reviewed
from llgen.decisions.plan import Keywords, Plan, Policy
from llgen.decisions.strategies.in_method import (
    Answer,
    Method,
    predict_shared_calls,
    predict_to_shorten,
)
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import ancestors, reachable
from llgen.grammar.limits import MAX_LINES, MAX_RULE_COPIES, READABLE_LINES
from llgen.grammar.model import Grammar
from llgen.grammar.vocabulary import END_KIND
from llgen.ir import flow
from llgen.ir.flow import Call
from llgen.options import Progress, silently


@dataclass(frozen=True)
class Solution:
    """The `functions` by name, the name of the rule of each, and the `steps` that they took."""

    graphs: Graphs
    policy: Policy
    functions: Mapping[str, Decided]
    rules: Mapping[str, str]
    steps: int
    replaces: Solution | None = None  # an ambiguous one, with predictions

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        plans = (each.plan for each in self.functions.values())
        return tuple(dict.fromkeys(c for plan in plans for c in plan.conflicts))

    @cached_property
    def ties(self) -> tuple[Conflict, ...]:
        return tuple(dict.fromkeys(t for f in self.functions.values() for t in f.ties))

    @property
    def predicts(self) -> bool:
        """Whether a function without conflicts has a prediction."""
        sound = (f.method for f in self.functions.values() if not f.plan.conflicts)
        return any(method and flow.predictions(method.entry) for method in sound)


class _Names:
    """Names the functions. A rule in `copied` has one for each context that it is called in.

    A context is the strings of k tokens that can follow the call, as in full LL(k).
    """

    def __init__(self, grammar: Grammar, copied: frozenset[str] = frozenset()) -> None:
        self.meanings: dict[str, tuple[str, Strings | None]] = {}
        self._grammar = grammar
        self._copied = copied
        self._names: dict[tuple[str, Strings | None], str] = {}
        self._counts: Counter[str] = Counter()

    def name(self, rule: str, follow: Strings | None = None) -> str:
        key = rule, follow if rule in self._copied else None
        if key not in self._names:
            self._counts[rule] += 1
            if len(self._names) - len(self._counts) > MAX_RULE_COPIES:
                raise OverBudget
            number = self._counts[rule]
            name = self._grammar.copy_name(rule, str(number)) if number > 1 else rule
            self._names[key], self.meanings[name] = name, key
        return self._names[key]

    def callee(self, context: Context, calls: list[Call]) -> str:
        # After an operand, an operator's token may yet be the caller's. Only the function
        # for all callers can tell that from the operator itself.
        rule, is_operand = calls[0].rule, any(call.resolved for call in calls)
        if is_operand or rule not in self._copied:
            return self.name(rule)
        after = frozenset(Place(c.next, (), flow.ALL, context.owner) for c in calls)
        follow = context.lookahead.strings(after, context.policy.k, context.budget)
        return self.name(rule, follow)


def solve(
    graphs: Graphs,
    policy: Policy,
    copied: frozenset[str] = frozenset(),
    budget: Budget | None = None,
    progress: Progress = silently,
) -> Solution:
    """Raises OverBudget if a method is too large, or if all together exceed `budget`."""
    grammar, allowance = graphs.facts.grammar, 8 * policy.steps
    names, total = _Names(grammar, copied), Budget(allowance, budget)
    deciders: dict[str, MethodDecider] = {}
    decided: dict[str, Decided] = {}
    revised: dict[str, Plan] = {}
    calls: dict[str, list[str]] = {}
    max_lines = MAX_LINES

    def callees(name: str) -> list[str]:
        """Decides a function if it is new, or if its plan has been revised."""
        if name in decided and name not in revised:
            return calls[name]
        # Past the allowance, the rest predict sooner or, under a broken cap, stay open.
        own, (rule, follow) = policy, names.meanings[name]
        if total.steps < 0 and policy.predicts:
            own = replace(policy, steps=policy.steps // 16)
        elif total.steps < 0 and any(f.plan.conflicts for f in decided.values()):
            decided[name], calls[name] = Decided(Plan(policy.keywords)), []
            revised.pop(name, None)
            return []
        if name not in deciders:
            deciders[name] = MethodDecider(
                graphs, own, rule, follow, names.callee, total
            )
        progress(f"deciding rule {len(deciders)} of {len(graphs.rules)}")
        found = deciders[name].decide(revised.pop(name, None), max_lines)
        if found is None or (budget and budget.steps < 0):
            raise OverBudget
        decided[name] = found
        if found.method:
            calls[name] = flow.callees(found.method.entry)
        else:
            calls[name] = [names.name(c) for c in flow.callees(graphs.entries[rule])]
        return calls[name]

    starts = [names.name(start, frozenset({(END_KIND,)})) for start in grammar.starts]
    while True:
        functions = {name: decided[name] for name in reachable(starts, callees)}
        rules = {name: names.meanings[name][0] for name in functions}
        solution = Solution(graphs, policy, functions, rules, allowance - total.steps)
        # Two reviews depend on the other methods: which may tie, and whether any predicts.
        methods = {name: each.method for name, each in functions.items() if each.method}
        if tying := _tying(solution, calls):
            revised = _review(methods, predict_shared_calls, max_lines, tying)
        if not revised and max_lines > READABLE_LINES and solution.predicts:
            max_lines = READABLE_LINES
            revised = _review(methods, predict_to_shorten, max_lines, tying)
        if not revised:
            return solution


def _review(
    methods: Mapping[str, Method],
    review: Callable[[Method], Answer],
    max_lines: int,
    tying: Collection[str],
) -> dict[str, Plan]:
    return {
        name: plan
        for name, method in methods.items()
        if (plan := reviewed(replace(method, max_lines=max_lines, tying=tying), review))
    }


def _tying(solution: Solution, calls: Mapping[str, list[str]]) -> set[str]:
    """The functions in or below which a prediction may break a tie."""
    # Where the notation implies %greedy, none counts: an LR parser shares such calls too.
    if solution.graphs.facts.grammar.implied_greedy:
        return set()
    with_ties = (name for name, each in solution.functions.items() if each.ties)
    return set(ancestors(with_ties, calls))


def uncalled_functions(solution: Solution) -> dict[str, Decided]:
    """The rules that no function calls, as far as they can be decided without prediction."""
    graphs, policy = solution.graphs, solution.policy
    policy = replace(
        policy, predicts=False, keywords=Keywords.PREFER, steps=policy.steps // 4
    )
    callee, found = _Names(graphs.facts.grammar).callee, {}
    for rule in graphs.entries:
        if rule not in solution.functions:
            own = MethodDecider(graphs, policy, rule, None, callee).decide(
                max_conflicts=0
            )
            if own and own.method and not flow.predictions(own.method.entry):
                found[rule] = own
    return found
