"""A flow graph as nested `if` and `while` statements.

Branches run until they meet at a join, and a cycle becomes a loop with one exit. Code
that does not fit this shape is written twice; if that takes too much, or Python's
limits on nesting are near, the function becomes a loop over numbered states. Which
joins and exits are chosen affects only how the code reads.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import Protocol

from llgen.codegen.methods import plan
from llgen.codegen.methods.plan import Block, Condition, If, Line, Statement, While
from llgen.grammar.graphs import components
from llgen.ir import flow
from llgen.ir.flow import Point, Return, Switch, Take
from llgen.optimization.loop_entries import with_single_entries

_MAX_INDENT = 40
_MAX_LOOPS = 15  # CPython allows 20 nested blocks
_MAX_BRANCHES = 150  # each `elif` is a level of recursion in Python's compiler


class Writer(Protocol):
    def statements(self, point: Point) -> tuple[Block, Point | None]:
        """The code of a point that is no switch, and the point after it."""

    def conditions(self, switch: Switch) -> tuple[Block, list[Condition]]:
        """The code before a switch's tests, and the test of each edge."""


class _TooComplex(Exception):
    """Nested statements would be too deep, or repeat too much code."""


@dataclass(frozen=True, slots=True)
class _Scope:
    """`follow` is where control goes when a block ends; `exit` is where `break` goes."""

    follow: Point | None = None
    headers: tuple[Point, ...] = ()
    exit: Point | None = None
    indent: int = 0


@dataclass(frozen=True, slots=True)
class _Component:
    """A strongly connected component. Control flows from higher `order` to lower."""

    order: int
    points: frozenset[Point]
    exits: list[Point]
    is_cycle: bool


def structured(entry: Point, writer: Writer) -> Block:
    try:
        return _Structurer(entry, writer).block(entry, _Scope())
    except _TooComplex:
        return _state_loop(entry, writer)


def estimated_lines(entry: Point) -> int | None:
    """About how long a graph's code is, or None if it takes a loop over states."""
    entry = with_single_entries(entry)
    try:
        return _length(_Structurer(entry, _PlaceholderWriter()).block(entry, _Scope()))
    except _TooComplex:
        return None


def _length(block: Block) -> int:
    def length(statement: Statement) -> int:
        match statement:
            case If(branches, otherwise):
                bodies = [body for _, body in branches] + [otherwise] * bool(otherwise)
                return sum(1 + _length(body) for body in bodies)
            case While(_, body):
                return 1 + _length(body)
            case Line():
                return 1

    return sum(map(length, block))


class _PlaceholderWriter:
    """A writer for when only the shape of the code matters."""

    def statements(self, point: Point) -> tuple[Block, Point | None]:
        following = flow.successors(point)
        lines = (Line("", leaves=not following),) * (1 + isinstance(point, Take))
        return lines, next(iter(following), None)

    def conditions(self, switch: Switch) -> tuple[Block, list[Condition]]:
        return (), [plan.ALWAYS] * len(switch.edges)


