"""Right recursion as a loop, so that a long flat list needs no stack of calls.

Where a rule ends by calling itself, what it still has to build is put on a list and it
starts over. Once the input is read, the list is worked off from the end. So
`list: NAME list | NAME` pushes each name that another follows, and then pops them to
build the nodes from the inside out.
"""

from collections.abc import Hashable, Mapping

from llgen.grammar.graphs import cycles
from llgen.ir import flow
from llgen.ir.flow import Call, Do, Edge, Holds, Link, Point, Return, Switch
from llgen.ir.liveness import Liveness
from llgen.ir.mapping import all_values
from llgen.ir.values import (
    EMPTY_LIST,
    Compose,
    Cursor,
    Formula,
    Role,
    Step,
    Store,
    Value,
    Variable,
    assign,
    make_list,
)
from llgen.lowering.facts import Facts
from llgen.optimization.merge_edges import continuation
from llgen.semantics import types
from llgen.semantics.types import TupleOf, Type

_SCOPE = (-1,)
# The points of several rules that one loop may hold: if they look like a list, and if not.
_MAX_LIST_POINTS, _MAX_OTHER_POINTS = 120, 30


def tail_groups(
    functions: Mapping[str, flow.Function], facts: Facts
) -> dict[str, list[str]]:
    """For each function that loops, the functions whose code its loop holds.

    Rules that end in each other are joined only if they look like a list: statements
    that end in statements read better as calls.
    """
    callees = {
        name: [call.rule for call in _tail_calls(f.entry) if not f.takes_min_precedence]
        for name, f in functions.items()
    }
    groups = {name: [name] for name in functions if name in callees[name]}
    order = {name: index for index, name in enumerate(functions)}
    for cycle in cycles(functions, callees.__getitem__):
        cycle.sort(key=order.__getitem__)  # whichever rule the search entered it from
        members = [functions[name] for name in cycle]
        size = sum(len(flow.points(member.entry)) for member in members)
        is_list = any(m.rule in facts.sets.nullable for m in members) or not any(
            _begins_with_call(member.entry, cycle) for member in members
        )
        alike = len({facts.meaning.result(m.rule.name) for m in members}) == 1
        if alike and size <= (_MAX_LIST_POINTS if is_list else _MAX_OTHER_POINTS):
            groups.update(dict.fromkeys(cycle, cycle))
    return groups


def _tail_calls(entry: Point) -> list[Call]:
    """The calls after which a function reads nothing more."""
    found = []
    for point in flow.points(entry):
        if isinstance(point, Call) and point.min_precedence is None:
            following = point.next
            while isinstance(following, Do):
                following = following.next
            if isinstance(following, Return):
                found.append(point)
    return found


def _begins_with_call(entry: Point, names: list[str]) -> bool:
    """Whether one of these functions can be called before any input is read."""
    before = flow.first_points(entry)
    return any(isinstance(point, Call) and point.rule in names for point in before)


def looped(name: str, entries: Mapping[str, Point], result: Type) -> Point:
    """The graph of `name`, with the tail calls among `entries` turned into jumps."""
    calls = [c for e in entries.values() for c in _tail_calls(e) if c.rule in entries]
    building = [call for call in calls if not _returns_result(call, Store.ASSIGN)]
    jumps: dict[Point, Point] = {call: Link(entries[call.rule]) for call in calls}
    if not building:
        return flow.rewritten(entries[name], lambda point: jumps.get(point, point))
    if all(_returns_result(call, Store.EXTEND) for call in building):
        return _concatenating(entries[name], building, jumps, result)
    return _with_stacks(entries[name], building, jumps, result)


def _returns_result(call: Call, store: Store) -> bool:
    """Whether the call's result is stored like this, and that variable returned."""
    return isinstance(call.next, Return) and (
        isinstance(call.next.value, Variable)
        and call.step == Step(store, (call.next.value,), Cursor.RESULT)
    )


