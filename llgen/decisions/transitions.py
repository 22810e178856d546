"""The transitions of one state: which tokens lead to which of its configurations.

Configurations that read the same symbol next form a group, and go on together. One token
chooses among groups that begin differently. Two groups that share a token are a clash,
for `strategies/at_token.py`. The branches that the plan marks are predicted instead.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations, product

from llgen.analysis.choices import Technique
from llgen.decisions import predicates
from llgen.decisions.configurations import (
    Alternatives,
    Config,
    Configs,
    Group,
    Replacements,
    Resolved,
    Transition,
    Undecided,
    cost,
    divergence,
)
from llgen.decisions.context import Context
from llgen.decisions.plan import Keywords, Record
from llgen.decisions.strategies import Tried, first_decision
from llgen.decisions.strategies.at_token import ENDING_STRATEGIES, STRATEGIES, Clash
from llgen.grammar.graphs import overlap, union
from llgen.ir import flow
from llgen.ir.flow import Call, Fork, Guard, Predicted, Prediction, Return, Take

# Sorts conflicting configurations into the alternatives of a prediction.
Order = Callable[[Context, Configs], Alternatives]
_SHARED = (("factor", "yes: they stand at the same symbol, which is read once"),)


class State:
    """Works out the transitions from some configurations. Without an `order`, none predicts."""

    def __init__(self, context: Context, configs: Configs, order: Order | None) -> None:
        self.context = context
        self.configs = configs
        self.order = order
        self.latest_clash: Configs = ()  # to blame if the budget runs out
        self.resolved: list[Resolved] = []
        self.predictions: list[Alternatives] = []
        self.records: list[Record] = []

    def reads_one_symbol(self) -> bool:
        return isinstance(self.configs[0].point, Take | Call) and (
            len(self.configs) == 1 or len(self.context.grouped(self.configs)) == 1
        )

    def transitions(self) -> list[Transition]:
        """In the order in which they are tested. Raises Undecided or OverBudget."""
        configs = [
            replace(config, origin=index, just_diverged=False)
            for index, config in enumerate(self.configs)
        ]
        if len(configs) == 1 and isinstance(configs[0].point, Fork):
            operators = self.context.safe_operators.get(configs[0].point)
            configs = list(self.context.split(configs[0]))
            if operators:
                # Stopping is no conflict on these, yet it takes those of low precedence.
                *going_on, stop = configs
                *found, _ = self._decided([*going_on, stop.limited(~operators)])
                return [*found, Transition(None, (), (stop,))]
        return self._decided(configs)

    def _decided(self, configs: list[Config]) -> list[Transition]:
        """Replaces configurations until every clash among them is resolved."""
        context = self.context
        while True:
            context.budget.spend(cost(configs))
            self.resolved = [r for r in self.resolved if r.technique.is_by_levels]
            configs = list(dict.fromkeys(configs))
            plain = [config for config in configs if not context.is_testable(config)]
            self.predictions = self._to_predict(plain)
            # The last alternative of a prediction takes what the others leave.
            earlier = [
                c for each in self.predictions for some in each[:-1] for c in some
            ]
            groups = context.grouped(_partition(plain, earlier)[1])
            blockers = predicates.blockers(context, configs)
            replaced = (
                self._exposed_predicates(plain)
                or self._expanded(groups, {c for cs in blockers.values() for c in cs})
                or self._resolve(groups)
            )
            if not replaced:
                break
            configs = [new for old in configs for new in replaced.get(old, (old,))]
        others = [
            Group([config], context.tokens(config)) for config in earlier
        ] + groups
        guarded, resolved = predicates.transitions(
            context, self.configs, configs, others, blockers
        )
        self.resolved += resolved
        for each in resolved:
            tried = (("predicate", "yes: the first is taken if its predicate holds"),)
            self._record(each.one, each.other, each.tokens, tried)
        for group in groups:
            self._note_factoring(group)
        return [*guarded, *self._with_predictions(self._by_tokens(groups))]

    def _record(self, one: Config, other: Config, tokens: int, tried: Tried) -> None:
        if turns := divergence(one, other):
            branches = turns[0].branch, turns[1].branch
            self.records.append(Record(one.path[0].branch, branches, tokens, tried))

    def _to_predict(self, configs: list[Config]) -> list[Alternatives]:
        plan = self.context.plan

        def is_marked(config: Config) -> bool:
            path = config.path
            return bool(path) and (
                plan.predicts_all or path[0].branch in plan.predicted
            )

        if self.order is None or not any(map(is_marked, configs)):
            return []
        found = (
            self.order(self.context, conflicting)
            for conflicting in overlapping(self.context, configs)
            if any(map(is_marked, conflicting))
        )
        return [alternatives for alternatives in found if len(alternatives) > 1]

    def _exposed_predicates(self, configs: list[Config]) -> Replacements:
        """Moves predicted configurations on towards their predicates, which come first."""
        context = self.context
        replaced: Replacements = {}
        for alternatives in self.predictions:
            own, _ = _partition(configs, [c for some in alternatives for c in some])
            if any(config.path[0].branch in context.plan.opaque for config in own):
                continue
            for config in filter(context.hides_predicate, own):
                if isinstance(config.point, Fork):
                    replaced[config] = list(context.split(config))
                elif inlined := context.inline([config]):
                    replaced |= inlined
                else:
                    tokens = context.tokens(config)
                    others = (each for each in own if each is not config)
                    other = next(
                        each for each in others if context.tokens(each) & tokens
                    )
                    raise Undecided(config, other, tokens & context.tokens(other))
        return replaced

    def _expanded(self, groups: list[Group], blockers: set[Config]) -> Replacements:
        """Moves clashing configurations into the fork or predicate that they stand before."""
        context, clashing = self.context, _clashing(groups)
        replaced: Replacements = {}
        for group in groups:
            blocks = not blockers.isdisjoint(group.configs)
            if not (blocks or group in clashing):
                continue
            match group.point:
                case Fork():
                    replaced |= {c: list(context.split(c)) for c in group.configs}
                case Call(rule) if blocks or rule in context.graphs.guarded:
                    others = (
                        g for g in groups if g is not group and g.tokens & group.tokens
                    )
                    if blocks or context.test_for(group, others) is None:
                        replaced |= context.inline(group.configs)
        return replaced

    def _resolve(self, groups: list[Group]) -> Replacements:
        """Puts each clash to the strategies, and notes their decisions on the groups."""
        clashing = _clashing(groups)
        stops = [group for group in clashing if isinstance(group.point, Return)]
        for stop, go in product(stops, clashing):
            if go is not stop and (shared := go.tokens & stop.tokens):
                clash = Clash(self.context, go, stop)
                outcome, tried = first_decision(ENDING_STRATEGIES, clash)
                self._record(go.configs[0], stop.configs[0], shared, tried)
                for each in outcome.resolved if outcome else ():
                    stop.tokens &= ~each.tokens
                    go.wins |= each.tokens
                    self.resolved.append(each)
        replaced: Replacements = {}
        for one, other in combinations(_clashing(clashing), 2):
            shared, pair = one.tokens & other.tokens, (one.configs[0], other.configs[0])
            if not shared or pair[0] in replaced or pair[1] in replaced:
                continue
            self.latest_clash = pair
            self.context.budget.spend(2 + len(one.configs) + len(other.configs))
            outcome, tried = first_decision(STRATEGIES, Clash(self.context, one, other))
            if outcome is None:
                raise Undecided(*pair, shared, tried=tried)
            self._record(*pair, shared, tried)
            self.resolved += outcome.resolved
            replaced |= outcome.replaced
            if not outcome.replaced:
                one.overlapping.append(other)
                other.overlapping.append(one)
            for each in outcome.resolved:
                if each.technique is Technique.SOFT_KEYWORD:
                    (one if each.one is pair[0] else other).keywords |= each.tokens
        return replaced

    def _by_tokens(self, groups: list[Group]) -> Iterator[Transition]:
        """A transition for each group, with the lookahead that it needs."""
        default = self._default(groups)
        for group in groups if self.context.plan.keywords is Keywords.PREDICT else ():
            if group.keywords:
                yield from _keyword_predictions(group, default)
                group.tokens, group.keywords = group.tokens & ~group.keywords, 0
        tested = [group for group in groups if group is not default]
        # Of two that need lookahead, the one with fewer first tokens has the shorter test.
        with_overlap = (group for group in tested if group.overlapping)
        by_size = iter(sorted(with_overlap, key=lambda group: group.tokens.bit_count()))
        done = set()
        for slot in tested:
            group = next(by_size) if slot.overlapping else slot
            done.add(group)
            # An operator below min_precedence leaves its input to the later edges.
            later = [
                g for g in group.overlapping if g not in done or flow.is_rank(g.point)
            ]
            ahead: flow.Trie | None = ((group.tokens, None),) if group.tokens else ()
            if later:
                lost = union(other.keywords for other in later) & ~group.keywords
                ahead = self.context.test_for(group, later, group.keywords, lost)
                assert ahead is not None, "each pair was told apart"
            sure = flow.sure_tokens(ahead or ())
            if ahead and isinstance(group.point, Guard) and flow.is_rank(group.point):
                target = tuple(c.at(*flow.successors(c.point)) for c in group.configs)
                yield Transition(ahead, group.point.tests, target, sure)
            elif ahead:
                yield Transition(ahead, (), tuple(group.configs), group.wins & sure)
        if default:
            # An operator that has won over stopping may still be below min_precedence.
            operators = (r.tokens for r in self.resolved if _shifts_operator(r))
            regained = union(operators)
            target = tuple(
                replace(c, allowed=c.allowed | regained) for c in default.configs
            )
            yield Transition(None, (), target)

    def _note_factoring(self, group: Group) -> None:
        first, *others = group.configs
        for other in others:
            if shared := self.context.tokens(first) & self.context.tokens(other):
                self.resolved.append(
                    Resolved(first, other, shared, Technique.FACTORING)
                )
                self._record(first, other, shared, _SHARED)

    def _default(self, groups: list[Group]) -> Group | None:
        """The group that can read nothing takes all other input: an error shows further on."""
        context = self.context
        plain = [group for group in groups if not flow.is_rank(group.point)]
        for group in plain:
            if any(context.graphs.first.of(c.point)[1] for c in group.configs):
                return group
        for group in reversed(plain):
            for config in group.configs:
                turns = config.path[len(self.configs[config.origin].path) :]
                if any(context.stopping_tokens(t.branch, t.tokens) for t in turns):
                    return group
        return None

    def _with_predictions(self, found: Iterable[Transition]) -> Iterator[Transition]:
        """Puts each prediction right before the transition of its last alternative."""
        waiting = list(self.predictions)
        for transition in found:
            for each in [w for w in waiting if _leads_to_any(transition, w[-1])]:
                waiting.remove(each)
                firsts = [union(map(self.context.tokens, some)) for some in each]
                yield from _predictions(each, firsts)
            yield transition
        assert not waiting


def overlapping(context: Context, configs: Iterable[Config]) -> list[Configs]:
    """The connected sets of two or more configurations that share first tokens."""
    firsts = [(config, context.tokens(config)) for config in configs]
    masks: list[int] = []
    for _, own in firsts:
        linked = sum(mask for mask in masks if mask & own)
        masks = [mask for mask in masks if not mask & own] + [linked | own]
    found = (tuple(c for c, own in firsts if own & mask) for mask in masks)
    return [each for each in found if len(each) > 1]


def _clashing(groups: list[Group]) -> list[Group]:
    shared = overlap(group.tokens for group in groups)
    return [group for group in groups if group.tokens & shared]


def _shifts_operator(resolved: Resolved) -> bool:
    return resolved.technique is Technique.SHIFT and flow.is_rank(resolved.one.point)


def _predictions(alternatives: Alternatives, firsts: list[int]) -> Iterator[Transition]:
    """The transitions for all but the last alternative, given the first tokens of each."""
    has_operator = any(flow.is_rank(c.point) for some in alternatives for c in some)
    if len(alternatives) > 2 and not has_operator:
        ahead = ((union(firsts[:-1]), None),)
        yield Transition(ahead, (), alternatives[0], otherwise=alternatives[1:])
        return
    # An operator below min_precedence must leave its input to the edges after it.
    for index, configs in enumerate(alternatives[:-1]):
        tests: tuple[flow.Test, ...] = ()
        match configs:
            case (Config(Guard() as guard) as config,) if flow.is_rank(guard):
                tests, configs = guard.tests, (config.at(guard.next),)
        if not tests or firsts[index] & union(firsts[index + 1 :]):
            tests += (Predicted(Prediction(configs[0].path[0].branch.rule)),)
        yield Transition(((firsts[index], None),), tests, configs, firsts[index])


def _keyword_predictions(group: Group, default: Group | None) -> Iterator[Transition]:
    """Takes a group's soft keywords as keywords wherever that leads to a whole parse."""
    names = tuple(c for g in group.overlapping if g is not default for c in g.configs)
    stopping = tuple(default.configs) if default else ()
    firsts = [group.keywords] * 2
    yield from _predictions((tuple(group.configs), names + stopping), firsts)
    if flow.is_rank(group.point) and names and stopping:
        # An operator below min_precedence is still a keyword, for an outer level.
        yield from _predictions((stopping, names), firsts)


def _partition(
    configs: list[Config], predicted: list[Config]
) -> tuple[list[Config], list[Config]]:
    """Those that are among the predicted ones, and the others.

    They are compared by path, since ordering and factoring make copies with fewer tokens.
    """
    if not predicted:
        return [], configs
    allowed = dict.fromkeys((config.path for config in predicted), 0)
    for config in predicted:
        allowed[config.path] |= config.allowed
    inside = [c for c in configs if allowed.get(c.path, 0) & c.allowed]
    return inside, [c for c in configs if not allowed.get(c.path, 0) & c.allowed]


def _leads_to_any(transition: Transition, configs: Configs) -> bool:
    pairs = product(transition.target, configs)
    return any(ours.path[: len(theirs.path)] == theirs.path for ours, theirs in pairs)
