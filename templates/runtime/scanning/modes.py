"""The scanner with modes, and with tokens that give it commands."""

from __future__ import annotations

import re

from ..trees.source import _BAD, _END, _Source
from .lexer import _Cursor, _Lexer
from .patterns import _Pattern

_MOST_EMPTY_TOKENS = 100  # in a row, not counting those that leave a mode


class _TooManyPaths(ValueError):
    """A pattern gives up, since going on would take far more than linear time."""


class _Mode(_Lexer):
    """The tokens of one mode. After all that `skip` takes, `tokens` finds the next.

    Where it finds nothing, the patterns are compared. If none takes a character, the
    token is one of the kind `empty`; or at the end of the text, of the kind `at_end`.
    """

    def __init__(
        self,
        patterns: list[_Pattern],
        *,
        tokens: str,
        skip: str,
        empty: int = _BAD,
        at_end: int = _BAD,
    ) -> None:
        super().__init__((), patterns)
        self.finder = re.compile(f"{skip}({tokens}|)")
        self.declined = ""  # the last text that is too costly for the finder
        self.empty = empty
        self.at_end = at_end
        self.kinds: dict[str, int] = {}  # by the text, as the patterns have them
        self.plain: dict[str, int] = {}  # as the parser gets them, if that is all to do

    def kind_of(self, word: str) -> int:
        kind = self.spelled(word)
        if len(self.kinds) > 20_000:
            self.kinds.clear()
            self.plain.clear()
        if len(word) < 40:
            self.kinds[word] = kind
        return kind

    def token(self, text: str, offset: int, skips: bool) -> tuple[int, int, int]:
        """The next token's kind, start and end. Unless it `skips`, it may be ignored."""
        found = None if text is self.declined else self.finder.match(text, offset)
        start, word = (found.start(1), found[1]) if found else (offset, "")
        if word and (skips or start == offset):
            return self.kinds.get(word) or self.kind_of(word), start, start + len(word)
        start = start if skips else offset
        if start == len(text):
            return self.at_end, start, start
        kind, end = self.longest(text, start, -1)
        return (
            self.empty if end == start else kind,
            start,
            max(min(end, len(text)), start),
        )

    def longest(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        """The end is -1 if a pattern has given up."""
        try:
            return super().longest(text, start, acceptable)
        except _TooManyPaths:
            return _BAD, -1


class _Modes:
    """A stack of modes, which shares its lower part with the stack that it came from."""

    __slots__ = ("below", "mode")

    def __init__(self, mode: _Mode, below: _Modes | None) -> None:
        self.mode = mode
        self.below = below


class _ModalLexer(_Lexer):
    """Scans with the patterns of the current mode, beginning in the first of `modes`.

    A token of `types` is given as another kind, and one of `more` begins the next
    token. After a token of `moves` come its changes of mode: "push m", "mode m", "pop".
    """

    def __init__(
        self,
        names: tuple[str, ...],
        modes: dict[str, _Mode],
        ignored: tuple[int, ...] = (),
        pieces: dict[str, tuple[int, ...]] | None = None,
        hint: str | None = None,
        *,
        types: dict[int, int] | None = None,
        more: tuple[int, ...] = (),
        moves: dict[int, tuple[str, ...]] | None = None,
    ) -> None:
        patterns = [pattern for mode in modes.values() for pattern in mode.patterns]
        super().__init__(names, patterns, ignored, pieces, hint)
        self.modes = modes
        for mode in modes.values():
            mode.names = names
        self.first = _Modes(next(iter(modes.values())), None)
        self.wary = [mode for mode in modes.values() if mode.guarded]
        self.types = types or {}
        self.more = more
        self.moves = moves or {}
        self.failed = 0, 0, self.first.mode  # the last bad text's id, offset and mode
        self.special = frozenset((*ignored, *more, *self.moves))

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        kinds: list[int] = []
        texts: list[str] = []
        starts: list[int] = []
        offset, stack, empties = 0, self.first, 0
        for mode in self.wary:
            if mode.is_costly(text):
                mode.declined = text
        while True:
            mode, count = stack.mode, len(kinds)
            plain = mode.plain.get
            is_declined = text is mode.declined
            for found in () if is_declined else mode.finder.finditer(text, offset):
                word = found[1]
                kind = plain(word) or self.learn(mode, word)
                if not kind:
                    offset = found.start(1)
                    break
                kinds.append(kind)
                texts.append(word)
                starts.append(found.start(1))
            empties = empties if count == len(kinds) else 0
            kind, first, offset, stack, empties = self.step(
                text, offset, stack, empties
            )
            if kind == _END:
                return _Source(text, filename, kinds, texts, starts)
            kinds.append(kind)
            starts.append(first)
            if kind == _BAD:
                texts.append(text[first : first + 1])
                complaint = self.fault(text, first, offset, stack, empties) or self.hint
                return _Source(text, filename, kinds, texts, starts, complaint)
            texts.append(text[first:offset])

    def learn(self, mode: _Mode, word: str) -> int:
        """The kind that the parser gets for a text, or 0 if there is more to do."""
        kind = word and (mode.kinds.get(word) or mode.kind_of(word))
        if not kind or kind in self.special:
            return 0
        kind = self.types.get(kind, kind)
        if len(word) < 40:
            mode.plain[word] = kind
        return kind

    def step(
        self, text: str, offset: int, stack: _Modes, empties: int
    ) -> tuple[int, int, int, _Modes, int]:
        """The kind, start and end of the parser's next token, and the state after it.

        `empties` counts the tokens in a row that took no text. A _BAD token takes none
        either, unless it is unfinished, or leaves the last mode: then `empties` is -1.
        """
        first, is_hidden = -1, False  # of the token that `more` has begun
        while True:
            if first < 0 and offset == len(text) and (offset or empties):
                return _END, offset, offset, stack, empties
            kind, start, end = stack.mode.token(text, offset, first < 0)
            is_past = first < 0 < start  # after a token, ANTLR seeks none at the end
            first = start if first < 0 else first
            if first == len(text) and (is_past or kind == _BAD):
                return _END, start, start, stack, empties
            moves = self.moves.get(kind, ())
            if start < end:
                empties = 0
            elif (
                kind == _BAD
                or empties > _MOST_EMPTY_TOKENS
                or not (moves or first < start or not text)
            ):
                return _BAD, first, start, stack, 0
            else:
                empties += moves != ("pop",) or not text
            if moves:
                moved = self.moved(stack, kind)
                if moved is None:
                    return _BAD, first, end, stack, -1
                stack = moved
            offset, is_hidden = end, is_hidden or kind in self.ignored
            if kind not in self.more:
                if not is_hidden:
                    return self.types.get(kind, kind), first, end, stack, empties
                first, is_hidden = -1, False

    def moved(self, stack: _Modes, kind: int) -> _Modes | None:
        """The stack after a match, or None if it leaves a mode that was never entered."""
        for move in self.moves.get(kind, ()):
            verb, _, name = move.partition(" ")
            below = stack if verb == "push" else stack.below
            if name:
                stack = _Modes(self.modes[name], below)
            elif below is None:
                return None
            else:
                stack = below
        return stack

    def fault(
        self, text: str, start: int, end: int, stack: _Modes, empties: int
    ) -> str:
        """What `step` has against a _BAD token, if that is more than bad text."""
        self.failed = id(text), start, stack.mode
        if empties < 0:
            return "this token leaves a mode, but there is no mode to go back to"
        if end < len(text) and stack.mode.longest(text, end, -1)[1] < 0:
            return "the token that begins here can be read in too many ways"
        return "the token that begins here is not finished" if start < end else ""

    def unfinished(self, text: str, offset: int) -> str | None:
        """If the mode is no longer known, it is one that has no token for the text."""
        known, start, failed = self.failed
        if (known, start) == (id(text), offset):
            return failed.unfinished(text, offset)
        modes = self.modes.values() if offset < len(text) else ()
        failing = [mode for mode in modes if mode.longest(text, offset, -1)[0] == _BAD]
        names = [mode.unfinished(text, offset) for mode in failing]
        return next((name for name in names if name), None)

    def begin(self, start: str = "") -> _Cursor:
        return 0, 0, (0, 0, False, "", (self.first,), 0)

    def read(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, int, _Cursor]:
        offset, wasted, layout = cursor
        if not (self.moves or self.more):  # the layout may be that of the off-side rule
            # Only an empty text can have an empty token, and then only one.
            kind, start, end, _, _ = self.step(text, offset, self.first, bool(wasted))
            wasted += not text
        else:
            kind, start, end, stack, empties = self.step(
                text, offset, layout[4][0], layout[0]
            )
            fault = self.fault(text, start, end, stack, empties) if kind == _BAD else ""
            layout = max(empties, 0), 0, False, fault, (stack,), 0
        if kind == _BAD and start == end < len(text):
            mode = self.stack_at((end, wasted, layout)).mode
            end, wasted = mode.skip_bad(text, start, wasted)
        return kind, start, end, (end, wasted, layout)

    def stack_at(self, cursor: _Cursor) -> _Modes:
        stack: _Modes = cursor[2][4][0] if self.moves else self.first
        return stack

    def lexeme(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, _Cursor]:
        offset, wasted, layout = cursor
        kind, _, end = self.stack_at(cursor).mode.token(text, offset, False)
        stack = self.moved(self.stack_at(cursor), kind)
        if stack is None:
            return _BAD, offset, cursor
        if self.moves:
            layout = 0, 0, False, "", (stack,), 0
        return kind, end, (end, wasted, layout)

    def contenders(self, text: str, cursor: _Cursor, acceptable: int) -> list[_Pattern]:
        mode = self.stack_at(cursor).mode
        return mode.rivals(text[cursor[0]]) if cursor[0] < len(text) else mode.patterns

    def gives(self, cursor: _Cursor, kind: int) -> int:
        kinds, seen, work = 0, set(), [(self.stack_at(cursor), kind)]
        for before, found in work:
            stack = self.moved(before, found)
            if stack is None or found == _BAD:
                continue
            if found in self.ignored:
                kinds |= 1
            elif found not in self.more:
                kinds |= 1 << self.types.get(found, found)
            elif stack.mode not in seen:
                seen.add(stack.mode)
                work += [(stack, each.kind) for each in stack.mode.patterns]
                work.append((stack, stack.mode.empty))
        return kinds

    def complaint(self, start: int, end: int, cursor: _Cursor) -> str | None:
        return (cursor[2][3] if self.moves or self.more else "") or self.hint
