"""Where a word could be cut: around the names of rules, and around capitals."""

import re
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

# What belongs to the letter before it: accents, a subscript and primes.
_MARKS = r"[\u0300-\u036f]*+(?:_[^\W_]|[₀-₉ₐ-ₜᵢ-ᵥ]++)?['″]*+"
_LETTER = re.compile(f".{_MARKS}")
_LETTER_NAME = re.compile(rf"[^\W\d_]\d{{0,2}}{_MARKS}")
_MARKED = re.compile(r"['″₀-₉]|_[^\W_]")
_LONGEST_NAME = 60


class Segment(NamedTuple):
    """A `name` is that of a rule or token, a `capital` is none, and a `run` has neither."""

    kind: Literal["name", "capital", "run"]
    text: str


def letters_of(text: str) -> list[str]:
    """Each character with its marks."""
    return _LETTER.findall(text)


def is_letter_name(name: str) -> bool:
    """Such as `S`, `E'`, `A1` or `X_a`."""
    return name[0].isupper() and _LETTER_NAME.fullmatch(name) is not None


class Names:
    """Finds some names inside words. The longest one wins."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = names
        lengths = {len(name) for name in names if len(name) <= _LONGEST_NAME}
        self._lengths = sorted(lengths, reverse=True)
        self._initials = {name[0] for name in names}

    def segments(self, word: str) -> list[Segment]:
        return list(self._segments(word))

    def _segments(self, word: str) -> Iterator[Segment]:
        position = run_start = 0
        while letter := _LETTER.match(word, position):
            name = self._name_at(word, position)
            if name or letter[0][0].isupper():
                if run_start < position:
                    yield Segment("run", word[run_start:position])
                yield Segment("name", name) if name else Segment("capital", letter[0])
                run_start = position + len(name or letter[0])
            position += len(name or letter[0])
        if run_start < position:
            yield Segment("run", word[run_start:])

    def _name_at(self, word: str, position: int) -> str | None:
        for length in self._lengths if word[position] in self._initials else ():
            name = word[position : position + length]
            if name in self._names and not _MARKED.match(word, position + len(name)):
                return name
        return None
