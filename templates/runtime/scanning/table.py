"""The table-driven scanner: for each token a look-up or two, and at most a few matches."""

from __future__ import annotations

import re

from ..trees.source import _BAD, _Source
from .lexer import _Cursor, _Lexer
from .matcher import _Matcher
from .patterns import _compile, _Pattern
from .stepwise import _Scanner, _TokenLists

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..parsing.atn import _State

    # A linked list of what to try at a character. Each link has a kind; its text, or else
    # its pattern's `match`; a function that finds the keyword in a match, if it can be one;
    # and the next link, unless this one cannot fail. A last link of the kind _BAD has a
    # function from the text and the offset to the kind and text of the token.
    _Trial = tuple[int, str, typing.Any, typing.Any, typing.Any]
    _ScanTables = tuple[dict[str, _Trial], dict[str, bool]]

_SKIPPED: typing.Final = -1  # the kind of all ignored text in the tables


class _ScanState:
    """A state of the parser, if context matters, with the modes and layout of a `cursor`.

    For each character, `trials` has what to try, and `skips_space` says whether a space
    before it is surely ignored. States with the same candidates share both. `after` has
    the state after each kind, or None where the lexer must take over.
    """

    __slots__ = ("after", "cursor", "key", "lines", "skips_space", "state", "trials")

    def __init__(
        self,
        state: _State | None,
        cursor: _Cursor,
        key: tuple[_Matcher, int, bool],  # the matcher, its mask, whether guards run
        tables: _ScanTables,
    ) -> None:
        self.state, self.cursor, self.key = state, cursor, key
        self.trials, self.skips_space = tables
        self.after: dict[int, _ScanState | None] = {}
        # Only with indenter:
        self.lines: dict[int, tuple[list[int], _ScanState | None]] = {}


