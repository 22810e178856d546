"""The strategies for a choice that lookahead and factoring have left undecided.

Each returns the method's plan with one more decision: a branch loses some tokens, or is
predicted at run time. `REVIEWS` do the same for a method that has been built, where
factoring has worked but should not stand.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from llgen.analysis.choices import Branch, Conflict, Obstacle, Resolution, Technique
from llgen.analysis.conflicts import taken
from llgen.decisions import safe_to_continue
from llgen.decisions.configurations import Turn, Undecided, divergence
from llgen.decisions.context import Context
from llgen.decisions.plan import Keywords, Plan
from llgen.decisions.strategies import NOT_APPLICABLE, Decision, Reason
from llgen.decisions.subset_construction import Automaton
from llgen.grammar import model
from llgen.grammar.graphs import reachable
from llgen.grammar.limits import SMALL_FACTORING
from llgen.ir.flow import ALL, Point, Return

Answer = Decision[Plan] | Reason


@dataclass(frozen=True)
class Choice:
    """The `branch` at which factoring began, and the `clash` at which it failed.

    The choice `is_separable` if reading on always tells its branches apart, so that only
    the deferred steps stood in the way.
    """

    context: Context
    branch: Branch | None
    clash: Undecided
    is_separable: bool

    @property
    def both_ways(self) -> tuple[tuple[Turn, Turn], ...]:
        """The turns at which the two readings diverged, in either order."""
        turns = divergence(self.clash.one, self.clash.other)
        return (turns, (turns[1], turns[0])) if turns else ()

    @property
    def was_cut_short(self) -> bool:
        """Whether the budget ran out, and prediction may yet find no real conflict."""
        return self.context.policy.predicts and self.clash.obstacle is Obstacle.BUDGET

    @property
    def plan(self) -> Plan:
        """The plan so far, with a note of this clash for `across_rules.py`."""
        plan, clash = self.context.plan, self.clash
        if isinstance(clash.one.point, Return) or isinstance(clash.other.point, Return):
            return replace(plan, follow_clashes=plan.follow_clashes | clash.tokens)
        return replace(plan, has_inner_clash=True)


def lone_keyword(choice: Choice) -> Answer:
    """In `"_" | NAME`, the same input follows both, so the soft keyword can just win."""
    graphs = choice.context.graphs
    if choice.context.plan.keywords is not Keywords.FACTOR:
        return NOT_APPLICABLE
    wins = (
        (keyword, name, graphs.soft_keywords(keyword.tokens, name.tokens))
        for keyword, name in choice.both_ways
        if keyword.branch.point is name.branch.point
        and all(
            _is_one_token(taken(t.branch), graphs.facts.grammar)
            for t in (keyword, name)
        )
    )
    if plan := _excluding(choice.context, wins, Technique.SOFT_KEYWORD):
        return Decision(plan, "the keyword wins, which loses no sentence")
    return "the branches are not just a keyword and a name"


def predict_keywords(choice: Choice) -> Answer:
    """Each soft keyword of the method gets a prediction, where it ties with a name."""
    plan = choice.context.plan
    if plan.keywords is not Keywords.FACTOR:
        return NOT_APPLICABLE
    return Decision(
        replace(plan, keywords=Keywords.PREDICT), "factoring them has failed"
    )


def predict_exactly(choice: Choice) -> Answer:
    """A prediction that can never tie. Even `-k` allows it, since the grammar is LL(k)."""
    if not (choice.branch and choice.is_separable):
        return "reading on is not known to tell them apart"
    plan = _predicting(choice.context.plan, [choice.branch], cannot_tie=True)
    return Decision(plan, "reading on tells them apart, and no input has two trees")


def ordered_option(choice: Choice) -> Answer:
    """`%ordered`, without a prediction: an option or loop goes on if that loses nothing."""
    is_ordered = choice.context.owner in choice.context.graphs.facts.grammar.ordered
    wins = (
        (go, stop, safe_to_continue.option_tokens(choice.context, go, stop))
        for go, stop in choice.both_ways
    )
    if plan := _excluding(choice.context, wins, Technique.GOING_ON):
        return Decision(plan, "going on wins, which loses no sentence")
    return "going on is not sure to lose nothing" if is_ordered else NOT_APPLICABLE


def greedy_option(choice: Choice) -> Answer:
    """`%greedy`: an option or loop goes on, and an empty alternative comes last."""
    context = choice.context
    if context.greedy and choice.was_cut_short:
        return "only the budget stopped factoring, so prediction comes first"
    wins = (
        (go, stop, context.greedy_tokens(go, stop)) for go, stop in choice.both_ways
    )
    if plan := _excluding(context, wins, Technique.GREEDY):
        return Decision(plan, "going on wins")
    return (
        "no branch stops before a %greedy token" if context.greedy else NOT_APPLICABLE
    )


def predict(choice: Choice) -> Answer:
    """The parser reads as far ahead as it needs, as in ANTLR's ALL(*)."""
    plan = choice.plan
    if not choice.context.policy.predicts:
        return "-k allows no prediction here"
    if not choice.branch or choice.branch in plan.predicted or plan.predicts_all:
        return "it is predicted already"
    plan = _predicting(plan, [choice.branch], cannot_tie=False)
    return Decision(plan, "the parser reads ahead at run time")


