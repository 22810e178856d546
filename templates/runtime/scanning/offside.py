"""The off-side rule: indentation becomes tokens."""

from __future__ import annotations

import itertools

from ..trees.source import _BAD, _END, _Source
from .lexer import _Cursor, _Lexer
from .patterns import _Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..parsing.atn import _State, _TransitionNetwork


class _OffsideLexer(_Lexer):
    """Adds indents and dedents to the tokens of `inner`, and drops idle line ends.

    A line end is idle inside brackets and on a line without tokens. A last line gets
    one if it has none, unless parsing starts from a rule in `open_ended`. For those in
    `mixed` it gets one unless the `atn` takes the text only without.
    """

    def __init__(
        self,
        inner: _Lexer,
        newline: int,
        indent: int,
        dedent: int,
        opening: tuple[int, ...] = (),
        closing: tuple[int, ...] = (),
        open_ended: tuple[str, ...] = (),
        mixed: tuple[str, ...] = (),
        atn: _TransitionNetwork | None = None,
    ) -> None:
        super().__init__(
            inner.names, inner.patterns, inner.ignored, inner.pieces, inner.hint
        )
        self.inner = inner
        self.contextual = inner.contextual or bool(mixed)
        self.newline, self.indent, self.dedent = newline, indent, dedent
        self.nesting = dict.fromkeys(opening, 1) | dict.fromkeys(closing, -1)
        self.open_ended = open_ended
        self.mixed, self.atn = mixed, atn

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        if self.inner.contextual:
            return self.scan_in_steps(text, filename, start)
        raw = self.inner.scan_placed(text, filename, start)
        found, words, offsets = raw.kinds, raw.texts, raw.starts
        kinds: list[int] = []
        texts: list[str] = []
        starts: list[int] = []
        nesting, levels = self.nesting, [""]
        margins: dict[str, str | None] = {}
        depth = first = copied = 0
        after = 0  # where the last logical line's tokens end; -1 within a line
        marks = map({_END, self.newline, *nesting}.__contains__, found)
        for index in itertools.compress(range(raw.count + 1), marks):
            if found[index] in nesting:
                depth += nesting[found[index]]
                depth += depth < 0  # a stray closing bracket counts for nothing
                continue
            if index > first and after >= 0:
                offset = offsets[first]
                gap = text[after:offset] if after else "\n" + text[:offset]
                margin = margins.get(gap)
                if margin is None:
                    margin = margins[gap] = _margin(gap)
                if margin is not None and margin != levels[-1]:
                    kinds += found[copied:first]
                    texts += words[copied:first]
                    starts += offsets[copied:first]
                    copied, change = first, _indentation(levels, margin)
                    if isinstance(change, str):
                        _add_empty(kinds, texts, starts, [_BAD], offset)
                        return _Source(text, filename, kinds, texts, starts, change)
                    _add_empty(kinds, texts, starts, self.shift(change), offset)
                    levels[len(levels) + change :] = [margin] if change > 0 else []
            if index > first and not depth and index < raw.count:
                after = offsets[index - 1] + len(words[index - 1])
            else:
                after = -1 if index > first else after
                if index > copied:
                    kinds += found[copied:index]
                    texts += words[copied:index]
                    starts += offsets[copied:index]
                copied = index + 1
            first = index + 1
        if kinds and kinds[-1] != _BAD and not depth:
            closers = self.shift(1 - len(levels))
            if after < 0:
                closers = self.ending(start, kinds, closers)
            _add_empty(kinds, texts, starts, closers, len(text))
        return _Source(text, filename, kinds, texts, starts, raw.complaint)

    def shift(self, change: int) -> list[int]:
        """The tokens that open or close so many blocks."""
        return [self.indent] if change > 0 else [self.dedent] * -change

    def ending(self, start: str, kinds: list[int], dedents: list[int]) -> list[int]:
        """The final dedents, after a line end if the last line needs one."""
        ended = [self.newline, *dedents]
        if self.atn is None or start not in self.mixed:
            return dedents if start in self.open_ended else ended
        state = _state_after(self.atn.initial_state(start), kinds)
        fits_without = _state_after(state, [*dedents, _END]) is not None
        fits_with = _state_after(state, [*ended, _END]) is not None
        return dedents if fits_without and not fits_with else ended

    def scan_in_steps(self, text: str, filename: str | None, start: str) -> _Source:
        kinds: list[int] = []
        texts: list[str] = []
        starts: list[int] = []
        state, cursor = self.inner.states(start), self.begin(start)
        while True:
            last, before = kinds[-1] if kinds else _BAD, cursor
            acceptable = self.inner.to_try(state, last) if state else -1
            kind, offset, end, cursor = self.read(text, cursor, acceptable)
            if start in self.mixed and offset == len(text) and self.is_open(before):
                closers = self.ending(start, kinds, self.shift(1 - len(before[2][4])))
                _add_empty(kinds, texts, starts, closers, offset)
                kind = _END
            if kind == _END:
                return _Source(text, filename, kinds, texts, starts)
            kinds.append(kind)
            texts.append(text[offset : min(end, offset + 1) if kind == _BAD else end])
            starts.append(offset)
            if kind == _BAD:
                complaint = self.complaint(offset, end, cursor)
                return _Source(text, filename, kinds, texts, starts, complaint)
            if state:
                state = state.after.get(kind) or state.advance(kind)

    def is_open(self, cursor: _Cursor) -> bool:
        """Whether a line has tokens and no end so far, outside brackets."""
        return not cursor[2][0] and cursor[2][1] < 0

    def begin(self, start: str = "") -> _Cursor:
        return 0, 0, (0, 0, start not in self.open_ended, "", ("",), 0)

    def read(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, int, _Cursor]:
        # `excused` is a margin that has had its complaint, and `mute` has a bit for
        # each level whose indent was dropped.
        depth, after, closes, excused, levels, mute = cursor[2]
        idle = depth > 0 or after >= 0
        acceptable |= idle << self.newline
        kind, start, end, past = self.inner.read(text, cursor, acceptable)
        while idle and kind == self.newline:
            kind, start, end, past = self.inner.read(text, past, acceptable)
        margin = None
        can_stop = (
            self.mixed and acceptable >= 0 and acceptable & (1 | 1 << self.dedent)
        )
        if kind == _END and closes and not idle and not can_stop:
            kind, after = self.newline, start
        elif kind == _END and not depth:
            margin = ""
        elif kind == self.newline:
            after = cursor[0]
        elif after >= 0 and kind != _END:
            margin = _margin(text[after:start] if after else "\n" + text[:start])
        while margin is not None and not (excused and margin == excused):
            change, excused = _indentation(levels, margin), ""
            if isinstance(change, str):
                kind, end, excused = _BAD, start, margin
            elif change > 0:
                kind, end, levels = self.indent, start, (*levels, margin)
            elif change < 0:
                levels = levels[:-1]
                if mute >> len(levels):
                    mute ^= 1 << len(levels)
                    continue
                kind, end = self.dedent, start
            break
        if end > start and kind != self.newline:
            depth, after = max(depth + self.nesting.get(kind, 0), 0), -1
        layout = depth, after, closes, excused, levels, mute
        return kind, start, end, (end, past[1], layout)

    def lexeme(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, _Cursor]:
        return self.inner.lexeme(text, cursor, acceptable | self.idle(cursor))

    def contenders(self, text: str, cursor: _Cursor, acceptable: int) -> list[_Pattern]:
        return self.inner.contenders(text, cursor, acceptable | self.idle(cursor))

    def gives(self, cursor: _Cursor, kind: int) -> int:
        return 1 if self.idle(cursor) >> kind & 1 else self.inner.gives(cursor, kind)

    def idle(self, cursor: _Cursor) -> int:
        """The line end as a set of kinds, where it would be dropped."""
        return (not self.is_open(cursor)) << self.newline

    def shifted(self, cursor: _Cursor, by: int) -> _Cursor:
        depth, after, closes, excused, levels, mute = cursor[2]
        layout = depth, after + by * (after >= 0), closes, excused, levels, mute
        return cursor[0] + by, cursor[1], layout

    def earliest(self, cursor: _Cursor) -> int:
        return cursor[0] if cursor[2][1] < 0 else cursor[2][1]

    def supply(self, cursor: _Cursor, kind: int) -> _Cursor:
        depth, after, closes, excused, levels, mute = cursor[2]
        depth = max(depth + self.nesting.get(kind, 0), 0)
        return cursor[0], cursor[1], (depth, after, closes, excused, levels, mute)

    def drop(self, before: _Cursor, kind: int, after: _Cursor) -> _Cursor:
        _, ended, closes, excused, levels, mute = after[2]
        mute |= (kind == self.indent) << len(levels) - 1
        return after[0], after[1], (before[2][0], ended, closes, excused, levels, mute)

    def complaint(self, start: int, end: int, cursor: _Cursor) -> str | None:
        if start < end:
            return self.hint
        return str(_indentation(cursor[2][4], cursor[2][3]))


