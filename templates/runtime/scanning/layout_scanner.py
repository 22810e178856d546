"""The layout filter as a second pass, over tokens that do not depend on their context."""

from __future__ import annotations

import itertools

from ..trees.source import _BAD, _END, _Source
from .layout import _DROP, _KEEP, _LayoutLexer, _margin
from .lexer import _Cursor
from .stepwise import _Scanner, _TokenLists


class _LayoutScanner(_Scanner):
    """Lets `inner` scan the whole text, and copies what the filter keeps in slices.

    The filter sees only the tokens that can change its state: the `marks`, and the first of
    each line.
    """

    def __init__(self, lexer: _LayoutLexer, inner: _Scanner) -> None:
        super().__init__(lexer)
        self.filter, self.inner = lexer, inner
        self.marks = frozenset((_END, _BAD, lexer.newline, *lexer.nesting))

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        raw, tokens = self.inner.scan_with_starts(text, None, start), _TokenLists(text)
        kinds, texts, starts = raw.kinds, raw.texts, raw.starts
        starts.append(len(text))
        state, newline = self.filter.first_state(start), self.filter.newline
        margins: dict[str, str | None] = {}  # by the gap before a line
        is_mark = map(self.marks.__contains__, kinds)
        copied = line_end = index = 0
        for mark in itertools.compress(itertools.count(), is_mark):
            while index <= mark:
                if state.in_line:
                    index, kind, margin = mark, kinds[mark], None
                    if kind == newline:
                        line_end = starts[mark - 1] + len(texts[mark - 1])
                    after = state.keeps.get(kind)
                    if after is not None:
                        state, index = after, mark + 1
                        break
                else:
                    kind, margin = kinds[index], None
                    if kind != newline and kind != _END:
                        gap = text[line_end : starts[index]]
                        margin = margins.get(gap)
                        if margin is None:
                            margin = _margin(gap, line_end == 0)
                            margins[gap] = margin if line_end else None
                known = state.moves.get((kind, margin))
                action, state = known or self.filter.move(state, kind, margin)
                if action == _KEEP and kind > _BAD:
                    index += 1
                    continue
                if copied < index:
                    tokens.kinds += kinds[copied:index]
                    tokens.texts += texts[copied:index]
                    tokens.starts += starts[copied:index]
                copied = index
                if action == _DROP:
                    copied = index = index + 1
                elif action != _KEEP:
                    tokens.add(action, starts[index], starts[index])
                    if action == _BAD:
                        return tokens.source(filename, state.complaint)
                elif kind == _BAD:
                    tokens.add(kind, starts[index], starts[index] + len(texts[index]))
                    return tokens.source(filename, raw.complaint)
                else:
                    if self.filter.mixed:
                        self.filter.finish(start, tokens, _Cursor(0, layout=state))
                    return tokens.source(filename)
        return raw  # not reached: the tokens end in a mark
