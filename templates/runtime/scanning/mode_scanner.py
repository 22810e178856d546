"""The fast scanner for a lexer with modes in which context does not matter."""

from __future__ import annotations

from ..trees.source import _BAD
from .lexer import _Cursor
from .modes import _ModalLexer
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
        lexer, text = self.lexer, tokens.text
        assert isinstance(lexer, _ModalLexer)
        offset, stack, unusual = cursor.offset, cursor.modes, lexer.unusual
        kinds, texts, starts = tokens.kinds, tokens.texts, tokens.starts
        while finder := None if stack.empties else stack.mode.finder_for(text):
            mode, known = stack.mode, stack.mode.kinds.get
            for found in finder.finditer(text, offset):
                word = found[1]
                kind = known(word) or (mode.kind_of(word) if word else _BAD)
                if kind in unusual:
                    if kind == _BAD or kind in lexer.commands or kind in lexer.more:
                        break
                    if kind in lexer.ignored:
                        continue
                    kind = lexer.types[kind]
                kinds.append(kind)
                texts.append(word)
                starts.append(found.start(1))
            offset = found.start(1)
            after = lexer.obey(stack, lexer.commands.get(kind, ()))
            if kind == _BAD or after is None or kind in lexer.more:
                break
            if kind not in lexer.ignored:
                tokens.add(lexer.types.get(kind, kind), offset, offset + len(word))
            offset, stack = offset + len(word), after
        return _Cursor(offset, 0, stack), state
