"""What the rules say about where each kind of token can stand."""

from collections import defaultdict
from dataclasses import dataclass, replace

from llgen.analysis.sets import Sets
from llgen.grammar import intervals
from llgen.grammar.derivability import Part
from llgen.grammar.graphs import bits, union
from llgen.grammar.model import (
    AtEnd,
    Condition,
    Expression,
    Grammar,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    TokenOrder,
    parts,
    walk,
    walk_rules,
)
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes, unicode


@dataclass(frozen=True)
class Context:
    """What the parser can take at the points of the rules, as bit masks of kinds.

    `follow` has for each kind all that may come after it, and `alongside` the kinds that are
    surely acceptable wherever it is: for `s: (A | B) C`, B is alongside A. Each of `points`
    has all that may come at one point. `uses` has, for each use of a terminal of one kind,
    that kind and those alongside it there.
    """

    follow: dict[int, int]
    alongside: dict[int, int]
    points: frozenset[int]
    uses: dict[Terminal, tuple[int, int]]


def find_context(grammar: Grammar, sets: Sets) -> Context:
    follow: dict[int, int] = defaultdict(int)
    alongside: dict[int, int] = {}
    points = {sets.first[grammar.rule[name]] for name in grammar.starts}
    for rule in grammar.rules:
        stack: list[tuple[Expression, Part]] = [
            (alternative.body, rule) for alternative in rule.alternatives
        ]
        while stack:
            part, head = stack.pop()  # `head` is the largest part that `part` begins
            for index, inner in enumerate(parts(part)):
                leads = index == 0 or not isinstance(part, Sequence)
                stack.append((inner, head if leads else inner))
            if isinstance(part, Terminal) and part in sets.follow:
                points.add(sets.follow[part])
                for kind in bits(sets.masks[part.name]):
                    follow[kind] |= sets.follow[part]
                    alongside[kind] = alongside.get(kind, -1) & sets.first[head]
    _allow_for_predicates(grammar, sets, follow)
    uses = {} if grammar.token_order is TokenOrder.FIRST_MATCH else _uses(grammar, sets)
    if doubtful := _conditional_kinds(grammar, sets):
        alongside = {kind: others & ~doubtful for kind, others in alongside.items()}
        uses = {use: (kind, others & ~doubtful) for use, (kind, others) in uses.items()}
    return Context(dict(follow), alongside, frozenset(points), uses)


def _conditional_kinds(grammar: Grammar, sets: Sets) -> int:
    """The kinds that may be unable to come where the sets say, by a condition."""
    conditions = (p for p in walk_rules(grammar.rules) if isinstance(p, Condition))
    return union(sets.follow.get(condition, 0) for condition in conditions)


def _uses(grammar: Grammar, sets: Sets) -> dict[Terminal, tuple[int, int]]:
    """`Context.uses`. What is alongside a rule at all its calls is so at its first tokens."""
    places: dict[Terminal | Nonterminal, tuple[int, Rule | None]] = {}
    for rule in (rule for rule in grammar.rules if rule in sets.reachable):
        stack: list[tuple[Expression, int, int, bool]] = [
            (each.body, sets.first[rule], 0, True) for each in rule.alternatives
        ]
        while stack:
            part, alongside, after, leads = stack.pop()
            if isinstance(part, Terminal | Nonterminal):
                places[part] = alongside, rule if leads else None
            inside = parts(part)
            for index in reversed(range(len(inside))):
                first, is_empty = (
                    sets.first[inside[index]],
                    inside[index] in sets.nullable,
                )
                here = first | after * (
                    is_empty or isinstance(part, Repeat) and not part.least
                )
                if index and isinstance(part, Sequence):
                    stack.append((inside[index], here, after, False))
                else:
                    stack.append((inside[index], alongside | here, after, leads))
                after = here if isinstance(part, Sequence) else after
    outer = {rule: -(rule.name not in grammar.starts) for rule in grammar.rules}
    calls: dict[Rule | None, list[tuple[Rule, int]]] = defaultdict(list)
    for call, (alongside, caller) in places.items():
        if isinstance(call, Nonterminal):
            calls[caller].append((grammar.rule[call.name], alongside))
    waiting = list(calls)
    while waiting:
        caller = waiting.pop()
        for callee, alongside in calls[caller]:
            kept = outer[callee] & (alongside | (outer[caller] if caller else 0))
            waiting += [callee] * (kept != outer[callee])
            outer[callee] = kept
    return {
        part: (
            mask.bit_length() - 1,
            alongside | (max(outer[owner], 0) if owner else 0),
        )
        for part, (alongside, owner) in sorted(
            places.items(), key=lambda p: p[0].span.start
        )
        if isinstance(part, Terminal)
        and (mask := sets.masks[part.name]).bit_count() == 1
    }


def _allow_for_predicates(grammar: Grammar, sets: Sets, follow: dict[int, int]) -> None:
    probed = 0
    for part in walk_rules(grammar.rules):
        if isinstance(part, Lookahead) and not isinstance(part, AtEnd):
            probed |= 1
            for inner in walk(part.body, predicates=True):
                probed |= sets.masks[inner.name] if isinstance(inner, Terminal) else 0
    if probed:  # the sets say nothing of what a predicate reads
        for kind in [*follow, *bits(probed)]:
            follow[kind] = -1


def context_matters(matching: LongestMatch, context: Context, layout: int) -> bool:
    """Whether trying all tokens everywhere could refuse or change a valid input.

    A rival does no harm where it is acceptable too, nor if it is only ever longer by
    text that could not follow. `layout` is the kinds that %indent adds and drops.
    """
    for pattern in matching.patterns:
        passive = pattern.token.ignored or layout >> pattern.kind & 1
        if pattern.kind not in context.follow and not passive:
            continue
        alongside = 0 if passive else context.alongside.get(pattern.kind, 0)
        follow = -1 if passive else context.follow[pattern.kind]
        for other in matching.threats(pattern):
            if other.token.ignored or alongside >> other.kind & 1:
                continue
            if follow & layout or follow < 0 or pattern.exhaustive:
                return True
            outcomes = matching.overlaps.outcomes(
                other, followed(pattern, follow, matching)
            )
            tie = (
                Outcome.TIE in outcomes
                and matching.rank[other] < matching.rank[pattern]
            )
            if tie or Outcome.LONGER in outcomes:
                return True
    return False


def followed(
    pattern: TokenPattern, follow: int, matching: LongestMatch
) -> TokenPattern:
    """The pattern, but only before the end, ignored text, or a token of these kinds."""
    allowed = intervals.union(
        pair
        for other in matching.patterns
        if other.token.ignored or follow >> other.kind & 1
        for pair in other.initials
    )
    guard = regexes.Lookaround(
        regexes.Atom(unicode.complement(allowed), ""), negated=True
    )
    return replace(pattern, node=regexes.chain([pattern.node, guard]), literal=None)
