"""Which variables a function may still read, at each point of its flow graph."""

from collections import defaultdict
from collections.abc import Sequence

from llgen.ir.flow import Point, steps_of, successors, values_of
from llgen.ir.values import Step, Variable, variables

Live = frozenset[Variable]
_NONE: Live = frozenset()


def live_before(steps: Sequence[Step], after: Live) -> Live:
    """The variables that are live before some steps, given those that are `after` them."""
    for step in reversed(steps):
        after = after.difference(step.targets).union(step.reads)
    return after


class Liveness:
    """Backward data flow, solved on demand for the part of a graph not seen before."""

    def __init__(self) -> None:
        self._live: dict[Point, Live] = {}

    def before(self, point: Point) -> Live:
        if point not in self._live:
            self._solve(point)
        return self._live[point]

    def after(self, point: Point) -> Live:
        return _NONE.union(*map(self.before, successors(point)))

    def _solve(self, entry: Point) -> None:
        live = self._live
        live[entry] = _NONE
        new = [entry]
        later: dict[Point, list[Point]] = {}
        earlier: dict[Point, list[Point]] = defaultdict(list)
        for point in new:
            later[point] = successors(point)
            for successor in later[point]:
                earlier[successor].append(point)
                if successor not in live:
                    live[successor] = _NONE
                    new.append(successor)
        waiting = dict.fromkeys(new)
        while waiting:
            point, _ = waiting.popitem()
            found = _NONE
            for successor in later[point]:
                found = found | live[successor] if found else live[successor]
            if steps := steps_of(point):
                found = live_before(steps, found)
            else:
                found = found.union(*map(variables, values_of(point)))
            if found != live[point]:
                live[point] = found
                for each in earlier[point]:
                    waiting[each] = None
