"""Which rules get a function."""

from llgen.analysis.choices import Conflict, Obstacle
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import ancestors, cycles, reachable
from llgen.grammar.limits import MAX_INLINED_GROUP
from llgen.grammar.model import Lookahead, Nonterminal, Rule, walk, walk_rule
from llgen.ir import flow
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
    calls: dict[Rule, list[Rule]] = {}  # of the rules that have a graph
    conflicts: dict[Conflict, None] = {}

    def lower(rule: Rule) -> list[Rule]:
        """Makes a rule's graph if it can, and gives what that and its predicates call."""
        if budget.steps < 0:
            return []
        try:
            graph = flow.points(lowerer.function(rule))
        except Unlowerable as fault:
            conflicts[fault.conflict] = None
            return []
        budget.affords(len(graph))
        names = [point.rule for point in graph if isinstance(point, flow.Call)]
        for member in lowerer.groups.get(rule.name, [rule]):
            for predicate in walk_rule(member):
                if isinstance(predicate, Lookahead):
                    parts = walk(predicate.body, predicates=True)
                    names += [p.name for p in parts if isinstance(p, Nonterminal)]
        calls[rule] = [grammar.rule[name] for name in names]
        return calls[rule]

    def corners(rule: Rule) -> list[Rule]:
        names = (
            lowerer.first.left_corners(lowerer.function(rule)) if rule in calls else []
        )
        return [grammar.rule[name] for name in names]

    used = set(reachable((grammar.rule[name] for name in grammar.starts), lower))
    if budget.steps < 0 or conflicts:
        return None if budget.steps < 0 else ([], tuple(conflicts))
    for rule in grammar.rules:
        # The function of a left-recursive rule holds its whole group: n cost n * n.
        if (
            rule not in used
            and len(lowerer.groups.get(rule.name, ())) <= MAX_INLINED_GROUP
        ):
            lower(rule)
            # Validation lets an unused rule be senseless, as `a: a` is.
            points = flow.points(lowerer.function(rule)) if rule in calls else []
            if cycles(points, lowerer.first.epsilon_moves):
                del calls[rule]
    # Left recursion that the loops have not removed hides behind a rule that can be empty.
    recursive = [cycle[0] for cycle in cycles(grammar.rules, corners)]
    hidden = (lowerer.recursive_branches(rule) for rule in recursive if rule in used)
    if worst := [max(branches, key=branches.__getitem__) for branches in hidden]:
        return [], tuple(Conflict((b, b), (), Obstacle.LEFT_RECURSION) for b in worst)
    unusable = set(ancestors([*recursive, *grammar.rules - calls.keys()], calls))
    return [rule for rule in grammar.rules if rule not in unusable], ()
