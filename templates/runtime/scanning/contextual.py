"""The longest match among only those tokens that the parser can take next."""

from __future__ import annotations

import re

from ..trees.source import _BAD
from .matcher import _Matcher
from .patterns import _Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State


class _ContextualMatcher(_Matcher):
    """Tries the acceptable and the ignored patterns, and the others only if those fail.

    A literal of `keywords` does not match the front of a longer one of `identifiers`, even
    where no identifier is acceptable: "class" never matches in "classic".
    """

    def __init__(
        self,
        patterns: list[_Pattern],
        ignored: tuple[int, ...] = (),
        keywords: tuple[int, ...] = (),
        identifiers: tuple[int, ...] = (),
    ) -> None:
        super().__init__(patterns, ignored)
        self.contextual = True
        self.keywords = frozenset(keywords)
        self.identifiers = sum(1 << kind for kind in identifiers)
        self.known: dict[tuple[int, str], list[_Pattern]] = {}

    def candidates(self, char: str, acceptable: int) -> list[_Pattern]:
        found = self.known.get((acceptable, char))
        if found is None:
            if len(self.known) > 100_000:
                self.known.clear()
            found = self.known[acceptable, char] = [
                pattern
                for pattern in self.starting_with(char)
                if acceptable >> pattern.kind & 1 or pattern.kind in self.ignored
            ]
        return found

    def match(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        kind, end = _BAD, start
        for pattern in self.candidates(text[start], acceptable):
            reached = pattern.end(text, start)
            if reached > end and not self.splits_word(pattern, text, start, reached):
                kind, end = pattern.kind, reached
        if kind == _BAD:  # let the error say what stands here
            return super().match(text, start, -1)
        return kind, end

    def splits_word(self, pattern: _Pattern, text: str, start: int, end: int) -> bool:
        """Whether a match is of a keyword, and an identifier there would be longer."""
        if pattern.kind not in self.keywords or not pattern.literal:
            return False
        return re.match(r"\w[\w$-]", text[end - 1 : end + 1]) is not None and any(
            self.identifiers >> other.kind & 1 and other.end(text, start) > end
            for other in self.starting_with(text[start])
        )

    # Only with frontier or comments:
    def consulted(self, text: str, start: int, acceptable: int) -> list[_Pattern]:
        found = self.candidates(text[start], acceptable)
        if any(pattern.kind in self.keywords for pattern in found):
            return self.candidates(text[start], acceptable | self.identifiers)
        return found

    # Only with table:
    def trial_order(
        self, char: str, acceptable: int
    ) -> list[tuple[_Pattern, list[_Pattern]]] | None:
        if any(p.kind in self.keywords for p in self.candidates(char, acceptable)):
            return None
        return super().trial_order(char, acceptable)

    def misplaced(
        self, text: str, offset: int, kind: int, state: _State
    ) -> tuple[int, int]:
        """Where nothing acceptable matched, any other pattern may have by mere chance.

        So an error names only a literal, something quoted, or a token other than running
        text that could come within two more. Failing those, it shows one character.
        """
        patterns = self.starting_with(text[offset]) if offset < len(text) else []
        if all(pattern.literal for pattern in patterns if pattern.kind == kind):
            return kind, 0
        kind, end, soon = _BAD, offset, _acceptable_soon(state)
        for each in patterns:
            is_word = each.can_start("a")
            is_text = is_word and each.can_start("0") and self.is_string(each, "a")
            is_quoted = self.is_string(each, text[offset]) and not is_word
            fits = each.literal or is_quoted or (soon >> each.kind & 1 and not is_text)
            if fits and each.kind not in self.ignored and each.end(text, offset) > end:
                kind, end = each.kind, each.end(text, offset)
        return kind, max(end, offset + 1)


def _acceptable_soon(state: _State) -> int:
    """The mask of the kinds that can come next, or after one or two other tokens."""
    soon, states = 0, [state]
    for _ in range(3):
        after: list[_State | None] = []
        for each in states:
            mask = each.acceptable()
            soon |= mask
            kinds = range(_BAD + 1, mask.bit_length())
            after += [each.advance(kind) for kind in kinds if mask >> kind & 1]
        states = [each for each in dict.fromkeys(after) if each][:20]
    return soon
