"""The undecided flow graphs of a grammar, and what every choice needs to know of them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from llgen.decisions.lookahead import Lookahead, return_places
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import ancestors, components, reachable, union
from llgen.grammar.limits import MAX_INLINED_CALLS
from llgen.grammar.model import Rule, has_predicates
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Link, Point, Return
from llgen.lowering.first_sets import FirstSets
from llgen.lowering.left_corner import Lowerer


class Inlined(NamedTuple):
    """A rule's graph in place of a call, and how many points it leads to."""

    entry: Point
    size: int


class Graphs:
    """`entries` has the graph of each rule.

    A rule in `inlined_before` is inlined at each call that one of its tokens there can
    follow. That is charged to `budget`, and may raise OverBudget.
    """

    def __init__(
        self,
        lowerer: Lowerer,
        rules: Sequence[Rule],
        inlined_before: Mapping[str, int],
        budget: Budget,
    ) -> None:
        facts = self.facts = lowerer.facts
        self.lowerer = lowerer
        self.rules = rules
        self.inlined_before = inlined_before
        self._budget = budget
        self._calls = Budget(MAX_INLINED_CALLS)  # a chain of rules has n * n
        self._inlined: dict[Call, Inlined] = {}
        self.first = FirstSets(facts)  # its own, since it holds on to the points
        grammar, masks = facts.grammar, facts.sets.masks
        self.entries = {
            rule.name: self._with_callees(rule.name, 0, lowerer.function(rule))
            for rule in rules
        }
        self.returns = return_places(self.entries, grammar.starts)
        self.lookahead = Lookahead(self.entries, self.returns, self.first)
        self.has_predicates = has_predicates(grammar)
        self.declared_greedy = union(masks[name] for name in grammar.greedy)
        self.ranked = union(
            masks.get(n, 0) for line in grammar.levels for n in line.names
        )
        self._shifted = lowerer.shared_tokens() if grammar.implied_greedy else {}
        keywords = union(masks[name] for name in grammar.soft)
        # For each soft keyword, the identifiers that take it too.
        self.soft = {
            masks[name]: union(m & ~keywords for m in masks.values() if m & masks[name])
            for name in sorted(grammar.soft)
        }
        corners = {n: self.first.left_corners(e) for n, e in self.entries.items()}
        # A rule is higher than those that it can begin with.
        self.heights: dict[str, int] = {}
        for (name,) in components(corners, corners.__getitem__):
            self.heights[name] = 1 + max(
                map(self.heights.__getitem__, corners[name]), default=0
            )
        guarded = (
            name
            for name, entry in self.entries.items()
            if any(map(flow.is_predicate, self.first.closure(entry)))
        )
        self.guarded = set(ancestors(guarded, corners))  # can begin with a predicate

    def greedy(self, rule: str) -> int:
        """A rule's greedy tokens. A notation implies only those that an LR parser would."""
        implied = self.facts.grammar.implied_greedy
        return self.declared_greedy | (~self._shifted.get(rule, 0) if implied else 0)

    def soft_keywords(self, ours: int, theirs: int) -> int:
        """The soft keywords that are in `ours` as keywords, and in `theirs` as names."""
        return union(
            keyword
            for keyword, names in self.soft.items()
            if keyword & ours & theirs and names & theirs and not names & ours
        )

    def names(self, tokens: int) -> tuple[str, ...]:
        """The terminals that describe a set of tokens best, for a message."""
        sets = self.facts.sets
        exact = [name for name in sets.names(tokens) if not sets.masks[name] & ~tokens]
        return tuple(exact or sets.names(tokens))

    def inlined(self, call: Call) -> Inlined:
        """A fresh graph for a call. It has the callees that the rule's own graph has."""
        if call not in self._inlined:
            prepare = partial(self._with_callees, call.rule, len(call.inside) + 1)
            entry = self.lowerer.inlined(call, prepare)
            self._inlined[call] = Inlined(entry, len(flow.points(entry)))
        return self._inlined[call]

    def _with_callees(self, owner: str, outer: int, entry: Point) -> Point:
        """Applies `inlined_before` to a graph that itself stands in `outer` inlined rules."""
        wanted = self.inlined_before

        def change(point: Point) -> Point:
            if not isinstance(point, Call) or point.rule in (
                owner,
                *point.inside[outer:],
            ):
                return point
            first, at_end = self.first.of(point.next)
            tokens = wanted.get(point.rule, 0) & (first | at_end & wanted.get(owner, 0))
            self._budget.spend()
            self._calls.spend(bool(tokens))
            return Link(self.lowerer.inlined(point)) if tokens else point

        return flow.rewritten(entry, change) if wanted else entry

    def closure(
        self,
        start: Point,
        owner: str,
        moves: Callable[[Point], list[Point]],
        tokens: int = ALL,
    ) -> list[tuple[Point, str]]:
        """The points that can be reached without taking a token, each with its rule.

        `moves` gives the successors of a point within its own graph. The walk enters called
        rules (their points have the rule "") and returns to every caller, but for operands
        after which precedence climbing handles all the `tokens`.
        """

        def onward(place: tuple[Point, str]) -> list[tuple[Point, str]]:
            point, rule = place
            if isinstance(point, Return):
                callers = self.returns.get(rule, ())
                return [(p.point, p.owner) for p in callers if p.allowed & tokens]
            called = [(self.entries[point.rule], "")] if isinstance(point, Call) else []
            return [(each, rule) for each in moves(point)] + called

        return reachable([(start, owner)], onward)
