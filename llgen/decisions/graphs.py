"""The undecided graphs of a grammar, and what every choice needs to know of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from llgen.decisions.environment import Inlined
from llgen.decisions.lookahead import Callers, Lookahead
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import components, reachable
from llgen.grammar.model import Rule
from llgen.ir import flow
from llgen.ir.flow import Call, Link, Point, Return
from llgen.lowering.beginnings import Beginnings
from llgen.lowering.left_corner import Lowerer, in_place_of

# In a chain of absorbed rules each is written out in all before it, which is quadratic.
_MAX_COPIES = 5_000


class Graphs:
    """An `absorbed` rule is written out in each caller where one of its tokens follows.

    That is charged to `budget`.
    """

    def __init__(
        self,
        lowerer: Lowerer,
        rules: Sequence[Rule],
        absorbed: Mapping[str, int],
        budget: Budget,
    ) -> None:
        facts = self.facts = lowerer.facts
        self.lowerer = lowerer
        self.rules = rules
        self.absorbed = absorbed
        self.budget = budget
        self.copies = Budget(_MAX_COPIES)
        self.written_out: dict[Call, Inlined] = {}
        self.begin = Beginnings(facts)
        grammar, masks = facts.grammar, facts.sets.masks
        self.entries = {
            rule.name: self.absorbing(lowerer.function(rule), rule.name, 0)
            for rule in rules
        }
        self.callers = Callers(self.entries, grammar.starts, self.begin)
        self.anywhere = Lookahead(self.callers, self.begin)
        self.insists = _union(masks[name] for name in grammar.greedy)
        self.ranked = _union(
            masks.get(name, 0) for level in grammar.levels for name in level.names
        )
        self.shared = lowerer.shared_tokens() if grammar.implied_greedy else {}
        keywords = sum({masks[name] for name in grammar.soft})
        self.soft = {
            masks[name]: _union(
                m & ~keywords for m in masks.values() if m & masks[name]
            )
            for name in sorted(grammar.soft)
        }
        self.heights: dict[str, int] = {}
        guarded: set[str] = set()
        for component in components(self.entries, self.first_calls):
            for name in component:
                below = self.first_calls(name)
                heights = (self.heights.get(callee, 0) for callee in below)
                self.heights[name] = 1 + max(heights, default=0)
                if guarded.intersection(below) or any(
                    flow.is_predicate(point) for point in self.first_points(name)
                ):
                    guarded.add(name)
        self.guarded = frozenset(guarded)

    def greedy(self, rule: str) -> int:
        """A notation implies it only where an LR parser would have a conflict too."""
        implied = self.facts.grammar.implied_greedy
        return self.insists | (~self.shared.get(rule, 0) if implied else 0)

    def inlined(self, call: Call) -> Inlined:
        """It must absorb what the rule's function does: `callers` knows no other calls."""
        if call not in self.written_out:
            inside = (*call.inside, call.rule)
            entry = self.lowerer.graph(self.facts.grammar.rule[call.rule], inside)
            entry = in_place_of(call, self.absorbing(entry, call.rule, len(inside)))
            self.written_out[call] = Inlined(entry, len(flow.points(entry)))
        return self.written_out[call]

    def absorbing(self, entry: Point, owner: str, outer: int) -> Point:
        """`outer` is how many inlined rules the graph itself stands in."""
        absorbed = self.absorbed

        def absorb(point: Point) -> Point:
            if isinstance(point, Call) and point.rule not in (
                owner,
                *point.inside[outer:],
            ):
                first, through = self.begin.of(point.next)
                self.budget.spend()
                tokens = absorbed.get(point.rule, 0)
                if tokens & first or (tokens & through & absorbed.get(owner, 0)):
                    self.copies.spend()
                    return Link(self.lowerer.inlined(point))
            return point

        return flow.rewritten(entry, absorb) if absorbed else entry

    def before_next_token(
        self,
        start: Point,
        owner: str,
        onward: Callable[[Point], list[Point]],
        tokens: int = flow.ALL,
    ) -> list[tuple[Point, str]]:
        """The points that can be reached without taking a token, each with its rule.

        The walk enters called rules (their points have the rule "") and returns to every
        caller, but for operands after which precedence climbing handles all `tokens`.
        `onward` gives the successors of a point within its own graph.
        """

        def silent(place: tuple[Point, str]) -> list[tuple[Point, str]]:
            point, rule = place
            if isinstance(point, Return):
                callers = self.callers.returns.get(rule, ())
                return [(p.point, p.owner) for p in callers if p.allowed & tokens]
            entered = (
                [(self.entries[point.rule], "")] if isinstance(point, Call) else []
            )
            return [(each, rule) for each in onward(point)] + entered

        return reachable([(start, owner)], silent)

    def first_points(self, rule: str) -> list[Point]:
        return reachable([self.entries[rule]], self.begin.silent)

    def first_calls(self, rule: str) -> list[str]:
        return [p.rule for p in self.first_points(rule) if isinstance(p, Call)]


def _union(masks: Iterable[int]) -> int:
    found = 0
    for mask in masks:
        found |= mask
    return found
