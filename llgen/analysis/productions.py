"""A context-free grammar as plain productions, and what its symbols derive."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from llgen.analysis.choices import Branch
from llgen.grammar.graphs import cycles, reachable

Body = tuple[str, ...]
Bodies = Mapping[str, Collection[Body]]

MAX_LENGTH = 5_000  # terminals; a few rules can make the shortest sentence exponential
LITERAL_NODES = 3  # so that a name is the typical operand, and not "None" or "..."
NEVER = 1 << 60  # the length of what cannot be derived within that


@dataclass(frozen=True, slots=True, eq=False)
class Production:
    """`head` derives `body`, by taking `branch` if that is a choice as written.

    It is `guarded` if a predicate stood in it. In the left-corner form, one that
    `climbs` completes its node before its last symbol, and one that `resumes` takes
    the node just completed as its first child.
    """

    number: int
    head: str
    body: Body
    branch: Branch | None = None
    guarded: bool = False
    climbs: bool = False
    resumes: bool = False

    def __lt__(self, other: "Production") -> bool:
        return self.number < other.number

    def __str__(self) -> str:
        return f"{self.head} → {' '.join(self.body) or 'ε'}"


class Use(NamedTuple):
    """A place where a symbol stands: `production.body[at]`."""

    production: Production
    at: int

    @property
    def before(self) -> Body:
        return self.production.body[: self.at]

    @property
    def after(self) -> Body:
        return self.production.body[self.at + 1 :]


class Shortest(NamedTuple):
    """The size of a rule's shortest derivation, and the production that it starts with."""

    length: int  # terminals, or NEVER if there are more than MAX_LENGTH
    predicates: int
    nodes: int
    number: int  # the production's, which breaks ties
    production: Production


@dataclass(frozen=True)
class Productions:
    """A symbol is a rule if it is among the `names`, and otherwise a terminal."""

    names: tuple[str, ...]
    productions: tuple[Production, ...]

    @staticmethod
    def of(rules: Bodies) -> "Productions":
        pairs = ((head, body) for head, bodies in rules.items() for body in bodies)
        numbered = (Production(n, *pair) for n, pair in enumerate(pairs, 1))
        return Productions(tuple(rules), tuple(numbered))

    @cached_property
    def rules(self) -> dict[str, list[Production]]:
        rules: dict[str, list[Production]] = {name: [] for name in self.names}
        for production in self.productions:
            rules[production.head].append(production)
        return rules

    @cached_property
    def bodies(self) -> dict[str, list[Body]]:
        return {name: [p.body for p in rule] for name, rule in self.rules.items()}

    @cached_property
    def terminals(self) -> tuple[str, ...]:
        """In order of first use."""
        symbols = (symbol for p in self.productions for symbol in p.body)
        return tuple(dict.fromkeys(s for s in symbols if s not in self.rules))

    @cached_property
    def uses(self) -> Mapping[str, list[Use]]:
        uses = defaultdict(list)
        for production in self.productions:
            for at, symbol in enumerate(production.body):
                uses[symbol].append(Use(production, at))
        return uses

    @cached_property
    def shortest(self) -> dict[str, Shortest]:
        """For each rule that derives a string of terminals. Predicates count as empty.

        Knuth's generalisation of Dijkstra's algorithm, in O(n log n). Of equally short
        strings it picks one that passes the fewest predicates, then the smallest tree.
        """
        found: dict[str, Shortest] = {}
        sizes = {t: (1, 0, LITERAL_NODES * t.startswith('"')) for t in self.terminals}
        waiting = {p: sum(s not in sizes for s in p.body) for p in self.productions}

        def derivation(production: Production) -> Shortest:
            own = (0, production.guarded, 1)
            columns = zip(own, *map(sizes.__getitem__, production.body), strict=True)
            length, tests, nodes = map(sum, columns)
            if length > MAX_LENGTH:
                length = NEVER
            tests, nodes = min(tests, NEVER), min(nodes, NEVER)
            return Shortest(length, tests, nodes, production.number, production)

        heap = sorted(derivation(p) for p in self.productions if not waiting[p])
        while heap:
            best = heappop(heap)
            if (head := best.production.head) not in found:
                found[head], sizes[head] = best, best[:3]
                for user, _ in self.uses[head]:
                    waiting[user] -= 1
                    if not waiting[user]:
                        heappush(heap, derivation(user))
        return found

    @cached_property
    def length(self) -> dict[str, int]:
        """The fewest terminals that each symbol derives, or NEVER."""
        lengths = dict.fromkeys(self.terminals, 1) | dict.fromkeys(self.names, NEVER)
        return lengths | {name: each.length for name, each in self.shortest.items()}

    def total(self, symbols: Iterable[str]) -> int:
        return sum(map(self.length.__getitem__, symbols))

    def shortest_string(self, symbols: Body) -> Iterator[str]:
        """Its terminals. No symbol's length may be NEVER."""
        stack = list(reversed(symbols))
        while stack:
            if (symbol := stack.pop()) not in self.rules:
                yield symbol
            elif self.length[symbol]:
                stack += reversed(self.shortest[symbol].production.body)

    def leading(self, symbols: Body) -> Body:
        """The symbols up to and including the first that cannot be empty."""
        for at, symbol in enumerate(symbols):
            if self.length[symbol]:
                return symbols[: at + 1]
        return symbols

    @cached_property
    def left_corners(self) -> dict[str, list[str]]:
        """For each symbol, those that can come first in one of its bodies."""
        return {
            name: [s for body in self.bodies.get(name, ()) for s in self.leading(body)]
            for name in (*self.names, *self.terminals)
        }

    def left_recursive_groups(self) -> list[list[str]]:
        """The rules that are left-recursive through each other, in the order written."""
        order = {name: index for index, name in enumerate(self.names)}
        groups = cycles(self.names, self.left_corners.__getitem__)
        return [sorted(group, key=order.__getitem__) for group in groups]


def used_rules(rules: Bodies, starts: Iterable[str]) -> dict[str, list[Body]]:
    """The rules that the starts reach, in their order."""

    def mentioned(name: str) -> Iterator[str]:
        return (symbol for body in rules.get(name, ()) for symbol in body)

    used = set(reachable(starts, mentioned))
    return {name: list(bodies) for name, bodies in rules.items() if name in used}
