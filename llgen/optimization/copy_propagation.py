"""Removes the needless variables that lowering and factoring leave behind."""

from collections import defaultdict
from dataclasses import dataclass, replace

from llgen.ir import flow
from llgen.ir.flow import Call, Do, Link, Point, Return, Take
from llgen.ir.liveness import Liveness, live_before, steps_of
from llgen.ir.mapping import mapped
from llgen.ir.values import (
    Compose,
    MakeList,
    Role,
    Step,
    Store,
    Variable,
)


def without_copies(entry: Point) -> Point:
    liveness = (
        Liveness()
    )  # it goes by point, so it holds for each new copy of the graph
    entry = _without_dead_steps(entry, liveness)
    return _fused(_coalesced(entry, liveness), liveness)


def _with_steps(point: Point, steps: tuple[Step, ...]) -> Point:
    match point:
        case Take():
            return replace(point, steps=steps)
        case Call():
            return replace(point, step=steps[0] if steps else None)
        case Do():
            return Do(steps[0], point.next) if steps else Link(point.next)
        case _:
            return point


def _without_dead_steps(entry: Point, liveness: Liveness) -> Point:
    changes = {}
    for point in flow.points(entry):
        if not (steps := steps_of(point)):
            continue
        kept = tuple(
            step
            for step in steps
            if step.runs_code
            or step.store is Store.DISCARD
            or (
                not liveness.after(point).isdisjoint(step.targets)
                and step.targets != (step.value,)
            )
        )
        if len(kept) < len(steps):
            changes[point] = _with_steps(point, kept)
    if not changes:
        return entry
    entry = flow.rewritten(entry, lambda point: changes.get(point, point))
    return _without_dead_steps(entry, liveness)


@dataclass(eq=False)
class _Group:
    """Variables that become the one called `name`."""

    name: Variable
    members: set[Variable]
    clashes: set[Variable]


def _coalesced(entry: Point, liveness: Liveness) -> Point:
    """Chaitin's coalescing: the ends of a copy are one variable if they never clash."""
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
    clashes: dict[Variable, set[Variable]] = defaultdict(set)
    for point in graph:
        live = liveness.after(point)
        for step in reversed(steps_of(point)):
            is_copy = step.store is Store.ASSIGN and len(step.targets) == 1
            for target in step.targets:
                for other in live:
                    if not (is_copy and other == step.value):
                        clashes[target].add(other)
                        clashes[other].add(target)
            live = live_before([step], live)
    group: dict[Variable, _Group] = {}
    for pair in copies:
        ours, theirs = (group.setdefault(v, _Group(v, {v}, clashes[v])) for v in pair)
        one, other = sorted((ours.name, theirs.name), key=lambda v: v.role.value)
        # A label keeps its name, so that an action reads as it was written.
        named = one.role is Role.LABEL and other.role is not Role.TEMPORARY
        if ours is not theirs and not named and ours.clashes.isdisjoint(theirs.members):
            small, large = sorted((ours, theirs), key=lambda each: len(each.members))
            large.name = one
            large.members |= small.members
            large.clashes |= small.clashes
            group.update(dict.fromkeys(small.members, large))
    renamed = mapped(entry, lambda v: group[v].name if v in group else v)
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
            point = _with_steps(replace(point, next=following.next), fused)
        return point

    return flow.rewritten(entry, change)
