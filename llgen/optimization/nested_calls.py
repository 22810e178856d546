"""Which calls a prediction steps over, so that the stacks in its states stay short."""

from collections.abc import Mapping

from llgen.grammar.graphs import components
from llgen.ir import flow
from llgen.ir.flow import Call, Point


def nested_calls(entries: Mapping[str, Point], jumps: set[Call]) -> set[Call]:
    """Calls that break every cycle which grows the stack; `jumps` do not grow it.

    A call that is stepped over costs more than one that is entered, so those that begin
    a rule, which are made for every operand, are the first to be entered. What is left
    are mostly the calls inside brackets.
    """
    calls = {
        name: [point for point in flow.points(entry) if isinstance(point, Call)]
        for name, entry in entries.items()
    }

    def jumped_to(name: str) -> list[str]:
        return [call.rule for call in calls[name] if call in jumps]

    groups = components(calls, jumped_to)
    group = {name: number for number, names in enumerate(groups) for name in names}
    leading = {
        point for entry in entries.values() for point in flow.first_points(entry)
    }
    # For each group, a bit mask of those that it reaches by the calls that are entered.
    below = [1 << number for number in range(len(groups))]
    found = set()
    edges = ((group[name], call) for name in calls for call in calls[name])
    for caller, call in sorted(edges, key=lambda edge: edge[1] not in leading):
        callee = group[call.rule]
        if call in jumps and callee == caller:
            continue
        if below[callee] >> caller & 1:
            found.add(call)
        elif not below[caller] >> callee & 1:
            added = below[callee]
            below = [each | added if each >> caller & 1 else each for each in below]
    return found
