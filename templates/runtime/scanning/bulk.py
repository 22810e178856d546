"""The scanner for tokens that one regular expression can find all at once."""

from __future__ import annotations

import itertools
import re

from ..trees.source import _BAD, _Source
from .lexer import _Lexer
from .patterns import _Pattern


class _BulkLexer(_Lexer):
    """Finds every token's text with one call into `re`, and then looks up its kind.

    The options of `tokens` are in an order in which the first match is the longest.
    With `by_initial` the first character tells the kind; with `sifts`, `tokens` also
    finds ignored text. A text with a character of `unless` is scanned token by token.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        patterns: list[_Pattern],
        ignored: tuple[int, ...] = (),
        pieces: dict[str, tuple[int, ...]] | None = None,
        hint: str | None = None,
        *,
        tokens: str,
        skip: str,
        by_initial: bool = False,
        sifts: bool = False,
        unless: str = "",
    ) -> None:
        super().__init__(names, patterns, ignored, pieces, hint)
        self.skipper = re.compile(skip)
        self.initial_tells = by_initial
        self.sifts = sifts
        self.unless = unless
        # Bad text takes all the rest outside the group, so no search starts over.
        self.finder = re.compile(f"({tokens}){skip}|(?s:.+)")
        self.splitter = f"({skip})(?:(?P<token>{tokens})|(?s:.*))"
        self.grouped = self.finder.groups > 1
        self.known: dict[str, int] = {}

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        if self.sifts or self.grouped or self.declines(text):
            return self.scan_placed(text, filename, start)
        leading = self.skipper.match(text)
        offset = leading.end() if leading else 0
        starts: list[int] = []
        if self.is_eager:
            texts: list[str] = []
            for found in self.finder.finditer(text, offset):
                texts.append(found[1] or "")
                starts.append(found.start())
        else:
            texts = self.finder.findall(text, offset)
        if texts and not texts[-1]:
            return self.scan_placed(text, filename, start)
        source = _Source(text, filename, self.classify(texts), texts, starts)
        if not starts:
            source.locate = self.locate
        return source

    def scan_placed(self, text: str, filename: str | None, start: str) -> _Source:
        if self.declines(text):
            return super().scan(text, filename, start)
        texts, starts = self.split(text)
        stop = starts.pop()
        kinds = self.classify(texts)
        if self.sifts:
            kept = [kind not in self.ignored for kind in kinds]
            kinds = list(itertools.compress(kinds, kept))
            texts = list(itertools.compress(texts, kept))
            starts = list(itertools.compress(starts, kept))
        if stop == len(text):
            return _Source(text, filename, kinds, texts, starts)
        kinds.append(_BAD)
        texts.append(text[stop])
        starts.append(stop)
        return _Source(text, filename, kinds, texts, starts, self.hint)

    def declines(self, text: str) -> bool:
        if self.unless and any(char in text for char in self.unless):
            return True
        return self.is_costly(text)

    def locate(self, text: str) -> list[int]:
        leading = self.skipper.match(text)
        found = self.finder.finditer(text, leading.end() if leading else 0)
        return [*map(re.Match.start, found)]

    def split(self, text: str) -> tuple[list[str], list[int]]:
        """The tokens' texts; their starts, and last the offset where scanning stops."""
        splitter = re.compile(self.splitter)
        parts = splitter.split(text)
        texts = parts[splitter.groupindex["token"] :: splitter.groups + 1]
        while texts and not texts[-1]:
            texts.pop()
        spans = [""] * (2 * len(texts) + 1)
        spans[::2] = parts[1 :: splitter.groups + 1][: len(texts) + 1]
        spans[1::2] = texts
        ends = itertools.accumulate(map(len, spans))
        return texts, list(itertools.islice(ends, 0, None, 2))

    def classify(self, texts: list[str]) -> list[int]:
        known, learn = self.known.get, self.learn
        if self.initial_tells:
            return [known(word[0]) or learn(word) for word in texts]
        return [known(word) or learn(word) for word in texts]

    def learn(self, word: str) -> int:
        kind = self.spelled(word)
        if len(self.known) > 20_000:
            self.known.clear()
        if self.initial_tells:
            self.known[word[0]] = kind
        elif len(word) < 40:
            self.known[word] = kind
        return kind
