"""The scanner that tries only the tokens that the parser can take."""

from __future__ import annotations

import re

from ..trees.source import _BAD, _Source
from .lexer import _Cursor, _Lexer
from .patterns import _Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..parsing.atn import _State, _TransitionNetwork

    # What a character is by itself, if anything; the kinds that may be longer; and the
    # next state, if only one kind can start so.
    _Matcher = abc.Callable[..., re.Match[str] | None]
    _Attempt = tuple[int, str, list[tuple[int, _Matcher]], "_State | None"]


class _ContextualLexer(_Lexer):
    """Follows the grammar's automaton ahead of the parser, to know what is acceptable.

    The literals of `keywords` do not match the front of a longer one of `identifiers`.
    `blank` is a character that can be skipped without a look at any pattern.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        patterns: list[_Pattern],
        ignored: tuple[int, ...] = (),
        pieces: dict[str, tuple[int, ...]] | None = None,
        hint: str | None = None,
        *,
        atn: _TransitionNetwork,
        keywords: tuple[int, ...] = (),
        identifiers: tuple[int, ...] = (),
        blank: str = "",
    ) -> None:
        super().__init__(names, patterns, ignored, pieces, hint)
        self.contextual = True
        self.atn = atn
        self.keywords = frozenset(keywords)
        self.identifiers = identifiers
        self.blank = blank
        self.always = sum(1 << kind for kind in ignored)
        self.choices: dict[tuple[int, str], list[_Pattern]] = {}

    def allowed(self, char: str, acceptable: int) -> list[_Pattern]:
        found = self.choices.get((acceptable, char))
        if found is None:
            mask = acceptable | self.always
            found = [each for each in self.rivals(char) if mask >> each.kind & 1]
            if len(self.choices) > 100_000:
                self.choices.clear()
            self.choices[acceptable, char] = found
        return found

    def longest(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        kind, end = _BAD, start
        for pattern in self.allowed(text[start], acceptable):
            reached = pattern.end(text, start)
            if reached > end and not self.splits_word(pattern, text, start, reached):
                kind, end = pattern.kind, reached
        if kind == _BAD:  # let the error say what stands here
            return super().longest(text, start, -1)
        return kind, end

    def contenders(self, text: str, cursor: _Cursor, acceptable: int) -> list[_Pattern]:
        found = self.allowed(text[cursor[0]], acceptable)
        if any(each.kind in self.keywords for each in found):
            words = sum(1 << kind for kind in self.identifiers)
            return self.allowed(text[cursor[0]], acceptable | words)
        return found

    def splits_word(self, pattern: _Pattern, text: str, start: int, end: int) -> bool:
        return (
            pattern.kind in self.keywords
            and re.match(r"\w[\w$-]", text[end - 1 : end + 1]) is not None
            and any(
                rival.kind in self.identifiers and rival.end(text, start) > end
                for rival in self.rivals(text[start])
                if pattern.literal
            )
        )

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        kinds: list[int] = []
        texts: list[str] = []
        starts: list[int] = []
        keywords, ignored, blank = self.keywords, self.ignored, self.blank
        state = self.atn.initial_state(start)
        is_wary = self.is_costly(text)
        offset, size = 0, len(text)
        while offset < size:
            char = text[offset]
            if char == blank:
                offset += 1
                continue
            try:
                kind, word, matchers, after = state.scanner[char]
            except (KeyError, TypeError):
                kind, word, matchers, after = self.prepare(state, char)
            if is_wary:  # only `longest` heeds the patterns' guards
                word, matchers = "", []
            if after is not None and matchers:
                found = matchers[0][1](text, offset)
                word = found[0] if found else ""
            if after is None or not word:
                for candidate, match in matchers:
                    found = match(text, offset)
                    if found is not None and len(found[0]) > len(word):
                        kind, word = candidate, found[0]
                end = offset + len(word)
                if not word or (
                    kind in keywords and text[end : end + 1] not in " \n(:;,"
                ):
                    kind, end = self.longest(text, offset, state.acceptable())
                    word = text[offset:end]
                if kind in ignored:
                    offset = end
                    continue
                after = state.after.get(kind) or state.advance(kind)
                if after is None:
                    break
            state = after
            kinds.append(kind)
            texts.append(word)
            starts.append(offset)
            offset += len(word)
        return self.finish(text, filename, offset, kinds, texts, starts)

    def prepare(self, state: _State, char: str) -> _Attempt:
        patterns = self.allowed(char, state.acceptable())
        kind, word, after = _BAD, "", None
        if not all(pattern.source for pattern in patterns):
            patterns = []  # `longest` must do it
        elif patterns:
            kind = patterns[0].kind
            plain = kind not in self.keywords and kind not in self.ignored
            if plain and len(patterns) == 1:
                after = state.advance(kind)
            if patterns[0].literal == char:
                word, patterns = char, patterns[1:]
        matchers = [(each.kind, each.regex().match) for each in patterns]
        attempt = kind, word, matchers, after
        if state.scanner is None or len(state.scanner) > 1_000:
            state.scanner = {}
        state.scanner[char] = attempt
        return attempt

    def states(self, start: str) -> _State | None:
        return self.atn.initial_state(start)

    def found(
        self, text: str, offset: int, kind: int, state: _State
    ) -> tuple[int, int]:
        """A pattern's name only if it could come within two tokens, and is no free text.

        Such a pattern may match by mere chance, since all were tried for want of any.
        """
        rivals = self.rivals(text[offset]) if offset < len(text) else []
        if all(each.literal for each in rivals if each.kind == kind):
            return kind, 0
        near, states = 0, [state]
        for _ in range(3):
            masks = [each.acceptable() for each in states]
            for mask in masks:
                near |= mask
            after = (
                each.advance(other)
                for each, mask in zip(states, masks, strict=True)
                for other in range(2, mask.bit_length())
                if mask >> other & 1
            )
            states = [*dict.fromkeys(each for each in after if each)][:20]
        kind, end = _BAD, offset
        for each in rivals:
            is_text = each.begins("a") and each.begins("0") and each.encloses("a")
            is_marked = each.encloses(text[offset]) and not each.begins("a")
            fits = each.literal or is_marked or (near >> each.kind & 1 and not is_text)
            if fits and each.kind not in self.ignored and each.end(text, offset) > end:
                kind, end = each.kind, each.end(text, offset)
        return kind, max(end, offset + 1)
