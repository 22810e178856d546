"""Keeps `re` from quadratic time, where it could read far ahead in vain again and again."""

from __future__ import annotations

import re

from .automaton import _Automaton
from .patterns import _Pattern

_FAR = 500  # characters
_MOST_FAR_SEARCHES = 20


class _Guarded(_Pattern):
    """A `pattern` like `/a+b/`, which in a long run of "a" fails at its end from each place.

    In such a costly text `automaton` goes first, which never reads a dead end twice. Under
    the policy "shortest" it only tells whether `pattern` may match; else it finds the match.

    A search can go far only from where `opening` matches, over characters of the class
    `onward`. With `overshoots` it can do so even if it ends in a match.
    """

    def __init__(
        self,
        pattern: _Pattern,
        automaton: _Automaton,
        opening: str,
        onward: str,
        overshoots: bool = False,
    ) -> None:
        super().__init__(pattern.kind, pattern.source, pattern.first, pattern.inside)
        self.pattern, self.automaton = pattern, automaton
        self.opening, self.onward, self.overshoots = opening, onward, overshoots
        self.last = "", False  # the last long text, and whether it is costly

    def matches_whole(self, word: str) -> bool:
        return self.pattern.matches_whole(word)

    def end(self, text: str, start: int) -> int:
        if self.is_costly(text):
            end = self.automaton.end(text, start)
            if not end or self.automaton.policy != "shortest":
                return end
        return self.pattern.end(text, start)

    def is_costly(self, text: str) -> bool:
        last = self.last
        if last[0] is not text:
            if len(text) < 2 * _FAR:
                return False
            last = self.last = text, self.far_searches(text) > _MOST_FAR_SEARCHES
        return last[1]

    def far_searches(self, text: str) -> int:
        """Counts the places from which `re` reads far in vain, until there are too many."""
        stretch = re.compile(f"{self.onward}{{{_FAR}}}").match
        opening = re.compile(self.opening).search
        offset = count = 0
        while count <= _MOST_FAR_SEARCHES and (found := opening(text, offset)):
            start = found.start()
            block = start - start % _FAR + _FAR
            if not stretch(text, block):
                offset = block
                continue
            end = self.pattern.end(text, start)
            offset = max(end, start + 1)
            if self.overshoots or not end:
                near = text[start : offset + _FAR]
                may_match = not end and self.automaton.end(near, 0) > 0
                count += may_match or self.automaton.is_open(near, 0)
        return count
