"""Lark's rule: the patterns are tried in order, and the first that matches wins.

A literal whose whole text a pattern of its priority matches is a keyword of that
pattern, its host: so is "if" of /[a-z]+/. Where both can come, the host's match becomes
the keyword if it spells it. The keyword is then not tried by itself, unless it takes any
case and the host does not.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from llgen.grammar.budget import OverBudget
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex.backtracking import may_be_slow
from llgen.regex.subsets import NO_MATCH, WHOLE
from llgen.regex.unicode import is_later

_BOTH_MATCH = Outcome.LONGER | Outcome.TIE | Outcome.SHORTER


def keywords_of(
    patterns: Patterns, overlaps: Overlaps
) -> dict[TokenPattern, list[TokenPattern]]:
    """The keywords of each pattern that has some, in the order of `patterns`."""
    masks = {p: overlaps.alphabet.mask(p.initials) for p in patterns}
    texts = {p: p.literal.text for p in patterns if p.literal}
    found = {
        host: [
            literal
            for literal, text in texts.items()
            if masks[literal] & masks[host]
            and literal.token.priority == host.token.priority
            and _takes_all(host, text, overlaps)
        ]
        for host in patterns
        if not host.literal
    }
    return {host: keywords for host, keywords in found.items() if keywords}


def is_left_to(keyword: TokenPattern, pattern: TokenPattern) -> bool:
    """Whether one of a pattern's keywords is found only through the pattern."""
    own, theirs = keyword.token.trial, pattern.token.trial
    return set(own.flags if own else "") <= set(theirs.flags if theirs else "")


def _takes_all(pattern: TokenPattern, text: str, overlaps: Overlaps) -> bool:
    if may_be_slow(pattern.nfa, text) or any(map(is_later, text)):
        with suppress(OverBudget):
            return overlaps.score(pattern, text) == WHOLE
        return False
    found = re.match(pattern.source, text)
    return found is not None and found.end() == len(text)


class FirstMatch(LongestMatch):
    """The questions of LongestMatch under Lark's rule. `hosts` has those of each keyword."""

    def __init__(
        self,
        patterns: Patterns,
        overlaps: Overlaps,
        keywords: dict[TokenPattern, list[TokenPattern]],
    ) -> None:
        super().__init__(patterns, overlaps)
        self.hosts: dict[TokenPattern, list[TokenPattern]] = {p: [] for p in patterns}
        for host, own in keywords.items():
            for keyword in own:
                self.hosts[keyword].append(host)

    def embeds(self, pattern: TokenPattern, keyword: TokenPattern) -> bool:
        """Whether `keyword` is not tried where `pattern` is, which finds it instead."""
        return pattern in self.hosts[keyword] and is_left_to(keyword, pattern)

    def can_beat(self, other: TokenPattern, pattern: TokenPattern) -> bool:
        if self.embeds(pattern, other):
            return True  # its text becomes the keyword
        if self.rank[other] > self.rank[pattern] and not self.embeds(other, pattern):
            return False
        return bool(self.overlaps.outcomes(other, pattern) & _BOTH_MATCH)

    def winner(self, patterns: Patterns, scores: Sequence[int]) -> TokenPattern:
        score = dict(zip(patterns, scores, strict=True))
        matching = [p for p in patterns if score[p] != NO_MATCH] or [*patterns]
        matching.sort(key=self.rank.__getitem__)
        tried = (k for k in matching if not any(self.embeds(p, k) for p in patterns))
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
        order = sorted(self.patterns, key=places.__getitem__)
        longest = LongestMatch(order, self.overlaps)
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
