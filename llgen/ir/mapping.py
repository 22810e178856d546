"""A copy of a flow graph with other values in it."""

from collections.abc import Callable
from dataclasses import replace

from llgen.ir import flow
from llgen.ir.flow import Call, Do, Edge, Holds, Point, Return, Switch, Take
from llgen.ir.values import Step, Value, Variable, transformed, walk


def mapped(entry: Point, change: Callable[[Value], Value]) -> Point:
    """`change` sees every value, inner ones first, and must keep variables variables."""
    return flow.rewritten(entry, lambda point: mapped_point(point, change))


def mapped_point(point: Point, change: Callable[[Value], Value]) -> Point:
    """As `mapped`, for one point, which keeps its successors."""

    def step(old: Step) -> Step:
        targets = (t for t in map(change, old.targets) if isinstance(t, Variable))
        return Step(old.store, tuple(targets), transformed(old.value, change))

    def edge(old: Edge) -> Edge:
        tests = (
            (
                Holds(transformed(t.value, change), t.written)
                if isinstance(t, Holds)
                else t
            )
            for t in old.tests
        )
        return replace(old, tests=tuple(tests))

    if isinstance(point, Take | Call | Do):
        return flow.with_steps(point, tuple(map(step, flow.steps_of(point))))
    if isinstance(point, Switch):
        return Switch(list(map(edge, point.edges)), point.default)
    return (
        Return(transformed(point.value, change)) if isinstance(point, Return) else point
    )


def all_values(entry: Point) -> list[Value]:
    """Every value in a graph, inner ones and the targets of steps included."""
    found: list[Value] = []
    for point in flow.points(entry):
        found += walk(*flow.values_of(point))
        for step in flow.steps_of(point):
            found += walk(*step.targets, step.value)
    return found
