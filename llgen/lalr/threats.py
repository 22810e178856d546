"""Which tokens can take the text of a token of valid input, if they are tried too."""

from llgen.analysis.sets import Sets
from llgen.grammar.model import Grammar
from llgen.lexing.context import find_context, followed
from llgen.lexing.lark_order.first_match import FirstMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.plan import First, Scanner


def threats(
    grammar: Grammar, scanner: Scanner, overlaps: Overlaps, sets: Sets
) -> dict[int, int]:
    """For a kind of token, the mask of those kinds. May raise OverBudget.

    A contextual scanner tries only what the parser can take, so a parser that allows more
    than Lark's could read the same text as other tokens.
    """
    if not scanner.contextual or not isinstance(scanner.winner, First):
        return {}
    matching = FirstMatch(scanner.patterns, overlaps, scanner.winner.keywords)
    follow = find_context(grammar, sets).follow
    found: dict[int, int] = {}
    for pattern in matching.patterns:
        overlapping = [
            other for other in matching.threats(pattern) if not other.token.ignored
        ]
        if not overlapping:
            continue
        in_place = followed(pattern, follow.get(pattern.kind, -1), matching)
        for other in overlapping:
            harm = Outcome.LONGER | Outcome.SHORTER
            harm |= Outcome(0) if other in matching.hosts[pattern] else Outcome.TIE
            if overlaps.outcomes(other, in_place) & harm:
                found[pattern.kind] = found.get(pattern.kind, 0) | 1 << other.kind
    return found
