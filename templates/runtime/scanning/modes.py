"""Modes, each with its own tokens, and the commands by which tokens change them."""

from __future__ import annotations

import re

from ..reporting.errors import _visible
from ..reporting.messages import _NOT_CLOSED, _describe_character
from ..trees.source import _BAD, _END
from .lexer import _Cursor, _Lexer, _Scanned
from .matcher import _is_too_much, _line_end, _Matcher
from .patterns import _compile, _TooManyPaths

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State, _TransitionNetwork

_MOST_EMPTY_TOKENS = 100  # in a row, not counting those that leave a mode
_NOT_FINISHED = "the token that begins here is not finished"
_NOTHING_OPEN = 'unexpected "{}": nothing is open that it could close'


class _Mode:
    """The tokens of one mode, which its `matcher` finds.

    If there is a regular expression `tokens`, it finds the same faster, after the ignored
    text that `skip` takes; where it finds nothing, the matcher is asked. Where no pattern
    takes a character, the token is an empty one of the kind `empty`, or at the end of the
    text of the kind `at_end`. `more_run` takes any number of matches that only add to a token.
    """

    def __init__(
        self,
        matcher: _Matcher,
        tokens: str = "",
        skip: str = "",
        empty: int = _BAD,
        at_end: int = _BAD,
        more_run: str = "",
    ) -> None:
        self.matcher, self.empty, self.at_end = matcher, empty, at_end
        self.finder = _compile(f"{skip}({tokens}|)") if tokens else None
        self.more_run = _compile(more_run).match
        self.guards = [p.is_costly for p in matcher.patterns if hasattr(p, "is_costly")]
        self.own = frozenset(pattern.kind for pattern in matcher.patterns)
        self.kinds: dict[str, int] = {}  # by a token's text

    def finder_for(self, text: str) -> re.Pattern[str] | None:
        """The regular expression for the tokens, unless a text is too costly for it."""
        for is_costly in self.guards:
            if is_costly(text):
                return None
        return self.finder

    def past_more(self, text: str, offset: int) -> int:
        found = self.more_run(text, offset)
        return found.end() if found else offset

    def kind_of(self, word: str) -> int:
        kind = self.matcher.kind_of(word)
        if len(self.kinds) > 20_000:
            self.kinds.clear()
        if len(word) < 40:
            self.kinds[word] = kind
        return kind

    def match(
        self, text: str, offset: int, mask: int, may_skip: bool
    ) -> tuple[int, int, int]:
        """The kind, start and end of a match at `offset`, or past some ignored text.

        The end is -1 if a pattern has given up.
        """
        finder = self.finder_for(text)
        found = finder.match(text, offset) if finder else None
        start, end = found.span(1) if found else (offset, offset)
        if start < end and (may_skip or start == offset):
            word = text[start:end]
            return self.kinds.get(word) or self.kind_of(word), start, end
        start = start if may_skip else offset
        if start == len(text):
            return self.at_end, start, start
        try:
            kind, end = self.matcher.match(text, start, mask)
        except _TooManyPaths:
            return _BAD, start, -1
        is_wanted = end > start and (kind in self.matcher.ignored or mask >> kind & 1)
        if self.empty != _BAD and not is_wanted:
            return self.empty, start, start
        return kind, start, min(end, len(text))


class _ModeStack:
    """The current `mode`, on top of those to which "pop" goes back. It is immutable.

    `empties` counts the empty tokens that have just come in a row.
    """

    __slots__ = ("below", "empties", "mode")

    def __init__(self, mode: _Mode, below: _ModeStack | None, empties: int) -> None:
        self.mode, self.below, self.empties = mode, below, empties


