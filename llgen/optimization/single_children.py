"""A `?rule` hands on its only child without first putting it into a list.

Most calls of a level of an expression grammar find no operator, so the list is made only
once a second child may come. If one then surely does, the test for a single child goes too.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial

from llgen.grammar.graphs import reachable, union
from llgen.ir import flow
from llgen.ir.flow import Call, Do, Edge, Point, Return, Switch
from llgen.ir.liveness import Liveness
from llgen.ir.mapping import mapped_point
from llgen.ir.values import (
    Compose,
    Cursor,
    MakeList,
    MakeNode,
    Role,
    Step,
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
    """Rewrites each `children = [call]` whose switch may go straight to such a node.

    `callees` has, for each function, the name of its rule and the type of its result.
    """
    liveness = Liveness()
    changes: dict[Point, Point] = {}
    for call in flow.points(entry):
        match call:
            case Call(
                step=Step(Store.ASSIGN, (children,), value), next=Switch() as switch
            ) if value == make_list(Cursor.RESULT):
                child = Variable(*callees[call.rule], Role.TEMPORARY, _SCOPE)
            case _:
                continue
        match switch.default:
            case Return(value) if _collapsed_list(value) == children:
                alone: Point = Return(child)
            case Do(step, after) if _collapsed_list(step.value) == children:
                if children in liveness.before(after):
                    continue
                alone = Do(replace(step, value=child), after)
            case _:
                continue
        if switch.edges and all(edge.ahead for edge in switch.edges):
            tokens = union(flow.first_tokens(e.ahead or ()) for e in switch.edges)
            several = Do(assign(children, make_list(child)), switch)
            choice = Switch([Edge(((tokens, None),), (), several)], alone)
            changes[call] = replace(
                call, step=assign(child, Cursor.RESULT), next=choice
            )
    if not changes:
        return entry
    return _without_length_tests(flow.rewritten(entry, lambda p: changes.get(p, p)))


def _collapsed_list(value: Value) -> Value | None:
    """The list of children, if the value is a node for which a single child would stand."""
    match value:
        case Compose(MakeNode(collapse=True), (children, *_)):
            return children
    return None


def _without_length_tests(entry: Point) -> Point:
    """A node whose list has surely grown since it was made has no single child."""
    while_short = cache(partial(_while_short, entry))

    def plain(point: Point, value: Value) -> Value:
        match value:
            case Compose(MakeNode(kind, True), (Variable() as children, *_)):
                if point not in while_short(children):
                    return replace(value, maker=MakeNode(kind))
        return value

    return flow.rewritten(entry, lambda p: mapped_point(p, partial(plain, p)))


def _while_short(entry: Point, children: Variable) -> set[Point]:
    """The points where a list may have fewer than two items."""

    def onward(state: tuple[Point, int, int]) -> list[tuple[Point, int, int]]:
        point, tokens, least = state
        for step in flow.steps_of(point):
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
