"""A rule's method as a flow graph, whose nodes are called points.

Lowering makes graphs with Forks and Guards, which say what may be read. Deciding turns
these into Switches, which say how to choose. `printing.py` shows either as text. A set of
tokens is a bit mask of their kinds. Graphs have cycles, so their points are mutable, but
only the stage that makes a point changes it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from llgen.analysis.choices import Branch
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Alternative, Expression, Lookahead, Rule
from llgen.ir.values import Step, Value

ALL = -1  # as a set of tokens


@dataclass(frozen=True, slots=True)
class Rank:
    """Holds if `level` is at least the minimum precedence that the rule was given."""

    level: int


@dataclass(frozen=True, slots=True)
class Holds:
    """Holds if the value is true. It is `written` if it is a condition of the grammar's."""

    value: Value
    written: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Prediction:
    """A choice in `rule` that reads ahead at run time, as far as it needs.

    Its alternatives are consecutive edges of one switch, each with a `Predicted` test. The
    last alternative has no test: it is whatever the switch does after those edges.
    """

    rule: Rule


@dataclass(frozen=True, slots=True)
class Predicted:
    """Holds if alternative `number`, from 1, is the first that leads to a whole parse.

    No prediction is needed unless the next token is in `contested`, and so fits a later edge.
    """

    prediction: Prediction
    number: int = 1
    contested: int = ALL


Test = Rank | Holds | Lookahead | Predicted

# A test of lookahead: disjoint sets of tokens, each with the test for what must follow it,
# if any. `((A, None), (B, ((C, None),)))` fits input that begins with A, or with B C.
Trie = tuple[tuple[int, "Trie | None"], ...]


@dataclass(slots=True, eq=False)
class Take:
    """Consumes a token of `kinds`. The steps run first, and can read it."""

    terminals: tuple[str, ...]
    kinds: int
    steps: tuple[Step, ...]
    next: Point
    checked: bool = True
    uses: tuple[Expression, ...] = ()  # the symbols of the grammar that it stands for


@dataclass(slots=True, eq=False)
class Call:
    """Reads `rule` (once decided, the name of a function) and stores the result by `step`.

    An operand is read with a `min_precedence`. The operator tokens in `resolved` do not count
    as following it, since precedence says who takes them. `inside` are the rules that have
    been inlined around this call.
    """

    rule: str
    step: Step | None
    next: Point
    min_precedence: int | None = None
    resolved: int = 0
    inside: tuple[str, ...] = ()
    uses: tuple[Expression, ...] = ()
    is_shortcut: bool = False  # past rules that would only hand on its result


@dataclass(slots=True, eq=False)
class Do:
    """Runs a step. One that `completes` an alternative is where an LR parser reduces."""

    step: Step
    next: Point
    completes: Alternative | None = None


@dataclass(slots=True, eq=False)
class Only:
    """Goes on if the next token is of these kinds."""

    kinds: int
    next: Point


@dataclass(slots=True, eq=False)
class Guard:
    """Goes on if all the tests hold. A `Rank` always stands alone.

    A predicate on one token needs no test: a filter after the guard does its work.
    """

    tests: tuple[Test, ...]
    next: Point


@dataclass(slots=True, eq=False)
class Link:
    """Stands for a point that did not exist when it was first needed."""

    next: Point


@dataclass(slots=True, eq=False)
class Fork:
    """An undecided choice: each branch of the grammar, with the point at which it begins."""

    branches: list[tuple[Branch, Point]]


@dataclass(frozen=True, slots=True)
class Edge:
    """Taken if the input fits `ahead` (None: any) and the `tests` hold.

    On the tokens in `wins`, a later edge could have matched too, and is overruled.
    """

    ahead: Trie | None
    tests: tuple[Test, ...]
    target: Point
    wins: int = 0


@dataclass(slots=True, eq=False)
class Switch:
    """Takes the first edge that fits, else the default, else reports an error."""

    edges: list[Edge]
    default: Point | None


@dataclass(slots=True, eq=False)
class Return:
    value: Value


Point = Take | Call | Do | Only | Guard | Link | Fork | Switch | Return
# Most points are these. The walks over whole graphs ask for them first, in one test,
# since a class pattern that fails or captures costs as much as several calls.
_WITH_NEXT = Do, Take, Call, Only, Guard, Link


@dataclass(frozen=True, slots=True)
class Function:
    """`name` is the rule's, or a `Grammar.copy_name` if it serves only some callers."""

    name: str
    rule: Rule
    entry: Point
    takes_min_precedence: bool


def link() -> Link:
    """A link that leads nowhere yet."""
    return Link(Fork([]))


