"""Builds a method's deterministic graph: each fork becomes a switch on the input.

This is the subset construction, applied only where a fork needs it. A state is the
configurations that are still open, and a state of one simply follows the graph as lowered.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace

from llgen.analysis.choices import Branch, Obstacle
from llgen.decisions.configurations import (
    Alternatives,
    Config,
    Configs,
    Resolved,
    Transition,
    Undecided,
    cost,
    distinct,
)
from llgen.decisions.context import Context
from llgen.decisions.plan import Record
from llgen.decisions.transitions import Order, State
from llgen.grammar.budget import OverBudget
from llgen.grammar.limits import MAX_REVISITS, MAX_STATES
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Do, Edge, Link, Only, Point, Return, Switch, Take
from llgen.ir.values import (
    Cursor,
    Role,
    Step,
    TokenAs,
    Value,
    Variable,
    assign,
    leaves,
)
from llgen.semantics import types

# Names the function that serves some calls.
Callee = Callable[[Context, list[Call]], str]


class Automaton:
    """One method under the plan of `context`, and what was done to build it.

    `shared_calls` has the rules that factoring calls once for several readings, by the
    branch at which it began.
    """

    def __init__(self, context: Context, order: Order, callee: Callee) -> None:
        self.context = context
        self.resolved: list[Resolved] = []
        self.predictions: list[Alternatives] = []
        self.records: list[Record] = []
        self.shared_calls: dict[Branch, set[str]] = defaultdict(set)
        self._order = order
        self._callee = callee
        self._states: dict[Configs, Link] = {}
        self._waiting: list[Configs] = []
        self._visits: Counter[tuple[Point, ...]] = Counter()

    def build(self) -> Point | Undecided:
        """The graph, or the first clash that stops it."""
        context = self.context
        entry = context.graphs.entries[context.owner]
        start = self._state((Config(entry).at(entry),))
        factoring: Configs = (Config(entry),) * 2  # with no branch to blame yet
        try:
            while self._waiting:
                configs = self._waiting.pop()
                state = State(context, configs, self._order)
                factoring = configs if len(configs) > 1 else factoring
                if len(self._states) > MAX_STATES + 10 * context.size:
                    raise OverBudget
                if len(configs) > 1:
                    context.budget.spend(cost(configs))
                    context.factored.update(
                        {c.path[0].branch for c in configs if c.path}
                    )
                self._states[configs].next = self._point(state)
        except Undecided as undecided:
            return undecided
        except OverBudget:
            return over_budget(context, state.latest_clash or factoring)
        return flow.rewritten(start)

    def _state(self, configs: Configs) -> Link:
        configs = distinct(configs)
        if len(configs) == 1 and configs[0].path:
            configs = (replace(configs[0], path=(), outer_turns=0),)
        if configs not in self._states:
            self._states[configs] = flow.link()
            self._waiting.append(configs)
        return self._states[configs]

    def _point(self, state: State) -> Point:
        configs, first = state.configs, state.configs[0]
        if first.deferred and all(
            c.deferred[:1] == first.deferred[:1] for c in configs
        ):
            rest = tuple(replace(c, deferred=c.deferred[1:]) for c in configs)
            return Do(first.deferred[0], self._state(rest))
        if len(configs) == 1:
            if first.allowed != ALL and not isinstance(first.point, Take):
                return Only(first.allowed, self._state((replace(first, allowed=ALL),)))
            if isinstance(first.point, Return):
                return first.point
        if state.reads_one_symbol():
            return self._read(configs)
        found = state.transitions()
        self.resolved += state.resolved
        self.predictions += state.predictions
        self.records += state.records
        if len(found) == 1 and not found[0].tests and not found[0].wins:
            return self._state(found[0].target)
        edges = [
            Edge(each.ahead, each.tests, self._target(each), each.wins)
            for each in found
            if each.ahead  # an empty trie fits no input
        ]
        defaults = [self._state(each.target) for each in found if each.ahead is None]
        return Switch(edges, defaults[0] if defaults else None)

    def _target(self, transition: Transition) -> Point:
        if not transition.otherwise:
            return self._state(transition.target)
        prediction = flow.Prediction(transition.target[0].path[0].branch.rule)
        *targets, last = map(self._state, (transition.target, *transition.otherwise))
        edges = [
            Edge(None, (flow.Predicted(prediction, number),), target)
            for number, target in enumerate(targets, 1)
        ]
        return Switch(edges, last)

    def _read(self, configs: Configs) -> Point:
        """Reads the symbol that all the configurations have next."""
        deferred = [step for config in configs for step in config.deferred]
        in_use = {variable for step in deferred for variable in step.reads}
        if any(step.reads_position for step in deferred):
            # They will run too late to ask for the position, so it is saved now.
            mark = _temporary("mark", types.INDEX, in_use)
            saved: dict[Value, Variable] = {Cursor.POSITION: mark}
            marked = (replace(c, deferred=_reading(c.deferred, saved)) for c in configs)
            return Do(assign(mark, Cursor.POSITION), self._state(tuple(marked)))
        points = tuple(config.point for config in configs)
        if len(configs) > 1:
            self._visits[points] += 1
            if self._visits[points] > MAX_REVISITS:
                raise replace(over_budget(self.context, configs), piles_up=True)

        head, own_steps = points[0], [flow.steps_of(point) for point in points]
        if deferred or len(set(own_steps)) > 1:
            # What is read waits in a variable until it is known whose it is.
            values = (step.value for steps in own_steps for step in steps)
            read = dict.fromkeys(leaves(*values))
            saved = {v: _temporary(*self._describe(v, head), in_use) for v in read}
            steps = tuple(assign(variable, leaf) for leaf, variable in saved.items())
            own_steps = [_reading(each, saved) for each in own_steps]
        else:
            steps, own_steps = own_steps[0], [()] * len(configs)
        after = self._state(tuple(map(past_symbol, configs, own_steps)))
        uses = tuple(u for p in points if isinstance(p, Take | Call) for u in p.uses)
        allowed = configs[0].allowed
        if isinstance(head, Take):
            names = (
                name for p in points if isinstance(p, Take) for name in p.terminals
            )
            terminals = tuple(dict.fromkeys(names))
            return Take(terminals, head.kinds & allowed, steps, after, uses=uses)
        assert isinstance(head, Call)
        for config in configs[1:]:
            self.shared_calls[config.path[0].branch].add(head.rule)
        name = self._callee(self.context, [p for p in points if isinstance(p, Call)])
        step = steps[0] if steps else None
        call = Call(name, step, after, head.min_precedence, uses=uses)
        return call if allowed == ALL else Only(allowed, call)

    def _describe(self, read: Value, symbol: Point) -> tuple[str, types.Type]:
        """The name and type of a variable for a value that reading a symbol gives."""
        if isinstance(symbol, Call):
            return symbol.rule, self.context.graphs.facts.meaning.result(symbol.rule)
        if isinstance(read, TokenAs) or read is Cursor.TOKEN:
            return "token", types.TOKEN
        return "text", types.TEXT


def past_symbol(config: Config, steps: tuple[Step, ...] = ()) -> Config:
    """A configuration after its next symbol, with these steps deferred too."""
    moved = Config(config.point, config.deferred + steps, ALL, config.path)
    return moved.at(*flow.successors(config.point))


def over_budget(context: Context, configs: Configs) -> Undecided:
    """Blames two readings of a state that factoring has given up on."""
    one = configs[0]
    other = next((c for c in configs if c.deferred != one.deferred), configs[1])
    tokens = context.tokens(one) & context.tokens(other)
    return Undecided(one, other, tokens, Obstacle.BUDGET)


def _temporary(hint: str, type: types.Type, in_use: set[Variable]) -> Variable:
    """The first such variable that is not `in_use`, to which it is then added."""
    number = 0
    while (found := Variable(hint, type, Role.TEMPORARY, (number,))) in in_use:
        number += 1
    in_use.add(found)
    return found


def _reading(steps: tuple[Step, ...], saved: dict[Value, Variable]) -> tuple[Step, ...]:
    """The steps, with each value read from the variable that it is saved in."""
    for value, variable in saved.items():
        steps = tuple(step.substituted(value, variable) for step in steps)
    return steps
