"""Gives a loop one entrance, where a few statements in a row make a second.

A `while` is entered only at its top, so the whole loop would otherwise be written once
for each entrance.
"""

from llgen.grammar.graphs import cycles
from llgen.ir import flow
from llgen.ir.flow import Link, Point, Switch


def with_single_entries(entry: Point) -> Point:
    """Node splitting: only those statements are written again, before the loop."""
    if not any(_entrances(entry, cycle) for cycle in _loops(entry)):
        return entry
    start = Link(flow.rewritten(entry))
    for cycle in _loops(start):
        copies = {point: _peeled(point) for point in _entrances(start, cycle)}
        _redirect([point for point in flow.points(start) if point not in cycle], copies)
    return start.next


def _loops(entry: Point) -> list[set[Point]]:
    """The cycles with a switch. `%greedy` can leave one that only an error ends."""
    found = cycles([entry], flow.successors)
    return [set(cycle) for cycle in found if any(isinstance(p, Switch) for p in cycle)]


def _entrances(entry: Point, cycle: set[Point]) -> list[Point]:
    """The entrances of a loop that has several, if they all lead straight to one switch."""
    outside = (point for point in flow.points(Link(entry)) if point not in cycle)
    found = {p: None for each in outside for p in flow.successors(each) if p in cycle}
    is_split = len(found) > 1 and len(set(map(_next_switch, found))) == 1
    return list(found) if is_split else []


def _redirect(points: list[Point], targets: dict[Point, Point]) -> None:
    for point in points:
        flow.redirect(point, lambda old: targets.get(old, old))


def _next_switch(point: Point) -> Point:
    while not isinstance(point, Switch):
        (point,) = flow.successors(point)
    return point


def _peeled(point: Point) -> Point:
    """A copy of the points from this one up to the next switch."""
    start = Link(point)
    last: Point = start
    while not isinstance(point, Switch):
        copy = flow.copied(point)
        _redirect([last], {point: copy})
        last, (point,) = copy, flow.successors(point)
    return start.next
