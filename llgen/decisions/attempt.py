"""One attempt at deciding all the functions that the start rules need."""

import contextlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from llgen.analysis.choices import Conflict
from llgen.decisions.contexts import Contexts
from llgen.decisions.function import Decided, FunctionDecider, Policy
from llgen.decisions.graphs import Graphs
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import reachable
from llgen.ir import flow
from llgen.ir.flow import Point
from llgen.options import Progress, silently

# After so many functions' worth of steps, the rest predict sooner or, under a cap that
# is already broken, are left open.
_FULL_BUDGETS = 8


@dataclass(frozen=True)
class Attempt:
    """`rules` has the rule of each function."""

    graphs: Graphs
    functions: Mapping[str, Decided]
    rules: Mapping[str, str]
    steps: int

    @property
    def conflicts(self) -> list[Conflict]:
        found = (c for each in self.functions.values() for c in each.conflicts)
        return list(dict.fromkeys(found))


def attempt(
    graphs: Graphs,
    policy: Policy,
    copied: frozenset[str] = frozenset(),
    budget: Budget | None = None,
    progress: Progress = silently,
) -> Attempt:
    """Each function has a budget of its own. One for them all may raise OverBudget."""
    contexts = Contexts(graphs.facts.grammar, copied)
    deciders: dict[str, FunctionDecider] = {}
    decided: dict[str, Decided] = {}
    spent = 0

    def callees(name: str) -> list[str]:
        nonlocal spent
        if name not in decided:
            is_weary = spent > _FULL_BUDGETS * policy.steps
            if name not in deciders:
                hasty = replace(policy, steps=policy.steps // 16)
                own = hasty if is_weary and policy.predicts else policy
                deciders[name] = FunctionDecider(graphs, contexts, own, name)
            progress(f"deciding rule {len(deciders)} of {len(graphs.rules)}")
            decider, before = deciders[name], deciders[name].spent
            gives_up = is_weary and not policy.predicts and has_conflicts()
            decided[name] = Decided() if gives_up else decider.decide()
            spent += decider.spent - before
            if budget:
                budget.spend(decider.spent - before)
        return decided[name].callees

    def has_conflicts() -> bool:
        return any(each.conflicts for each in decided.values())

    grammar, at_end = graphs.facts.grammar, frozenset({(0,)})
    starts = [contexts.name(s, at_end if s in copied else None) for s in grammar.starts]
    while True:
        names = reachable(starts, callees)
        # An LR parser, too, reads a shared rule before it chooses.
        tying = set() if grammar.implied_greedy else _tying(names, decided)
        again = [name for name in names if tying and deciders[name].unshare(tying)]
        entries = {name: entry for name in names if (entry := decided[name].entry)}
        if not again and any(map(flow.predictions, entries.values())):
            again = [name for name in entries if deciders[name].shorten(entries[name])]
        if not again:
            functions = {name: decided[name] for name in names}
            rules = {name: contexts.of[name][0] for name in names}
            return Attempt(graphs, functions, rules, spent)
        for name in again:
            del decided[name]


def _tying(names: list[str], decided: Mapping[str, Decided]) -> set[str]:
    """The functions in which, or below which, a prediction may break a tie."""
    callers = defaultdict(list)
    for name in names:
        for callee in decided[name].callees:
            callers[callee].append(name)
    return set(reachable((n for n in names if decided[n].ties), callers.__getitem__))


def spare_functions(done: Attempt, policy: Policy) -> dict[str, Point]:
    """The graphs of the rules that no function calls, where lookahead decides them."""
    graphs, contexts = done.graphs, Contexts(done.graphs.facts.grammar)
    policy = replace(policy, predicts=False, soft_wins=True, steps=policy.steps // 4)
    found = {}
    for rule in graphs.entries:
        if rule not in done.functions:
            decider = FunctionDecider(
                graphs, contexts, policy, contexts.name(rule, None)
            )
            with contextlib.suppress(OverBudget):
                entry = decider.decide(patience=0).entry
                if entry and not flow.predictions(entry):
                    found[rule] = entry
    return found
