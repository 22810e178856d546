"""Which patterns can take text from which, where the longest match wins."""

from collections.abc import Sequence

from llgen.grammar.budget import OverBudget
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex.subsets import NO_MATCH, WHOLE


class LongestMatch:
    """`patterns` are in the order that resolves ties, and `rank` has the place of each.

    `overlapping` has, for each, those that may match where it does. May raise OverBudget.
    """

    def __init__(self, patterns: Patterns, overlaps: Overlaps) -> None:
        self.patterns = tuple(patterns)
        self.overlaps = overlaps
        self.rank = {pattern: index for index, pattern in enumerate(patterns)}
        self.overlapping = overlaps.overlapping(patterns)

    def can_beat(self, other: TokenPattern, pattern: TokenPattern) -> bool:
        """Whether `other` can be the token at a place where `pattern` matches."""
        outcomes = self.overlaps.outcomes(other, pattern)
        ahead = self.rank[other] < self.rank[pattern]
        return Outcome.LONGER in outcomes or (ahead and Outcome.TIE in outcomes)

    def threats(self, pattern: TokenPattern) -> list[TokenPattern]:
        """The patterns of other kinds that can beat this one."""
        others = (p for p in self.overlapping[pattern] if p.kind != pattern.kind)
        return [other for other in others if self.can_beat(other, pattern)]

    def winner(self, patterns: Patterns, scores: Sequence[int]) -> TokenPattern:
        """The token among patterns whose matches have these scores. One must match."""
        ranks = (-self.rank[p] for p in patterns)
        return self.patterns[-max(zip(scores, ranks, strict=True))[1]]

    def winner_on(self, text: str, patterns: Patterns) -> TokenPattern:
        """The token at the start of a text. One must match. May raise OverBudget."""
        return self.winner(patterns, [self.overlaps.score(p, text) for p in patterns])

    def winning_text(self, pattern: TokenPattern, others: Patterns) -> str | None:
        """A shortest text on which `pattern` beats `others`. May raise OverBudget."""
        partial = None
        patterns = [pattern, *others]
        try:
            for scores, text in self.overlaps.texts(patterns, for_first=True):
                if scores[0] != NO_MATCH and self.winner(patterns, scores) is pattern:
                    if scores[0] == WHOLE:
                        return text
                    partial = partial or text
        except OverBudget:
            if partial is None:
                raise
        return partial
