"""Whole rules as flow graphs, with left recursion as loops.

This is the left-corner transform: `sum: sum "+" term | term` reads a `term`, and then
`"+" term` again and again. In general, rules that can begin with one another form a group.
A member's graph starts with any alternative of the group that does not begin with a member.
Having read a member, it goes on with any alternative that begins with that one, or ends if
that is the rule itself.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from llgen.analysis.choices import Branch, Conflict, Obstacle
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import cycles, reachable
from llgen.grammar.limits import LEFT_CORNER_STEPS
from llgen.grammar.model import (
    Expression,
    Nonterminal,
    OperatorBinding,
    Rule,
    Sequence,
    parts,
    walk,
)
from llgen.ir import flow
from llgen.ir.flow import Call, Do, Fork, Guard, Point, Return
from llgen.ir.values import Cursor, Role, Variable, assign
from llgen.lowering.alternatives import AlternativeLowerer, Frame
from llgen.lowering.facts import Facts
from llgen.lowering.first_sets import FirstSets
from llgen.lowering.precedence import Variant, operands
from llgen.lowering.token_sets import TokenSet, token_sets
from llgen.semantics import types


class Unlowerable(Exception):
    """Left recursion that no loop can stand for."""

    def __init__(self, branch: Branch, obstacle: Obstacle) -> None:
        self.conflict = Conflict((branch, branch), (), obstacle)


def _is_postfix(branch: Branch) -> bool:
    return not operands(branch.rule, branch.rule.alternatives[branch.index or 0])[1]


class Lowerer:
    """Makes the graph of a rule's function, and fresh ones to inline at its calls.

    `groups` has the group of each left-recursive rule. `operator_rules` has, for each rule with
    operators, the expression rule that they belong to.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.first = FirstSets(facts)
        self._functions: dict[Rule, Point] = {}
        self._token_sets: dict[Rule, list[TokenSet]] = {}
        grammar = facts.grammar

        def corners(rule: Rule) -> list[Rule]:
            found = (c for each in rule.alternatives for c in self.leading(each.body))
            return [grammar.rule[corner.name] for corner in found]

        self.groups: dict[str, list[Rule]] = {}
        order = {rule: index for index, rule in enumerate(grammar.rules)}
        for group in cycles(grammar.rules, corners):
            members = set(group)
            for rule in group:
                if rule.name in facts.operators:
                    members.update(facts.operators[rule.name].family)
            ordered = sorted(members, key=order.__getitem__)
            self.groups.update({rule.name: ordered for rule in group})
        self.operator_rules = {
            member.name: name
            for name, operators in facts.operators.items()
            for member in operators.family
        }

    def leading(
        self, expression: Expression, backwards: bool = False
    ) -> Iterator[Nonterminal]:
        """The left corners: the rules that an expression can begin (or end) with."""
        if isinstance(expression, Nonterminal):
            yield expression
        for part in parts(expression)[:: -1 if backwards else 1]:
            yield from self.leading(part, backwards)
            if (
                isinstance(expression, Sequence)
                and part not in self.facts.sets.nullable
            ):
                break

    def shared_tokens(self) -> dict[str, int]:
        """For each left-recursive rule, the tokens that a caller takes right after it.

        On these an LR parser has no choice to make: both productions shift.
        """
        found: dict[str, int] = defaultdict(int)
        sets = self.facts.sets
        for rule in self.facts.grammar.rules:
            for alternative in rule.alternatives:
                body = alternative.body
                skipped = set(self.leading(body, backwards=True))
                group = self.groups.get(rule.name)
                skipped.update(
                    c for c in self.leading(body) if self.groups.get(c.name) is group
                )
                for part in walk(body):
                    if isinstance(part, Nonterminal) and part not in skipped:
                        found[part.name] |= sets.follow[part]
        return {name: tokens for name, tokens in found.items() if name in self.groups}

    def recursive_branches(self, rule: Rule) -> dict[Branch, int]:
        """The left-recursive alternatives, each with its number of left corners."""
        group = {member.name for member in self.groups.get(rule.name, ())}
        corners = ([c.name for c in self.leading(a.body)] for a in rule.alternatives)
        return {
            Branch(rule, rule, index): len(names)
            for index, names in enumerate(corners)
            if not group.isdisjoint(names)
        }

    def function(self, rule: Rule) -> Point:
        """The graph of a rule's own method. May raise Unlowerable."""
        if rule not in self._functions:
            self._functions[rule] = self.graph(rule, ())
        return self._functions[rule]

    def inlined(
        self, call: Call, prepare: Callable[[Point], Point] = lambda p: p
    ) -> Point:
        """A new graph for the called rule, which goes on after the call instead of returning."""

        def onward(point: Point) -> Point:
            if not isinstance(point, Return):
                return point
            if call.step is None:
                return call.next
            return Do(call.step.substituted(Cursor.RESULT, point.value), call.next)

        rule = self.facts.grammar.rule[call.rule]
        entry = prepare(self.graph(rule, (*call.inside, call.rule)))
        for point in flow.points(entry):
            if isinstance(point, flow.Take | Call):
                point.uses += call.uses
            flow.redirect(point, onward)
        return entry

    def graph(self, rule: Rule, inside: tuple[str, ...]) -> Point:
        """A new graph for a rule that stands `inside` these inlined rules."""
        scope = (len(inside), 0)
        first = Variable("first", types.INDEX, Role.LOCAL, scope)
        group = self.groups.get(rule.name, [rule])
        results = {
            member.name: Variable(
                member.name, self.facts.meaning.result(member.name), Role.RESULT, scope
            )
            for member in group
        }
        after = {member.name: Fork([]) for member in group}
        start = Fork([])
        for member in group:
            end, owner = after[member.name], self.operator_rules.get(member.name)
            ranked = owner == rule.name and not inside
            resolved = self.resolved(owner) if owner else 0
            frame = Frame(first, results[member.name], inside, ranked, resolved)
            for branch, lowerer in self._branches(member, frame):
                base: Point | None = lowerer.graph(end)
                if base and rule.name in self.groups:
                    splitter = _Splitter(self, branch, results, first, end)
                    base, rests = splitter.split(base)
                    resumed = replace(branch, resumed=True)
                    for corner, rest in rests:
                        after[corner].branches.append((resumed, rest))
                    if base and rests:
                        # Were the two to share points, the loop would have two entrances.
                        base, _ = splitter.split(lowerer.graph(end))
                if base:
                    start.branches.append((branch, base))
        if self.facts.grammar.operator_binding is OperatorBinding.BY_POSITION:
            # Binary operators are tried before postfix ones.
            after[rule.name].branches.sort(key=lambda pair: _is_postfix(pair[0]))
        after[rule.name].branches.append(
            (Branch(rule, rule, None), Return(results[rule.name]))
        )
        return Do(assign(first, Cursor.POSITION), start)

    def _branches(
        self, rule: Rule, frame: Frame
    ) -> Iterator[tuple[Branch, AlternativeLowerer]]:
        """One for each alternative, but for token sets and for operators of several levels."""
        if rule not in self._token_sets:
            rows = (
                (each.body, each if each.code or each.class_name else each.alias)
                for each in rule.alternatives
            )
            self._token_sets[rule] = token_sets(self.facts, rule, rows)
        owner = self.operator_rules.get(rule.name)
        variants = self.facts.operators[owner].variants if owner else {}
        for index, others in self._token_sets[rule]:
            each = rule.alternatives[index]
            for variant in variants.get(each) or (Variant(),):
                lowerer = AlternativeLowerer(
                    self.facts, rule, each, variant, frame, others
                )
                yield Branch(rule, rule, index), lowerer

    def resolved(self, name: str) -> int:
        """The operator tokens of a rule on which precedence alone decides.

        It says nothing of left recursion by way of rules that are not part of the expression.
        """
        operators = self.facts.operators[name]
        resolved = operators.resolved
        for member in self.groups.get(name, ()):
            if member not in operators.family:
                for alternative in member.alternatives:
                    for corner in self.leading(alternative.body):
                        if corner.name == name:
                            resolved &= ~self.facts.sets.follow[corner]
        return resolved


