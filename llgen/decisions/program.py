"""The whole grammar as decided functions, or the conflicts that prevent them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from llgen.analysis.choices import Branch, Conflict, Obstacle, Resolution, Technique
from llgen.decisions.attempt import Attempt, attempt, spare_functions
from llgen.decisions.function import Policy
from llgen.decisions.graphs import Graphs
from llgen.decisions.prediction.pairs import BY_LEVELS
from llgen.decisions.remedies import with_fewest_conflicts, without_predictions
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import cycles
from llgen.grammar.model import Grammar, Lookahead, Rule, has_predicates, walk_rule
from llgen.ir import flow
from llgen.ir.flow import Function, Point
from llgen.lowering.alternatives import lower_predicate
from llgen.lowering.facts import Facts
from llgen.lowering.left_corner import Lowerer
from llgen.lowering.used_rules import rules_to_decide
from llgen.options import DEFAULT_LOOKAHEAD, Progress, silently

_MOST_STEPS = 400_000
_STEPS_BEFORE_PREDICTING = 45_000


@dataclass(frozen=True)
class Program:
    """`functions` are in the order of their rules, and are absent if there are conflicts.

    A rule that no function calls has one too, unless it has a conflict on its own; then
    its graph is in `undecided`, where predicates can still use it. At each of `ties`, a
    prediction takes the earlier branch if some input has two trees.
    """

    conflicts: tuple[Conflict, ...]
    resolutions: tuple[Resolution, ...] = ()
    ties: tuple[Conflict, ...] = ()
    functions: tuple[Function, ...] = ()
    undecided: Mapping[str, Point] = field(default_factory=dict)
    predicates: Mapping[Lookahead, Point] = field(default_factory=dict)
    was_quick: bool = False  # whether it took little of the budget

    @cached_property
    def rules(self) -> dict[str, Rule]:
        """The rule that each function reads, by the function's name."""
        return {function.name: function.rule for function in self.functions}

    @property
    def uses_levels(self) -> bool:
        """Whether precedence has taken input from a branch that is no operator."""
        return any(each.technique in BY_LEVELS for each in self.resolutions)


def is_directed(grammar: Grammar) -> bool:
    """Whether a directive or predicate of the user's can take input from a branch."""
    return bool(grammar.greedy) or has_predicates(grammar)


def decide(
    facts: Facts,
    k: int | None,
    estimated_lines: Callable[[Point], int | None],
    progress: Progress = silently,
) -> Program:
    """`k` caps the lookahead. Raises OverBudget if the rules alone are too large."""
    grammar, lowerer = facts.grammar, Lowerer(facts)
    size = sum(1 for rule in grammar.rules for _ in walk_rule(rule))
    steps = min(_MOST_STEPS, (20_000 + 300 * size) * max(1, (k or 0) - 2))
    each = steps // 3 if k else min(steps // 3, _STEPS_BEFORE_PREDICTING)
    policy = Policy(
        k or DEFAULT_LOOKAHEAD, k is None, each, estimated_lines, soft_wins=bool(k)
    )
    rules, stubborn = rules_to_decide(lowerer, size)
    if stubborn:
        return Program(stubborn)
    graphs = Graphs(lowerer, rules, {}, Budget(steps))
    if stubborn := tuple(_still_recursive(graphs)):
        return Program(stubborn)
    done = attempt(graphs, policy, progress=progress)
    was_quick = done.steps < steps // 10
    if policy.predicts:
        done = without_predictions(done, policy, steps)
    elif done.conflicts:
        done = with_fewest_conflicts(done, policy, steps)
    decided = done.functions.values()
    found = (resolution for each in decided for resolution in each.resolutions)
    resolutions = tuple(dict.fromkeys([*_loops(lowerer), *found]))
    ties = tuple(dict.fromkeys(tie for each in decided for tie in each.ties))
    if done.conflicts:
        return Program(tuple(done.conflicts), resolutions, ties, was_quick=was_quick)
    functions, undecided = _with_spares(done, policy)
    predicates = {
        part: lower_predicate(facts, rule, part)
        for rule in rules
        for part in walk_rule(rule, predicates=True)
        if isinstance(part, Lookahead)
    }
    return Program((), resolutions, ties, functions, undecided, predicates, was_quick)


def _with_spares(
    done: Attempt, policy: Policy
) -> tuple[tuple[Function, ...], dict[str, Point]]:
    graphs, facts = done.graphs, done.graphs.facts
    entries = {name: each.entry for name, each in done.functions.items() if each.entry}
    entries |= spare_functions(done, policy)
    undecided = {n: graph for n, graph in graphs.entries.items() if n not in entries}
    # A spare function that calls a missing one goes too.
    while lacking := [
        name
        for name, entry in entries.items()
        if undecided and not undecided.keys().isdisjoint(flow.callees(entry))
    ]:
        undecided |= {name: entries.pop(name) for name in lacking}
    functions = []
    for name, entry in entries.items():
        rule = facts.grammar.rule[done.rules.get(name, name)]
        functions.append(Function(name, rule, entry, rule.name in facts.operators))
    order = {rule: index for index, rule in enumerate(graphs.rules)}
    return tuple(sorted(functions, key=lambda f: order[f.rule])), undecided


def _recursive_branches(lowerer: Lowerer, rule: Rule) -> Iterator[Branch]:
    group = {member.name for member in lowerer.groups.get(rule.name, ())}
    for index, alternative in enumerate(rule.alternatives):
        if any(corner.name in group for corner in lowerer.leading(alternative.body)):
            yield Branch(rule, rule, index)


def _still_recursive(graphs: Graphs) -> Iterator[Conflict]:
    """A member that can be empty lets the next one start where the rule did."""
    lowerer, grammar = graphs.lowerer, graphs.facts.grammar
    for cycle in cycles(graphs.entries, graphs.first_calls):
        branches = list(_recursive_branches(lowerer, grammar.rule[cycle[0]]))
        branch = max(branches, key=lambda branch: _corners(lowerer, branch))
        yield Conflict((branch, branch), (), Obstacle.LEFT_RECURSION)


def _corners(lowerer: Lowerer, branch: Branch) -> int:
    return len(list(lowerer.leading(branch.rule.alternatives[branch.index or 0].body)))


def _loops(lowerer: Lowerer) -> Iterator[Resolution]:
    facts = lowerer.facts
    for rule in facts.grammar.rules:
        if rule.name in lowerer.groups and rule in facts.sets.reachable:
            technique = (
                Technique.PRECEDENCE if rule.name in lowerer.serving else Technique.LOOP
            )
            for branch in _recursive_branches(lowerer, rule):
                yield Resolution((branch, branch), (), technique)
