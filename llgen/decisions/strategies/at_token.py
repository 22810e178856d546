"""The strategies for two groups of configurations that can take the same next token.

Each either tells the groups apart or replaces some configurations, after which the state
is examined anew. So left factoring is no rewrite of the grammar: once two alternatives
stand at the same symbol they are one group, which reads that symbol once.
"""

from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from llgen.analysis.choices import Technique
from llgen.decisions.configurations import Group, Replacements, Resolved
from llgen.decisions.context import Context
from llgen.decisions.plan import Keywords
from llgen.decisions.shift_reduce import lost_tokens
from llgen.decisions.strategies import NOT_APPLICABLE, Decision, Reason
from llgen.grammar.graphs import union
from llgen.ir import flow
from llgen.ir.flow import Call, Return


class Clash(NamedTuple):
    context: Context
    one: Group
    other: Group

    @property
    def tokens(self) -> int:
        return self.one.tokens & self.other.tokens

    @property
    def both_ways(self) -> tuple[tuple[Group, Group], ...]:
        return (self.one, self.other), (self.other, self.one)


@dataclass(frozen=True)
class Outcome:
    resolved: list[Resolved] = field(default_factory=list)
    replaced: Replacements = field(default_factory=dict)


Answer = Decision[Outcome] | Reason


def greedy(clash: Clash) -> Answer:
    """`%greedy`: the first group goes on, where the second would end the rule."""
    context, go, stop = clash
    tokens = clash.tokens & context.greedy
    tokens &= union(map(context.own_tokens, go.configs))
    if not tokens:
        return "%greedy does not name the token" if context.greedy else NOT_APPLICABLE
    # Where only the notation implies it, lookahead comes first: an LR parser may have
    # no conflict here, and accept what stopping leads to.
    declared = context.graphs.declared_greedy
    if (
        tokens & ~declared
        and context.test_for(replace(go, tokens=tokens), [stop]) is not None
    ):
        tokens &= declared
    if not tokens:
        return "the notation implies it only where lookahead fails"
    resolved = Resolved(go.configs[0], stop.configs[0], tokens, Technique.GREEDY)
    return Decision(Outcome([resolved]), "going on wins over ending the rule")


def lookahead(clash: Clash) -> Answer:
    """LL(k): a test of the next few tokens, at this choice only."""
    context, one, other = clash
    test = context.test_for(one, [other])
    if test is None:
        k = context.policy.k
        return (
            f"the next {k} tokens can be the same" if k > 1 else "-k 1 allows no more"
        )
    depth, pair = flow.depth_of(test), (one.configs[0], other.configs[0])
    resolved = Resolved(*pair, clash.tokens, Technique.LOOKAHEAD, depth)
    return Decision(Outcome([resolved]), f"{depth} tokens tell them apart")


def soft_keyword(clash: Clash) -> Answer:
    """`%soft`: where the same input fits a keyword and a name, the keyword comes first."""
    context, one, other = clash
    wins = [
        Resolved(ours.configs[0], theirs.configs[0], keywords, Technique.SOFT_KEYWORD)
        for ours, theirs in clash.both_ways
        if (keywords := context.graphs.soft_keywords(ours.tokens, theirs.tokens))
    ]
    if not wins:
        return NOT_APPLICABLE
    if context.plan.keywords is Keywords.FACTOR:
        return "factoring is faster, and is tried first"
    if context.test_for(one, [other], union(w.tokens for w in wins)) is None:
        return "they clash on other tokens too"
    if context.plan.keywords is Keywords.PREFER:
        return Decision(Outcome(wins), "the keyword wins")
    wins += [each._replace(technique=Technique.PREDICTION) for each in wins]
    return Decision(Outcome(wins), "the keyword wins if it leads to a whole parse")


def precedence(clash: Clash) -> Answer:
    """yacc's rule for a shift/reduce conflict: the reading with the lower level loses."""
    context, outcome = clash.context, Outcome()
    if not clash.tokens & context.graphs.ranked:
        return NOT_APPLICABLE
    for go, stop in clash.both_ways:
        for ours, theirs in product(go.configs, stop.configs):
            ending, going_on = lost_tokens(context, ours, theirs, clash.tokens)
            for each in (
                Resolved(ours, theirs, ending, Technique.SHIFT),
                Resolved(theirs, ours, going_on, Technique.REDUCE),
            ):
                if each.tokens:
                    (loser,) = outcome.replaced.get(each.other, [each.other])
                    outcome.replaced[each.other] = [loser.limited(~each.tokens)]
                    outcome.resolved.append(each)
        if outcome.resolved:
            shifts = all(each.technique is Technique.SHIFT for each in outcome.resolved)
            return Decision(outcome, f"the token {'wins' if shifts else 'loses'}")
    return "no alternative whose level counts ends before the token"


def split_tokens(clash: Clash) -> Answer:
    """Where one symbol is read on two overlapping sets of tokens, the overlap is shared."""
    context, one, other = clash
    first, second = one.configs[0], other.configs[0]
    if context.symbol(first) != context.symbol(second):
        return "they do not stand at the same symbol"
    cut = context.symbol_tokens(first) & context.symbol_tokens(second)
    parts = {
        config: list(
            filter(context.tokens, (config.limited(cut), config.limited(~cut)))
        )
        for config in one.configs + other.configs
    }
    return Decision(Outcome(replaced=parts), "the tokens that both take are read once")


def inline_callee(clash: Clash) -> Answer:
    """A called rule is written out in place, so that its beginning can be factored."""
    graphs = clash.context.graphs
    calls = [
        (group.point.rule, group)
        for group, other in clash.both_ways
        if isinstance(group.point, Call)
        # Against the end of the rule, only a call that can be empty hides anything.
        and (
            graphs.first.rules[group.point.rule][1]
            or not isinstance(other.point, Return)
        )
    ]
    # The higher rule may begin with the lower one, which can then be shared as a call.
    for rule, group in sorted(calls, key=lambda call: -graphs.heights[call[0]]):
        if inlined := clash.context.inline(group.configs):
            name = graphs.facts.grammar.rule[rule].written_name
            return Decision(
                Outcome(replaced=inlined), f"{name} is written out in place"
            )
    if calls:
        return "the call is an operand, or has been written out too often"
    return "there is no call to write out"


# The first list is for each group that ends the rule. It comes before all other clashes
# of a state, since the tokens that such a group loses need no lookahead.
ENDING_STRATEGIES = (greedy,)
STRATEGIES = (lookahead, soft_keyword, precedence, split_tokens, inline_callee)