@dataclass
class _Splitter:
    """Separates the paths of an alternative that begin with a member of the group from the rest.

    `results` has the variable of each member, `first` is the position at which the rule
    began, and `end` the point after the alternative.
    """

    lowerer: Lowerer
    branch: Branch
    results: Mapping[str, Variable]
    first: Variable
    end: Point
    budget: Budget = field(default_factory=lambda: Budget(LEFT_CORNER_STEPS))

    def split(
        self, point: Point, depth: int = 0
    ) -> tuple[Point | None, list[tuple[str, Point]]]:
        """A graph of the other paths, if any; and for each such path, its member and its rest.

        The steps before the member move into the rest, with the rule's first position.
        """
        sets = self.lowerer.first
        closure = reachable(
            [point], lambda p: [] if p is self.end else sets.epsilon_moves(p)
        )
        if not any(isinstance(p, Call) and p.rule in self.results for p in closure):
            return point, []
        if not self.budget.affords(depth):
            raise Unlowerable(self.branch, Obstacle.LEFT_RECURSION)
        match point:
            case Call(rule, step, rest) if rule in self.results:
                result = self.results[rule]
                step = step and step.substituted(Cursor.RESULT, result)
                is_needed = step != assign(result, result)
                return None, [(rule, Do(step, rest) if step and is_needed else rest)]
            # Only a rule that is always empty: else no one could say at which level it matched.
            case Call(rule) if not sets.rules[rule][0]:
                return self.split(self.lowerer.inlined(point), depth + 1)
            case Fork(branches):
                halves = [(b, *self.split(target, depth + 1)) for b, target in branches]
                kept = [(branch, base) for branch, base, _ in halves if base]
                resumed = [each for _, _, some in halves for each in some]
                return Fork(kept) if kept else None, resumed
            case Do(step, rest) if not step.runs_code:
                base, resumed = self.split(rest, depth + 1)
                late = step.substituted(Cursor.POSITION, self.first)
                return base and Do(step, base), [(r, Do(late, p)) for r, p in resumed]
            case Do() | Guard():
                raise Unlowerable(self.branch, Obstacle.HIDDEN_CODE)
        raise Unlowerable(self.branch, Obstacle.LEFT_RECURSION)
