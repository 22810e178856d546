"""The fastest scanner, for tokens that one regular expression can find all at once."""

from __future__ import annotations

import re

from ..trees.source import _BAD, _Source
from .lexer import _Cursor, _Lexer
from .patterns import _compile


class _BulkScanner:
    """Finds the texts of all tokens with one call into `re`, then looks up their kinds.

    `tokens` matches the token that `lexer` would read, and `skip` the ignored text after
    it. With `by_initial`, a token's first character tells its kind.
    """

    def __init__(
        self, lexer: _Lexer, tokens: str, skip: str, by_initial: bool = False
    ) -> None:
        self.lexer, self.by_initial = lexer, by_initial
        self.skip = _compile(skip)
        # Bad text takes all the rest, outside the group, so that no search starts over.
        self.finder = _compile(f"({tokens}){skip}|(?s:.+)")
        self.known: dict[str, int] = {}
        # Only with splitting:
        self.tokens = tokens

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        """The tokens up to the end, or up to and with the first bad character."""
        leading = self.skip.match(text)
        texts = self.finder.findall(text, leading.end() if leading else 0)
        if texts and not texts[-1]:
            return self.with_bad(text, filename, texts[:-1], self.locate(text))
        source = _Source(text, filename, self.classify(texts), texts, [])
        source.locate = self.locate
        return source

    def with_bad(
        self, text: str, filename: str | None, texts: list[str], starts: list[int]
    ) -> _Source:
        """These tokens, and then the bad character at the last of `starts`."""
        kinds, texts = [*self.classify(texts), _BAD], [*texts, text[starts[-1]]]
        complaint = self.lexer.read(text, _Cursor(starts[-1]), -1)[3].complaint
        return _Source(text, filename, kinds, texts, starts, complaint)

    def locate(self, text: str) -> list[int]:
        """The offsets of the tokens, which are worked out only if someone asks."""
        leading = self.skip.match(text)
        found = self.finder.finditer(text, leading.end() if leading else 0)
        return [*map(re.Match.start, found)]

    def classify(self, texts: list[str]) -> list[int]:
        known, learn = self.known.get, self.learn
        if self.by_initial:
            return [known(word[0]) or learn(word) for word in texts]
        return [known(word) or learn(word) for word in texts]

    def learn(self, word: str) -> int:
        kind = self.lexer.matcher.kind_of(word)
        if len(self.known) > 20_000:
            self.known.clear()
        if self.by_initial or len(word) < 40:
            self.known[word[0] if self.by_initial else word] = kind
        return kind
