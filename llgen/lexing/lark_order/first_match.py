"""Lark's rule: the patterns are tried in order, and the first that matches wins.

A literal whose whole text a pattern of its priority matches is that pattern's keyword.
Where both are tried, the pattern's match becomes the keyword if it spells it, and the
keyword is not tried by itself, unless it takes any case and the pattern does not.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from llgen.grammar.budget import OverBudget
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.backtracking import may_be_slow
from llgen.regex.subsets import NO_MATCH, WHOLE

_BOTH_MATCH = Outcome.LONGER | Outcome.TIE | Outcome.SHORTER


def keywords_of(
    patterns: Sequence[TokenPattern], overlaps: Overlaps
) -> dict[TokenPattern, list[TokenPattern]]:
    """The keywords of each pattern that has some, in the order of `patterns`."""
    masks = {p: overlaps.alphabet.mask(p.initials) for p in patterns}
    literals = [p for p in patterns if p.literal]
    found = {
        host: [
            literal
            for literal in literals
            if masks[literal] & masks[host]
            and literal.token.priority == host.token.priority
            and _spells(host, literal, overlaps)
        ]
        for host in patterns
        if not host.literal
    }
    return {host: keywords for host, keywords in found.items() if keywords}


def is_left_to(keyword: TokenPattern, pattern: TokenPattern) -> bool:
    """Whether one of a pattern's keywords is found only through the pattern."""
    own, theirs = keyword.token.trial, pattern.token.trial
    return set(own.flags if own else "") <= set(theirs.flags if theirs else "")


def _spells(pattern: TokenPattern, literal: TokenPattern, overlaps: Overlaps) -> bool:
    assert literal.literal is not None
    text = literal.literal.text
    if may_be_slow(pattern.nfa, text):
        with suppress(OverBudget):
            return overlaps.score(pattern, text) == WHOLE
        return False
    found = re.match(pattern.source, text)
    return found is not None and found.end() == len(text)


class FirstMatch(LongestMatch):
    """Patterns in the order of trial, and the `hosts` of each keyword. Making one may be OverBudget."""

    def __init__(
        self,
        patterns: Sequence[TokenPattern],
        overlaps: Overlaps,
        keywords: dict[TokenPattern, list[TokenPattern]],
    ) -> None:
        super().__init__(patterns, overlaps)
        self.hosts: dict[TokenPattern, list[TokenPattern]] = {p: [] for p in patterns}
        for host, own in keywords.items():
            for keyword in own:
                self.hosts[keyword].append(host)

    def embeds(self, pattern: TokenPattern, keyword: TokenPattern) -> bool:
        return pattern in self.hosts[keyword] and is_left_to(keyword, pattern)

    def can_beat(self, other: TokenPattern, pattern: TokenPattern) -> bool:
        if self.embeds(pattern, other):
            return True  # its text becomes the keyword
        if self.rank[other] > self.rank[pattern] and not self.embeds(other, pattern):
            return False
        return bool(self.overlaps.outcomes(other, pattern) & _BOTH_MATCH)

    def winner(
        self, patterns: Sequence[TokenPattern], scores: Sequence[int]
    ) -> TokenPattern:
        score = dict(zip(patterns, scores, strict=True))
        matching = [p for p in patterns if score[p] != NO_MATCH]
        matching.sort(key=self.rank.__getitem__)
        tried = (f for f in matching if not any(self.embeds(p, f) for p in patterns))
        first = next(tried, matching[0])
        spelled = (p for p in matching if score[p] == score[first])
        keywords = (p for p in spelled if first in self.hosts[p])
        return first if first.token.ignored else next(keywords, first)

    def as_longest(self) -> LongestMatch | None:
        """The same rule as a longest match, if it provably is one for any set of patterns."""
        places = {p: (self.rank[p], 1) for p in self.patterns}
        for keyword, hosts in self.hosts.items():
            if takers := [self.rank[host] for host in hosts if not host.token.ignored]:
                places[keyword] = min(places[keyword], (min(takers), 0))
        longest = LongestMatch(
            sorted(self.patterns, key=places.__getitem__), self.overlaps
        )
        pairs = (
            (pattern, other)
            for pattern in self.patterns
            for other in self.overlapping[pattern]
            if self.rank[pattern] < self.rank[other]
        )
        return longest if all(self._agree(*pair, longest) for pair in pairs) else None

    def _agree(
        self, early: TokenPattern, late: TokenPattern, longest: LongestMatch
    ) -> bool:
        """Whether both rules pick the same of two patterns, wherever either matches."""
        for pattern, keyword in ((early, late), (late, early)):
            if self.embeds(pattern, keyword):
                outcomes = self.overlaps.outcomes(keyword, pattern)
                wins_tie = longest.rank[keyword] < longest.rank[pattern]
                is_found = not outcomes & (Outcome.LONGER | Outcome.ALONE)
                return is_found and wins_tie != pattern.token.ignored
        outcomes = self.overlaps.outcomes(early, late)
        if Outcome.SHORTER in outcomes:
            return False
        is_retyped = early in self.hosts[late] and not early.token.ignored
        wins_tie = longest.rank[late] < longest.rank[early]
        return Outcome.TIE not in outcomes or wins_tie == is_retyped
