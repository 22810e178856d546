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
    """Takes each run of tokens in one mode with that mode's regular expression.

    It leaves to the lexer the empty tokens, those of `more`, and all that `re` cannot tell.
    """

    def run(
        self, tokens: _TokenLists, cursor: _Cursor, state: _State | None
    ) -> tuple[_Cursor, _State | None]:
        lexer, text, offset, stack = (
            self.lexer,
            tokens.text,
            cursor.offset,
            cursor.modes,
        )
        assert isinstance(lexer, _ModalLexer)
        kinds, texts, starts = tokens.kinds, tokens.texts, tokens.starts
        while finder := None if stack.empties else stack.mode.finder_for(text):
            mode, word, plain = stack.mode, "", stack.mode.plain.get
            for found in finder.finditer(text, offset):
                word = found[1]
                kind = plain(word) or _plain_kind(lexer, mode, word)
                if kind == _BAD:
                    offset = found.start(1)
                    break
                kinds.append(kind)
                texts.append(word)
                starts.append(found.start(1))
            if not word:
                break
            kind = mode.kinds.get(word) or mode.kind_of(word)
            after = lexer.obey(stack, lexer.commands.get(kind, ()))
            if after is None or kind in lexer.more:
                break
            if kind not in lexer.ignored:
                tokens.add(lexer.types.get(kind, kind), offset, offset + len(word))
            offset, stack = offset + len(word), after
        return _Cursor(offset, 0, stack), state


def _plain_kind(lexer: _ModalLexer, mode: _Mode, word: str) -> int:
    """The kind that the parser gets for a text, or _BAD if there is more to do than that."""
    kind = (mode.kinds.get(word) or mode.kind_of(word)) if word else _BAD
    if kind in lexer.ignored or kind in lexer.more or kind in lexer.commands:
        kind = _BAD
    kind = lexer.types.get(kind, kind)
    if len(word) < 40:
        mode.plain[word] = kind
    return kind