def is_rank(point: Point) -> bool:
    """Whether a point tests an operator's level, as opposed to a predicate."""
    return isinstance(point, Guard) and any(isinstance(t, Rank) for t in point.tests)


def is_predicate(point: Point) -> bool:
    return isinstance(point, Guard) and not is_rank(point)


def tests_of(point: Point) -> list[Test]:
    if isinstance(point, Switch):
        return [test for edge in point.edges for test in edge.tests]
    return list(point.tests) if isinstance(point, Guard) else []


def steps_of(point: Point) -> tuple[Step, ...]:
    if isinstance(point, Take):
        return point.steps
    return (point.step,) if isinstance(point, (Do, Call)) and point.step else ()


def with_steps(point: Take | Call | Do, steps: tuple[Step, ...]) -> Point:
    """A copy of a point with other steps. Only a `Take` can have more than one."""
    if isinstance(point, Take):
        return replace(point, steps=steps)
    if isinstance(point, Call):
        return replace(point, step=steps[0] if steps else None)
    return Do(steps[0], point.next) if steps else Link(point.next)


def values_of(point: Point) -> list[Value]:
    """The values that a point tests or returns."""
    if isinstance(point, Return):
        return [point.value]
    return [test.value for test in tests_of(point) if isinstance(test, Holds)]


def predictions(entry: Point) -> list[Prediction]:
    tests = (test for point in points(entry) for test in tests_of(point))
    return list(dict.fromkeys(t.prediction for t in tests if isinstance(t, Predicted)))


def first_tokens(trie: Trie) -> int:
    return sum(kinds for kinds, _ in trie)


def sure_tokens(trie: Trie) -> int:
    """The first tokens that need no further lookahead."""
    return sum(kinds for kinds, rest in trie if rest is None)


def depth_of(trie: Trie | None) -> int:
    return 1 + max(depth_of(rest) for _, rest in trie) if trie else 0


def successors(point: Point) -> list[Point]:
    if isinstance(point, _WITH_NEXT):
        return [point.next]
    match point:
        case Switch():
            targets = [edge.target for edge in point.edges]
            return [*targets, point.default] if point.default else targets
        case Fork():
            return [target for _, target in point.branches]
        case Return():
            return []


def points(entry: Point) -> list[Point]:
    return reachable([entry], successors)


def first_points(entry: Point) -> list[Point]:
    """The points up to and including the first symbol that is read on each path."""
    return reachable(
        [entry], lambda p: [] if isinstance(p, Take | Call) else successors(p)
    )


def can_return(entry: Point, most: int, cost: Callable[[Point], int]) -> bool:
    """Whether the points on some path to a `Return` cost at most so much together."""

    def onward(state: tuple[Point, int]) -> list[tuple[Point, int]]:
        point, count = state
        count += cost(point)
        return [(after, count) for after in successors(point) if count <= most]

    return any(isinstance(p, Return) for p, _ in reachable([(entry, 0)], onward))


def callees(entry: Point) -> list[str]:
    """What a graph calls, each once, in order of first call."""
    return list(dict.fromkeys(p.rule for p in points(entry) if isinstance(p, Call)))


def redirect(point: Point, target: Callable[[Point], Point]) -> None:
    """Replaces each successor by its `target`."""
    if isinstance(point, _WITH_NEXT):
        point.next = target(point.next)
    elif isinstance(point, Switch):
        edges = point.edges
        point.edges = [Edge(e.ahead, e.tests, target(e.target), e.wins) for e in edges]
        point.default = point.default and target(point.default)
    elif isinstance(point, Fork):
        point.branches = [(branch, target(old)) for branch, old in point.branches]


def copied(point: Point) -> Point:
    """As `copy.copy`, which is several times slower."""
    fields = [getattr(point, name) for name in point.__match_args__]
    return type(point)(*fields)


def rewritten(entry: Point, change: Callable[[Point], Point] | None = None) -> Point:
    """A copy of a graph without links, with each point replaced by its `change`.

    A replacement may lead to new points, and to those of the old graph.
    """
    made: dict[Point, Point] = {}
    unlinked: list[Point] = []

    def visit(point: Point) -> Point:
        passed = []
        while point not in made:
            changed = change(point) if change else point
            if not isinstance(changed, Link):
                made[point] = copied(changed)
                unlinked.append(made[point])
                break
            passed.append(point)
            point = changed.next
        for link in passed:
            made[link] = made[point]
        return made[point]

    start = visit(entry)
    while unlinked:
        redirect(unlinked.pop(), visit)
    return start
