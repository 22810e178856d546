"""A lone token passes all the levels of an expression grammar in one step.

Each level calls the next, finds no operator after the token, and hands on what it got.
Where two tokens of lookahead show that this will happen, the lowest level is called at once.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from operator import and_

from llgen.grammar.graphs import components, union
from llgen.grammar.limits import MAX_PATHS
from llgen.grammar.patterns import Text
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Do, Edge, Only, Point, Return, Switch, Take
from llgen.ir.liveness import steps_of
from llgen.ir.values import Cursor, Role, Store, Value, Variable, assign, runs_code
from llgen.lowering.facts import Facts
from llgen.semantics.types import Type

_WORTHWHILE = 2  # calls that a shortcut must save, since its test is not free
_SCOPE = (-3,)


@dataclass(frozen=True, slots=True)
class _Lone:
    """A function reads just one of the `kinds`, and runs no code, if one of `after` follows.

    It then returns what `lowest` does, after a chain of so many `calls`.
    """

    kinds: int
    after: int
    lowest: str
    calls: int = 0


@dataclass(frozen=True, slots=True)
class _Path:
    """`callee` has read the token, if a call has, and `holders` have its result."""

    point: Point
    kinds: int = ALL
    after: int = ALL
    is_taken: bool = False
    callee: _Lone | None = None
    holders: frozenset[Value] = frozenset()


def shortcuts(
    entries: Mapping[str, Point], results: Mapping[str, Type], facts: Facts
) -> Iterator[tuple[str, Edge]]:
    """Functions, each with an edge to try before all else."""
    callees = {
        name: [p.rule for p in flow.first_points(entry) if isinstance(p, Call)]
        for name, entry in entries.items()
    }
    operands = _operands(facts)
    known: dict[str, _Lone] = {}
    for name in (n for part in components(entries, callees.__getitem__) for n in part):
        lone = _summary(name, list(_lone_paths(entries[name], known)), operands)
        if lone and lone.calls > _WORTHWHILE:
            result = Variable("operand", results[lone.lowest], Role.TEMPORARY, _SCOPE)
            step = assign(result, Cursor.RESULT)
            call = Call(lone.lowest, step, Return(result), is_shortcut=True)
            rest = None if lone.after == ALL else ((lone.after, None),)
            yield name, Edge(((lone.kinds, rest),), (), call)
            lone = replace(lone, calls=1)
        if lone:
            known[name] = lone


def _operands(facts: Facts) -> int:
    """The kinds that are likeliest to stand alone: those that are no fixed text."""
    patterns = (t for t in facts.grammar.tokens if not isinstance(t.pattern, Text))
    return union(facts.sets.masks.get(token.name, 0) for token in patterns)


def _summary(name: str, paths: list[_Path], operands: int) -> _Lone | None:
    """What holds for all the paths that read an operand, and for as many others as it can."""
    chief = [path for path in paths if path.kinds & operands]
    if not chief:
        return None
    after = reduce(and_, (path.after for path in chief))
    paths = [path for path in paths if not after & ~path.after]
    callee = chief[0].callee
    if callee and all(p.callee and p.callee.lowest == callee.lowest for p in chief):
        kinds = (p.kinds for p in paths if p.callee == callee)
        return _Lone(union(kinds), after, callee.lowest, callee.calls + 1)
    return _Lone(union(path.kinds for path in paths), after, name)


def _lone_paths(entry: Point, known: Mapping[str, _Lone]) -> Iterator[_Path]:
    """The paths that return after one token. Only one that hands on keeps its `callee`."""
    waiting = [_Path(entry)]
    for _ in range(MAX_PATHS):
        if not waiting:
            break
        path = waiting.pop()
        if not (path.kinds and path.after):
            continue
        if not isinstance(path.point, Return):
            waiting += _onward(path, known)
        elif path.is_taken and not runs_code(path.point.value):
            hands_on = path.point.value in path.holders
            yield path if hands_on else replace(path, callee=None)


def _onward(path: _Path, known: Mapping[str, _Lone]) -> Iterator[_Path]:
    point, holders = path.point, path.holders
    for step in steps_of(point):
        if step.runs_code or step.store is Store.DISCARD:
            return
        is_held = step.value is Cursor.RESULT or step.value in holders
        holders -= set(step.targets)
        if is_held and step.store is Store.ASSIGN and len(step.targets) == 1:
            holders |= set(step.targets)
    match point:
        case Take(kinds=kinds) if not path.is_taken:
            yield _Path(point.next, path.kinds & kinds, path.after, True)
        case Call(rule) if not path.is_taken and rule in known:
            lone = known[rule]
            kinds, after = path.kinds & lone.kinds, path.after & lone.after
            yield _Path(point.next, kinds, after, True, lone, holders)
        case Do():
            yield replace(path, point=point.next, holders=holders)
        case Only(kinds):
            yield _limited(path, point.next, kinds)
        case Switch():
            yield from _branches(path, point)


def _limited(path: _Path, point: Point, kinds: int) -> _Path:
    """The path at another point, where the next token is of these kinds."""
    if path.is_taken:
        return replace(path, point=point, after=path.after & kinds)
    return replace(path, point=point, kinds=path.kinds & kinds)


def _branches(path: _Path, switch: Switch) -> Iterator[_Path]:
    """Only those that the two tokens alone decide. `path` is what the edges so far leave."""
    for edge in switch.edges:
        if edge.ahead is None:
            return
        for kinds, rest in edge.ahead:
            if not (rest or edge.tests):
                yield _limited(path, edge.target, kinds)
            if rest and not path.is_taken and path.kinds & kinds:
                path = replace(path, after=path.after & ~flow.first_tokens(rest))
            else:
                path = _limited(path, switch, ~kinds)
    if switch.default:
        yield replace(path, point=switch.default)
