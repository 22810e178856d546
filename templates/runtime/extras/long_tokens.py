"""Waiting for the end of a long token, without reading it again for each chunk."""

from __future__ import annotations

from ..scanning.automaton import _Automaton, _PathSet
from ..scanning.lexer import _Cursor
from ..scanning.patterns import _Pattern
from .frontier import _Frontier

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tables import _Tables


_LONG_TOKEN = 4_096  # from here on it is not scanned again for every chunk


class _ManyMatches:
    """Follows a long run of short matches: those of `more`, or ignored ones before a token.

    It keeps only the text from the first match that is not yet certain.
    """

    def __init__(
        self, tables: _Tables, text: str, cursor: _Cursor, acceptable: int
    ) -> None:
        self.tables, self.text, self.acceptable = tables, text, acceptable
        self.cursor: _Cursor | None = cursor

    def read(self, chunk: str) -> int:
        """As `_LongMatch.read`."""
        at = self.cursor
        if at is None or len(self.text) - at.offset > _LONG_TOKEN:
            return 8
        self.text = self.text[at.offset :] + chunk
        cursor = _Cursor(0, 0, at.modes, at.layout)
        token = self.tables.lexer.read(self.text, cursor, self.acceptable)
        frontier = _Frontier(self.tables, self.text)
        found = frontier.first_open(cursor, self.acceptable, token)
        self.cursor = found[1] if found else None
        return 0 if found else 8


class _LongMatch:
    """Follows an open pattern's automaton from chunk to chunk, to tell when it may end.

    Unless that `is_exact`, it accepts more than the pattern, as for a backreference.
    """

    def __init__(self, tables: _Tables, pattern: _Pattern, text: str) -> None:
        found = tables.partial.automata.get(pattern)
        if isinstance(pattern, _Automaton) and pattern.policy == "antlr":
            found = pattern, True
        self.dfa = found[0].dfa() if found and text else None
        self.is_exact = bool(found and found[1])
        self.state: _PathSet | None = self.dfa.first if self.dfa else None
        self.read(text)

    def read(self, chunk: str) -> int:
        """Takes the next chunk, and returns a limit for scanning the token again.

        All scans together may read that many times its length, which keeps the time linear.
        The limit is 0 if the token surely goes on, and the higher the likelier it has ended.
        """
        dfa, state, accepts = self.dfa, self.state, False
        if dfa is None or state is None:
            return 8
        if all(state.after.get(char) is state for char in set(chunk)):
            chunk = chunk[:1]
        for char in chunk:
            try:
                state = state.after[char]
            except KeyError:
                if not state.paths:
                    break
                if dfa.size > 500_000:
                    self.state = None
                    return 8
                state = dfa.step(state, char)
            if state.accepts:
                accepts = True
        self.state = state
        if not state.paths:
            return 8
        return 0 if self.is_exact else 3 if accepts else 1

    def has_ended(self) -> bool:
        """Whether the pattern is surely open no more."""
        return self.is_exact and self.state is not None and not self.state.paths
