"""A `?rule` hands on its only child without first putting it into a list.

Most calls of a level of an expression grammar find no operator, so the list is made only
once a second child may come. If one then surely does, the test for a single child goes too.
"""

from collections.abc import Mapping
from dataclasses import replace

from llgen.grammar.graphs import reachable, union
from llgen.ir import flow
from llgen.ir.flow import Call, Do, Edge, Point, Return, Switch
from llgen.ir.liveness import Liveness, steps_of
from llgen.ir.values import (
    Compose,
    Cursor,
    MakeList,
    MakeNode,
    Role,
    Store,
    Value,
    Variable,
    assign,
    make_list,
)
from llgen.optimization import redundant_tests
from llgen.semantics.types import Type

_SCOPE = (-2,)


def without_single_lists(
    entry: Point, callees: Mapping[str, tuple[str, Type]]
) -> Point:
    """`callees` has the name of each function's rule, and its result."""
    calls = [point for point in flow.points(entry) if _begins_list(point)]
    if not calls:
        return entry
    liveness = Liveness()
    changes: dict[Point, Point] = {}
    for call in calls:
        assert isinstance(call, Call) and isinstance(call.next, Switch) and call.step
        switch, (children,) = call.next, call.step.targets
        child = Variable(*callees[call.rule], Role.TEMPORARY, _SCOPE)
        match switch.default:
            case Return(value) if _collapses(value, children):
                alone: Point = Return(child)
            case Do(step, after) if _collapses(step.value, children):
                if children in liveness.before(after):
                    continue
                alone = Do(replace(step, value=child), after)
            case _:
                continue
        tokens = union(flow.first_tokens(e.ahead or ()) for e in switch.edges)
        several = Do(assign(children, make_list(child)), switch)
        changes[call] = replace(
            call,
            step=assign(child, Cursor.RESULT),
            next=Switch([Edge(((tokens, None),), (), several)], alone),
        )
    if not changes:
        return entry
    return _without_needless_tests(flow.rewritten(entry, lambda p: changes.get(p, p)))


def _begins_list(point: Point) -> bool:
    """Whether it is a call whose result begins a list, before a choice by the next token."""
    return (
        isinstance(point, Call)
        and point.step is not None
        and point.step.store is Store.ASSIGN
        and point.step.value == make_list(Cursor.RESULT)
        and isinstance(point.next, Switch)
        and bool(point.next.edges)
        and all(edge.ahead for edge in point.next.edges)
    )


def _collapses(value: Value, children: Variable) -> bool:
    return (
        isinstance(value, Compose)
        and isinstance(value.maker, MakeNode)
        and value.maker.collapse
        and value.arguments[0] == children
    )


def _without_needless_tests(entry: Point) -> Point:
    """A node whose list has surely grown since it was made has no single child."""
    short: dict[Variable, set[Point]] = {}

    def plain(value: Value, point: Point) -> Value:
        match value:
            case Compose(MakeNode(kind, True), (Variable() as children, *_)):
                if children not in short:
                    short[children] = _while_short(entry, children)
                if point not in short[children]:
                    return replace(value, maker=MakeNode(kind))
        return value

    def change(point: Point) -> Point:
        if isinstance(point, Do):
            value = plain(point.step.value, point)
            return replace(point, step=replace(point.step, value=value))
        return Return(plain(point.value, point)) if isinstance(point, Return) else point

    return flow.rewritten(entry, change)


def _while_short(entry: Point, children: Variable) -> set[Point]:
    """The points where a list may have fewer than two items."""

    def onward(state: tuple[Point, int, int]) -> list[tuple[Point, int, int]]:
        point, tokens, least = state
        for step in steps_of(point):
            if children in step.targets and step.store is Store.ASSIGN:
                least = _least_length(step.value) if len(step.targets) == 1 else 0
            elif children in step.targets:
                least += step.store is Store.APPEND
        after = redundant_tests.onward(point, tokens)
        return [(each, kinds, min(least, 2)) for each, kinds in after if kinds]

    states = reachable([(entry, flow.ALL, 0)], onward)
    return {point for point, _, least in states if least < 2}


def _least_length(value: Value) -> int:
    if isinstance(value, Compose) and isinstance(value.maker, MakeList):
        return value.maker.spliced.count(False)
    return 0
