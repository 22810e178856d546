"""The off-side rule, as a filter that drops line ends and adds indents and dedents."""

from __future__ import annotations

from ..trees.source import _BAD, _END
from .lexer import _Cursor, _Lexer, _Scanned

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..parsing.atn import _State
    from .matcher import _Matcher
    from .stepwise import _TokenLists

_KEEP: typing.Final = -1
_DROP: typing.Final = -2


class _Layout:
    """A state of the filter. It is immutable, but for the caches of its moves.

    `margins` has the white space before the lines of each open block, `depth` counts the
    open brackets, and `in_line` says whether the current line has a token. With `ends_line`,
    a last line gets a line end if it has none.

    For error recovery, `muted` has a bit for each block whose indent was dropped, so that it
    gets no dedent, and `excused` is a margin that has had its error message.
    """

    def __init__(
        self,
        margins: tuple[str, ...],
        depth: int,
        in_line: bool,
        ends_line: bool,
        muted: int,
        excused: str,
    ) -> None:
        self.margins, self.depth, self.in_line = margins, depth, in_line
        self.ends_line, self.muted, self.excused = ends_line, muted, excused
        self.is_idle = depth > 0 or not in_line  # whether a line end is dropped
        self.complaint = ""  # that message
        self.keeps: dict[int, _Layout] = {}  # the state after a kind that just passes
        self.moves: dict[tuple[int, str | None], tuple[int, _Layout]] = {}


