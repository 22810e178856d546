"""Patterns that Lark's lexer tries where they cannot come, and that change a token.

An LALR state stands for several places, so its lookaheads have tokens that only some
of those allow. Such a pattern can still win by turning into one of its keywords: with
`OP: "+" | "-"`, the text `-1` is the keyword `"-"`, even where `NEGATIVE` would come first.
"""

from collections import defaultdict

from llgen.grammar.budget import OverBudget
from llgen.lalr.automaton import Automaton
from llgen.lexing.lark_order.first_match import FirstMatch
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.plan import First, LarkState, Scanner
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.subsets import NO_MATCH


def stray_patterns(
    automaton: Automaton, scanner: Scanner, overlaps: Overlaps
) -> dict[int, tuple[LarkState, ...]]:
    """For each kind after which there can be some, all the states that it leads to."""
    keywords = scanner.winner.keywords if isinstance(scanner.winner, First) else {}
    if not (scanner.contextual and keywords):
        return {}
    matching = FirstMatch(scanner.patterns, overlaps, keywords)
    ignored = sum(1 << p.kind for p in scanner.patterns if p.token.ignored)
    after: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for row in automaton.goto:
        for symbol, state in row.items():
            if symbol < automaton.productions.first_rule:
                after[symbol].add(
                    (automaton.shifts[state], automaton.acceptable(state))
                )
    strays = dict.fromkeys((state for states in after.values() for state in states), 0)
    triples = (
        (host, keyword, other)
        for host, own in keywords.items()
        for keyword in own
        for other in matching.overlapping[keyword]
        if other is not host and not host.token.ignored
    )
    for host, keyword, other in triples:
        own = 1 << host.kind
        needed = (own | 1 << keyword.kind | 1 << other.kind) & ~ignored
        states = [
            (shifts, tried)
            for (shifts, tried), known in strays.items()
            if tried & needed == needed and not (shifts | known) & own
        ]
        if states and _changes_winner(host, keyword, other, matching):
            strays |= {state: strays[state] | own for state in states}
    return {
        kind: tuple(LarkState(*state, strays[state]) for state in sorted(states))
        for kind, states in sorted(after.items())
        if any(map(strays.get, states))
    }


def _changes_winner(
    pattern: TokenPattern,
    keyword: TokenPattern,
    other: TokenPattern,
    matching: FirstMatch,
) -> bool:
    """Whether trying the pattern too can give a text to the other of the two."""
    patterns = [keyword, other, pattern]
    try:
        for scores, _ in matching.overlaps.texts(patterns, for_first=True):
            if NO_MATCH not in scores[:2]:
                without = matching.winner(patterns[:2], scores[:2])
                if matching.winner(patterns, scores) not in (pattern, without):
                    return True
    except OverBudget:
        return True
    return False
