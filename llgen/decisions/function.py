"""Decides one function, trying again after each clash that stops it.

A clash is resolved by `%greedy` if that applies, and else by predicting the branch at
which it began. Where neither may be, it is a conflict, and one side loses its tokens so
that further conflicts can be found.
"""

import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from llgen.analysis.choices import (
    Branch,
    Conflict,
    Obstacle,
    Resolution,
    Technique,
)
from llgen.decisions.contexts import Contexts
from llgen.decisions.environment import Environment, Inlined
from llgen.decisions.graphs import Graphs
from llgen.decisions.lookahead import Lookahead, Place, graph_of
from llgen.decisions.prediction.exchange import exchangeable, exchangeable_operators
from llgen.decisions.prediction.keywords import lone_keywords
from llgen.decisions.prediction.pairs import BY_LEVELS, DIRECTED, Pairs, named
from llgen.decisions.shift_reduce import by_levels
from llgen.decisions.subset_construction import Decider
from llgen.decisions.threads import PiledUp, Threads, Turn, Undecided, parting
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.model import has_predicates
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Point, Return

_MAX_CONFLICTS = 30  # looked for in one function
_MAX_INLINED = 6  # copies of one rule in one function, beyond one for each call in it
_SPARE_STATES = 3_000  # that factoring may add to one function
# A method that factoring makes longer than this predicts instead. More is borne where
# that would bring prediction into a module that can do without.
_READABLE_LINES, _BEARABLE_LINES = 190, 320
_HARMLESS_POINTS = 6  # factoring this small is not what makes a method read badly
_STEPS_PER_POINT = 40


@dataclass(frozen=True)
class Policy:
    """Methods test up to `k` tokens. Past that, a choice `predicts` or is a conflict.

    `steps` is the budget of one try. `estimated_lines` is the length of a graph as
    plain `if` and `while` statements, if it can be written so. With `soft_wins`, a soft
    keyword wins where `k` tokens fit a name too; without, only if it leads to a whole parse.
    """

    k: int
    predicts: bool
    steps: int
    estimated_lines: Callable[[Point], int | None]
    soft_wins: bool


@dataclass
class Decided:
    """`entry` is None if there are `conflicts`.

    `ties` are the clashes in which prediction takes the first of two trees, if some
    input has two. `endings` are the tokens of all clashes with what follows the rule,
    and `is_local` says that there is a clash of another kind.
    """

    entry: Point | None = None
    callees: list[str] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)
    resolutions: list[Resolution] = field(default_factory=list)
    ties: list[Conflict] = field(default_factory=list)
    endings: int = 0
    is_local: bool = False


class _Everything:
    def __contains__(self, _: object) -> bool:
        return True


