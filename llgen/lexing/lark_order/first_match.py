"""Lark's rule: the forms are tried in order, and the first that matches wins.

A literal whose whole text a pattern of its priority matches is that pattern's keyword.
Where both are tried, the pattern's match becomes the keyword if it spells it, and the
keyword is not tried by itself, unless it takes any case and the pattern does not.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from llgen.grammar.budget import OverBudget
from llgen.lexing.forms import Form
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.scoring import NO_MATCH, WHOLE
from llgen.regex.backtracking import may_be_slow

_BOTH_MATCH = Outcome.LONGER | Outcome.TIE | Outcome.SHORTER
_SAFE_LENGTH = 16  # even exponential backtracking is quick on so short a text


def keywords_of(forms: Sequence[Form], overlaps: Overlaps) -> dict[Form, list[Form]]:
    """The keywords of each pattern that has some, in the order of `forms`."""
    masks = {form: overlaps.alphabet.mask(form.initials) for form in forms}
    literals = [form for form in forms if form.literal]
    found = {
        pattern: [
            literal
            for literal in literals
            if masks[literal] & masks[pattern]
            and literal.token.priority == pattern.token.priority
            and _spells(pattern, literal, overlaps)
        ]
        for pattern in forms
        if not pattern.literal
    }
    return {pattern: keywords for pattern, keywords in found.items() if keywords}


def is_left_to(keyword: Form, pattern: Form) -> bool:
    """Whether one of a pattern's keywords is found only through the pattern."""
    own, theirs = keyword.token.trial, pattern.token.trial
    return set(own.flags if own else "") <= set(theirs.flags if theirs else "")


def _spells(pattern: Form, literal: Form, overlaps: Overlaps) -> bool:
    assert literal.literal is not None
    text = literal.literal.text
    if len(text) > _SAFE_LENGTH and may_be_slow(overlaps.machine(pattern)):
        with suppress(OverBudget):
            return overlaps.score(pattern, text) == WHOLE
        return False
    found = re.match(pattern.source, text)
    return found is not None and found.end() == len(text)


class FirstMatch(LongestMatch):
    """Forms in the order of trial, and the `hosts` of each keyword. Making one may be OverBudget."""

    def __init__(
        self,
        forms: Sequence[Form],
        overlaps: Overlaps,
        keywords: dict[Form, list[Form]],
    ) -> None:
        super().__init__(forms, overlaps)
        self.hosts: dict[Form, list[Form]] = {form: [] for form in forms}
        for pattern, own in keywords.items():
            for keyword in own:
                self.hosts[keyword].append(pattern)

    def embeds(self, pattern: Form, keyword: Form) -> bool:
        return pattern in self.hosts[keyword] and is_left_to(keyword, pattern)

    def can_beat(self, rival: Form, form: Form) -> bool:
        if self.embeds(form, rival):
            return True  # its text becomes the keyword
        if self.rank[rival] > self.rank[form] and not self.embeds(rival, form):
            return False
        return bool(self.overlaps.outcomes(rival, form) & _BOTH_MATCH)

    def winner(self, forms: Sequence[Form], scores: Sequence[int]) -> Form:
        score = dict(zip(forms, scores, strict=True))
        matching = [f for f in forms if score[f] != NO_MATCH]
        matching.sort(key=self.rank.__getitem__)
        tried = (f for f in matching if not any(self.embeds(p, f) for p in forms))
        first = next(tried, matching[0])
        spelled = (f for f in matching if score[f] == score[first])
        keywords = (f for f in spelled if first in self.hosts[f])
        return first if first.token.ignored else next(keywords, first)

    def as_longest(self) -> LongestMatch | None:
        """The same rule as a longest match, if it provably is one for any set of forms."""
        places = {form: (self.rank[form], 1) for form in self.forms}
        for keyword, hosts in self.hosts.items():
            if takers := [self.rank[host] for host in hosts if not host.token.ignored]:
                places[keyword] = min(places[keyword], (min(takers), 0))
        longest = LongestMatch(
            sorted(self.forms, key=places.__getitem__), self.overlaps
        )
        pairs = (
            (form, rival)
            for form in self.forms
            for rival in self.rivals[form]
            if self.rank[form] < self.rank[rival]
        )
        return longest if all(self._agree(*pair, longest) for pair in pairs) else None

    def _agree(self, early: Form, late: Form, longest: LongestMatch) -> bool:
        """Whether both rules pick the same of two forms, wherever either matches."""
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