class _Structurer:
    def __init__(self, entry: Point, writer: Writer) -> None:
        self.entry = entry
        self.writer = writer
        self.budget = 2 * len(flow.points(entry)) + 40  # points to write, with copies
        self.regions: dict[tuple[Point, ...], dict[Point, _Component]] = {}

    def components(self, headers: tuple[Point, ...]) -> dict[Point, _Component]:
        """The components of the graph without the edges back to these loop headers."""
        if headers not in self.regions:

            def onward(point: Point) -> list[Point]:
                return [p for p in flow.successors(point) if p not in headers]

            region = self.regions[headers] = {}
            roots = headers[-1:] or [self.entry]
            for order, points in enumerate(components(roots, onward)):
                inside = frozenset(points)
                targets = [
                    after for point in points for after in flow.successors(point)
                ]
                exits = [p for p in targets if p not in inside or p in headers]
                part = _Component(order, inside, exits, len(exits) < len(targets))
                region.update(dict.fromkeys(points, part))
        return self.regions[headers]

    def block(
        self, point: Point | None, scope: _Scope, entering: bool = False
    ) -> Block:
        if scope.indent > _MAX_INDENT or len(scope.headers) > _MAX_LOOPS:
            raise _TooComplex
        written: list[Statement] = []
        while point is not None:
            if not entering:
                if point is scope.follow:
                    break
                if point is scope.exit:
                    return (*written, plan.BREAK)
                if point in scope.headers[-1:]:
                    return (*written, plan.CONTINUE)
                if point in scope.headers:
                    raise _TooComplex
            self.budget -= not isinstance(point, Return)
            if self.budget < 0:
                raise _TooComplex
            if not entering and self.components(scope.headers)[point].is_cycle:
                statements, point = self.loop(point, scope)
            elif isinstance(point, Switch):
                statements, point = self.switch(point, scope)
            else:
                statements, point = self.writer.statements(point)
            written += statements
            entering = False
        return tuple(written)

    def switch(self, switch: Switch, scope: _Scope) -> tuple[Block, Point | None]:
        join, _ = self.join(flow.successors(switch), scope)
        inner = replace(scope, follow=join, indent=scope.indent + 1)
        before, conditions = self.writer.conditions(switch)
        branches = [
            (condition, self.block(edge.target, inner))
            for condition, edge in zip(conditions, switch.edges, strict=True)
        ]
        otherwise = (
            self.block(switch.default, inner) if switch.default else (plan.FAIL,)
        )
        statements = plan.conditional(branches, otherwise)
        if any(
            isinstance(s, If) and len(s.branches) > _MAX_BRANCHES for s in statements
        ):
            raise _TooComplex
        return before + statements, join

    def loop(self, header: Point, scope: _Scope) -> tuple[Block, Point | None]:
        self.budget += 1
        exits = self.components(scope.headers)[header].exits
        exit = exits[0] if exits else None
        if len(set(exits)) > 1:
            join, ends = self.join(exits, scope)
            jumps = [end for end in ends if end in scope.headers or end is scope.exit]
            exit = join or (jumps or exits)[0]
        inner = _Scope(header, (*scope.headers, header), exit, scope.indent + 1)
        return (plan.loop(self.block(header, inner, entering=True)),), exit

    def join(
        self, targets: list[Point], scope: _Scope
    ) -> tuple[Point | None, list[Point]]:
        """The first point where branches meet, and the ends that they reach before it."""
        _, _, shared = self.sweep(targets, scope, set())
        join, ends, _ = self.sweep(targets, scope, shared)
        if join is None and scope.follow in ends:
            join = scope.follow
        elif join is None:
            most = max(ends, key=lambda end: len(ends[end]), default=None)
            join = most if most and len(ends[most]) > 1 else None
        return join, list(ends)

    def sweep(
        self, targets: list[Point], scope: _Scope, last: set[Point]
    ) -> tuple[Point | None, dict[Point, set[int]], set[Point]]:
        """Moves a frontier on in topological order, leaving `last` points for last.

        Returns the point that it narrowed to, the branches that reached each end, and
        the points that several branches reached.
        """
        region = self.components(scope.headers)
        frontier: dict[Point, set[int]] = {}
        ends: dict[Point, set[int]] = {}
        shared = set()

        def reach(point: Point, branches: set[int]) -> None:
            stops = (scope.follow, scope.exit, *scope.headers)
            is_end = isinstance(point, Return) or point in stops
            reached = (ends if is_end else frontier).setdefault(point, set())
            reached |= branches
            if len(reached) > 1:
                shared.add(point)

        for branch, target in enumerate(targets):
            reach(target, {branch})
        while frontier:
            point = max(frontier, key=lambda p: (p not in last, region[p].order))
            can_skip = scope.follow not in ends or scope.follow in scope.headers
            if len(frontier) == 1 and point in shared and can_skip:
                return point, ends, shared
            part = region[point]
            entered = [point] if not part.is_cycle else part.points & frontier.keys()
            branches = set().union(*(frontier.pop(each) for each in entered))
            for following in part.exits:
                reach(following, branches)
        return None, ends, shared


def _state_loop(entry: Point, writer: Writer) -> Block:
    """Any graph as `while True:` around an `if state == n:` for each join."""
    graph = flow.points(entry)
    entrances = Counter(after for point in graph for after in flow.successors(point))
    starts = [
        point
        for point in graph
        if point is entry
        or isinstance(point, Switch)
        or (entrances[point] > 1 and not isinstance(point, Return))
    ]
    states = {point: number for number, point in enumerate(starts)}

    def block(point: Point | None, entering: bool = False) -> Block:
        written: list[Statement] = []
        while point is not None:
            if point in states and not entering:
                return (*written, Line(f"state = {states[point]}"), plan.CONTINUE)
            entering = False
            if isinstance(point, Switch):
                before, conditions = writer.conditions(point)
                bodies = [block(edge.target) for edge in point.edges]
                tests = (If((pair,)) for pair in zip(conditions, bodies, strict=True))
                return (*before, *tests, *(block(point.default) or (plan.FAIL,)))
            statements, point = writer.statements(point)
            written += statements
        return tuple(written)

    cases = []
    for point, number in states.items():
        body = block(point, entering=True)
        test = Condition(f"state == {number}", f"state != {number}")
        cases.append(If(((test, body[:-1] if body[-1] == plan.CONTINUE else body),)))
    return Line("state = 0"), plan.loop(tuple(cases))