def _concatenating(
    entry: Point, calls: list[Call], jumps: dict[Point, Point], result: Type
) -> Point:
    """The loop for a spliced `_list`, whose parts are simply run together."""
    gathered = Variable("gathered", result, Role.LOCAL, _SCOPE)
    for call in calls:
        (own,) = flow.values_of(call.next)
        jumps[call] = Do(Step(Store.EXTEND, (gathered,), own), jumps[call])

    def change(point: Point) -> Point:
        if not isinstance(point, Return):
            return jumps.get(point, point)
        if point.value == EMPTY_LIST:
            return Return(gathered)
        return Return(make_list(gathered, point.value, spliced=True))

    return flow.rewritten(Do(assign(gathered, EMPTY_LIST), entry), change)


def _with_stacks(
    entry: Point, calls: list[Call], jumps: dict[Point, Point], result: Type
) -> Point:
    """The loop that saves its variables at each of the `calls`, and builds afterwards.

    Calls that go on differently have a stack each, and `turns` then records their order.
    """
    inner = Variable("inner", result, Role.LOCAL, _SCOPE)
    turns = Variable("turns", types.list_of(types.INDEX), Role.LOCAL, _SCOPE)
    turn = Variable("turn", types.INDEX, Role.LOCAL, _SCOPE)
    sites: dict[Hashable, list[Call]] = {}
    for call in calls:
        sites.setdefault((call.step, continuation(call.next)), []).append(call)
    stacks, resumes = [], []
    for number, alike in enumerate(sites.values()):
        rest: Point = alike[0].next
        if alike[0].step:
            rest = Do(alike[0].step.substituted(Cursor.RESULT, inner), rest)
        saved = _saved_variables(rest, inner)
        stack, push = _stack(saved, number)
        stacks.append(stack)
        pop = Compose(Formula("{0}.pop()"), (stack,))
        resumes.append(Do(Step(Store.ASSIGN, saved, pop), rest))
        for call in alike:
            jump = jumps[call]
            if len(sites) > 1:
                which = Compose(Formula(str(number)))
                jump = Do(Step(Store.APPEND, (turns,), which), jump)
            jumps[call] = Do(Step(Store.APPEND, (stack,), push), jump)
    resume: Point = resumes[0]
    if len(sites) > 1:
        stacks.append(turns)
        edges = [
            Edge(None, (Holds(Compose(Formula(f"{{0}} == {n}"), (turn,))),), target)
            for n, target in enumerate(resumes[:-1])
        ]
        pop = Compose(Formula("{0}.pop()"), (turns,))
        resume = Do(assign(turn, pop), Switch(edges, resumes[-1]))
    done = Return(inner)
    unwind = Switch([Edge(None, (Holds(stacks[-1]),), resume)], done)

    def change(point: Point) -> Point:
        if isinstance(point, Return) and point is not done:
            return Do(assign(inner, point.value), unwind)
        return jumps.get(point, point)

    for stack in reversed(stacks):
        entry = Do(assign(stack, EMPTY_LIST), entry)
    return flow.rewritten(entry, change)


def _saved_variables(rest: Point, inner: Variable) -> tuple[Variable, ...]:
    """The variables that the steps after a tail call need, in order of use."""
    live = Liveness().before(rest) - {inner}
    used = (value for value in all_values(rest) if isinstance(value, Variable))
    return tuple(variable for variable in dict.fromkeys(used) if variable in live)


def _stack(saved: tuple[Variable, ...], number: int) -> tuple[Variable, Value]:
    """A list for these variables, and what to put on it."""
    item: Type = frozenset({TupleOf(tuple(variable.type for variable in saved))})
    places = ", ".join(f"{{{index}}}" for index in range(len(saved)))
    value: Value = Compose(Formula(f"({places})"), saved)
    if len(saved) == 1:
        item, value = saved[0].type, saved[0]
    stack = Variable("waiting", types.list_of(item), Role.LOCAL, (*_SCOPE, number))
    return stack, value
