"""The lexer, which defines the tokens of a text by reading them one at a time."""

from __future__ import annotations

from ..reporting.messages import _unterminated_message
from ..trees.source import _BAD, _END
from .matcher import _Matcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..parsing.atn import _State, _TransitionNetwork
    from .modes import _ModalLexer
    from .stepwise import _TokenLists


class _Cursor:
    """A place in a text, with all that a lexer needs to go on from it. It is immutable.

    Cursors with equal `key`s are followed by the same tokens.
    """

    __slots__ = ("complaint", "key", "layout", "line_end", "modes", "offset", "wasted")

    def __init__(
        self,
        offset: int,
        wasted: int = 0,  # the characters that failed searches have read so far
        modes: typing.Any = None,  # the stack of modes, if the grammar has any
        layout: typing.Any = None,  # the open blocks and brackets, under %indent
        line_end: int = -1,  # under %indent, between two lines: where the first ended
        complaint: str | None = None,  # the error message, just after a _BAD token
    ) -> None:
        self.offset, self.wasted, self.complaint = offset, wasted, complaint
        self.modes, self.layout, self.line_end = modes, layout, line_end
        self.key = offset, wasted, modes, layout, line_end

    def at(self, offset: int) -> _Cursor:
        return _Cursor(offset, self.wasted, self.modes, self.layout, self.line_end)

    # Only with layout:
    def set_layout(self, layout: typing.Any, line_end: int) -> None:
        """Lets the layout filter finish a new cursor, before anyone else has seen it."""
        self.layout, self.line_end = layout, line_end
        self.key = self.offset, self.wasted, self.modes, layout, line_end


_Scanned = tuple[int, int, int, _Cursor]  # a token's kind, start, end; the next cursor


class _Lexer:
    """Reads the tokens that `matcher` finds, but for the ignored ones."""

    def __init__(self, atn: _TransitionNetwork, matcher: _Matcher) -> None:
        self.atn, self.names, self.matcher = atn, atn.names, matcher
        # Only with pieces:
        self.pieces: dict[str, tuple[int, ...]] = {}  # the kinds of each cut-up class
        # Only with hint:
        self.hint: str | None = (
            None  # if set, the message for all text that is no token
        )
        # Only with stepwise:
        self.matchers = [matcher]  # one for each mode
        self.patterns, self.ignored = matcher.patterns, matcher.ignored
        self.contextual = matcher.contextual
        # Only with stepwise:
        self.special: frozenset[int] = frozenset()  # kinds that only `read` can handle
        # Only with modes:
        self.modal: _ModalLexer | None = None  # the part that keeps the modes, if any
        # Only with modes or frontier or comments:
        self.more: frozenset[int] = frozenset()  # kinds that only begin a token

    def begin(self, start: str) -> _Cursor:
        """The cursor before a text that is to be parsed from the rule `start`."""
        return _Cursor(0)

    def read(self, text: str, cursor: _Cursor, acceptable: int) -> _Scanned:
        """The next token. Text that is no token is one of the kind _BAD."""
        start = cursor.offset
        while start < len(text):
            kind, end = self.matcher.match(text, start, acceptable)
            if kind == _BAD:
                return self.bad_token(self.matcher, text, cursor.at(start))
            if kind not in self.ignored:
                return kind, start, end, cursor.at(end)
            start = end
        return _END, start, start, cursor.at(start)

    def bad_token(self, matcher: _Matcher, text: str, at: _Cursor) -> _Scanned:
        """The text from a cursor at which no pattern matches, with its complaint."""
        start, complaint = at.offset, None
        # Only with hint:
        complaint = self.hint
        for pattern in matcher.starting_with(text[start]):
            if not complaint and matcher.is_string(pattern, text[start]):
                complaint = _unterminated_message(self.names[pattern.kind], text, start)
        end, wasted = matcher.skip_bad(text, start, at.wasted)
        after = _Cursor(end, wasted, at.modes, at.layout, at.line_end, complaint)
        return _BAD, start, end, after

    # Only with modes or layout or table:
    def supply(self, cursor: _Cursor, kind: int) -> _Cursor:
        """For error recovery: the cursor as if a token of a kind had stood at it."""
        return cursor

    # Only with modes or layout:
    def drop(self, text: str, before: _Cursor, kind: int, after: _Cursor) -> _Cursor:
        """For error recovery: `after`, as if the token between the two were not there."""
        return after

    # Only with contextual:
    def misplaced(
        self, text: str, offset: int, kind: int, state: _State
    ) -> tuple[int, int]:
        """As `_Matcher.misplaced`, for the first matcher that has tokens of the kind."""
        for matcher in self.matchers:
            if any(pattern.kind == kind for pattern in matcher.patterns):
                return matcher.misplaced(text, offset, kind, state)
        return kind, 0

    # Only with stepwise or frontier or comments:
    def candidates(self, cursor: _Cursor, acceptable: int) -> tuple[_Matcher, int]:
        """The matcher for the text at a cursor, and the mask to give it."""
        return self.matcher, acceptable

    # Only with stepwise or frontier or comments:
    def match(
        self, text: str, cursor: _Cursor, acceptable: int
    ) -> tuple[int, int, _Cursor]:
        """One step of `read`: the kind and end of the match at a cursor, ignored or not.

        Also gives the cursor after it, and after its commands.
        """
        matcher, mask = self.candidates(cursor, acceptable)
        kind, end = matcher.match(text, cursor.offset, mask)
        return kind, end, cursor.at(end)

    # Only with stepwise or frontier:
    def yields(self, cursor: _Cursor, kind: int) -> int:
        """The mask of the kinds that the parser can get for a match. Bit 0: nothing."""
        return 1 if kind in self.ignored else 1 << kind

    # Only with stepwise:
    def finish(self, start: str, tokens: _TokenLists, cursor: _Cursor) -> None:
        """Called with all the tokens of a text, and the cursor at its end."""
