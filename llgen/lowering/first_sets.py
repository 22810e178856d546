"""FIRST and nullable, for the points of a flow graph."""

from llgen.grammar.graphs import reachable
from llgen.ir.flow import ALL, Call, Only, Point, Return, Take, successors
from llgen.lowering.facts import Facts


class FirstSets:
    """`rules` has each rule's FIRST set, and whether it is nullable."""

    def __init__(self, facts: Facts) -> None:
        sets = facts.sets
        self.names = sets.names
        self.rules = {
            rule.name: (sets.first[rule], rule in sets.nullable)
            for rule in facts.grammar.rules
        }
        self.known: dict[Point, tuple[int, int]] = {}

    def epsilon_moves(self, point: Point) -> list[Point]:
        """The successors that can be reached without consuming. They form no cycle."""
        if isinstance(point, Take):
            return []
        if isinstance(point, Call) and not self.rules[point.rule][1]:
            return []
        return successors(point)

    def closure(self, point: Point) -> list[Point]:
        """The points of its own graph that a point leads to without consuming."""
        return reachable([point], self.epsilon_moves)

    def left_corners(self, point: Point) -> list[str]:
        """The rules that can be called from a point before any token is taken."""
        return [each.rule for each in self.closure(point) if isinstance(each, Call)]

    def of(self, point: Point) -> tuple[int, int]:
        """The tokens that can be taken first from a point, and those before which its
        function can return without taking any.
        """
        known = self.known
        waiting = [point]
        while point not in known:
            current = waiting[-1]
            following = self.epsilon_moves(current)
            if missing := [other for other in following if other not in known]:
                waiting += missing
                continue
            first, through = 0, ALL if isinstance(current, Return) else 0
            for other in following:
                first |= known[other][0]
                through |= known[other][1]
            if isinstance(current, Take):
                first = current.kinds
            elif isinstance(current, Call):
                first |= self.rules[current.rule][0]
            elif isinstance(current, Only):
                first, through = first & current.kinds, through & current.kinds
            known[waiting.pop()] = first, through
        return known[point]