class _ModalLexer(_Lexer):
    """Reads with the tokens of the current mode, beginning in the first of `modes`.

    A token of `types` is given to the parser as another kind, and one of `more` becomes the
    beginning of the next token. `commands` has the changes of mode that follow each kind,
    as in `{QUOTE: (("push", "string"),), END_QUOTE: (("pop", ""),)}`.
    """

    def __init__(
        self,
        atn: _TransitionNetwork,
        modes: dict[str, _Mode],
        types: dict[int, int] | None = None,
        more: tuple[int, ...] = (),
        commands: dict[int, tuple[tuple[str, str], ...]] | None = None,
    ) -> None:
        import functools

        first = next(iter(modes.values()))
        super().__init__(atn, first.matcher)
        self.modes, self.matchers = modes, [mode.matcher for mode in modes.values()]
        self.patterns = [p for matcher in self.matchers for p in matcher.patterns]
        self.ignored = tuple({k for matcher in self.matchers for k in matcher.ignored})
        self.types, self.more = types or {}, frozenset(more)
        self.commands, self.modal = commands or {}, self
        self.special = frozenset((*self.types, *more, *self.commands))
        self.unusual = self.special | {_BAD, *self.ignored}  # not simply passed on
        for matcher in self.matchers:
            matcher.has_running_text = bool(commands)
        # Equal stacks are one object, so that cursors compare in constant time.
        self.stack = functools.lru_cache(20_000)(_ModeStack)
        self.mask = functools.lru_cache(20_000)(self.useful_kinds)
        self.bottom = self.stack(first, None, 0)
        self.broken_string = _Mode(_Matcher([]))  # see `reject`

    def obey(
        self, stack: _ModeStack, commands: tuple[tuple[str, str], ...]
    ) -> _ModeStack | None:
        """The stack after some commands, or None if one of them pops the last mode."""
        for verb, name in commands:
            if verb == "push":
                stack = self.stack(self.modes[name], stack, 0)
            elif verb == "mode":
                stack = self.stack(self.modes[name], stack.below, 0)
            elif verb == "pop":
                if stack.below is None:
                    return None
                stack = stack.below
            else:
                raise ValueError(f"there is no command {verb}")
        return stack

    def command(self, cursor: _Cursor, verb: str, name: str = "") -> _Cursor:
        """For a caller that drives the lexer: the cursor after a command of its own."""
        stack = self.obey(cursor.modes, ((verb, name),))
        if stack is None:
            raise ValueError("there is no mode to go back to")
        return _moved(cursor, cursor.offset, stack)

    def begin(self, start: str) -> _Cursor:
        return _Cursor(0, modes=self.bottom)

    def read(self, text: str, cursor: _Cursor, acceptable: int) -> _Scanned:
        offset, stack = cursor.offset, cursor.modes
        if stack.mode is self.broken_string:
            end = _line_end(text, offset + 1)
            return _BAD, offset, end, _moved(cursor, end, stack.below, _NOT_CLOSED)
        empties, before = stack.empties, stack
        first, is_ignored = -1, False  # of the token that `more` has begun
        while first >= 0 or offset < len(text) or not (offset or empties):
            mask = -1 if acceptable == -1 else self.mask(stack, acceptable)
            kind, start, end = stack.mode.match(text, offset, mask, first < 0)
            is_new = first < 0
            if is_new:
                first, before = start, stack
            # ANTLR seeks an empty token at the end only if the whole text is empty.
            if first == len(text) and (kind == _BAD or (is_new and start)):
                offset = start
                break
            commands = self.commands.get(kind, ())
            if start < end:
                empties = 0
            elif kind == _BAD or empties > _MOST_EMPTY_TOKENS:
                return self.unfinished(text, cursor, before, first, start, end < 0)
            elif commands or first < start or not text:
                empties += commands != (("pop", ""),) or not text
            else:  # an empty token that changes nothing would come for ever
                return self.unfinished(text, cursor, before, first, start)
            if commands:
                changed = self.obey(stack, commands)
                if changed is None:
                    return self.stray_closer(text, cursor, stack, first, end)
                stack = changed
            offset, is_ignored = end, is_ignored or kind in self.ignored
            if kind in self.more:
                offset = stack.mode.past_more(text, end) if start < end else end
                continue
            if not is_ignored:
                if empties != stack.empties:
                    stack = self.stack(stack.mode, stack.below, empties)
                after = _moved(cursor, end, stack)
                return self.types.get(kind, kind), first, end, after
            first, is_ignored = -1, False
        return _END, offset, offset, _moved(cursor, offset, stack)

    def stray_closer(
        self, text: str, cursor: _Cursor, stack: _ModeStack, start: int, end: int
    ) -> _Scanned:
        """The _BAD token for one that pops the last mode."""
        if start == end:  # an empty one would be read again and again
            return self.unfinished(text, cursor, stack, start, end)
        complaint = _NOTHING_OPEN.format(_visible(text[start:end][:30]))
        return _BAD, start, end, _moved(cursor, end, stack, complaint)

    def unfinished(
        self,
        text: str,
        cursor: _Cursor,
        stack: _ModeStack,
        start: int,
        stop: int,
        gave_up: bool = False,
    ) -> _Scanned:
        """The _BAD token for one that began at `start` in a mode, and failed at `stop`.

        It takes the rest of a line, and its commands are undone.
        """
        stack = self.stack(stack.mode, stack.below, int(not text))
        if start == stop < len(text) and not gave_up:
            at = _moved(cursor, stop, stack)
            try:
                return self.bad_token(stack.mode.matcher, text, at)
            except _TooManyPaths:
                gave_up = True
        wasted, complaint = cursor.wasted + stop - start, _NOT_FINISHED
        if gave_up:
            complaint = "the token that begins here can be read in too many ways"
        elif stop < len(text):
            complaint += f": unexpected {_describe_character(text[stop])}"
        is_far = stop == len(text) and not _is_too_much(wasted, text)
        end = len(text) if gave_up else _line_end(text, start + 1 if is_far else stop)
        after = _Cursor(end, wasted, stack, cursor.layout, cursor.line_end, complaint)
        return _BAD, start, end, after

    def candidates(self, cursor: _Cursor, acceptable: int) -> tuple[_Matcher, int]:
        return cursor.modes.mode.matcher, self.mask(cursor.modes, acceptable)

    def useful_kinds(self, stack: _ModeStack, acceptable: int) -> int:
        """The kinds of match that are ignored, or can give the parser an acceptable token."""
        if acceptable == -1 or stack.mode.finder:
            return -1
        here, wanted = _Cursor(0, modes=stack), acceptable | 1
        return sum(1 << k for k in stack.mode.own if self.yields(here, k) & wanted)

    def yields(self, cursor: _Cursor, kind: int) -> int:
        kinds, seen, work = 0, set(), [(cursor.modes, kind)]
        for before, found in work:
            stack = self.obey(before, self.commands.get(found, ()))
            if stack is None or found == _BAD:
                continue
            if found in self.ignored:
                kinds |= 1
            elif found not in self.more:
                kinds |= 1 << self.types.get(found, found)
            elif stack.mode not in seen:
                seen.add(stack.mode)
                work += [(stack, each) for each in stack.mode.own]
        return kinds

    def match(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, _Cursor]:
        mask = self.mask(cursor.modes, acceptable)
        kind, start, end = cursor.modes.mode.match(text, cursor.offset, mask, False)
        stack = self.obey(cursor.modes, self.commands.get(kind, ()))
        if stack is None or kind == _BAD:
            return _BAD, start, cursor
        if kind in self.more:
            end = stack.mode.past_more(text, end)
        return kind, end, _moved(cursor, end, stack)

    def after_kind(self, stack: _ModeStack, kind: int) -> _ModeStack:
        """The stack after a token of its mode that the parser gets as a `kind`."""
        for own, commands in self.commands.items():
            is_it = self.types.get(own, own) == kind and own not in self.more
            if is_it and own in stack.mode.own:
                return self.obey(stack, commands) or stack
        return stack

    def supply(self, cursor: _Cursor, kind: int) -> _Cursor:
        """A supplied token has its commands, but opens no string: that takes any text."""
        stack = self.after_kind(cursor.modes, kind)
        is_string = stack.below is cursor.modes and not stack.mode.matcher.ignored
        if stack is cursor.modes or is_string:
            return cursor
        return _moved(cursor, cursor.offset, stack)

    def drop(self, text: str, before: _Cursor, kind: int, after: _Cursor) -> _Cursor:
        """A dropped token still enters its mode, unless nothing closes that."""
        ahead = after
        for _ in range(50 if after.modes.below is before.modes else 0):
            kind, _, _, ahead = self.read(text, ahead, -1)
            if ahead.modes is before.modes:
                break
            if kind <= _BAD:
                return _moved(after, after.offset, before.modes)
        return after

    def unclosed(
        self, text: str, cursor: _Cursor, tokens: list[tuple[int, int]], state: _State
    ) -> int:
        """The index of the quote that is to blame for an unexpected end of the text, or -1.

        `tokens` has the kind and start of each from `cursor` on, and leaves the parser in
        `state`. A quote is a token that pushed a mode that ignores nothing. It is blamed if
        the parser waits for that mode to be left, and later lines have been taken into it.
        """
        stack, opened = cursor.modes, []
        for index, (kind, _) in enumerate(tokens):
            before, stack = stack, self.after_kind(stack, kind)
            if stack.below is before:
                opened.append(index)
            elif stack is before.below:
                del opened[-1:]
        matcher, acceptable = stack.mode.matcher, state.acceptable()
        if not opened or matcher.ignored:
            return -1
        kinds = (self.types.get(own, own) for own in stack.mode.own)
        ends = (self.after_kind(stack, k) for k in kinds if acceptable >> k & 1)
        rest = text[_line_end(text, tokens[opened[-1]][1]) :]
        return opened[-1] if rest.strip() and stack.below in ends else -1

    def reject(self, cursor: _Cursor, offset: int) -> _Cursor:
        """A cursor at such a quote, at which the rest of the line is bad text."""
        return _moved(cursor, offset, self.stack(self.broken_string, cursor.modes, 0))


def _moved(
    cursor: _Cursor, offset: int, stack: _ModeStack, complaint: str | None = None
) -> _Cursor:
    layout, line_end = cursor.layout, cursor.line_end
    return _Cursor(offset, cursor.wasted, stack, layout, line_end, complaint)