class FunctionDecider:
    """Holds what the tries so far have shown: `bans`, and the branches to predict."""

    def __init__(
        self, graphs: Graphs, contexts: Contexts, policy: Policy, name: str
    ) -> None:
        self.graphs = graphs
        self.facts = graphs.facts
        self.contexts = contexts
        self.policy = policy
        self.owner, self.context = contexts.of[name]
        self.lookahead = graphs.anywhere
        if self.context is not None:
            after = graph_of(self.context)
            self.lookahead = Lookahead(graphs.callers, graphs.begin, after)
        self.written = graphs.entries[self.owner]
        self.size = len(flow.points(self.written))
        self.steps = policy.steps + _STEPS_PER_POINT * self.size
        self.tried = 0  # steps
        self.bans: dict[Branch, int] = {}
        self.predicted: dict[Branch, bool] = {}  # and whether no input ties there
        self.covered: set[Branch] = set()
        self.predicts_all = False
        self.most_lines = _BEARABLE_LINES
        # Where factoring alone tells soft keywords from names, that is the fastest.
        self.factors_keywords = bool(graphs.soft) and not policy.soft_wins
        self.operators = exchangeable_operators(graphs, self.owner)
        self.pairs = Pairs(self.environment)
        self.found = Decided()
        self.decider: Decider | None = None

    @property
    def spent(self) -> int:
        return self.tried + self.pairs.spent

    def decide(self, patience: int = _MAX_CONFLICTS) -> Decided:
        found = self.found
        while len(found.conflicts) <= patience:
            try:
                entry = self.try_once()
            except Undecided as undecided:
                self.overcome(undecided)
                if found.conflicts and self.spent > 3 * self.steps:
                    break
            except OverBudget:
                if self.predicts_all or not self.policy.predicts:
                    raise
                self.predicts_all = True
            else:
                if self.factors_keywords and self.needed_greedy():
                    self.factors_keywords = False  # a keyword has its turn before that
                elif found.conflicts or not self.simplify(entry):
                    return self.result(entry)
        callees = [self.contexts.name(c, None) for c in flow.callees(self.written)]
        return replace(found, callees=callees)

    def needed_greedy(self) -> bool:
        clashes = self.decider.resolved_clashes if self.decider else ()
        return any(
            clash.technique in (Technique.GREEDY, *BY_LEVELS) for clash in clashes
        )

    def unshare(self, tying: Collection[str]) -> bool:
        """Predicts the branches that share a call of a rule in which input can tie.

        Such a rule takes its own first tree that any of the branches can follow, and so
        could overrule their order. Says whether there were any.
        """
        shared = self.decider.shared_calls if self.decider else {}
        # A prediction tests the predicates that it comes to, so it can take their place.
        undoable = self.undoable(set(DIRECTED) - {Technique.PREDICATE})
        branches = [b for b in undoable if not shared[b].isdisjoint(tying)]
        self.predicted |= dict.fromkeys(branches, True)
        return bool(branches)

    def shorten(self, entry: Point) -> bool:
        """As `simplify`, in a module that predicts anyway."""
        if self.most_lines == _READABLE_LINES:
            return False
        self.most_lines = _READABLE_LINES
        return self.simplify(entry)

    def simplify(self, entry: Point) -> bool:
        """Predicts the branch that was factored most, if the result reads badly."""
        branch = next(self.undoable(), None)
        if branch is None:
            return False
        assert self.decider is not None
        if self.decider.factored[branch] <= _HARMLESS_POINTS:
            return False
        lines = self.policy.estimated_lines(entry)
        if lines is not None and (lines <= self.most_lines or not self.policy.predicts):
            return False
        self.predicted[branch] = True
        return True

    def undoable(self, needed: Collection[Technique] = DIRECTED) -> Iterator[Branch]:
        """The factored branches, costliest first, but for those that a directive needs."""
        if self.decider is None:
            return
        directed = {
            thread.trail[0].branch
            for clash in self.decider.resolved_clashes
            if clash.technique in needed
            for thread in (clash.one, clash.other)
            if thread.trail
        }
        for branch, _ in self.decider.factored.most_common():
            if branch not in directed and branch not in self.predicted:
                yield branch

    def environment(self, steps: int) -> Environment:
        """With a budget of its own, and nothing to predict."""
        graphs, budget = self.graphs, Budget(steps)
        inlined: set[Call] = set()
        uses: Counter[str] = Counter()

        def inline(call: Call) -> Inlined | None:
            if call not in inlined:
                uses[call.rule] += bool(call.inside)
                if call.min_precedence or call.inside.count(call.rule) > 1:
                    return None
                if uses[call.rule] > _MAX_INLINED + self.size // 4:
                    if self.predicts_all:
                        return None
                    raise OverBudget
                inlined.add(call)
                budget.spend(4 * graphs.inlined(call).size)
            return graphs.inlined(call)

        return Environment(
            self.facts,
            self.owner,
            self.policy.k,
            self.lookahead,
            budget,
            graphs.greedy(self.owner),
            graphs.insists,
            graphs.soft,
            graphs.guarded,
            graphs.heights,
            inline,
            self.bans,
            predicted=(),
            covered=self.covered,
            order=lambda rivals: self.pairs.in_order(rivals),
            operators=self.operators,
            by_levels=partial(by_levels, graphs, self.owner),
        )

    def try_once(self) -> Point:
        steps = sys.maxsize if self.predicts_all else self.steps
        marked = _Everything() if self.predicts_all else self.predicted
        environment = replace(self.environment(steps), predicted=marked)
        if self.factors_keywords:
            environment = replace(environment, soft={})
        elif not self.policy.soft_wins:
            environment = replace(environment, predicts_keywords=True)
        budget, contexts = environment.budget, self.contexts

        def callee(threads: Threads) -> str:
            calls = [t.point for t in threads if isinstance(t.point, Call)]
            # After an operand, an operator's token may yet be the caller's. Only the
            # function for all callers can tell that from the operator itself.
            is_operand = any(call.resolved for call in calls)
            if is_operand or calls[0].rule not in contexts.copied:
                return contexts.name(calls[0].rule, None)
            after = frozenset(Place(c.next, (), ALL, self.owner) for c in calls)
            strings = self.lookahead.strings(after, self.policy.k, budget)
            return contexts.name(calls[0].rule, strings)

        self.decider = Decider(environment, callee, 10 * self.size + _SPARE_STATES)
        try:
            return self.decider.graph(self.written)
        finally:
            self.tried += steps - budget.steps

    def overcome(self, undecided: Undecided) -> None:
        turns = parting(*undecided.threads)
        first = undecided.threads[0].trail[0] if turns else None
        is_new = first is not None and first.branch not in self.predicted
        if self.factors_keywords:
            self.factors_keywords = turns is not None and self.ban_name(turns)
            return
        if first and is_new and self.may_be_separable(undecided):
            try:
                self.pairs.separate(self.pairs.rivals_of(first), self.steps)
            except Undecided as cause:
                if cause.obstacle is not Obstacle.BUDGET:
                    undecided, turns = cause, parting(*cause.threads)
            else:
                self.predicted[first.branch] = True
                return
        gave_up = self.policy.predicts and undecided.obstacle is Obstacle.BUDGET
        if turns and self.ban_stopping(turns, by_greedy=not gave_up):
            return
        if any(isinstance(thread.point, Return) for thread in undecided.threads):
            self.found.endings |= undecided.tokens
        else:
            self.found.is_local = True
        if first and is_new and self.policy.predicts and not self.predicts_all:
            self.predicted[first.branch] = False
        elif self.pairs.keeps_greedy_together and first and not is_new:
            self.pairs.keeps_greedy_together = False
        elif first and self.may_cover(first.branch):
            self.covered.add(first.branch)
        elif gave_up and not self.predicts_all:
            self.predicts_all = True
        elif turns is None:
            raise OverBudget
        else:
            one, other = turns[0].branch, turns[1].branch
            loser = one if one.index is None else other
            shared = turns[0].tokens & turns[1].tokens
            self.bans[loser] = self.bans.get(loser, 0) | (shared or ALL)
            tokens = named(self.facts, undecided.tokens or shared)
            self.found.conflicts.append(
                Conflict((one, other), tokens, undecided.obstacle)
            )

    def may_cover(self, branch: Branch) -> bool:
        """Whether the trouble may come from testing hidden predicates first."""
        is_new = branch not in self.covered
        return is_new and self.policy.predicts and has_predicates(self.facts.grammar)

    def may_be_separable(self, undecided: Undecided) -> bool:
        """Whether the steps that were put off may be all that stood in the way."""
        is_capped = not self.policy.predicts and undecided.obstacle is Obstacle.BUDGET
        return is_capped or isinstance(undecided, PiledUp)

    def ban_stopping(self, turns: tuple[Turn, Turn], *, by_greedy: bool) -> bool:
        """Takes tokens from the branch that would stop, where a directive allows it."""
        for go, stop in (turns, turns[::-1]):
            tokens = exchangeable(self.graphs, self.owner, go, stop)
            technique = Technique.GOING_ON if tokens else Technique.GREEDY
            if by_greedy and not tokens:
                tokens = self.pairs.greedy_between(go, stop)
            if self.ban(go.branch, stop.branch, tokens, technique):
                return True
        return False

    def ban_name(self, turns: tuple[Turn, Turn]) -> bool:
        """Takes soft keywords from a name, where that loses no sentence."""
        for keyword, name in (turns, turns[::-1]):
            tokens = lone_keywords(self.graphs, keyword, name)
            if self.ban(keyword.branch, name.branch, tokens, Technique.SOFT_KEYWORD):
                return True
        return False

    def ban(self, winner: Branch, loser: Branch, tokens: int, by: Technique) -> bool:
        """Says whether the loser still had any of the tokens."""
        if not tokens & ~self.bans.get(loser, 0):
            return False
        self.bans[loser] = self.bans.get(loser, 0) | tokens
        names = named(self.facts, tokens)
        self.found.resolutions.append(Resolution((winner, loser), names, by))
        return True

    def result(self, entry: Point) -> Decided:
        assert self.decider is not None
        found = replace(self.found, callees=flow.callees(entry), ties=[])
        found.entry = None if found.conflicts else entry
        found.resolutions = list(found.resolutions)
        for clash in self.decider.resolved_clashes:
            if turns := parting(clash.one, clash.other):
                technique = clash.technique
                found.is_local |= technique is Technique.PREDICTION
                if technique is Technique.LOOKAHEAD and self.context:
                    technique = Technique.CONTEXT
                branches = turns[0].branch, turns[1].branch
                tokens = named(self.facts, clash.tokens)
                found.resolutions.append(
                    Resolution(branches, tokens, technique, clash.depth)
                )
        for rivals in self.decider.predicted:
            marks = [self.predicted.get(t.trail[0].branch) for ts in rivals for t in ts]
            for each in self.pairs.findings(
                rivals, True in marks and False not in marks
            ):
                if isinstance(each, Conflict):
                    found.ties.append(each)
                else:
                    found.resolutions.append(each)
        return found