class _TableScanner(_Scanner):
    """Caches the lexer's decisions as tables, which are filled in on first use.

    `blanks` are ignored kinds that match a single space. `after_space` has a class of what
    can follow a first space, for those and for the kinds that cannot be a space alone.
    """

    def __init__(
        self,
        lexer: _Lexer,
        blanks: tuple[int, ...] = (),
        after_space: dict[int, str] | None = None,
    ) -> None:
        super().__init__(lexer)
        self.blanks, self.after_space = blanks, after_space or {}
        self.tables: dict[tuple[_Matcher, int, bool], _ScanTables] = {}
        self.stateless: dict[object, _ScanState] = {}
        self.is_simple = type(lexer) is _Lexer  # with neither modes nor layout
        self.firsts: dict[str, _ScanState] = {}  # by the start rule

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        """A valid text needs nothing but `follow`, which spares a short one the rest."""
        if self.is_simple and not (self.guards and self.is_costly(text)):
            tokens = _TokenLists(text)
            if self.follow(tokens, 0, self.first_state(start))[0] == len(text):
                return tokens.source(filename)
        return super().scan(text, filename, start)

    def first_state(self, start: str) -> _ScanState:
        here, atn = self.firsts.get(start), self.lexer.atn
        if here is None or (here.state and here.state.simulator is not atn.simulator()):
            state = atn.initial_state(start) if self.lexer.contextual else None
            here = self.firsts[start] = self.scan_state(state, _BAD, _Cursor(0), False)
        return here

    def run(
        self, tokens: _TokenLists, cursor: _Cursor, state: _State | None
    ) -> tuple[_Cursor, _State | None]:
        if cursor.line_end >= 0:  # the next token's indentation must be looked at
            return cursor, state
        kinds, count = tokens.kinds, len(tokens.kinds)
        previous, is_costly = kinds[-1] if kinds else _BAD, self.is_costly(tokens.text)
        here = self.scan_state(state, previous, cursor, is_costly)
        here = self.follow(tokens, cursor.offset, here)[1]
        if count == len(kinds):
            return cursor, state
        return here.cursor.at(tokens.starts[-1] + len(tokens.texts[-1])), here.state

    def follow(
        self, tokens: _TokenLists, offset: int, here: _ScanState
    ) -> tuple[int, _ScanState, int, str]:
        """Adds tokens, up to the end or up to one after which there is no state.

        Returns that token's offset, the state before it, and its kind and text.
        """
        text, padded, size = tokens.text, tokens.padded, len(tokens.text)
        kinds, texts, starts = tokens.kinds, tokens.texts, tokens.starts
        while offset < size:
            char = text[offset]
            try:
                if char == " " and here.skips_space[padded[offset + 1]]:
                    offset += 1
                    char = text[offset]
                kind, word, match, refine, otherwise = here.trials[char]
            except KeyError:
                self.learn(here, padded[offset : offset + 2])
                continue
            while otherwise is not None:
                if match is None:
                    if text.startswith(word, offset):
                        break
                else:
                    found = match(text, offset)
                    if found is not None:
                        word = found[0]
                        if refine is not None:
                            kind = refine(word, kind)
                        break
                kind, word, match, refine, otherwise = otherwise
            if kind <= _BAD:
                if kind == _BAD:
                    kind, word = refine(text, offset)
                if kind == _SKIPPED:
                    offset += len(word)
                    continue
            try:
                after = here.after[kind]
            except KeyError:
                after = here.after[kind] = self.advance(here, kind)
            if after is None:
                return offset, here, kind, word
            here = after
            kinds.append(kind)
            texts.append(word)
            starts.append(offset)
            offset += len(word)
        return offset, here, _BAD, ""

    def scan_state(
        self, state: _State | None, previous: int, cursor: _Cursor, is_costly: bool
    ) -> _ScanState:
        """The one object for a state of the parser, reached by a token of a kind."""
        key = *self.candidates(state, previous, cursor), is_costly
        if len(self.tables) + len(self.stateless) > 5_000:
            self.tables, self.stateless = {}, {}
        known = self.stateless
        if state:  # so that they go when it does
            known = state.scanner = state.scanner or {}
        whole_key = self, key, cursor.modes, cursor.layout
        if whole_key not in known:
            tables = self.tables.setdefault(key, ({}, {}))
            known[whole_key] = _ScanState(state, cursor, key, tables)
        return known[whole_key]

    def candidates(
        self, state: _State | None, previous: int, cursor: _Cursor
    ) -> tuple[_Matcher, int]:
        acceptable = self.lexer.matcher.to_try(state, previous) if state else -1
        return self.lexer.candidates(cursor, acceptable)

    def advance(self, here: _ScanState, kind: int) -> _ScanState | None:
        """The state after a token, or None if it is no ordinary one or cannot come."""
        if kind == _BAD or kind in self.lexer.special or kind in self.lexer.ignored:
            return None
        state = here.state and here.state.advance(kind)
        if here.state and not state:
            return None
        cursor = self.lexer.supply(here.cursor, kind)
        return self.scan_state(state, kind, cursor, here.key[2])

    def learn(self, here: _ScanState, chars: str) -> None:
        """Fills in a state's tables for the next two characters."""
        matcher, mask, _ = here.key
        if len(here.trials) + len(here.skips_space) > 5_000:
            here.trials.clear()
            here.skips_space.clear()
        if chars[0] == " ":
            here.skips_space[chars[1]] = self.skips_space(matcher, mask, chars[1])
        if chars[0] not in here.trials:
            here.trials[chars[0]] = self.trials(chars[0], *here.key)

    def skips_space(self, matcher: _Matcher, mask: int, following: str) -> bool:
        """Whether a space before this character is surely ignored, and no more with it."""
        order, is_blank = matcher.trial_order(" ", mask), False
        for pattern in [p for p, _ in order or []] or matcher.candidates(" ", mask):
            second = self.after_space.get(pattern.kind)
            if second is None or (second and re.match(second, following)):
                return False
            is_blank = is_blank or pattern.kind in self.blanks
            if is_blank and order:
                break
        return is_blank and following != " "

    def trials(
        self, char: str, matcher: _Matcher, mask: int, is_costly: bool
    ) -> _Trial:
        """What to try at a character. The matcher decides whatever is left over."""
        order, skipped = matcher.trial_order(char, mask), self.skipped(matcher)
        patterns = matcher.candidates(char, mask) if order is None else []
        if is_costly or not all(pattern.source for pattern in patterns):
            patterns = []
        last = _BAD, "", None, _comparer(matcher, mask, patterns, skipped), None
        trial: _Trial = last
        for pattern, keywords in (order or [])[::-1]:
            kind = pattern.kind
            kind = _SKIPPED if kind in skipped or ~kind in skipped else kind
            if pattern.literal and not pattern.any_case:
                is_sure = pattern.literal == char
                trial = kind, pattern.literal, None, None, None if is_sure else trial
            elif not pattern.source or (is_costly and hasattr(pattern, "is_costly")):
                trial = last
            else:
                match = _compile(pattern.source).match
                trial = kind, "", match, _keyword_finder(keywords, skipped), trial
        return trial

    def skipped(self, matcher: _Matcher) -> frozenset[int]:
        return frozenset(matcher.ignored) - self.lexer.special


def _comparer(
    matcher: _Matcher, mask: int, patterns: list[_Pattern], skipped: frozenset[int]
) -> abc.Callable[[str, int], tuple[int, str]]:
    """A function that finds the longest match of `patterns`, or else asks the matcher."""
    matches = [(each.kind, _compile(each.source).match) for each in patterns]
    keywords = getattr(matcher, "keywords", ())

    def compare(text: str, offset: int) -> tuple[int, str]:
        kind, word = _BAD, ""
        for candidate, match in matches:
            found = match(text, offset)
            if found is not None and len(found[0]) > len(word):
                kind, word = candidate, found[0]
        end = offset + len(word)
        # Only the matcher knows whether a keyword is the front of a longer word.
        if not word or (kind in keywords and text[end : end + 1] not in " \n(:;,"):
            kind, end = matcher.match(text, offset, mask)
            word = text[offset:end]
        return _SKIPPED if kind in skipped else kind, word

    return compare


def _keyword_finder(
    keywords: list[_Pattern], skipped: frozenset[int]
) -> abc.Callable[[str, int], int] | None:
    """A function from a match and its kind to that of the first keyword that it spells."""
    kinds = {each: _SKIPPED if each.kind in skipped else each.kind for each in keywords}
    if not any(each.any_case for each in keywords):
        return {k.literal: kinds[k] for k in keywords[::-1]}.get if keywords else None
    lowered = {each.literal.lower() for each in keywords}
    is_ascii = "".join(each.literal for each in keywords).isascii()

    def find(word: str, kind: int) -> int:
        if word.lower() in lowered or not (is_ascii and word.isascii()):
            for each in keywords:
                if each.matches_whole(word):
                    return kinds[each]
        return kind

    return find
