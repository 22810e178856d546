"""All the patterns of a grammar, and who can take text from whom."""

from collections.abc import Sequence

from llgen.grammar import intervals
from llgen.grammar.budget import OverBudget
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.subsets import NO_MATCH, WHOLE


class LongestMatch:
    """Patterns in the order that resolves ties. Making one may be OverBudget."""

    def __init__(self, patterns: Sequence[TokenPattern], overlaps: Overlaps) -> None:
        self.patterns = tuple(patterns)
        self.overlaps = overlaps
        self.rank = {pattern: index for index, pattern in enumerate(patterns)}
        self.overlapping = overlaps.overlapping(patterns)

    def can_beat(self, other: TokenPattern, pattern: TokenPattern) -> bool:
        """Whether the rival can be the token at a place where the pattern matches."""
        outcomes = self.overlaps.outcomes(other, pattern)
        ahead = self.rank[other] < self.rank[pattern]
        return Outcome.LONGER in outcomes or (ahead and Outcome.TIE in outcomes)

    def threats(self, pattern: TokenPattern) -> list[TokenPattern]:
        """The patterns of other kinds that can beat this one."""
        others = (
            other for other in self.overlapping[pattern] if other.kind != pattern.kind
        )
        return [other for other in others if self.can_beat(other, pattern)]

    def has_fallback(self, pattern: TokenPattern) -> bool:
        """Whether another pattern can match where this one fails."""
        outcomes = (
            self.overlaps.outcomes(pattern, other)
            for other in self.overlapping[pattern]
        )
        return any(Outcome.ABSENT in each for each in outcomes)

    def skips_spaces(self) -> bool:
        """Whether a space is ignored, in a run that no other pattern can start in."""
        return any(
            pattern.token.ignored
            and pattern.run
            and intervals.contains(pattern.run.chars, " ")
            and not self.overlapping[pattern]
            for pattern in self.patterns
        )

    def winner(
        self, patterns: Sequence[TokenPattern], scores: Sequence[int]
    ) -> TokenPattern:
        """The token among patterns whose matches have these scores. One must match."""
        ranks = (-self.rank[p] for p in patterns)
        return self.patterns[-max(zip(scores, ranks, strict=True))[1]]

    def winning_text(
        self, pattern: TokenPattern, overlapping: Sequence[TokenPattern]
    ) -> str | None:
        """The plainest text where the pattern beats the rivals. May be OverBudget."""
        partial = None
        patterns = [pattern, *overlapping]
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
