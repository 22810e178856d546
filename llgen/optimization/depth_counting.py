"""Which functions count how deeply the input nests."""

from collections.abc import Mapping, Sequence

from llgen.grammar.graphs import components, reachable
from llgen.ir import flow
from llgen.ir.flow import Call, Point, Take


def depth_counters(
    entries: Mapping[str, Point], starts: Sequence[str], operands: int
) -> tuple[frozenset[str], int]:
    """Functions that break every cycle of calls, and the most calls from one to the next.

    Counting costs time, so the functions that are called most often are the first to be
    spared it: those that can return after one call or one token of the `operands`, and
    then those far from the start. A lone keyword says nothing of that, so that adding one
    to a rule moves no counter.
    """
    calls = {name: flow.callees(entry) for name, entry in entries.items()}
    distance = {n: i for i, n in enumerate(reachable(starts, calls.__getitem__))}

    def symbols(point: Point) -> int:
        if isinstance(point, Take):
            return 1 if point.kinds & operands else 2
        return isinstance(point, Call)

    def rank(name: str) -> tuple[bool, int]:
        is_short = flow.can_return(entries[name], 1, symbols)
        return not is_short, -distance.get(name, 0)

    counters = set()
    for component in components(calls, calls.__getitem__):
        spared: set[str] = set()

        def onward(name: str, spared: set[str] = spared) -> list[str]:
            return [callee for callee in calls[name] if callee in spared]

        for name in sorted(component, key=rank):
            spared.add(name)
            if name in reachable(onward(name), onward):
                spared.remove(name)
                counters.add(name)

    def uncounted(name: str) -> list[str]:
        return [callee for callee in calls[name] if callee not in counters]

    frames: dict[str, int] = {}
    for (name,) in components(calls, uncounted):
        frames[name] = 1 + max((frames[c] for c in uncounted(name)), default=0)
    return frozenset(counters), max(frames.values())
