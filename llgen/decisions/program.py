"""The whole grammar as decided functions, or the conflicts that prevent them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from llgen.analysis.choices import Conflict, Resolution, Technique
from llgen.decisions.plan import Record
from llgen.decisions.solution import Solution, uncalled_functions
from llgen.decisions.strategies import Tried, first_decision
from llgen.decisions.strategies.across_rules import (
    STRATEGIES,
    Problem,
    fewest_conflicts,
)
from llgen.grammar.graphs import ancestors
from llgen.grammar.model import Lookahead, Rule, walk_rule
from llgen.ir import flow
from llgen.ir.flow import Function, Point
from llgen.lowering.alternatives import lower_predicate
from llgen.lowering.facts import Facts
from llgen.lowering.left_corner import Lowerer
from llgen.lowering.used_rules import rules_to_decide
from llgen.options import Progress, silently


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
    # The conflicts and ties of prediction, if `bounded_lookahead` has taken its place.
    ambiguous: Program | None = None
    # For --explain: what was tried in the methods of each rule, and for the grammar.
    records: tuple[tuple[Rule, Record], ...] = ()
    tried: Tried = ()

    @cached_property
    def rules(self) -> dict[str, Rule]:
        """The rule that each function reads, by the function's name."""
        return {function.name: function.rule for function in self.functions}

    @property
    def uses_levels(self) -> bool:
        """Whether precedence has taken input from a branch that is no operator."""
        return any(each.technique.is_by_levels for each in self.resolutions)


def decide(
    facts: Facts,
    k: int | None,
    estimated_lines: Callable[[Point], int | None],
    is_ambiguous: Callable[[Sequence[Conflict]], bool] | None = None,
    progress: Progress = silently,
) -> Program | None:
    """Lowers a grammar's rules and decides their choices. None if it is too large.

    `k` caps the lookahead. The two functions come from later stages: see `Policy` and
    `Problem`. Without `is_ambiguous`, a program with predictions is always kept.
    """
    lowerer = Lowerer(facts)
    size = sum(len(rule.expressions) for rule in facts.grammar.rules)
    if (used := rules_to_decide(lowerer, size)) is None:
        return None
    rules, recursive = used
    if recursive:
        return Program(recursive)
    problem = Problem(lowerer, rules, size, k, estimated_lines, is_ambiguous, progress)
    solution, tried = first_decision(STRATEGIES, problem)
    solution, first = solution or fewest_conflicts(problem), problem.separate
    if solution is None or first is None:
        return None
    old = solution.replaces
    return replace(
        _program(solution),
        was_quick=first.steps < problem.steps // 10,
        ambiguous=Program(old.conflicts, ties=old.ties) if old else None,
        tried=tried,
    )


def _program(solution: Solution) -> Program:
    graphs, facts = solution.graphs, solution.graphs.facts
    found = (each for f in solution.functions.values() for each in f.resolutions)
    resolutions = tuple(dict.fromkeys([*_loops(graphs.lowerer), *found]))
    decided = dict(solution.functions)
    decided |= {} if solution.conflicts else uncalled_functions(solution)
    rules = {
        name: facts.grammar.rule[solution.rules.get(name, name)] for name in decided
    }
    records = tuple((rules[n], r) for n, f in decided.items() for r in f.plan.records)
    program = Program(solution.conflicts, resolutions, solution.ties, records=records)
    if solution.conflicts:
        return program
    entries = {name: each.method.entry for name, each in decided.items() if each.method}
    undecided = {n: graph for n, graph in graphs.entries.items() if n not in entries}
    if undecided:  # an uncalled function that calls a missing one goes too
        lacking = ancestors(undecided, {n: flow.callees(e) for n, e in entries.items()})
        undecided |= {name: entries.pop(name) for name in lacking if name in entries}
    order = {rule: index for index, rule in enumerate(graphs.rules)}
    functions = tuple(
        Function(name, rules[name], entries[name], rules[name].name in facts.operators)
        for name in sorted(entries, key=lambda name: order[rules[name]])
    )
    predicates = {
        part: lower_predicate(facts, rule, part)
        for rule in graphs.rules
        for part in walk_rule(rule, predicates=True)
        if isinstance(part, Lookahead)
    }
    return replace(
        program, functions=functions, undecided=undecided, predicates=predicates
    )


def _loops(lowerer: Lowerer) -> Iterator[Resolution]:
    """The left recursion that lowering has resolved."""
    facts = lowerer.facts
    for rule in facts.grammar.rules:
        if rule.name in lowerer.groups and rule in facts.sets.reachable:
            is_ranked = rule.name in lowerer.operator_rules
            technique = Technique.PRECEDENCE if is_ranked else Technique.LOOP
            for branch in lowerer.recursive_branches(rule):
                yield Resolution((branch, branch), (), technique)
