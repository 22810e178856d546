"""Edges that differ only in the token they take become one edge."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from llgen.grammar.graphs import overlap
from llgen.ir import flow
from llgen.ir.flow import Do, Edge, Point, Return, Switch, Take
from llgen.ir.values import Cursor, Step, TokenAs


def ending(point: Point) -> Hashable:
    """Equal for points that run the same steps and then go on alike."""
    steps = []
    while isinstance(point, Do):
        steps.append(point.step)
        point = point.next
    return tuple(steps), point.value if isinstance(point, Return) else point


def with_merged_edges(entry: Point, kind_names: Sequence[str]) -> Point:
    def general(take: Take) -> tuple[Step, ...]:
        """The steps, for whichever kind, if the token goes by its kind's name."""
        own = TokenAs(kind_names[take.kinds.bit_length() - 1])
        if take.kinds.bit_count() != 1:
            return take.steps
        return tuple(step.substituted(own, Cursor.TOKEN) for step in take.steps)

    def change(point: Point) -> Point:
        if not isinstance(point, Switch):
            return point
        shared = overlap(flow.first_tokens(edge.ahead or ()) for edge in point.edges)
        groups: dict[Hashable, list[tuple[Edge, Take | None]]] = {}
        for index, edge in enumerate(point.edges):
            take = edge.target
            if (
                isinstance(take, Take)
                and not edge.tests
                and edge.ahead == ((take.kinds & ~shared, None),)
                and not take.kinds & shared
            ):
                key = general(take), ending(take.next)
                groups.setdefault(key, []).append((edge, take))
            else:
                groups[index] = [(edge, None)]
        edges = []
        for group in groups.values():
            takes = [take for _, take in group if take]
            if len(takes) < 2:
                edges.append(group[0][0])
                continue
            kinds = sum(take.kinds for take in takes)
            names = tuple(name for take in takes for name in take.terminals)
            merged = Take(names, kinds, general(takes[0]), takes[0].next)
            edges.append(Edge(((kinds, None),), (), merged))
        match edges, point.default:
            case [Edge(((kinds, None),), (), Take() as only)], None if (
                kinds == only.kinds
            ):
                return only
        return replace(point, edges=edges)

    return flow.rewritten(entry, change)