class _LayoutLexer(_Lexer):
    """Filters the tokens of `inner`. With `opening` "(" and `closing` ")":

        a:          a : NEWLINE
          b(        INDENT b (
         c)         c ) NEWLINE
                    (nothing)
        d           DEDENT d NEWLINE

    The last line gets a line end if it has none, unless parsing starts from a rule in
    `open_ended`. From one in `mixed` it gets one unless the rules take the text only without.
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
    ) -> None:
        import functools

        super().__init__(inner.atn, inner.matcher)
        self.inner, self.matchers, self.patterns = inner, inner.matchers, inner.patterns
        self.ignored, self.special = inner.ignored, inner.special | {newline}
        # Only with modes or frontier or comments:
        self.more = inner.more
        # Only with modes:
        self.modal = inner.modal
        self.contextual = inner.contextual or bool(mixed)
        self.newline, self.indent, self.dedent = newline, indent, dedent
        self.nesting = dict.fromkeys(opening, 1) | dict.fromkeys(closing, -1)
        self.open_ended, self.mixed = open_ended, mixed
        # Equal states are one object, so that cursors compare in constant time.
        self.state = functools.cache(_Layout)

    def move(
        self, before: _Layout, kind: int, margin: str | None
    ) -> tuple[int, _Layout]:
        """The filter itself: what to do with the next token, and the state after that.

        That is _KEEP, _DROP, or a kind to insert before the token, which is then offered
        again. `margin` is the token's indentation, if it is the first of its line. At
        the end of the text, any margin says that the last line needs no line end.
        """
        known = before.moves.get((kind, margin))
        if known is not None:
            return known
        margins, depth, in_line = before.margins, before.depth, before.in_line
        action, muted, excused = _KEEP, before.muted, before.excused
        ends_line = before.ends_line
        if kind == self.newline:
            action, in_line = _DROP if before.is_idle else _KEEP, in_line and depth > 0
        elif kind == _END and ends_line and margin is None and not before.is_idle:
            action, in_line = self.newline, False
        else:
            level = "" if kind == _END and not depth else margin
            while level is not None and not (excused and level == excused):
                change, excused = _indentation(margins, level), ""
                if isinstance(change, str):
                    action, excused = _BAD, level
                elif change > 0:
                    action, margins = self.indent, (*margins, level)
                elif change < 0:
                    margins = margins[:-1]
                    if muted >> len(margins):
                        muted ^= 1 << len(margins)
                        continue
                    action = self.dedent
                break
            if action == _KEEP and kind != _END:
                depth, in_line = max(depth + self.nesting.get(kind, 0), 0), True
        after = self.state(margins, depth, in_line, ends_line, muted, excused)
        if action == _KEEP and before.in_line and kind > _BAD:
            before.keeps[kind] = after
        if action == _BAD:
            after.complaint = str(_indentation(margins, excused))
        if len(before.moves) < 1_000:
            before.moves[kind, margin] = action, after
        return action, after

    def first_state(self, start: str) -> _Layout:
        if self.state.cache_info().currsize > 20_000:
            self.state.cache_clear()
        return self.state(("",), 0, False, start not in self.open_ended, 0, "")

    def begin(self, start: str) -> _Cursor:
        return _Cursor(0, 0, self.inner.begin(start).modes, self.first_state(start), 0)

    def read(self, text: str, cursor: _Cursor, acceptable: int) -> _Scanned:
        state, line_end = cursor.layout, cursor.line_end
        mask, past, action = acceptable | state.is_idle << self.newline, cursor, _DROP
        while action == _DROP:
            before = past
            token = self.inner.read(text, before, mask)
            kind, start, _, past = token
            kept = state.keeps.get(kind)
            if kept is state:
                return token
            if kept is not None and kept.in_line:  # a bracket
                past.set_layout(kept, -1)
                return token
            margin = None
            if kind == _END:
                may_stop = acceptable >= 0 and acceptable & (1 | 1 << self.dedent)
                margin = "" if self.mixed and may_stop and not state.depth else None
            elif line_end >= 0 and kind != self.newline:
                margin = _margin(text[line_end:start], line_end == 0)
            action, state = self.move(state, kind, margin)
        if state.in_line:
            line_end = -1
        elif line_end < 0:
            line_end = cursor.offset if action == _KEEP else start
        if action == _KEEP:
            past.set_layout(state, line_end)
            return token
        complaint = state.complaint if action == _BAD else None
        # The ignored text before the token is read again too, if it may change the mode.
        offset = before.offset if self.inner.special else start
        after = _Cursor(offset, past.wasted, before.modes, state, line_end, complaint)
        return action, start, start, after

    def finish(self, start: str, tokens: _TokenLists, cursor: _Cursor) -> None:
        """Decides by the rules whether a last line without a line end gets one."""
        if start not in self.mixed or cursor.layout.depth:
            return
        kinds, dedents = tokens.kinds, []
        count = len(kinds)
        while count and kinds[count - 1] in (self.newline, self.dedent):
            if tokens.texts[count - 1]:
                return
            count -= 1
            dedents += [self.dedent] * (kinds[count] == self.dedent)
        del kinds[count:], tokens.texts[count:], tokens.starts[count:]
        state = _state_after(self.atn.initial_state(start), kinds)
        ended = [self.newline, *dedents]
        fits_without = _state_after(state, [*dedents, _END]) is not None
        fits_with = _state_after(state, [*ended, _END]) is not None
        for kind in dedents if (fits_without and not fits_with) or not count else ended:
            tokens.add(kind, len(tokens.text), len(tokens.text))

    # Only with contextual:
    def misplaced(
        self, text: str, offset: int, kind: int, state: _State
    ) -> tuple[int, int]:
        """A token keeps its name, since a line end is never there by mere chance."""
        return kind, 0

    def candidates(self, cursor: _Cursor, acceptable: int) -> tuple[_Matcher, int]:
        idle = cursor.layout.is_idle << self.newline
        return self.inner.candidates(cursor, acceptable | idle)

    # Only with frontier or comments:
    def match(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, _Cursor]:
        idle = cursor.layout.is_idle << self.newline
        return self.inner.match(text, cursor, acceptable | idle)

    # Only with frontier:
    def yields(self, cursor: _Cursor, kind: int) -> int:
        kinds = self.inner.yields(cursor, kind)
        is_dropped = cursor.layout.is_idle and kinds >> self.newline & 1
        return kinds & ~(1 << self.newline) | 1 if is_dropped else kinds

    def supply(self, cursor: _Cursor, kind: int) -> _Cursor:
        cursor = self.inner.supply(cursor, kind)
        if kind not in self.nesting:
            return cursor
        return self.changed(cursor, max(cursor.layout.depth + self.nesting[kind], 0), 0)

    def drop(self, text: str, before: _Cursor, kind: int, after: _Cursor) -> _Cursor:
        muted = (kind == self.indent) << len(after.layout.margins) - 1
        after = self.inner.drop(text, before, kind, after)
        return self.changed(after, before.layout.depth, muted)

    def changed(self, cursor: _Cursor, depth: int, muted: int) -> _Cursor:
        """The cursor with another count of open brackets, and more blocks muted."""
        old = cursor.layout
        if depth == old.depth and not muted:
            return cursor
        muted |= old.muted
        new = self.state(
            old.margins, depth, old.in_line, old.ends_line, muted, old.excused
        )
        return _Cursor(cursor.offset, cursor.wasted, cursor.modes, new, cursor.line_end)


def _state_after(state: _State | None, kinds: list[int]) -> _State | None:
    for kind in kinds:
        state = state and (state.after.get(kind) or state.advance(kind))
    return state


def _margin(gap: str, is_first: bool) -> str | None:
    """The indentation of the token after a gap, or None if no line starts in the gap.

    One starts before the first gap of a text. A line of only a backslash is joined to the
    next, and a form feed starts the count again, as in Python.
    """
    _, line_end, last = gap.rpartition("\n")
    if line_end and not last.strip(" ") and "\\" not in gap:
        return last
    gap = "\n" * is_first + gap.replace("\r\n", "\n").replace("\r", "\n")
    lines = gap.split("\n")
    margin = None
    while len(lines) > 1 and (margin is None or lines[-1].strip() == "\\"):
        line = lines.pop()
        space = line[: len(line) - len(line.lstrip())]
        margin = space.rpartition("\f")[2] or margin or ""
    return margin


def _indentation(margins: abc.Sequence[str], margin: str) -> int | str:
    """How many blocks a line opens (1) or closes (below 0), or an error message.

    As in Python, the answer must be the same whether a tab is 8 columns wide or 1.
    """
    if margin.startswith(margins[-1]):
        return int(margin != margins[-1])
    width = len(margin.expandtabs())
    index = len(margins) - 1
    while width < len(margins[index].expandtabs()):
        index -= 1
    level = margins[index]
    if width == len(level.expandtabs()):
        if len(margin) == len(level):
            return index + 1 - len(margins)
    elif index + 1 < len(margins):
        return "this line's indentation matches no enclosing block"
    elif len(margin) > len(level):
        return 1
    return "the indentation mixes tabs and spaces inconsistently"
