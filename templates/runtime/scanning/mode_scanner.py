"""The fast scanner for a lexer with modes in which context does not matter."""

from __future__ import annotations

from ..trees.source import _BAD
from .lexer import _Cursor
from .modes import _ModalLexer, _Mode
from .stepwise import _Scanner, _TokenLists

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State


class _ModeScanner(_Scanner):
    """Takes each run of tokens that have no commands with one regular expression."""

    def run(
        self, tokens: _TokenLists, cursor: _Cursor, state: _State | None
    ) -> tuple[_Cursor, _State | None]:
        lexer = self.lexer
        assert isinstance(lexer, _ModalLexer)
        mode, kinds, texts = cursor.modes.mode, tokens.kinds, tokens.texts
        starts, plain, last = tokens.starts, mode.plain.get, None
        finder = mode.finder_for(tokens.text) if mode.guards else mode.finder
        for found in finder.finditer(tokens.text, cursor.offset) if finder else ():
            word = found[1]
            kind = plain(word) or self.learn(lexer, mode, word)
            if kind <= _BAD:
                break
            kinds.append(kind)
            texts.append(word)
            starts.append(found.start(1))
            last = found
        if last is None:
            return cursor, state
        stack = cursor.modes
        if stack.empties:
            stack = lexer.stack(mode, stack.below)
        return _Cursor(last.end(), 0, stack), state

    def learn(self, lexer: _ModalLexer, mode: _Mode, word: str) -> int:
        """The kind that the parser gets for a text, or _BAD if the lexer must read it."""
        kind = (mode.kinds.get(word) or mode.kind_of(word)) if word else _BAD
        if kind in lexer.ignored or kind in lexer.more or kind in lexer.commands:
            kind = _BAD
        kind = lexer.types.get(kind, kind)
        if len(word) < 40:
            mode.plain[word] = kind
        return kind
