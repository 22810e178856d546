"""Edges that differ only in the token they take become one edge.

`("+" | "-" | "*") term` then has one test for a set of tokens, and not three branches.
"""

from collections.abc import Hashable, Sequence

from llgen.grammar.graphs import overlap
from llgen.ir import flow
from llgen.ir.flow import Do, Edge, Point, Return, Switch, Take
from llgen.ir.values import Cursor, Step, TokenAs


def continuation(point: Point) -> Hashable:
    """Equal for points that run the same steps and then go on alike."""
    steps = []
    while isinstance(point, Do):
        steps.append(point.step)
        point = point.next
    return tuple(steps), point.value if isinstance(point, Return) else point


def with_merged_edges(entry: Point, kind_names: Sequence[str]) -> Point:
    """`kind_names` are the names of the kinds of token, by number."""

    def for_any_kind(take: Take) -> tuple[Step, ...]:
        """The steps, with a token under its kind's own name as just "the token"."""
        own = TokenAs(kind_names[take.kinds.bit_length() - 1])
        if take.kinds.bit_count() != 1:
            return take.steps
        return tuple(step.substituted(own, Cursor.TOKEN) for step in take.steps)

    def merged(edges: list[Edge]) -> Edge:
        takes = [edge.target for edge in edges if isinstance(edge.target, Take)]
        if len(takes) < 2:
            return edges[0]
        kinds = sum(take.kinds for take in takes)
        names = tuple(name for take in takes for name in take.terminals)
        take = Take(names, kinds, for_any_kind(takes[0]), takes[0].next)
        return Edge(((kinds, None),), (), take)

    def change(point: Point) -> Point:
        if not isinstance(point, Switch):
            return point
        shared = overlap(flow.first_tokens(edge.ahead or ()) for edge in point.edges)
        groups: dict[Hashable, list[Edge]] = {}
        for index, edge in enumerate(point.edges):
            key: Hashable = index
            if (take := _plain_take(edge)) and not take.kinds & shared:
                key = for_any_kind(take), continuation(take.next)
            groups.setdefault(key, []).append(edge)
        edges = list(map(merged, groups.values()))
        if len(edges) == 1 and not point.default and (take := _plain_take(edges[0])):
            return take
        return Switch(edges, point.default)

    return flow.rewritten(entry, change)


def _plain_take(edge: Edge) -> Take | None:
    """The edge's target, if that takes just the tokens that the edge tests for."""
    take = edge.target
    if isinstance(take, Take) and edge.ahead == ((take.kinds, None),):
        return None if edge.tests else take
    return None
