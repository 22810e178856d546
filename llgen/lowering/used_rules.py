"""Which rules get a function."""

import contextlib

from llgen.analysis.choices import Conflict
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import components, cycles, reachable
from llgen.grammar.limits import MAX_INLINED_GROUP
from llgen.grammar.model import Lookahead, Nonterminal, Rule, walk, walk_rule
from llgen.ir import flow
from llgen.ir.flow import Call
from llgen.lowering.first_sets import FirstSets
from llgen.lowering.left_corner import Lowerer, Unlowerable


def rules_to_decide(
    lowerer: Lowerer, size: int
) -> tuple[list[Rule], tuple[Conflict, ...]] | None:
    """The rules that the start rules call, and all others that can be a function at all.

    The conflicts are left recursion, in a rule that is called, that cannot be a loop.
    None means that the graphs are far larger than the grammar's `size`, in symbols.
    """
    grammar = lowerer.facts.grammar
    budget = Budget(50_000 + 10 * size)
    conflicts = []

    def calls(rule: Rule) -> list[Rule]:
        graph = flow.points(lowerer.function(rule))
        budget.affords(len(graph))
        names = [point.rule for point in graph if isinstance(point, Call)]
        for member in lowerer.groups.get(rule.name, [rule]):
            for predicate in walk_rule(member):
                if isinstance(predicate, Lookahead):
                    parts = walk(predicate.body, predicates=True)
                    names += [p.name for p in parts if isinstance(p, Nonterminal)]
        return [grammar.rule[name] for name in names]

    def needs(rule: Rule) -> list[Rule]:
        try:
            return calls(rule) if budget.steps >= 0 else []
        except Unlowerable as fault:
            conflicts.append(fault.conflict)
            return []

    usable = set(reachable((grammar.rule[name] for name in grammar.starts), needs))
    if budget.steps < 0:
        return None
    first_sets = FirstSets(lowerer.facts)
    uncalled: dict[Rule, list[Rule]] = {}
    for rule in grammar.rules:
        # The function of a left-recursive rule holds its whole group: n cost n * n.
        if rule in usable or len(lowerer.groups.get(rule.name, ())) > MAX_INLINED_GROUP:
            continue
        # Validation lets an unused rule be senseless, as `a: a` is.
        with contextlib.suppress(Unlowerable):
            if budget.affords() and not cycles(
                flow.points(lowerer.function(rule)), first_sets.epsilon_moves
            ):
                uncalled[rule] = calls(rule)

    def corners(rule: Rule) -> list[Rule]:
        first = reachable([lowerer.function(rule)], first_sets.epsilon_moves)
        found = (grammar.rule[p.rule] for p in first if isinstance(p, Call))
        return [corner for corner in found if corner in uncalled]

    for cycle in cycles(list(uncalled), corners):
        del uncalled[cycle[0]]
    for component in components(uncalled, lambda rule: uncalled.get(rule, ())):
        inside = set(component)
        if all(
            r in uncalled and inside.issuperset({*uncalled[r]} - usable) for r in inside
        ):
            usable |= inside
    rules = [rule for rule in grammar.rules if rule in usable]
    return rules, tuple(dict.fromkeys(conflicts))
