"""The two versions of a graph with actions: one runs them, one builds nodes instead.

The second reads broken input for `parse_recovering`. It has the same choices, so it
accepts what the first does.
"""

from dataclasses import replace

from llgen.grammar.model import Python
from llgen.ir import flow
from llgen.ir.flow import Do, Link, Point
from llgen.ir.mapping import all_values, mapped
from llgen.ir.values import (
    RESCAN,
    Compose,
    Cursor,
    Formula,
    MakeInstance,
    MakeNode,
    RunCode,
    Store,
    Value,
    Variable,
    code_in,
)
from llgen.semantics import types


def has_code(entry: Point) -> bool:
    return any(
        isinstance(value, Compose) and isinstance(value.maker, RunCode)
        for value in all_values(entry)
    )


def with_actions(entry: Point, rescanned: frozenset[Python]) -> Point:
    """The graph that runs the actions, without the positions that only a node would need.

    After the actions in `rescanned`, the scanner has another look at the tokens ahead.
    """

    def with_rescan(point: Point) -> Point:
        if isinstance(point, Do) and rescanned.intersection(code_in(point.step.value)):
            return Do(point.step, Do(RESCAN, point.next))
        return point

    def change(value: Value) -> Value:
        match value:
            case Compose(RunCode(labels=labels) as maker, arguments):
                return Compose(maker, arguments[: len(labels)])
            case _:
                return value

    return mapped(flow.rewritten(entry, with_rescan) if rescanned else entry, change)


def without_actions(entry: Point, untyped: bool) -> Point:
    """The graph that builds a node in place of each action, and drops each `%do`.

    With `untyped`, no class is built either, since a field could not hold a node.
    """

    def node(kind: str, arguments: tuple[Value, ...]) -> Value:
        *parts, first, stop = arguments
        places = ", ".join(f"{{{index}}}" for index in range(len(parts)))
        children = Compose(
            Formula(f"_trees({places})" if parts else "[]"), tuple(parts)
        )
        return Compose(MakeNode(kind), (children, first, stop))

    def change(value: Value) -> Value:
        match value:
            case Cursor.TEXT:
                return Cursor.TOKEN
            case Variable(type=types.TEXT):
                return replace(value, type=types.TOKEN, scope=(*value.scope, -1))
            case Variable(type=type) if untyped and type != types.INDEX:
                return replace(value, type=types.erased(type))
            case Compose(RunCode(kind=str(kind)), arguments):
                return node(kind, arguments)
            case Compose(RunCode(), (_, *_)):
                return Compose(Formula("True"))
            case Compose(MakeInstance(alias), arguments) if untyped:
                return node(alias, arguments)
            case _:
                return value

    def without_effect(point: Point) -> Point:
        is_effect = isinstance(point, Do) and point.step.store is Store.DISCARD
        return Link(*flow.successors(point)) if is_effect else point

    return mapped(flow.rewritten(entry, without_effect), change)
