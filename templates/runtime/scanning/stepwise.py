"""The scanner that is right for every lexer, and the base of most faster ones."""

from __future__ import annotations

from ..trees.source import _BAD, _END, _Source
from .lexer import _Cursor, _Lexer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State


class _TokenLists:
    """The tokens of `text` that have been scanned so far, as parallel lists."""

    def __init__(self, text: str) -> None:
        self.text = text
        # Only with table:
        self.padded = text + " "  # so that every character has a next one
        self.kinds: list[int] = []
        self.texts: list[str] = []
        self.starts: list[int] = []

    def add(self, kind: int, start: int, end: int) -> None:
        self.kinds.append(kind)
        self.texts.append(self.text[start:end])
        self.starts.append(start)

    def source(self, filename: str | None, complaint: str | None = None) -> _Source:
        kinds, texts, starts = self.kinds, self.texts, self.starts
        return _Source(self.text, filename, kinds, texts, starts, complaint)


class _Scanner:
    """Turns a whole text into the tokens that `lexer` gives for it.

    For a contextual lexer it follows the parser's ATN, to know what is acceptable. Past a
    syntax error, everything is.
    """

    def __init__(self, lexer: _Lexer) -> None:
        self.lexer = lexer
        # Only with lark_trees:
        self.wants_starts = False  # whether every token's offset will be asked for
        self.guards = [p.is_costly for p in lexer.patterns if hasattr(p, "is_costly")]

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        """The tokens up to the end, or up to and with the first bad character."""
        lexer, tokens, cursor = self.lexer, _TokenLists(text), self.lexer.begin(start)
        state = lexer.atn.initial_state(start) if lexer.matcher.contextual else None
        while True:
            cursor, state = self.run(tokens, cursor, state)
            acceptable = -1
            if state:
                previous = tokens.kinds[-1] if tokens.kinds else _BAD
                acceptable = lexer.matcher.to_try(state, previous)
            kind, offset, end, cursor = lexer.read(text, cursor, acceptable)
            if kind == _END:
                lexer.finish(start, tokens, cursor)
                return tokens.source(filename)
            if kind == _BAD:
                tokens.add(kind, offset, min(end, offset + 1))
                return tokens.source(filename, cursor.complaint)
            tokens.add(kind, offset, end)
            state = state and (state.after.get(kind) or state.advance(kind))

    def scan_with_starts(self, text: str, filename: str | None, start: str) -> _Source:
        """The same, for a caller that needs every token's offset."""
        return self.scan(text, filename, start)

    def run(
        self, tokens: _TokenLists, cursor: _Cursor, state: _State | None
    ) -> tuple[_Cursor, _State | None]:
        """Adds any number of tokens by a faster way than `read`, if a subclass has one.

        Returns the cursor and the parser's state after them.
        """
        return cursor, state

    def is_costly(self, text: str) -> bool:
        """Whether plain `re` could take quadratic time on a text, so that guards must run."""
        return bool(self.guards) and any(guard(text) for guard in self.guards)
