"""Which pattern wins at a place in the text: the one with the longest match."""

from __future__ import annotations

import re

from ..trees.source import _BAD
from .patterns import _Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State


class _Matcher:
    """Takes the longest match, and of equally long ones the first in `patterns`.

    Tokens of the `ignored` kinds are not for the parser.
    """

    def __init__(self, patterns: list[_Pattern], ignored: tuple[int, ...] = ()) -> None:
        self.patterns, self.ignored = patterns, ignored
        self.contextual = False  # whether it tries only what the parser can take
        # Only with modes:
        self.has_running_text = False  # as between the quotes of a string
        self.by_initial: dict[str, list[_Pattern]] = {}

    def starting_with(self, char: str) -> list[_Pattern]:
        found = self.by_initial.get(char)
        if found is None:
            found = [pattern for pattern in self.patterns if pattern.can_start(char)]
            self.by_initial[char] = found
        return found

    def match(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        """The kind and end of the winner at `start`; or _BAD and `start`.

        `acceptable` is a bit mask of the kinds that the parser can take, or -1 for all.
        """
        kind, end, char = _BAD, start, text[start]
        for pattern in self.by_initial.get(char) or self.starting_with(char):
            reached = start + 1 if pattern.literal == char else pattern.end(text, start)
            if reached > end:
                kind, end = pattern.kind, reached
        return kind, end

    def kind_of(self, word: str) -> int:
        """The kind of a text that is known to be one whole token."""
        patterns = self.starting_with(word[0])
        for pattern in patterns[:-1]:
            if pattern.matches_whole(word):
                return pattern.kind
        return patterns[-1].kind

    def skip_bad(self, text: str, offset: int, wasted: int) -> tuple[int, int]:
        """Where text that is no token ends: at the next token, or a broken string's line end.

        Also adds to `wasted` how far the patterns may have read in vain.
        """
        while True:
            end = offset + 1
            for pattern in self.starting_with(text[offset]):
                if pattern.literal:
                    continue
                run = re.compile(pattern.inside + "*").match(text, offset)
                reach = run.end() if run else end
                wasted += reach - offset
                end = max(end, reach) if _is_too_much(wasted, text) else end
                if self.is_string(pattern, text[offset]):
                    return _line_end(text, end), wasted
            if end == len(text) or self.match(text, end, -1)[0] != _BAD:
                return end, wasted
            offset = end

    def is_string(self, pattern: _Pattern, char: str) -> bool:
        """Whether a pattern is like a string or a comment, which `char` opens."""
        # Only with modes:
        if self.has_running_text and pattern.can_start(" "):
            return False
        is_marked = not (pattern.literal or char.isspace())
        return is_marked and re.match(pattern.inside, " ") is not None

    # Only with table or frontier or comments:
    def candidates(self, char: str, acceptable: int) -> list[_Pattern]:
        """The patterns that `match` tries at a character."""
        return self.starting_with(char)

    # Only with frontier or comments:
    def consulted(self, text: str, start: int, acceptable: int) -> list[_Pattern]:
        """The patterns on which the result of `match` depends."""
        return self.starting_with(text[start])

    # Only with table:
    def trial_order(
        self, char: str, acceptable: int
    ) -> list[tuple[_Pattern, list[_Pattern]]] | None:
        """The candidates in an order in which the first to match wins, if there is one.

        With each come the keywords that its match may turn out to be: here, none.
        """
        patterns = self.candidates(char, acceptable)
        if len(patterns) > 1 and not all(each.literal for each in patterns):
            return None
        return [(each, []) for each in sorted(patterns, key=lambda p: -len(p.literal))]

    # Only with contextual:
    def misplaced(
        self, text: str, offset: int, kind: int, state: _State
    ) -> tuple[int, int]:
        """The kind and end by which an error names a token. With end 0: as it was read."""
        return kind, 0

    # Only with stepwise or frontier:
    def to_try(self, state: _State, previous: int) -> int:
        """The mask to give `match` in a state of the parser, after a token of a kind."""
        return state.acceptable()


def _is_too_much(wasted: int, text: str) -> bool:
    """Whether to skip all that a failed search has read, so as to stay in linear time."""
    return wasted > 20 * len(text) + 2_000_000


def _line_end(text: str, offset: int) -> int:
    found = re.compile(r"[\r\n]").search(text, offset)
    return found.start() if found else len(text)
