"""The end of a text that may go on: which tokens could more text still change?"""

from __future__ import annotations

import re

from ..scanning.lexer import _Cursor, _Scanned
from ..scanning.patterns import _Pattern
from ..trees.source import _BAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..scanning.automaton import _Automaton
    from ..scanning.lexer import _Lexer
    from ..tables import _Tables

_OpenPattern = tuple[_Pattern, _Cursor, int]  # where it was tried, and with what mask


class _PartialPatterns:
    """What tells whether more text could change a token.

    `patterns` has a twin for each pattern that `re` matches, and `automata` an automaton
    for each whose tokens can be long, and whether it is exact. A pattern is named by its
    kind and its rank among those of that kind. Each of `runs` has the characters that
    some pattern can begin with, and those that it can get past.
    """

    def __init__(
        self,
        lexer: _Lexer,
        patterns: dict[tuple[int, int], _Pattern],
        runs: list[tuple[str, str]],
        scans_parts_alone: bool,  # whether the text before a token never matters to it
        splits_in_bulk: bool,  # whether it is enough to split it into tokens and gaps
        has_tests: bool,  # whether the grammar has a condition or a predicate
        # Only with long_tokens:
        automata: dict[tuple[int, int], tuple[_Automaton, bool]] | None = None,
    ) -> None:
        of_kind: dict[int, list[_Pattern]] = {}
        for pattern in lexer.patterns:
            of_kind.setdefault(pattern.kind, []).append(pattern)
        self.twins = {of_kind[kind][n]: twin for (kind, n), twin in patterns.items()}
        # Only with long_tokens:
        self.automata = {
            of_kind[kind][n]: found for (kind, n), found in (automata or {}).items()
        }
        self.runs, self.has_tests = runs, has_tests
        self.scans_parts_alone, self.splits_in_bulk = scans_parts_alone, splits_in_bulk
        self.compiled: list[tuple[re.Pattern[str], re.Pattern[str]]] = []

    def run_finders(self) -> list[tuple[re.Pattern[str], re.Pattern[str]]]:
        self.compiled = self.compiled or [
            (re.compile(first), re.compile(inside + "*")) for first, inside in self.runs
        ]
        return self.compiled


class _Frontier:
    """Tells where in a text a pattern is open: its search runs into the end of the text.

    In `x = "ab`, the pattern of strings is open at the quote. `re` cannot tell that, so each
    pattern has a partial twin, which then matches one extra character after the text.
    """

    def __init__(self, tables: _Tables, text: str) -> None:
        self.lexer, self.twins = tables.lexer, tables.partial.twins
        self.text = text
        self.padded = ""
        self.closed: tuple[_Pattern, int] | None = None  # known not to be open there
        # A pattern can be open only within the run of its characters that ends the text.
        # For each: where that begins, and a stretch up to the next of its first characters.
        self.runs: list[tuple[int, int, int, re.Pattern[str]]] = []
        backwards = text[::-1]
        for first, inside in tables.partial.run_finders():
            run = inside.match(backwards)
            if run and run.end():
                self.runs.append((len(text) - run.end(), 0, -1, first))
        self.clear = 0, -1  # the stretch that all have in common

    def suspect(self, offset: int) -> int:
        """The first place from an offset on where a pattern may be open."""
        if not self.clear[0] <= offset <= self.clear[1]:
            nearest = len(self.text)
            for index, (begin, since, at, first) in enumerate(self.runs):
                if not since <= offset <= at:
                    found = first.search(self.text, max(offset, begin))
                    at = found.start() if found else len(self.text)
                    self.runs[index] = begin, offset, at, first
                nearest = min(nearest, at)
            self.clear = offset, nearest
        return self.clear[1]

    def is_clear(self, cursor: _Cursor, token: _Scanned) -> bool:
        """A quick test that no pattern is open between a cursor and a token's end."""
        kind, start, end, _ = token
        # After a match that only begins a token, an empty one may end it.
        reach = max(end + bool(self.lexer.more), start + 1)
        return kind != _BAD and self.suspect(cursor.offset) >= reach

    def first_open(
        self, cursor: _Cursor, acceptable: int, token: _Scanned
    ) -> _OpenPattern | None:
        """An open pattern on which a token that was read depends.

        If there is none, the lexer would read this token however the text goes on.
        """
        if not self.is_clear(cursor, token):
            for at in self.steps(cursor, acceptable, token):
                for pattern in self.consulted(at, acceptable):
                    if self.is_open(pattern, at.offset):
                        return pattern, at, acceptable
        return None

    def steps(
        self, cursor: _Cursor, acceptable: int, token: _Scanned
    ) -> abc.Iterator[_Cursor]:
        """Each place at which the lexer has tried its patterns, on its way to a token."""
        kind, start, end, _ = token
        for _ in range(2 * (len(self.text) - cursor.offset) + 200):  # some are empty
            yield cursor
            if cursor.offset == len(self.text):
                return
            found, reached, cursor = self.lexer.match(self.text, cursor, acceptable)
            is_past = (
                reached > start and reached >= end and found not in self.lexer.more
            )
            if found == _BAD or (
                is_past and (kind != _BAD or reached < len(self.text))
            ):
                return

    def consulted(self, cursor: _Cursor, acceptable: int) -> list[_Pattern]:
        """The patterns on which the match at a cursor depends."""
        matcher, mask = self.lexer.candidates(cursor, acceptable)
        if cursor.offset < len(self.text):
            return matcher.consulted(self.text, cursor.offset, mask)
        return matcher.patterns if self.lexer.more else self.lexer.patterns

    def is_open(self, pattern: _Pattern, offset: int) -> bool:
        text = self.text
        if offset == len(text):
            return True
        if pattern.literal:
            rest = text[offset : offset + len(pattern.literal)]
            if len(rest) == len(pattern.literal):
                return False
            return pattern.matches_whole(rest + pattern.literal[len(rest) :])
        if self.closed == (pattern, offset):
            return False
        if pattern not in self.twins:
            automaton: typing.Any = pattern
            return bool(automaton.is_open(text, offset))
        self.padded = self.padded or text + "\0"
        return self.twins[pattern].end(self.padded, offset) > len(text)
