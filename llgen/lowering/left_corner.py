"""Whole rules as flow graphs, with left recursion as loops.

This is the left-corner transform: `sum: sum "+" term | term` reads a `term`, and then
`"+" term` again and again. In general, rules that can begin with one another form a group.
A member's graph starts with any alternative of the group that does not begin with a member.
Having read a member, it goes on with any alternative that begins with that one, or ends if
that is the rule itself.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from llgen.analysis.choices import Branch, Conflict, Obstacle
from llgen.grammar.graphs import cycles
from llgen.grammar.limits import MAX_PATH_LENGTH, MAX_PATHS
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
from llgen.ir.flow import Call, Do, Fork, Guard, Only, Point, Return
from llgen.ir.values import Cursor, Role, Variable, assign
from llgen.lowering.alternatives import Frame, lower_alternative
from llgen.lowering.facts import Facts
from llgen.lowering.precedence import Variant, operands
from llgen.lowering.token_sets import TokenSet, token_sets
from llgen.semantics import types


class Unlowerable(Exception):
    """Left recursion that no loop can stand for."""

    def __init__(self, branch: Branch, obstacle: Obstacle) -> None:
        self.conflict = Conflict((branch, branch), (), obstacle)


def in_place_of(call: Call, entry: Point) -> Point:
    """Makes a fresh graph go on where a call of it would, instead of returning."""

    def onward(point: Point) -> Point:
        if not isinstance(point, Return):
            return point
        if call.step is None:
            return call.next
        return Do(call.step.substituted(Cursor.RESULT, point.value), call.next)

    for point in flow.points(entry):
        if isinstance(point, flow.Take | Call):
            point.uses += call.uses
        flow.redirect(point, onward)
    return entry


def _is_postfix(branch: Branch) -> bool:
    return not operands(branch.rule, branch.rule.alternatives[branch.index or 0])[1]


class Lowerer:
    """Makes the graph of a rule's function, and fresh ones to inline at its calls.

    `groups` has the group of each left-recursive rule. `operator_rules` has, for each rule with
    operators, the expression rule that they belong to.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.functions: dict[Rule, Point] = {}
        self.sets: dict[Rule, list[TokenSet]] = {}
        grammar = facts.grammar
        self.corners = {
            rule: [
                grammar.rule[corner.name]
                for alternative in rule.alternatives
                for corner in self.leading(alternative.body)
            ]
            for rule in grammar.rules
        }
        self.groups: dict[str, list[Rule]] = {}
        order = {rule: index for index, rule in enumerate(grammar.rules)}
        for group in cycles(grammar.rules, self.corners.__getitem__):
            members = set(group)
            for rule in group:
                if rule.name in facts.operators:
                    members.update(facts.operators[rule.name].family)
            ordered = sorted(members, key=order.__getitem__)
            self.groups.update({rule.name: ordered for rule in group})
        self.operator_rules = {
            member.name: (name, operators)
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

    def function(self, rule: Rule) -> Point:
        if rule not in self.functions:
            self.functions[rule] = self.graph(rule, ())
        return self.functions[rule]

    def inlined(self, call: Call) -> Point:
        rule = self.facts.grammar.rule[call.rule]
        return in_place_of(call, self.graph(rule, (*call.inside, call.rule)))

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
        splitter = _Splitter(self, results if rule.name in self.groups else {}, first)
        for member in group:
            owner, operators = self.operator_rules.get(member.name, ("", None))
            ranked = owner == rule.name and not inside
            resolved = self.resolved(owner) if operators else 0
            for index, others in self.token_sets(member):
                alternative = member.alternatives[index]
                variants = operators.variants.get(alternative) if operators else None
                for variant in variants or (Variant(),):
                    frame = Frame(
                        first, results[member.name], scope, inside, ranked, resolved
                    )
                    lower = partial(
                        lower_alternative,
                        self.facts,
                        member,
                        alternative,
                        variant,
                        frame,
                        after[member.name],
                        others,
                    )
                    branch = Branch(member, member, index)
                    if base := splitter.split(branch, lower, after):
                        start.branches.append((branch, base))
        if self.facts.grammar.operator_binding is OperatorBinding.BY_POSITION:
            # Binary operators are tried before postfix ones.
            after[rule.name].branches.sort(key=lambda pair: _is_postfix(pair[0]))
        after[rule.name].branches.append(
            (Branch(rule, rule, None), Return(results[rule.name]))
        )
        return Do(assign(first, Cursor.POSITION), start)

    def token_sets(self, rule: Rule) -> list[TokenSet]:
        if rule not in self.sets:
            rows = (
                (each.body, each if each.code or each.class_name else each.alias)
                for each in rule.alternatives
            )
            self.sets[rule] = token_sets(self.facts, rule, rows)
        return self.sets[rule]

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


class _Splitter:
    """Separates the paths of an alternative that begin with a member of the group from the rest."""

    def __init__(
        self, lowerer: Lowerer, results: dict[str, Variable], first: Variable
    ) -> None:
        self.lowerer = lowerer
        self.results = results
        self.first = first
        self.paths = 0

    def split(
        self, branch: Branch, lower: Callable[[], Point], after: dict[str, Fork]
    ) -> Point | None:
        """Adds the first kind to the forks in `after`, and returns a graph of the rest, if any."""
        if not self.results:
            return lower()
        self.branch, self.after = branch, after
        self.ends = set(after.values())
        self.paths = 0
        entry = lower()
        base = self.base(entry, ())
        if base is None or base is entry:
            return base
        # Were the two to share points, the loop would have more than one entrance.
        self.after, self.paths = {name: Fork([]) for name in after}, 0
        return self.base(lower(), ())

    def nullable(self, call: Call) -> bool:
        facts = self.lowerer.facts
        return facts.grammar.rule[call.rule] in facts.sets.nullable

    def recurs(self, entry: Point) -> bool:
        """Whether a member can come first from here."""
        seen, waiting = set(), [entry]
        while waiting:
            point = waiting.pop()
            if point in seen or point in self.ends or isinstance(point, flow.Take):
                continue
            seen.add(point)
            if isinstance(point, Call) and point.rule in self.results:
                return True
            if not isinstance(point, Call) or self.nullable(point):
                waiting += flow.successors(point)
        return False

    def base(self, point: Point, before: tuple[Point, ...]) -> Point | None:
        if not self.recurs(point):
            return point
        self.paths += 1
        if self.paths > MAX_PATHS or len(before) > MAX_PATH_LENGTH:
            raise Unlowerable(self.branch, Obstacle.LEFT_RECURSION)
        match point:
            case Call(rule) if rule in self.results:
                self.resume(point, before)
                return None
            case Call(rule):
                # If it could match anything, no one could say at which level it did.
                facts = self.lowerer.facts
                if facts.sets.first[facts.grammar.rule[rule]]:
                    raise Unlowerable(self.branch, Obstacle.LEFT_RECURSION)
                return self.base(self.lowerer.inlined(point), (*before, point))
            case Fork(branches):
                kept = [
                    (branch, self.base(target, (*before, point)))
                    for branch, target in branches
                ]
                rest = [(branch, target) for branch, target in kept if target]
                return Fork(rest) if rest else None
            case Do(step) if not step.runs_code:
                following = self.base(point.next, (*before, point))
                return following and Do(step, following)
            case Only(kinds):
                following = self.base(point.next, (*before, point))
                return following and Only(kinds, following)
            case _:
                assert isinstance(point, Do | Guard)
                raise Unlowerable(self.branch, Obstacle.HIDDEN_CODE)

    def resume(self, call: Call, before: tuple[Point, ...]) -> None:
        """Adds the path through a left corner to the fork that comes after that rule.

        The steps `before` the corner run after it, with the position at which the rule began.
        """
        result, point = self.results[call.rule], call.next
        if call.step:
            step = call.step.substituted(Cursor.RESULT, result)
            if step != assign(result, result):
                point = Do(step, point)
        for earlier in reversed(before):
            if isinstance(earlier, Only):
                raise Unlowerable(self.branch, Obstacle.LEFT_RECURSION)
            if isinstance(earlier, Do):
                point = Do(earlier.step.substituted(Cursor.POSITION, self.first), point)
        branch = Branch(
            self.branch.rule, self.branch.point, self.branch.index, resumed=True
        )
        self.after[call.rule].branches.append((branch, point))
