"""A rule's graph with every fork turned into a decision.

This is the subset construction, applied only where a fork needs it: a state is the
threads still open, and a state of one thread simply follows the graph as written.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace

from llgen.analysis.choices import Branch, Obstacle
from llgen.decisions.choice import Chooser
from llgen.decisions.environment import Environment, Option, ResolvedClash, Rivals
from llgen.decisions.threads import (
    PiledUp,
    Thread,
    Threads,
    Undecided,
    after_step,
    distinct,
    shared_step,
    temporary,
    weight,
)
from llgen.grammar.budget import OverBudget
from llgen.ir import flow
from llgen.ir.flow import (
    ALL,
    Call,
    Do,
    Edge,
    Link,
    Only,
    Point,
    Predicted,
    Prediction,
    Return,
    Switch,
    Take,
)
from llgen.ir.liveness import steps_of
from llgen.ir.values import Cursor, Step, TokenAs, Value, Variable, assign, leaves
from llgen.semantics import types

# How often the same points may come up with different steps owed. Past this, the
# steps are piling up in a loop, or multiplying over optional parts.
_VARIATIONS = 4


class Decider:
    """`callee` names the function that serves these threads' call.

    What factoring has cost, and the calls that it has shared, are kept by the branch
    that began it: predicting that branch would undo it.
    """

    def __init__(
        self,
        environment: Environment,
        callee: Callable[[Threads], str],
        max_states: int,
    ) -> None:
        self.environment = environment
        self.callee = callee
        self.max_states = max_states
        self.states: dict[Threads, Link] = {}
        self.waiting: list[Threads] = []
        self.variations: Counter[tuple[Point, ...]] = Counter()
        self.resolved_clashes: list[ResolvedClash] = []
        self.predicted: list[Rivals] = []
        self.factored: Counter[Branch] = Counter()
        self.shared_calls: dict[Branch, set[str]] = defaultdict(set)

    def graph(self, entry: Point) -> Point:
        """Raises Undecided at the first conflict, and OverBudget if none is to blame."""
        start = self.state((Thread(entry).at(entry),))
        crowded: Threads = ()
        while self.waiting:
            threads = self.waiting.pop()
            crowded = threads if len(threads) > 1 else crowded
            chooser = Chooser(self.environment, threads)
            try:
                if len(self.states) > self.max_states:
                    raise OverBudget
                if len(threads) > 1:
                    self.environment.budget.spend(weight(threads))
                    self.factored.update(
                        {t.trail[0].branch for t in threads if t.trail}
                    )
                self.states[threads].next = self.point(threads, chooser)
            except OverBudget:
                if not (chooser.clash or crowded):
                    raise
                raise self.out_of_budget(chooser.clash or crowded, chooser) from None
        return flow.rewritten(start)

    def out_of_budget(
        self, threads: Threads, chooser: Chooser, kind: type[Undecided] = Undecided
    ) -> Undecided:
        one = threads[0]
        other = next((t for t in threads if t.pending != one.pending), threads[1])
        tokens = chooser.tokens(one) & chooser.tokens(other)
        return kind(one, other, tokens, Obstacle.BUDGET)

    def state(self, threads: Threads) -> Link:
        threads = distinct(threads)
        if len(threads) == 1 and threads[0].trail:
            threads = (replace(threads[0], trail=(), outer=0),)
        if threads not in self.states:
            self.states[threads] = flow.link()
            self.waiting.append(threads)
        return self.states[threads]

    def point(self, threads: Threads, chooser: Chooser) -> Point:
        if step := shared_step(threads):
            return Do(step, self.state(after_step(threads)))
        if len(threads) == 1:
            (thread,) = threads
            if thread.allowed != ALL and not isinstance(thread.point, Take):
                return Only(thread.allowed, self.state((replace(thread, allowed=ALL),)))
            if isinstance(thread.point, Return):
                return thread.point
        if isinstance(threads[0].point, Take | Call) and chooser.is_one_group():
            return self.consume(threads, chooser)
        options = chooser.options()
        self.resolved_clashes += chooser.resolved_clashes
        self.predicted += chooser.predicted
        self.factored += chooser.inlined_points
        if len(options) == 1 and not options[0].tests and not options[0].wins:
            return self.state(options[0].threads)
        edges = [
            Edge(option.ahead, option.tests, self.target(option), option.wins)
            for option in options
            if option.ahead  # an empty trie fits no input
        ]
        defaults = [self.state(o.threads) for o in options if o.ahead is None]
        return Switch(edges, defaults[0] if defaults else None)

    def target(self, option: Option) -> Point:
        if not option.rivals:
            return self.state(option.threads)
        prediction = Prediction(option.threads[0].trail[0].branch.rule)
        *targets, last = map(self.state, (option.threads, *option.rivals))
        edges = [
            Edge(None, (Predicted(prediction, number),), target)
            for number, target in enumerate(targets, 1)
        ]
        return Switch(edges, last)

    def consume(self, threads: Threads, chooser: Chooser) -> Point:
        """Reads the symbol that all the threads have next."""
        taken = {read for t in threads for step in t.pending for read in step.reads}
        if any(s.reads_position for t in threads for s in t.pending):
            mark = temporary("mark", types.INDEX, taken)
            marked = tuple(
                replace(
                    thread,
                    pending=tuple(
                        step.substituted(Cursor.POSITION, mark)
                        for step in thread.pending
                    ),
                )
                for thread in threads
            )
            return Do(assign(mark, Cursor.POSITION), self.state(marked))
        if len(threads) > 1:
            points = tuple(thread.point for thread in threads)
            self.variations[points] += 1
            if self.variations[points] > _VARIATIONS:
                raise self.out_of_budget(threads, chooser, PiledUp)

        head = threads[0].point
        owed = [steps_of(thread.point) for thread in threads]
        steps = owed[0]
        if len(set(owed)) > 1 or any(thread.pending for thread in threads):
            # What was read waits in a variable until it is known whose it is.
            held = {
                leaf: self.held(leaf, head)
                for each in owed
                for step in each
                for leaf in leaves(step.value)
            }
            saved = {leaf: temporary(*what, taken) for leaf, what in held.items()}
            steps = tuple(assign(variable, leaf) for leaf, variable in saved.items())
            owed = [tuple(_saved(step, saved) for step in each) for each in owed]
        else:
            owed = [()] * len(threads)
        after = self.state(
            tuple(
                Thread(t.point, t.pending + own, ALL, t.trail).at(
                    *flow.successors(t.point)
                )
                for t, own in zip(threads, owed, strict=True)
            )
        )
        points = tuple(thread.point for thread in threads)
        uses = tuple(u for p in points if isinstance(p, Take | Call) for u in p.uses)
        if isinstance(head, Take):
            takes = [t.point for t in threads if isinstance(t.point, Take)]
            terminals = dict.fromkeys(name for t in takes for name in t.terminals)
            kinds = head.kinds & threads[0].allowed
            return Take(tuple(terminals), kinds, steps, after, uses=uses)
        assert isinstance(head, Call)
        for thread in threads[1:]:
            self.shared_calls[thread.trail[0].branch].add(head.rule)
        call = Call(
            self.callee(threads),
            steps[0] if steps else None,
            after,
            head.min_precedence,
            uses=uses,
        )
        return call if threads[0].allowed == ALL else Only(threads[0].allowed, call)

    def held(self, leaf: Value, head: Point) -> tuple[str, types.Type]:
        if isinstance(head, Call):
            return head.rule, self.environment.facts.meaning.result(head.rule)
        if isinstance(leaf, TokenAs) or leaf is Cursor.TOKEN:
            return "token", types.TOKEN
        return "text", types.TEXT


def _saved(step: Step, saved: dict[Value, Variable]) -> Step:
    for leaf, variable in saved.items():
        step = step.substituted(leaf, variable)
    return step
