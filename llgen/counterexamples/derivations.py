"""Shortest derivations that pass a given place with given tokens next.

A derivation is the list of its productions in leftmost order. All searches are A*
over symbols, guided by the exact shortest lengths, so they stay near that place. Each
raises OverBudget once the deriver's budget is spent.
"""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from llgen.analysis.bnf import Bnf
from llgen.analysis.choices import Branch
from llgen.analysis.productions import NEVER, Body, Production, Productions, Use
from llgen.analysis.sets import TokenSet
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import components, propagate
from llgen.grammar.model import END

Steps = tuple[Production, ...]

ROOT = ""  # the rule that derives a start rule and the end of input
MAX_EMPTY_NODES = 12  # a larger tree of nothing is left out; it could be exponential
_ERASE = Production(0, ROOT, ())  # the step that stands for such a tree


def augmented(bnf: Bnf) -> Productions:
    """The productions, after one of ROOT for each start rule."""
    starts = enumerate(bnf.written.starts, 1 - len(bnf.written.starts))
    roots = (Production(number, ROOT, (start, END)) for number, start in starts)
    return Productions((ROOT, *bnf.names), (*roots, *bnf.productions))


class Opening(NamedTuple):
    """How some symbols derive `length` terminals of which `token` is the first."""

    length: int
    token: str
    steps: Steps


