"""All that deciding one method may ask about the grammar and about a configuration."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from llgen.analysis.choices import Branch, Obstacle
from llgen.analysis.conflicts import taken
from llgen.decisions.configurations import Config, Group, Replacements, Turn, Undecided
from llgen.decisions.graphs import Graphs
from llgen.decisions.lookahead import Lookahead, Place, Places, Question
from llgen.decisions.plan import Plan, Policy
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.limits import MAX_NESTED_INLINES
from llgen.grammar.model import Repeat
from llgen.ir import flow
from llgen.ir.flow import Call, Fork, Guard, Point, Take, Trie
from llgen.ir.values import variables


@dataclass(frozen=True)
class Context:
    """The method of the rule `owner`, under one plan and with one budget.

    Sets of tokens are bit masks. The last three fields only keep account of the work
    done, and start afresh in a context that `replace` makes.
    """

    graphs: Graphs
    policy: Policy
    owner: str
    size: int  # the points of its graph as lowered
    lookahead: Lookahead
    greedy: int  # the tokens on which going on wins over stopping
    safe_operators: Mapping[Point, int]  # see `safe_to_continue.operator_tokens`
    plan: Plan
    budget: Budget
    inlined_calls: set[Call] = field(init=False, default_factory=set)
    nested_inlines: Counter[str] = field(init=False, default_factory=Counter)
    # The points that factoring has added, by the branch at which it began.
    factored: Counter[Branch] = field(init=False, default_factory=Counter)

    def tokens(self, config: Config) -> int:
        """The tokens that can come next in a reading, in this rule or after it."""
        return self.lookahead.first((config.point, (), config.allowed, self.owner))

    def own_tokens(self, config: Config) -> int:
        """Those that it can take before its rule ends."""
        return self.graphs.first.of(config.point)[0] & config.allowed

    def places(self, *groups: Group) -> Places:
        return frozenset(
            Place(config.point, (), config.allowed & group.tokens, self.owner)
            for group in groups
            for config in group.configs
        )

    def test_for(
        self, ours: Group, others: Iterable[Group], won: int = 0, lost: int = 0
    ) -> Trie | None:
        """A test of up to k tokens that only `ours` passes, if there is one.

        Input that fits both sides passes if it begins with a token in `won`, and fails
        if it begins with one in `lost`.
        """
        sides = self.places(ours), self.places(*others)
        question = Question(*sides, self.policy.k, won, lost)
        return self.lookahead.separate(question, self.budget)

    def split(self, config: Config) -> Iterator[Config]:
        """A configuration for each branch of the fork at which this one stands."""
        assert isinstance(config.point, Fork)
        for branch, target in config.point.branches:
            lost = self.plan.excluded.get(branch, 0)
            moved = (config.limited(~lost) if lost else config).at(target)
            tokens = self.tokens(moved)
            # A branch that no token leads to is kept only as the place to stop.
            if tokens or branch.index is None:
                turn = Turn(branch, tokens, config.point)
                yield replace(moved, path=(*config.path, turn))

    def inline(self, configs: Iterable[Config]) -> Replacements:
        """Each configuration moved into the rule that it calls; nothing if one cannot be."""
        found = {}
        for config in configs:
            if not (isinstance(config.point, Call) and self._may_inline(config.point)):
                return {}
            entry, size = self.graphs.inlined(config.point)
            found[config] = [replace(config.at(entry), outer_turns=len(config.path))]
            self.factored[config.path[0].branch] += size
        return found

    def _may_inline(self, call: Call) -> bool:
        if call not in self.inlined_calls:
            self.nested_inlines[call.rule] += bool(call.inside)
            if call.min_precedence or call.inside.count(call.rule) > 1:
                return False
            if self.nested_inlines[call.rule] > MAX_NESTED_INLINES + self.size // 4:
                if self.plan.predicts_all:
                    return False
                raise OverBudget
            self.inlined_calls.add(call)
            self.budget.spend(4 * self.graphs.inlined(call).size)
        return True

    def is_testable(self, config: Config) -> bool:
        """Whether it is at a predicate that can be tested before its deferred steps run."""
        if not flow.is_predicate(config.point):
            return False
        conditions, actions = flow.values_of(config.point), config.deferred_actions
        effects = self.graphs.facts.meaning.effects
        if actions and any(map(effects.is_changeable, flow.tests_of(config.point))):
            return False
        unset = {target for step in config.deferred for target in step.targets}
        return not conditions or (
            not actions and all(unset.isdisjoint(variables(c)) for c in conditions)
        )

    def hides_predicate(self, config: Config) -> bool:
        """Whether a predicate that cannot be tested yet comes before its next token."""
        return not self.is_testable(config) and any(
            flow.is_predicate(point)
            or (isinstance(point, Call) and point.rule in self.graphs.guarded)
            for point in self.graphs.first.closure(config.point)
        )

    def stopping_tokens(self, branch: Branch, tokens: int) -> int:
        """Those of `tokens` that a branch leaves to whatever comes after it."""
        if branch.index is None:
            return tokens
        if (
            branch.resumed
            or isinstance(branch.point, Repeat)
            or not (body := taken(branch))
        ):
            return 0
        sets = self.graphs.facts.sets
        return tokens & ~sets.first[body] if body in sets.nullable else 0

    def greedy_tokens(self, go: Turn, stop: Turn) -> int:
        """The greedy tokens that one branch of a fork takes, and before which the other stops."""
        tokens = self.stopping_tokens(
            stop.branch, go.tokens & stop.tokens & self.greedy
        )
        return tokens & ~self.stopping_tokens(go.branch, tokens)

    def symbol(self, config: Config) -> Hashable:
        """A key that is equal for configurations which can read their next symbol together."""
        facts = self.graphs.facts
        match config.point:
            case Take():
                return "take"
            case Call(rule, min_precedence=least):
                if least and least <= facts.operators[rule].loosest:
                    least = None
                # The actions inside a rule must not run before those that are deferred.
                runs_code = rule in facts.meaning.runs_code
                return rule, least, config.deferred_actions if runs_code else ()
            case Guard((flow.Rank() as rank,)):
                return rank
            case _:
                return config.point, config.deferred

    def symbol_tokens(self, config: Config) -> int:
        """The tokens on which it may begin to read that symbol."""
        match config.point:
            case Take(kinds=kinds):
                return kinds & config.allowed
            case Call(rule):
                first, nullable = self.graphs.first.rules[rule]
                return config.allowed if nullable else first & config.allowed
            case _:
                return flow.ALL

    def grouped(self, configs: Iterable[Config]) -> list[Group]:
        """Groups by next symbol. Raises Undecided if two readings differ only in their trees."""
        groups: dict[Hashable, Group] = {}
        at_point: dict[Point, list[Config]] = defaultdict(list)
        for config in configs:
            tokens = self.tokens(config)
            for twin in at_point[config.point]:
                shared = tokens & self.tokens(twin)
                if shared and twin.deferred != config.deferred:
                    raise Undecided(twin, config, shared, Obstacle.TWO_TREES)
            at_point[config.point].append(config)
            key = self.symbol(config), self.symbol_tokens(config)
            group = groups.setdefault(key, Group([], 0))
            group.configs.append(config)
            group.tokens |= tokens
        return list(groups.values())
