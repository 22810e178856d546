"""General algorithms on directed graphs, given as a function from node to successors."""

from collections import defaultdict
from collections.abc import (
    Callable,
    Collection,
    Container,
    Hashable,
    Iterable,
    Mapping,
    Sequence,
)
from functools import reduce
from operator import or_
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[T]:
    """The roots and all that they lead to, breadth first."""
    seen = dict.fromkeys(roots)
    order = list(seen)
    for node in order:
        for successor in successors(node):
            if successor not in seen:
                seen[successor] = None
                order.append(successor)
    return order


def ancestors(targets: Iterable[T], successors: Mapping[T, Iterable[T]]) -> list[T]:
    """The targets and all the nodes that lead to one."""
    sources: dict[T, list[T]] = defaultdict(list)
    for node, following in successors.items():
        for target in following:
            sources[target].append(node)
    return reachable(targets, sources.__getitem__)


def reaching(targets: Iterable[int], successors: Sequence[Iterable[int]]) -> list[int]:
    """As `ancestors`, for nodes numbered from 0."""
    return ancestors(targets, dict(enumerate(successors)))


def components(
    roots: Iterable[T], successors: Callable[[T], Iterable[T]]
) -> list[list[T]]:
    """Strongly connected components, each after all that it leads to.

    Tarjan's algorithm, without recursion; linear in nodes and edges.
    """
    low: dict[T, int] = {}
    done: set[T] = set()
    open_nodes: list[T] = []
    found: list[list[T]] = []
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, index, remaining = path[-1]
            for successor in remaining:
                if successor not in low:
                    low[successor] = len(open_nodes)
                    open_nodes.append(successor)
                    path.append(
                        (successor, low[successor], iter(successors(successor)))
                    )
                    break
                if successor not in done:
                    low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] == index:
                    found.append(open_nodes[index:])
                    done.update(found[-1])
                    del open_nodes[index:]
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])
    return found


def cycles(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """The strongly connected components that hold a cycle."""
    return [
        component
        for component in components(roots, successors)
        if len(component) > 1 or component[0] in successors(component[0])
    ]


def round_trip(
    node: T, component: Container[T], successors: Callable[[T], Iterable[T]]
) -> list[T]:
    """A shortest way from a node back to itself, within its cyclic component."""
    before: dict[T, T] = {}
    queue = [node]
    for current in queue:
        for successor in successors(current):
            if successor in component and successor not in before:
                before[successor] = current
                queue.append(successor)
        if node in before:
            break
    trip = [before[node]]
    while trip[-1] != node:
        trip.append(before[trip[-1]])
    return trip[::-1]


def propagate(
    own: Mapping[T, int], includes: Mapping[T, Collection[T]]
) -> dict[T, int]:
    """The least bit masks that hold their `own` bits and those of all they include.

    DeRemer and Pennello's digraph algorithm: one union per edge.
    """
    masks = dict(own)
    # Most nodes include nothing, and are complete as they are.
    inner = {
        node: others for node, others in includes.items() if others and node in own
    }
    for component in components(inner, lambda n: filter(inner.__contains__, inner[n])):
        mask = 0
        for node in component:
            mask |= masks[node]
            for included in inner[node]:
                mask |= masks[included]
        for node in component:
            masks[node] = mask
    return masks


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def overlap(masks: Iterable[int]) -> int:
    """The bits that are set in two or more of the masks."""
    once = twice = 0
    for mask in masks:
        twice |= once & mask
        once |= mask
    return twice


def bits(mask: int) -> list[int]:
    """The indices of a mask's set bits, rising."""
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return found


def refined(mask: int, sets: Iterable[int]) -> list[int]:
    """The coarsest partition of a bit mask that cuts through none of the `sets`."""
    parts = [mask] if mask else []
    for each in sets:
        parts = [cut for part in parts for cut in (part & each, part & ~each) if cut]
    return parts
