"""The scanner that is right for every grammar: it compares matches, token by token."""

from __future__ import annotations

import re

from ..trees.source import _BAD, _END, _Source
from .patterns import _Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..parsing.atn import _State

# An offset, the characters searched in vain so far, and the state of indents or modes.
_Cursor = tuple[int, int, tuple[int, int, bool, str, "tuple[typing.Any, ...]", int]]


class _Lexer:
    """The longest match wins, and of equally long ones the first in `patterns`.

    `pieces` gives the kinds that each overlapping character class was cut into, and
    `hint` is the complaint about bad text.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        patterns: list[_Pattern],
        ignored: tuple[int, ...] = (),
        pieces: dict[str, tuple[int, ...]] | None = None,
        hint: str | None = None,
    ) -> None:
        self.names = names
        self.patterns = patterns
        self.ignored = ignored
        self.pieces = pieces or {}
        self.hint = hint
        self.contextual = False
        self.more: tuple[int, ...] = ()  # the kinds that only begin a token
        self.is_eager = False  # whether the places of tokens are known to be wanted
        self.guarded = [pattern for pattern in patterns if pattern.guarded]
        self.by_initial: dict[str, list[_Pattern]] = {}

    def rivals(self, char: str) -> list[_Pattern]:
        """The patterns that can start with a character."""
        found = self.by_initial.get(char)
        if found is None:
            found = [pattern for pattern in self.patterns if pattern.begins(char)]
            self.by_initial[char] = found
        return found

    def is_costly(self, text: str) -> bool:
        """Whether the patterns need their guards, or could take quadratic time."""
        if not self.guarded or len(text) <= 500:
            return False
        return any(each.is_costly(text) for each in self.guarded)

    def longest(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        """The kind and end of the token at `start`, which may be an ignored one."""
        kind, end = _BAD, start
        for pattern in self.rivals(text[start]):
            reached = pattern.end(text, start)
            if reached > end:
                kind, end = pattern.kind, reached
        return kind, end

    def spelled(self, word: str) -> int:
        """The kind of a text that is known to be a whole token."""
        rivals = self.rivals(word[0])
        for pattern in rivals[:-1]:
            if pattern.spells(word):
                return pattern.kind
        return rivals[-1].kind

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        """The tokens up to the end, or up to and with the first bad character."""
        return self.finish(text, filename, 0, [], [], [])

    def scan_placed(self, text: str, filename: str | None, start: str) -> _Source:
        """The same, with `starts` worked out at once."""
        return self.scan(text, filename, start)

    def finish(
        self,
        text: str,
        filename: str | None,
        offset: int,
        kinds: list[int],
        texts: list[str],
        starts: list[int],
    ) -> _Source:
        """Scans on from an offset, with every pattern."""
        while offset < len(text):
            kind, end = self.longest(text, offset, -1)
            if kind not in self.ignored:
                kinds.append(kind)
                texts.append(text[offset:end] or text[offset])
                starts.append(offset)
                if kind == _BAD:
                    return _Source(text, filename, kinds, texts, starts, self.hint)
            offset = end
        return _Source(text, filename, kinds, texts, starts)

    def states(self, start: str) -> _State | None:
        """The automaton's first state, if context matters."""
        return None

    def to_try(self, state: _State, before: int) -> int:
        """The kinds to try in a state, after a token of a kind."""
        return state.acceptable()

    def begin(self, start: str = "") -> _Cursor:
        return 0, 0, (0, 0, False, "", (), 0)

    def read(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, int, _Cursor]:
        """The next token's kind, start and end, and the cursor after it."""
        start, wasted, layout = cursor
        while start < len(text):
            kind, end = self.longest(text, start, acceptable)
            if kind == _BAD:
                end, wasted = self.skip_bad(text, start, wasted)
            if kind not in self.ignored:
                return kind, start, end, (end, wasted, layout)
            start = end
        return _END, start, start, (start, wasted, layout)

    def lexeme(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, _Cursor]:
        """One step of `read`: a match's kind and end, and the cursor after it."""
        kind, end = self.longest(text, cursor[0], acceptable)
        return kind, end, (end, cursor[1], cursor[2])

    def contenders(self, text: str, cursor: _Cursor, acceptable: int) -> list[_Pattern]:
        """The patterns on which that step depends."""
        return self.rivals(text[cursor[0]])

    def gives(self, cursor: _Cursor, kind: int) -> int:
        """The kinds that the parser can get of such a match. Bit 0 stands for none."""
        return 1 if kind in self.ignored else 1 << kind

    def shifted(self, cursor: _Cursor, by: int) -> _Cursor:
        """The cursor in a text that has this many more characters before it."""
        return cursor[0] + by, cursor[1], cursor[2]

    def earliest(self, cursor: _Cursor) -> int:
        """The first offset that `read` may look back to."""
        return cursor[0]

    def supply(self, cursor: _Cursor, kind: int) -> _Cursor:
        """The cursor as if a token of a kind had stood at it."""
        return cursor

    def drop(self, before: _Cursor, kind: int, after: _Cursor) -> _Cursor:
        """The cursor as if the token that was read between two were not there."""
        return after

    def skip_bad(self, text: str, offset: int, wasted: int) -> tuple[int, int]:
        """The end of a run of bad text, and the new count of wasted characters."""
        while True:
            end = offset + 1
            for pattern in self.rivals(text[offset]):
                if pattern.literal:
                    continue
                run = re.compile(pattern.inside + "*").match(text, offset)
                reach = run.end() if run else end
                wasted += reach - offset
                # The pattern may have searched that far. Doing so again and again
                # would take quadratic time, so past a budget all of it is bad.
                if wasted > 20 * len(text) + 2_000_000:
                    end = max(end, reach)
                if pattern.encloses(text[offset]):
                    line = re.compile(r"[^\r\n]*").match(text, end)
                    return line.end() if line else end, wasted
            if end == len(text) or self.longest(text, end, -1)[0] != _BAD:
                return end, wasted
            offset = end

    def unfinished(self, text: str, offset: int) -> str | None:
        """The name of the string-like token that the bad text at `offset` opens."""
        for pattern in self.rivals(text[offset]) if offset < len(text) else []:
            if pattern.encloses(text[offset]):
                return self.names[pattern.kind]
        return None

    def found(
        self, text: str, offset: int, kind: int, state: _State
    ) -> tuple[int, int]:
        """The kind and end to report for a token that cannot come. No end: as scanned."""
        return kind, 0

    def complaint(self, start: int, end: int, cursor: _Cursor) -> str | None:
        """What more there is to say about a _BAD token, given the rest that `read` gave."""
        return self.hint
