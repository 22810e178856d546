"""The off-side rule as Lark's Indenter has it, for the texts that the rules take so."""

from __future__ import annotations

from ..trees.source import _BAD, _END, _Source
from .layout import _KEEP, _LayoutLexer, _state_after
from .lexer import _Cursor
from .stepwise import _Scanner, _TokenLists
from .table import _ScanState, _TableScanner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State
    from .matcher import _Matcher


class _IndenterScanner(_TableScanner):
    """Keeps every line end outside brackets, and supplies none at the end of the text.

    The blanks at the end of a line-end token are the next line's indentation, with a tab
    as 8 spaces. If the rules refuse those tokens, `fallback` scans the text again.
    """

    def __init__(
        self,
        lexer: _LayoutLexer,
        fallback: _Scanner,
        blanks: tuple[int, ...] = (),
        after_space: dict[int, str] | None = None,
    ) -> None:
        super().__init__(lexer, blanks, after_space)
        self.filter, self.fallback = lexer, fallback

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        tokens = _TokenLists(text)
        if self.is_sentence(tokens, start):
            return tokens.source(filename)
        return self.fallback.scan(text, filename, start)

    def is_sentence(self, tokens: _TokenLists, start: str) -> bool:
        """Scans a text as Lark does, and says whether the rules take all the tokens."""
        text, newline, offset = tokens.text, self.filter.newline, 0
        cursor = _Cursor(0, layout=self.filter.state(("",), 0, True, False, 0, ""))
        state = self.lexer.atn.initial_state(start)
        here = self.scan_state(state, _BAD, cursor, self.is_costly(text))
        while True:
            offset, here, kind, word = self.follow(tokens, offset, here)
            is_over, width = offset == len(text), 0
            offset += len(word)
            if not is_over:
                if kind == newline and here.cursor.layout.depth:
                    continue
                _, line_end, margin = word.rpartition("\n")
                if (
                    kind != newline
                    or not line_end
                    or text.startswith((" ", "\t"), offset)
                ):
                    return False
                tokens.add(newline, offset - len(word), offset)
                width = margin.count(" ") + 8 * margin.count("\t")
            key = _END if is_over else ~width
            if key not in here.lines:
                here.lines[key] = self.next_line(here, is_over, width)
            added, after = here.lines[key]
            for kind in added:
                tokens.add(kind, offset, offset)
            if after is None or is_over:
                return after is not None
            here = after

    def next_line(
        self, here: _ScanState, is_over: bool, width: int
    ) -> tuple[list[int], _ScanState | None]:
        """The indents or dedents after a line end or at the end, and the state after all."""
        kinds, layout = [] if is_over else [self.filter.newline], here.cursor.layout
        added: list[int] = []
        while True:  # any kind but a bracket will do for the line's first token
            action, layout = self.filter.move(layout, _BAD, " " * width)
            if action == _KEEP:
                break
            added.append(action)
        kinds += [*added, _END] if is_over else added
        state = _state_after(here.state, kinds)
        cursor = _Cursor(0, layout=layout)
        if state is None:
            return added, None
        return added, self.scan_state(state, kinds[-1], cursor, here.key[2])

    def candidates(
        self, state: _State | None, previous: int, cursor: _Cursor
    ) -> tuple[_Matcher, int]:
        matcher, mask = super().candidates(state, previous, cursor)
        return matcher, mask | 1 << self.filter.newline if matcher.contextual else -1

    def advance(self, here: _ScanState, kind: int) -> _ScanState | None:
        is_stray = here.cursor.layout.depth + self.filter.nesting.get(kind, 0) < 0
        return None if is_stray else super().advance(here, kind)
