"""LL(k) lookahead: a test of the next tokens that tells two sets of readings apart.

The test is a trie, which deepens only on the tokens that both sides can take. Tokens that
lead to the same places are handled as one, so the cost does not grow as tokens to the
power of k.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from llgen.grammar.budget import Budget
from llgen.grammar.graphs import bits, propagate, reachable, refined, union
from llgen.ir.flow import (
    ALL,
    Call,
    Do,
    Fork,
    Only,
    Point,
    Return,
    Take,
    Trie,
    points,
    successors,
    sure_tokens,
)
from llgen.lowering.first_sets import FirstSets

END = 1  # as a set of tokens
Strings = frozenset[tuple[int, ...]]


class Place(NamedTuple):
    """A reading while it looks ahead: a point, the return points of the calls that it has
    entered, and the tokens allowed next. Below that stack is the method of the rule `owner`.
    """

    point: Point
    stack: tuple[Point, ...]
    allowed: int
    owner: str


Places = frozenset[Place]
Returns = Mapping[str, list[Place]]
# Those of a place. The search passes millions, and a plain tuple is quicker to make.
_Fields = tuple[Point, tuple[Point, ...], int, str]


class Question(NamedTuple):
    """Two sides to tell apart within `depth` tokens.

    Input that fits both counts as ours if it starts with a token in `won`, and as
    theirs if it starts with one in `lost`.
    """

    ours: Places
    theirs: Places
    depth: int
    won: int = 0
    lost: int = 0


_END_OF_INPUT = Take((), END, (), Fork([]))
_END_OF_INPUT.next = _END_OF_INPUT


def reading(string: tuple[int, ...]) -> Place:
    """A place outside all rules, from which these kinds are read and the input ends."""
    point = _END_OF_INPUT
    for kind in reversed(string):
        point = Take((), 1 << kind, (), point)
    return Place(point, (), ALL, "")


def return_places(entries: Mapping[str, Point], starts: Iterable[str]) -> Returns:
    """For each rule that the start rules reach, the places after its calls."""
    returns = {start: [reading(())] for start in starts}

    def note_calls(owner: str) -> Iterator[str]:
        for call in points(entries[owner]):
            if isinstance(call, Call):
                place = Place(call.next, (), ~call.resolved, owner)
                returns.setdefault(call.rule, []).append(place)
                yield call.rule

    reachable(returns, note_calls)
    return returns


class Lookahead:
    """Answers questions about the graphs in `entries`, and remembers the answers.

    After the end of a rule, reading goes on at all the places that it `returns` to.
    """

    def __init__(
        self, entries: Mapping[str, Point], returns: Returns, sets: FirstSets
    ) -> None:
        self.entries = entries
        self.returns = returns
        self.sets = sets
        self.moves: dict[_Fields, list[tuple[int, Place]]] = {}
        self.tries: dict[Question, Trie | None] = {}
        own = dict.fromkeys(returns, 0)
        includes = defaultdict(list)
        for rule, places in returns.items():
            for place in places:
                first, through = sets.of(place.point)
                own[rule] |= first & place.allowed
                if through:
                    includes[rule].append(place.owner)
        self.follow = propagate(own, includes)

    def first(self, place: _Fields) -> int:
        """The tokens that can come next at a place, in its own rule or after that."""
        point, stack, allowed, owner = place
        found, depth = 0, len(stack)
        while True:
            first, through = self.sets.known.get(point) or self.sets.of(point)
            found |= first & allowed
            allowed &= through
            if not allowed:
                return found
            if not depth:
                break
            depth -= 1
            point = stack[depth]
        return found | self.follow.get(owner, END) & allowed

    def first_of(self, places: Iterable[Place]) -> int:
        return union(map(self.first, places))

    def steps(self, origin: _Fields, budget: Budget) -> list[tuple[int, Place]]:
        """The closure of a place: each set of tokens that it can take, and the place after it."""
        if origin in self.moves:
            return self.moves[origin]
        found, seen, waiting = [], {origin}, [origin]
        while waiting:
            point, stack, allowed, owner = waiting.pop()
            following: list[_Fields]
            if isinstance(point, Take):
                after = Place(point.next, stack, ALL, owner)
                found.append((point.kinds & allowed, after))
                following = []
            elif isinstance(point, Call):
                entry = self.entries[point.rule]
                following = [(entry, (*stack, point.next), allowed, owner)]
            elif isinstance(point, Do):
                following = [(point.next, stack, allowed, owner)]
            elif not isinstance(point, Return):
                allowed &= point.kinds if isinstance(point, Only) else ALL
                following = [(p, stack, allowed, owner) for p in successors(point)]
            elif stack:
                following = [(stack[-1], stack[:-1], allowed, owner)]
            else:
                returns = self.returns.get(owner) or [reading(())]
                following = [(p, s, allowed & a, o) for p, s, a, o in returns]
            budget.spend((1 + len(following)) * (8 + len(stack)) // 16 or 1)
            for place in following:
                if place not in seen and self.first(place):
                    seen.add(place)
                    waiting.append(place)
        self.moves[origin] = found
        return found

    def moves_on(
        self, places: Places, tokens: int, budget: Budget
    ) -> dict[int, set[Place]]:
        moves: dict[int, set[Place]] = defaultdict(set)
        for point, stack, allowed, owner in places:
            steps = self.steps((point, stack, allowed & tokens, owner), budget)
            budget.spend(1 + len(steps) // 4)
            for kinds, target in steps:
                moves[kinds].add(target)
        return moves

    def separate(self, question: Question, budget: Budget) -> Trie | None:
        """A trie that fits all our input and none of theirs, if there is one."""
        if question not in self.tries:
            self.tries[question] = self.deepen(question, budget)
        return self.tries[question]

    def deepen(self, question: Question, budget: Budget) -> Trie | None:
        ours, theirs, depth, won, lost = question
        mine = self.first_of(ours)
        shared = mine & self.first_of(theirs)
        tied = shared if depth == 1 else shared & END
        if tied & ~won & ~lost:
            return None
        shared &= ~tied
        branches: dict[Trie | None, int] = defaultdict(int)
        branches[None] = mine & ~shared & ~(tied & lost)
        sides = [self.moves_on(s, shared, budget) for s in (ours, theirs) if shared]
        sets = [won, lost, *(kinds for side in sides for kinds in side)]
        for tokens in sorted(refined(shared, sets)):
            us, them = (
                frozenset().union(*(p for kinds, p in side.items() if kinds & tokens))
                for side in sides
            )
            ties = (ALL if tokens & won else 0, ALL if tokens & lost else 0)
            rest = self.separate(Question(us, them, depth - 1, *ties), budget)
            if rest is None:
                return None
            # Where we win on all that they can have next, there is nothing to test.
            needless = rest and not self.first_of(them) & ~sure_tokens(rest)
            branches[None if needless else rest] |= tokens
        found = [
            (kinds, rest) for rest, kinds in branches.items() if kinds and rest != ()
        ]
        # By name, since an edit elsewhere in the grammar may number the tokens anew.
        found.sort(
            key=lambda each: (self.sets.names(each[0]) if each[1] else [], each[0])
        )
        return tuple(found)

    def strings(self, places: Places, depth: int, budget: Budget) -> Strings:
        """All that the next `depth` tokens can be, one by one."""
        found: set[tuple[int, ...]] = set()
        for kind in bits(self.first_of(places)):
            budget.spend(20)
            if depth == 1 or 1 << kind == END:
                found.add((kind,))
            else:
                moves = self.moves_on(places, 1 << kind, budget)
                after = frozenset().union(*moves.values())
                found.update((kind, *s) for s in self.strings(after, depth - 1, budget))
        return frozenset(found)
