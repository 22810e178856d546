"""Literals that match in any case."""

from __future__ import annotations

import re

from .patterns import _Pattern


class _Caseless(_Pattern):
    """A fixed text in upper or lower case, as under `re.IGNORECASE`.

    To `re`, four letters outside ASCII are cases of i, s and k. With `ascii_only` they
    are not, and `literal` is in lower case.
    """

    def __init__(self, kind: int, literal: str, ascii_only: bool = False) -> None:
        flags = "(?ai)" if ascii_only else "(?i)"
        first = flags + re.escape(literal[0])
        super().__init__(kind, flags + re.escape(literal), first, "")
        self.literal, self.any_case, self.ascii_only = literal, True, ascii_only

    def can_start(self, char: str) -> bool:
        if self.ascii_only:
            return char.lower() == self.literal[0] and char.isascii()
        return super().can_start(char)

    def end(self, text: str, start: int) -> int:
        if self.ascii_only or text.startswith(self.literal, start):
            word = text[start : start + len(self.literal)]
            is_same = word == self.literal or self.matches_whole(word)
            return start + len(word) if is_same else 0
        return super().end(text, start)

    def matches_whole(self, word: str) -> bool:
        if self.ascii_only:
            return word.lower() == self.literal and word.isascii()
        return len(word) == len(self.literal) and self.end(word, 0) > 0
