"""Drops the tests of the next token whose outcome an earlier test has shown.

After `if kind == COMMA:`, taking the comma needs no check. That holds across calls too: a
method that is only ever called on "[" does not check its "[".
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from llgen.ir import flow
from llgen.ir.flow import (
    ALL,
    Call,
    Do,
    Edge,
    Link,
    Only,
    Point,
    Predicted,
    Switch,
    Take,
)
from llgen.ir.values import RESCAN


def possible_tokens(
    entries: Mapping[str, Point], roots: Mapping[str, int]
) -> dict[Point, int]:
    """What the next token can be at each point, by forward data flow from `roots`."""
    possible: dict[Point, int] = {}
    waiting = [(entries[name], tokens) for name, tokens in roots.items()]
    while waiting:
        point, tokens = waiting.pop()
        if point in possible and not tokens & ~possible[point]:
            continue
        tokens = possible[point] = possible.get(point, 0) | tokens
        waiting += onward(point, tokens)
        if isinstance(point, Call) and point.rule in entries:
            waiting.append((entries[point.rule], tokens))
    return possible


def onward(point: Point, tokens: int) -> Iterator[tuple[Point, int]]:
    """Each successor, and what the next token can be there."""
    match point:
        case Take() | Call():
            yield point.next, ALL
        case Do(step) if not step.targets and step == RESCAN:
            yield point.next, ALL
        case Only(kinds):
            yield point.next, tokens & kinds
        case Switch(edges, default):
            for edge in edges:
                yield edge.target, tokens & _fitting(edge)
                tokens &= ~_surely_taken(edge)
            if default:
                yield default, tokens
        case _:
            yield from ((following, tokens) for following in flow.successors(point))


def _fitting(edge: Edge) -> int:
    """The next tokens on which an edge may be taken."""
    return ALL if edge.ahead is None else flow.first_tokens(edge.ahead)


def _surely_taken(edge: Edge) -> int:
    return flow.sure_tokens(edge.ahead) if edge.ahead and not edge.tests else 0


def without_redundant_tests(entry: Point, possible: Mapping[Point, int]) -> Point:
    """`possible` is what `possible_tokens` has found for the graph."""

    def change(point: Point) -> Point:
        tokens = possible.get(point, ALL)
        match point:
            case Take(kinds=0) | Only(0):
                return Switch([], None)
            case Take(kinds=kinds) if not tokens & ~kinds:
                return replace(point, checked=False)
            case Only(kinds) if not tokens & ~kinds:
                return Link(point.next)
            case Switch(edges, default):
                return _switch(_with_contests(edges, default), default, tokens)
            case _:
                return point

    return flow.rewritten(entry, change)


def _with_contests(edges: list[Edge], default: Point | None) -> list[Edge]:
    """A token that no later edge can take needs no prediction."""
    later, changed = ALL if default else 0, []
    for edge in reversed(edges):
        match edge.tests:
            case (Predicted() as test,) if edge.ahead and _fitting(edge) & ~later:
                contested = _fitting(edge) & later
                edge = replace(edge, tests=(replace(test, contested=contested),))
        changed.append(edge)
        later |= _fitting(edge)
    return changed[::-1]


def _switch(edges: Iterable[Edge], default: Point | None, tokens: int) -> Point:
    """The switch with only the tests that matter, if the next token is in `tokens`."""
    kept = []
    for edge in edges:
        if not _fitting(edge):
            continue
        if not edge.tests and not tokens & ~_surely_taken(edge):
            default = edge.target
            break
        remaining = tokens & ~_surely_taken(edge)
        match edge.ahead:
            case ((kinds, rest),) if not tokens & ~kinds:
                edge = replace(edge, ahead=((ALL, rest),) if rest else None)
        kept.append(edge)
        tokens = remaining
    return Link(default) if default and not kept else Switch(kept, default)
