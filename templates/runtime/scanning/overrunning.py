"""Tokens that can be sought far ahead in vain, from one place after another."""

from __future__ import annotations

import re

from .patterns import _Pattern

_STRETCH = 500  # characters that are looked at together, to rule out a long search


class _Overrunning(_Pattern):
    """In a text where `inner` would take quadratic time, an automaton goes before it.

    That remembers the places from which no match can follow, so it reads none twice.
    Each word of `table` is a state: "!" if it accepts, and pairs of a class and the next
    state. Unless it `is_exact`, it says only whether `inner` may match. A search goes far
    only from a character of the class `opening`, over those of `onward`.
    """

    def __init__(
        self,
        inner: _Pattern,
        *,
        opening: str,
        onward: str,
        is_exact: bool,
        table: str,
        classes: list[str],
    ) -> None:
        super().__init__(inner.kind, inner.source, inner.first, inner.inside)
        self.guarded = True
        self.inner = inner
        self.opening = opening
        self.onward = onward
        self.is_exact = is_exact
        self.states = table.split()
        self.classes = classes
        self.rows: list[dict[str, int]] = [{} for _ in self.states]
        # The last long text, and if it is costly, its dead ends.
        self.last: tuple[str, set[tuple[int, int]] | None] = "", None

    def spells(self, word: str) -> bool:
        return self.inner.spells(word)

    def end(self, text: str, start: int) -> int:
        dead = self.dead_ends(text)
        if dead is None:
            return self.inner.end(text, start)
        end, passed = self.follow(text, start, dead)
        dead.update(passed)
        return end if self.is_exact or not end else self.inner.end(text, start)

    def is_costly(self, text: str) -> bool:
        return self.dead_ends(text) is not None

    def dead_ends(self, text: str) -> set[tuple[int, int]] | None:
        if len(text) < 2 * _STRETCH:
            return None
        last = self.last
        if last[0] is not text:
            last = self.last = text, set() if self.wastes_much(text) else None
        return last[1]

    def wastes_much(self, text: str) -> bool:
        """Whether the searches within long stretches read much that they do not take."""
        stretch = re.compile(f"{self.onward}{{{_STRETCH}}}").match
        begin = re.compile(self.opening).search
        offset, allowed = 0, len(text) // 4
        for block in range(0, len(text), _STRETCH):
            offset = max(offset, block)
            found = stretch(text, block) and begin(text, offset, block + _STRETCH)
            while found:
                end, passed = self.follow(text, found.start(), set())
                allowed -= len(passed)
                if allowed < 0:
                    return True
                offset = max(end, found.end())
                found = begin(text, offset, block + _STRETCH)
        return False

    def follow(
        self, text: str, start: int, dead: set[tuple[int, int]]
    ) -> tuple[int, list[tuple[int, int]]]:
        """The end of the last match, and every sixteenth offset past it with its state."""
        state = end = 0
        passed: list[tuple[int, int]] = []
        for offset in range(start, len(text)):
            row, char = self.rows[state], text[offset]
            state = row[char] if char in row else self.learn(state, char)
            if state < 0:
                break
            if self.states[state][0] == "!":
                end, passed = offset + 1, []
            elif not offset & 15:
                if (offset, state) in dead:
                    break
                passed.append((offset, state))
        return end, passed

    def learn(self, state: int, char: str) -> int:
        numbers = [int(each) for each in re.findall(r"\d+", self.states[state])]
        pairs = zip(numbers[::2], numbers[1::2], strict=True)
        after = next((to for at, to in pairs if re.match(self.classes[at], char)), -1)
        if len(self.rows[state]) < 5_000:
            self.rows[state][char] = after
        return after
