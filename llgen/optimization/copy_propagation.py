"""Removes the needless variables that lowering and factoring leave behind.

`term = call term; sum = term; return sum` becomes `sum = call term; return sum`.
"""

from collections import defaultdict
from dataclasses import replace

from llgen.ir import flow
from llgen.ir.flow import Call, Do, Point, Return, Take, steps_of, with_steps
from llgen.ir.liveness import Liveness, live_before
from llgen.ir.mapping import mapped
from llgen.ir.values import Compose, MakeList, Role, Step, Store, Variable


def without_copies(entry: Point) -> Point:
    liveness = Liveness()  # it goes by point, so it serves each new copy of the graph
    entry = _without_dead_steps(entry, liveness)
    return _fused(_coalesced(entry, liveness), liveness)


def _without_dead_steps(entry: Point, liveness: Liveness) -> Point:
    """Drops `x = x`, and the steps that run no code and whose targets are never read."""

    def is_needed(step: Step, point: Point) -> bool:
        if step.runs_code or step.store is Store.DISCARD:
            return True
        is_read = not liveness.after(point).isdisjoint(step.targets)
        return is_read and step.targets != (step.value,)

    changes: dict[Point, Point] = {}
    for point in flow.points(entry):
        kept = tuple(step for step in steps_of(point) if is_needed(step, point))
        if isinstance(point, Take | Call | Do) and len(kept) < len(steps_of(point)):
            changes[point] = with_steps(point, kept)
    if not changes:
        return entry
    entry = flow.rewritten(entry, lambda point: changes.get(point, point))
    return _without_dead_steps(entry, liveness)


def _coalesced(entry: Point, liveness: Liveness) -> Point:
    """Chaitin's coalescing: `x = y` makes them one variable, unless they interfere.

    Two variables interfere if one is stored while the other is yet to be read.
    """
    graph = flow.points(entry)
    copies = [
        (step.targets[0], step.value)
        for point in graph
        for step in steps_of(point)
        if step.store is Store.ASSIGN and isinstance(step.value, Variable)
        if step.targets[0].type == step.value.type
    ]
    if not copies:
        return entry
    interfering: dict[Variable, set[Variable]] = defaultdict(set)
    for point in graph:
        live = liveness.after(point)
        for step in reversed(steps_of(point)):
            is_copy = step.store is Store.ASSIGN and len(step.targets) == 1
            for target in step.targets:
                for other in live:
                    if not (is_copy and other == step.value):
                        interfering[target].add(other)
                        interfering[other].add(target)
            live = live_before([step], live)
    merged: dict[Variable, Variable] = {}

    def survivor(variable: Variable) -> Variable:
        while variable in merged:
            variable = merged[variable]
        return variable

    for pair in copies:
        one, other = sorted(map(survivor, pair), key=lambda v: v.role.value)
        # A label keeps its name, so that an action reads as it was written.
        named = one.role is Role.LABEL and other.role is not Role.TEMPORARY
        if one != other and not named and other not in interfering[one]:
            merged[other] = one
            for each in list(interfering[other]):
                interfering[each].add(one)
                interfering[one].add(each)
    renamed = mapped(entry, lambda v: survivor(v) if isinstance(v, Variable) else v)
    return _without_dead_steps(renamed, liveness)


def _fused(entry: Point, liveness: Liveness) -> Point:
    """A value that is stored, only to be passed on at once, goes there directly."""

    def passes_on(step: Step, variable: Variable) -> bool:
        value = step.value
        if isinstance(value, Compose) and isinstance(value.maker, MakeList):
            return value.arguments == (variable,)
        return value == variable

    def change(point: Point) -> Point:
        while isinstance(point, Take | Call | Do) and len(steps_of(point)) == 1:
            (step,), following = steps_of(point), point.next
            if step.store is not Store.ASSIGN:
                break
            (target,) = step.targets
            if isinstance(following, Return) and following.value == target:
                if isinstance(point, Do):
                    return Return(step.value)
                return replace(point, next=Return(target))
            if not (
                isinstance(following, Do)
                and passes_on(following.step, target)
                and (target not in liveness.after(following))
            ):
                break
            fused = (following.step.substituted(target, step.value),)
            point = with_steps(replace(point, next=following.next), fused)
        return point

    return flow.rewritten(entry, change)
