"""The bulk scanner, for the grammars and callers that need more of it than `findall`."""

from __future__ import annotations

import itertools
import re

from ..trees.source import _Source
from .bulk import _BulkScanner
from .patterns import _compile
from .stepwise import _Scanner


class _SplittingScanner(_Scanner):
    """Splits a text into tokens and gaps with one call into `re`, which gives offsets too.

    With `finds_ignored`, some of the tokens that `bulk` finds are ignored ones. A text
    that is costly, or has a character of `unless`, is read token by token.
    """

    def __init__(
        self, bulk: _BulkScanner, finds_ignored: bool = False, unless: str = ""
    ) -> None:
        super().__init__(bulk.lexer)
        self.bulk, self.finds_ignored, self.unless = bulk, finds_ignored, unless
        self.splitter = f"({bulk.skip.pattern})(?:(?P<token>{bulk.tokens})|(?s:.*))"
        self.compiled: re.Pattern[str] | None = None
        self.can_findall = not finds_ignored and bulk.finder.groups == 1

    def declines(self, text: str) -> bool:
        if self.unless and any(char in text for char in self.unless):
            return True
        return self.is_costly(text)

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        # Only with lark_trees:
        if self.wants_starts:
            return self.scan_with_starts(text, filename, start)
        if self.can_findall and not self.declines(text):
            return self.bulk.scan(text, filename, start)
        return self.scan_with_starts(text, filename, start)

    def scan_with_starts(self, text: str, filename: str | None, start: str) -> _Source:
        if self.declines(text):
            return super().scan(text, filename, start)
        splitter = self.compiled = self.compiled or _compile(self.splitter)
        parts = splitter.split(text)
        texts = parts[splitter.groupindex["token"] :: splitter.groups + 1]
        while texts and not texts[-1]:
            texts.pop()
        spans = [""] * (2 * len(texts) + 1)  # a gap, a token, a gap, and so on
        spans[::2] = parts[1 :: splitter.groups + 1][: len(texts) + 1]
        spans[1::2] = texts
        starts = [*itertools.islice(itertools.accumulate(map(len, spans)), 0, None, 2)]
        stop, kinds = starts.pop(), self.bulk.classify(texts)
        if self.finds_ignored:
            kept = [kind not in self.lexer.ignored for kind in kinds]
            kinds = [*itertools.compress(kinds, kept)]
            texts = [*itertools.compress(texts, kept)]
            starts = [*itertools.compress(starts, kept)]
        if stop < len(text):
            return self.bulk.with_bad(text, filename, texts, [*starts, stop])
        return _Source(text, filename, kinds, texts, starts)