def predict_more(choice: Choice) -> Answer:
    """A prediction also does the work of factoring that has failed before or around it.

    That is, in turn: to tell apart branches that `%greedy` orders only later on, to test
    the predicates that it comes to, and to decide every choice of the method.
    """
    context, plan, branch = choice.context, choice.plan, choice.branch
    if context.greedy and plan.factors_greedy and branch in plan.predicted:
        plan = replace(plan, factors_greedy=False)
        return Decision(plan, "branches that %greedy orders are not factored")
    if not context.policy.predicts:
        return NOT_APPLICABLE
    if context.graphs.has_predicates and branch and branch not in plan.opaque:
        plan = replace(plan, opaque=plan.opaque | {branch})
        return Decision(plan, "the prediction tests the predicates that it comes to")
    if choice.was_cut_short and not plan.predicts_all:
        return Decision(replace(plan, predicts_all=True), "the method is over budget")
    return NOT_APPLICABLE


def report_conflict(choice: Choice) -> Answer:
    """One branch gives up the tokens, so that further conflicts can be found."""
    if not choice.both_ways:
        return "no two branches are to blame"
    plan, (one, other) = choice.plan, choice.both_ways[0]
    loser = one.branch if one.branch.index is None else other.branch
    shared = one.tokens & other.tokens
    excluded = {**plan.excluded, loser: plan.excluded.get(loser, 0) | (shared or ALL)}
    tokens = choice.context.graphs.names(choice.clash.tokens or shared)
    conflict = Conflict((one.branch, other.branch), tokens, choice.clash.obstacle)
    plan = replace(plan, excluded=excluded, conflicts=(*plan.conflicts, conflict))
    return Decision(plan, "nothing decides it within this rule")


STRATEGIES = (
    lone_keyword,
    predict_keywords,
    predict_exactly,
    ordered_option,
    greedy_option,
    predict,
    predict_more,
    report_conflict,
)


@dataclass(frozen=True)
class Method:
    """A method that has been built, and what the other methods of its module imply.

    `tying` are the functions in or below which a prediction may break a tie.
    """

    automaton: Automaton
    entry: Point
    max_lines: int
    tying: Collection[str] = ()


def keywords_before_greedy(method: Method) -> Answer:
    """A soft keyword has its turn before `%greedy` or precedence takes the token."""
    plan, used = method.automaton.context.plan, method.automaton.resolved
    if plan.keywords is not Keywords.FACTOR or not any(
        each.technique is Technique.GREEDY or each.technique.is_by_levels
        for each in used
    ):
        return NOT_APPLICABLE
    return Decision(
        replace(plan, keywords=Keywords.PREDICT), "soft keywords are predicted"
    )


def predict_to_shorten(method: Method) -> Answer:
    """The branch whose factoring cost most is predicted, if the method reads badly."""
    context = method.automaton.context
    branch = next(_factored_branches(method.automaton), None)
    if (
        context.plan.conflicts
        or not branch
        or context.factored[branch] <= SMALL_FACTORING
    ):
        return NOT_APPLICABLE
    lines = context.policy.estimated_lines(method.entry)
    if lines is not None and (lines <= method.max_lines or not context.policy.predicts):
        return NOT_APPLICABLE
    fault = f"about {lines} lines long" if lines else "too tangled for if and while"
    plan = _predicting(context.plan, [branch], cannot_tie=True)
    return Decision(plan, f"factored, the method would be {fault}")


def predict_shared_calls(method: Method) -> Answer:
    """Branches may not share a call of a rule in which a prediction can break a tie.

    That rule takes its own first tree which any of them can follow, and so could overrule
    their order.
    """
    automaton, tying = method.automaton, method.tying
    # A prediction tests the predicates that it comes to, so it can take their place.
    factored = _factored_branches(automaton, despite=Technique.PREDICATE)
    branches = [b for b in factored if not automaton.shared_calls[b].isdisjoint(tying)]
    if not branches:
        return NOT_APPLICABLE
    plan = _predicting(automaton.context.plan, branches, cannot_tie=True)
    return Decision(
        plan, "factoring would share a call in which input can have two trees"
    )


# `solution.py` adds `predict_shared_calls`, once all methods have been built.
REVIEWS = (keywords_before_greedy, predict_to_shorten)


def _factored_branches(
    automaton: Automaton, despite: Technique | None = None
) -> Iterator[Branch]:
    """The costliest first, but none that a directive or predicate needs factored."""
    needed = {
        config.path[0].branch
        for each in automaton.resolved
        if each.technique.is_directed and each.technique is not despite
        for config in (each.one, each.other)
        if config.path
    }
    for branch, _ in automaton.context.factored.most_common():
        if branch not in needed and branch not in automaton.context.plan.predicted:
            yield branch


def _predicting(plan: Plan, branches: list[Branch], *, cannot_tie: bool) -> Plan:
    return replace(
        plan, predicted={**plan.predicted, **dict.fromkeys(branches, cannot_tie)}
    )


def _excluding(
    context: Context, wins: Iterable[tuple[Turn, Turn, int]], technique: Technique
) -> Plan | None:
    """The plan after the first (winner, loser, tokens) whose loser still has one of those."""
    plan = context.plan
    for winner, loser, tokens in wins:
        before = plan.excluded.get(loser.branch, 0)
        if tokens & ~before:
            branches = winner.branch, loser.branch
            resolution = Resolution(branches, context.graphs.names(tokens), technique)
            excluded = {**plan.excluded, loser.branch: before | tokens}
            return replace(
                plan, excluded=excluded, resolutions=(*plan.resolutions, resolution)
            )
    return None


def _is_one_token(part: model.Expression | None, grammar: model.Grammar) -> bool:
    """Whether every match of a part is a single token."""

    def inside(part: model.Expression) -> Iterable[model.Expression]:
        if isinstance(part, model.Nonterminal):
            return (each.body for each in grammar.rule[part.name].alternatives)
        return model.parts(part)

    return part is not None and all(
        isinstance(
            each, model.Terminal | model.Nonterminal | model.Choice | model.Label
        )
        or (isinstance(each, model.Sequence) and len(each.items) == 1)
        for each in reachable([part], inside)
    )