def _add_empty(
    kinds: list[int], texts: list[str], starts: list[int], added: list[int], offset: int
) -> None:
    for kind in added:
        kinds.append(kind)
        texts.append("")
        starts.append(offset)


def _state_after(state: _State | None, kinds: list[int]) -> _State | None:
    for kind in kinds:
        state = state and (state.after.get(kind) or state.advance(kind))
    return state


def _margin(gap: str) -> str | None:
    """The indentation of the token after a gap; None if no line starts in the gap."""
    _, line_end, last = gap.rpartition("\n")
    if line_end and not last.strip(" ") and "\\" not in gap:
        return last
    lines = gap.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    margin = None
    while len(lines) > 1 and (margin is None or lines[-1].strip() == "\\"):
        line = lines.pop()
        space = line[: len(line) - len(line.lstrip())]
        margin = space.rpartition("\f")[2] or margin or ""
    return margin


def _indentation(levels: abc.Sequence[str], margin: str) -> int | str:
    """How many blocks a line opens (1) or closes (below 0), or a complaint.

    As in Python, the answer must be the same whether a tab is 8 columns wide or 1.
    """
    if margin.startswith(levels[-1]):
        return int(margin != levels[-1])
    if margin == levels[-2]:
        return -1
    width = len(margin.expandtabs())
    index = len(levels) - 1
    while width < len(levels[index].expandtabs()):
        index -= 1
    level = levels[index]
    if width == len(level.expandtabs()):
        if len(margin) == len(level):
            return index + 1 - len(levels)
    elif index + 1 < len(levels):
        return "this line's indentation matches no enclosing block"
    elif len(margin) > len(level):
        return 1
    return "the indentation mixes tabs and spaces inconsistently"