class Deriver:
    """The tables of an augmented grammar, and the searches that use them."""

    def __init__(
        self, grammar: Productions, masks: Mapping[str, TokenSet], budget: Budget
    ) -> None:
        self.grammar = grammar
        self.budget = budget
        self.length = grammar.length
        self.total = grammar.total
        self.around, self.parent = self._contexts()
        corners = grammar.left_corners
        self.first = propagate({s: masks.get(s, 0) for s in corners}, corners)
        self.follow = self._follow()
        # A symbol ranks no lower than any that it can begin with.
        cycle_of = components(corners, corners.__getitem__)
        self.rank = {s: rank for rank, cycle in enumerate(cycle_of) for s in cycle}
        self.taking: dict[Branch | None, list[Production]] = {}
        for production in grammar.productions:
            self.taking.setdefault(production.branch, []).append(production)
        self._openings: dict[tuple[Body, TokenSet], Opening | None] = {}

    def _contexts(self) -> tuple[dict[str, int], dict[str, Use]]:
        """The fewest terminals around each rule in a sentence, and the use there."""
        rules = self.grammar.rules
        around = dict.fromkeys(rules, NEVER)
        parent: dict[str, Use] = {}
        heap = [(0, 0, Use(_ERASE, 0), ROOT)]
        while heap:
            length, guards, use, symbol = heappop(heap)
            if symbol in parent or length >= NEVER:
                continue
            around[symbol], parent[symbol] = length, use
            for production in rules[symbol]:
                whole = length + self.total(production.body)
                passed = guards + production.guarded
                for at, inner in enumerate(production.body):
                    if inner in rules and inner not in parent:
                        total = whole - self.length[inner]
                        heappush(heap, (total, passed, Use(production, at), inner))
        return around, parent

    def _follow(self) -> dict[str, TokenSet]:
        own = dict.fromkeys(self.first, 0)
        includes: dict[str, list[str]] = {}
        for production in (p for name in self.parent for p in self.grammar.rules[name]):
            following, at_end = 0, True
            for symbol in reversed(production.body):
                own[symbol] |= following
                if at_end:
                    includes.setdefault(symbol, []).append(production.head)
                if self.length[symbol]:
                    following, at_end = 0, False
                following |= self.first[symbol]
        return propagate(own, includes)

    def ahead(self, symbols: Iterable[str], then: TokenSet = 0) -> TokenSet:
        """The tokens that can come first, if `then` can come after the symbols."""
        tokens = 0
        for symbol in symbols:
            tokens |= self.first[symbol]
            if self.length[symbol]:
                return tokens
        return tokens | then

    def finish(self, symbols: Body) -> Steps:
        """A shortest derivation from the symbols."""
        steps: list[Production] = []
        stack = list(reversed(symbols))
        while stack:
            symbol = stack.pop()
            self.budget.spend()
            if self.length[symbol] == NEVER:
                raise OverBudget
            if best := self.grammar.shortest.get(symbol):
                is_erased = not best.length and best.nodes > MAX_EMPTY_NODES
                steps.append(_ERASE if is_erased else best.production)
                stack += reversed(steps[-1].body)
        return tuple(steps)

    def opening(self, symbols: Body, tokens: TokenSet) -> Opening | None:
        """A shortest derivation from the symbols that begins with one of the tokens."""
        key = (symbols, tokens)
        if key not in self._openings:
            self._openings[key] = self._opening(symbols, tokens)
        return self._openings[key]

    def _opening(self, symbols: Body, tokens: TokenSet) -> Opening | None:
        came: dict[str, Use] = {}
        heap: list[tuple[int, int, Use, str]] = []

        def enter(production: Production, around: int, guards: int) -> None:
            cost = around + self.total(production.body), guards + production.guarded
            for at, inner in enumerate(self.grammar.leading(production.body)):
                if self.first[inner] & tokens and inner not in came:
                    heappush(heap, (*cost, Use(production, at), inner))

        enter(Production(0, ROOT, symbols), 0, 0)
        while heap and heap[0][0] < NEVER:
            length, guards, use, symbol = heappop(heap)
            if came.setdefault(symbol, use) is not use:
                continue
            if symbol not in self.grammar.rules:
                path = _path(symbol, came)
                steps = self.descend(path)[1:] + self.finish(after(path))
                return Opening(length, symbol, steps)
            for production in self.grammar.rules[symbol]:
                self.budget.spend(3)
                enter(production, length - self.length[symbol], guards)
        return None

    def context(self, symbol: str) -> list[Use]:
        """The uses, innermost first, that hold a symbol in a shortest sentence."""
        return _path(symbol, self.parent)

    def context_before(self, symbol: str, tokens: TokenSet) -> list[Use] | None:
        """Likewise, in a shortest sentence in which one of the tokens comes after it."""
        seen: set[str] = set()
        # Each entry: the whole length, whether the token is still missing, the path.
        heap: list[tuple[int, bool, tuple[Use, ...]]] = [
            (self.around[symbol], True, ())
        ]
        while heap:
            length, missing, path = heappop(heap)
            top = path[-1].production.head if path else symbol
            if not missing:
                return [*path, *self.context(top)]
            if top in seen:
                continue
            seen.add(top)
            for use in self.grammar.uses[top]:
                head, rest, longer = use.production.head, use.after, (*path, use)
                self.budget.spend(1 + (len(rest) + len(path)) // 16)
                total = (
                    length - self.around[top] + self.before([use]) + self.around[head]
                )
                if total >= NEVER:
                    continue
                if self.ahead(rest) & tokens and (found := self.opening(rest, tokens)):
                    heappush(heap, (total + found.length, False, longer))
                if self.follow[head] & tokens and not self.total(rest):
                    heappush(heap, (total, True, longer))
        return None

    def descend(self, path: Sequence[Use]) -> Steps:
        """The steps from the outermost use down to the symbol at the innermost."""
        self.budget.spend(len(path))
        steps = ((use.production, *self.finish(use.before)) for use in reversed(path))
        return tuple(chain.from_iterable(steps))

    def before(self, path: Iterable[Use]) -> int:
        """How many terminals come before the symbol at the innermost use."""
        return sum(self.total(use.before) for use in path)


def after(path: Iterable[Use]) -> Body:
    """What is left to derive after the symbol at the innermost use."""
    return tuple(symbol for use in path for symbol in use.after)


def _path(symbol: str, parents: Mapping[str, Use]) -> list[Use]:
    """The uses from a symbol up to ROOT."""
    path = []
    while symbol != ROOT:
        path.append(parents[symbol])
        symbol = path[-1].production.head
    return path
