"""Tokens that hold themselves, such as comments that nest."""

from __future__ import annotations

import re

from .patterns import _compile, _Pattern


class _Nested(_Pattern):
    """Matches nested brackets with a stack, and one call into `re` for each bracket.

    `opener` opens one of the sort `outermost`. `insides` has a regular expression for each
    sort, which reads up to the next bracket. Its last group is `close`, or `open` and the
    number of a sort, or `stuck` if it finds no bracket.
    """

    def __init__(
        self,
        kind: int,
        first: str,
        inside: str,
        opener: str,
        outermost: int,
        insides: list[str],
    ) -> None:
        super().__init__(kind, "", first, inside)
        self.opener, self.outermost = _compile(opener), outermost
        self.insides = [_compile(each) for each in insides]
        # The last text with a failure, and its brackets that are never closed. Without
        # them, a text of many openers would be read again from each.
        self.failed: tuple[str, set[tuple[int, int]]] = "", set()

    def end(self, text: str, start: int) -> int:
        found = self.last_closer(text, start)
        return found.end() if found else 0

    def last_closer(self, text: str, start: int) -> re.Match[str] | None:
        found = self.opener.match(text, start)
        if found is None:
            return None
        known, unclosed = self.failed
        unclosed = unclosed if known is text else set()
        stack = [(self.outermost, found.end())]
        while stack[-1] not in unclosed:
            found = self.insides[stack[-1][0]].match(text, found.end())
            assert found and found.lastgroup
            if found.lastgroup == "stuck":
                break
            if found.lastgroup != "close":
                stack.append((int(found.lastgroup[4:]), found.end()))
            elif len(stack) > 1:
                stack.pop()
            else:
                return found
        unclosed.update(stack)
        self.failed = text, unclosed
        return None
