"""Patterns: each is one way to write the tokens of one kind."""

from __future__ import annotations

import re
import sys


def _compile(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """As `re.compile`. Before Python 3.11, a possessive loop such as `a*+` becomes `a*`."""
    if sys.hexversion < 0x030B0000:
        escape_or_class = r"\\.|\[\^?\]?(?:\\.|[^\\\]])*\]"
        loop = r"[*+?]|\{(?:[0-9]+|[0-9]*,[0-9]*)\}"
        pattern = re.sub(rf"(?s)({escape_or_class})|({loop})\+", r"\1\2", pattern)
    return re.compile(pattern, flags)


class _Pattern:
    """A regular expression for tokens of a `kind`, which is compiled when first used.

    `first` and `inside` are character classes: what a match can begin with, and hold.
    """

    def __init__(self, kind: int, source: str, first: str, inside: str) -> None:
        self.kind, self.source, self.first, self.inside = kind, source, first, inside
        self.literal = ""  # the text, if there is only one
        # Only with caseless or table:
        self.any_case = False  # whether the literal also matches in other cases
        self.compiled: re.Pattern[str] | None = None

    def can_start(self, char: str) -> bool:
        return re.match(self.first, char) is not None

    def end(self, text: str, start: int) -> int:
        """Where the match at `start` ends, or 0 if there is none."""
        if self.compiled is None:
            self.compiled = _compile(self.source)
        found = self.compiled.match(text, start)
        return found.end() if found else 0

    def matches_whole(self, word: str) -> bool:
        """Whether a text that was cut out of its surroundings is such a token."""
        return self.end(word, 0) == len(word)


# Only with lookarounds:
class _Lookaround(_Pattern):
    """A pattern that looks at the text around its match. `alone` does without that."""

    def __init__(
        self, kind: int, source: str, first: str, inside: str, alone: str
    ) -> None:
        super().__init__(kind, source, first, inside)
        self.alone = _Pattern(kind, rf"(?:{alone})\Z", first, inside)

    def matches_whole(self, word: str) -> bool:
        return self.alone.matches_whole(word)


class _Literal(_Pattern):
    """A fixed text, which needs no regular expression."""

    def __init__(self, kind: int, literal: str) -> None:
        super().__init__(kind, re.escape(literal), "", "")
        self.literal = literal

    def can_start(self, char: str) -> bool:
        return char == self.literal[0]

    def end(self, text: str, start: int) -> int:
        return start + len(self.literal) if text.startswith(self.literal, start) else 0


# Only with automaton or modes:
class _TooManyPaths(ValueError):
    """A pattern gives up, since going on would take far more than linear time."""
