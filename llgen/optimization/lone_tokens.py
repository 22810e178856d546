"""A lone token passes all the levels of an expression grammar in one step.

With `?sum: product ("+" product)*`, `?product: power ("*" power)*` and so on down to
`atom`, each level calls the next for the `x` of `f(x)`, finds no operator after it, and
returns what it got. So every few levels begin with a shortcut: if the next token is a name
and the one after it is no operator of this level or below, call `atom` at once.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from operator import and_

from llgen.grammar.graphs import components, reachable, union
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Do, Edge, Only, Point, Return, Switch, Take
from llgen.ir.values import Cursor, Role, Store, Variable, assign, code_in
from llgen.semantics.types import Type

_CALLS_TO_SAVE = 2  # by a shortcut, since its test is not free
_SCOPE = (-3,)  # keeps the variable apart from those of the other passes


@dataclass(frozen=True, slots=True)
class _LoneToken:
    """When a function reads just one token, and runs no code.

    That is if the token is of `kinds`, and one of `after` follows it. The function then
    returns what the function `lowest` does, which is so many `calls` below it.
    """

    kinds: int
    after: int
    lowest: str
    calls: int = 0


@dataclass(frozen=True, slots=True)
class _Path:
    """A way through a function up to `point`, on a token of `kinds` and then one of `after`.

    If a call has read the token, `callee` describes it, and `holder` is the variable
    that has its result.
    """

    point: Point
    kinds: int = ALL
    after: int = ALL
    is_taken: bool = False
    callee: _LoneToken | None = None
    holder: Variable | None = None


def shortcuts(
    entries: Mapping[str, Point], results: Mapping[str, Type], operands: int
) -> Iterator[tuple[str, Edge]]:
    """The functions that get a shortcut, each with that edge. `results` are their types."""
    callees = {
        name: [p.rule for p in flow.first_points(entry) if isinstance(p, Call)]
        for name, entry in entries.items()
    }
    known: dict[str, _LoneToken] = {}
    for name in (n for part in components(entries, callees.__getitem__) for n in part):
        lone = _summary(name, _lone_paths(entries[name], known), operands)
        if lone and lone.calls > _CALLS_TO_SAVE:
            result = Variable("operand", results[lone.lowest], Role.TEMPORARY, _SCOPE)
            step = assign(result, Cursor.RESULT)
            call = Call(lone.lowest, step, Return(result), is_shortcut=True)
            rest = None if lone.after == ALL else ((lone.after, None),)
            yield name, Edge(((lone.kinds, rest),), (), call)
            lone = replace(lone, calls=1)
        if lone:
            known[name] = lone


def _summary(name: str, paths: list[_Path], operands: int) -> _LoneToken | None:
    """What holds for all the paths that read an operand, and for as many others as it can."""
    on_operands = [path for path in paths if path.kinds & operands]
    if not on_operands:
        return None
    after = reduce(and_, (path.after for path in on_operands))
    paths = [path for path in paths if not after & ~path.after]
    callee = on_operands[0].callee
    if callee and all(
        p.callee and p.callee.lowest == callee.lowest for p in on_operands
    ):
        kinds = (p.kinds for p in paths if p.callee == callee)
        return _LoneToken(union(kinds), after, callee.lowest, callee.calls + 1)
    return _LoneToken(union(path.kinds for path in paths), after, name)


def _lone_paths(entry: Point, known: Mapping[str, _LoneToken]) -> list[_Path]:
    """The paths that return after one token. They keep a `callee` if they return its result."""
    paths = reachable(
        [_Path(entry)],
        lambda path: [p for p in _extended(path, known) if p.kinds and p.after],
    )
    return [
        path if path.point.value == path.holder else replace(path, callee=None)
        for path in paths
        if isinstance(path.point, Return) and path.is_taken
        if not code_in(path.point.value)
    ]


def _extended(path: _Path, known: Mapping[str, _LoneToken]) -> Iterator[_Path]:
    """A path extended by one point, unless that runs code or reads a second token."""
    point, holder = path.point, path.holder
    for step in flow.steps_of(point):
        if step.runs_code or step.store is Store.DISCARD:
            return
        if step.store is Store.ASSIGN and step.value is Cursor.RESULT:
            (holder,) = step.targets
        elif holder in step.targets:
            holder = None
    match point:
        case Take(kinds=kinds) if not path.is_taken:
            yield _Path(point.next, path.kinds & kinds, path.after, True)
        case Call(rule) if not path.is_taken and rule in known:
            lone = known[rule]
            kinds, after = path.kinds & lone.kinds, path.after & lone.after
            yield _Path(point.next, kinds, after, True, lone, holder)
        case Do():
            yield replace(path, point=point.next, holder=holder)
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
    """A path extended by each edge that the two tokens alone are sure to select."""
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
