"""The LL(1) condition, on the EBNF as written."""

from collections.abc import Iterator, Sequence

from llgen.analysis.choices import Branch, Conflict, Obstacle
from llgen.analysis.sets import Sets, TokenSet
from llgen.grammar.graphs import bits
from llgen.grammar.model import Choice, Expression, Grammar, Repeat, Rule, parts

Point = Rule | Choice | Repeat


def ll1_conflicts(grammar: Grammar, sets: Sets) -> list[Conflict]:
    """The conflicts of the reachable rules; there are none if the grammar is LL(1).

    A left-recursive alternative is one conflict, and is not compared with the others.
    Any other branch is paired with just the first branch that takes each of its tokens, so
    that the number of conflicts is linear in the number of branches.
    """
    found = []
    for rule in grammar.rules:
        for point in points(rule) if rule in sets.reachable else ():
            plain = []
            for branch in branches_at(rule, point):
                body = taken(branch)
                cycle = sets.cycle_of.get(point)
                if body is None or cycle is None or body not in cycle.parts:
                    plain.append(branch)
                elif point is rule:
                    tokens = tuple(sets.names(sets.predict(body)))
                    found.append(
                        Conflict((branch, branch), tokens, Obstacle.LEFT_RECURSION)
                    )
            found += [
                Conflict(
                    (earlier, later), tuple(sets.names(shared)), Obstacle.LOOKAHEAD
                )
                for earlier, later, shared in _clashes(plain, sets)
            ]
    return found


def points(rule: Rule) -> Iterator[Point]:
    """The rule itself, then each choice inside it."""
    yield rule
    stack: list[Expression] = [a.body for a in reversed(rule.alternatives)]
    while stack:
        part = stack.pop()
        if isinstance(part, Repeat) and part.most == 0:
            continue
        if isinstance(part, Choice) or (
            isinstance(part, Repeat) and part.least != part.most
        ):
            yield part
        stack += reversed(parts(part))


def branches_at(rule: Rule, point: Point) -> list[Branch]:
    if isinstance(point, Repeat):
        return [Branch(rule, point, 0), Branch(rule, point, None)]
    count = len(point.alternatives if isinstance(point, Rule) else point.options)
    return [Branch(rule, point, index) for index in range(count)]


def taken(branch: Branch) -> Expression | None:
    """What a branch reads, or None if it stops."""
    if branch.index is None:
        return None
    match branch.point:
        case Rule(alternatives=alternatives):
            return alternatives[branch.index].body
        case Choice(options):
            return options[branch.index]
        case Repeat(item):
            return item


def _clashes(
    branches: Sequence[Branch], sets: Sets
) -> Iterator[tuple[Branch, Branch, TokenSet]]:
    owners: dict[int, int] = {}
    empty: int | None = None
    for index, branch in enumerate(branches if len(branches) > 1 else ()):
        body = taken(branch)
        follow = sets.follow[branch.point]
        shared: dict[int, TokenSet] = {}
        for bit in bits(follow if body is None else sets.predict(body)):
            owner = owners.setdefault(bit, index)
            if owner != index:
                shared[owner] = shared.get(owner, 0) | 1 << bit
        if body is None or body in sets.nullable:
            if empty is None:
                empty = index
            else:
                shared[empty] = shared.get(empty, 0) | follow
        for owner in sorted(shared):
            yield branches[owner], branch, shared[owner]
