"""The layout filter as a second pass, over tokens that do not depend on their context."""

from __future__ import annotations

from ..trees.source import _BAD, _END, _Source
from .layout import _DROP, _KEEP, _LayoutLexer, _margin
from .lexer import _Cursor
from .stepwise import _Scanner, _TokenLists


class _LayoutScanner(_Scanner):
    """Lets `inner` scan the whole text, and copies what the filter keeps in slices."""

    def __init__(self, lexer: _LayoutLexer, inner: _Scanner) -> None:
        super().__init__(lexer)
        self.filter, self.inner = lexer, inner

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        raw, tokens = self.inner.scan_with_starts(text, None, start), _TokenLists(text)
        kinds, texts, starts = raw.kinds, raw.texts, [*raw.starts, len(text)]
        state, newline = self.filter.begin(start).layout, self.filter.newline
        margins: dict[str, str | None] = {}  # by the gap before a line
        copied = line_end = 0
        for index, kind in enumerate(kinds):
            after = state.keeps.get(kind)
            if after is not None:
                state = after
                continue
            margin = None
            if not state.in_line:
                if line_end < 0:  # the last token was a line end
                    line_end = starts[index - 2] + len(texts[index - 2])
                if kind != newline and kind != _END:
                    gap = text[line_end : starts[index]]
                    margin = margins.get(gap) if line_end else _margin(gap, True)
                    if margin is None:
                        margin = margins[gap] = _margin(gap, not line_end)
                    line_end = -1
            action, state = state.moves.get((kind, margin)) or self.filter.move(
                state, kind, margin
            )
            if action != _KEEP or kind <= _BAD:
                tokens.kinds += kinds[copied:index]
                tokens.texts += texts[copied:index]
                tokens.starts += starts[copied:index]
                copied = index + (action == _DROP)
                while action not in (_KEEP, _DROP):
                    tokens.add(action, starts[index], starts[index])
                    if action == _BAD:
                        return tokens.source(filename, state.complaint)
                    action, state = self.filter.move(state, kind, margin)
                if kind == _BAD:
                    tokens.add(kind, starts[index], starts[index] + len(texts[index]))
                    return tokens.source(filename, raw.complaint)
                if kind == _END:
                    break
        self.filter.finish(start, tokens, _Cursor(len(text), layout=state))
        return tokens.source(filename)
