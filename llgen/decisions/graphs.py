"""The undecided flow graphs of a grammar, and what every choice needs to know of them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from llgen.decisions.lookahead import Callers, Lookahead
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import components, reachable, union
from llgen.grammar.limits import MAX_INLINED_CALLS
from llgen.grammar.model import Rule, has_predicates
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Link, Point, Return
from llgen.lowering.first_sets import FirstSets
from llgen.lowering.left_corner import Lowerer, in_place_of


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
        self._calls = Budget(
            MAX_INLINED_CALLS
        )  # a chain of rules has quadratically many
        self._inlined: dict[Call, Inlined] = {}
        self.first = FirstSets(facts)
        grammar, masks = facts.grammar, facts.sets.masks
        self.entries = {
            rule.name: self._with_callees(lowerer.function(rule), rule.name, 0)
            for rule in rules
        }
        self.callers = Callers(self.entries, grammar.starts, self.first)
        self.lookahead = Lookahead(self.callers, self.first)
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
        self.heights: dict[str, int] = (
            {}
        )  # a rule is higher than those it can begin with
        self.guarded: set[str] = set()  # the rules that can begin with a predicate
        for component in components(self.entries, self.first_calls):
            for name in component:
                below = self.first_calls(name)
                heights = (self.heights.get(callee, 0) for callee in below)
                self.heights[name] = 1 + max(heights, default=0)
                if self.guarded.intersection(below) or any(
                    map(flow.is_predicate, self._first_points(name))
                ):
                    self.guarded.add(name)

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
            inside = (*call.inside, call.rule)
            entry = self.lowerer.graph(self.facts.grammar.rule[call.rule], inside)
            entry = in_place_of(call, self._with_callees(entry, call.rule, len(inside)))
            self._inlined[call] = Inlined(entry, len(flow.points(entry)))
        return self._inlined[call]

    def _with_callees(self, entry: Point, owner: str, outer: int) -> Point:
        """Applies `inlined_before` to a graph that itself stands in `outer` inlined rules."""
        wanted = self.inlined_before

        def change(point: Point) -> Point:
            if isinstance(point, Call) and point.rule not in (
                owner,
                *point.inside[outer:],
            ):
                first, at_end = self.first.of(point.next)
                self._budget.spend()
                if wanted.get(point.rule, 0) & (first | at_end & wanted.get(owner, 0)):
                    self._calls.spend()
                    return Link(self.lowerer.inlined(point))
            return point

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
                callers = self.callers.returns.get(rule, ())
                return [(p.point, p.owner) for p in callers if p.allowed & tokens]
            called = [(self.entries[point.rule], "")] if isinstance(point, Call) else []
            return [(each, rule) for each in moves(point)] + called

        return reachable([(start, owner)], onward)

    def first_calls(self, rule: str) -> list[str]:
        """The left corners of a rule's graph: what it can call before it takes a token."""
        return [p.rule for p in self._first_points(rule) if isinstance(p, Call)]

    def _first_points(self, rule: str) -> list[Point]:
        return reachable([self.entries[rule]], self.first.epsilon_moves)
