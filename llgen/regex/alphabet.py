"""Equivalence classes of characters, so that an automaton reads a few dozen symbols."""

import string
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property

from llgen.grammar import intervals
from llgen.grammar.graphs import bits, refined
from llgen.grammar.intervals import Ranges
from llgen.regex import unicode

_READABLE = string.ascii_letters + "1234567890_" + string.punctuation + " \n\t"


class Alphabet:
    """The classes of characters that none of some `sets` tells apart.

    For the sets [a-z] and [x] there are three: [x], [a-wyz] and all the rest. Each has
    a bit, so a set of characters is a mask. The characters `without` are in no class.
    """

    def __init__(self, sets: Iterable[Ranges], without: Ranges = ()) -> None:
        sets = dict.fromkeys([unicode.EVERYTHING, *sets])
        pieces = intervals.partition([without, *sets])
        self._classes = [chars for inside, chars in pieces.items() if not inside & 1]
        self._lowest = [chars[0][0] for chars in self._classes]
        self._masks: dict[Ranges, int] = {}
        self._examples: dict[frozenset[int], list[tuple[int, str]]] = {}
        self.end_of_text = 1 << len(self._classes)  # a bit that no character has

    def mask(self, chars: Ranges) -> int:
        """The mask of a set that is a union of classes."""
        if (mask := self._masks.get(chars)) is None:
            mask = self._masks[chars] = sum(
                (1 << bisect_right(self._lowest, high))
                - (1 << bisect_left(self._lowest, low))
                for low, high in chars
            )
        return mask

    def chars(self, mask: int) -> Ranges:
        """The set that a mask stands for."""
        return intervals.union(r for index in bits(mask) for r in self._classes[index])

    def bit(self, char: str) -> int:
        """The bit of a character's class, to a Python that knows all its letters."""
        point = unicode.with_twins(((ord(char), ord(char)),))[-1][0]
        return self._starts[bisect_left(self._starts, (point + 1,)) - 1][1]

    def examples(self, masks: frozenset[int]) -> list[tuple[int, str]]:
        """A bit and a character for each group of classes that `masks` tell apart.

        The most readable come first: letters, digits, punctuation, white space.
        """
        if masks not in self._examples:
            groups = refined(self.end_of_text - 1, masks)
            best = [next(e for e in self._ranked if e[2] & group) for group in groups]
            self._examples[masks] = [(bit, char) for _, char, bit in sorted(best)]
        return self._examples[masks]

    @cached_property
    def _starts(self) -> list[tuple[int, int]]:
        classes = enumerate(self._classes)
        return sorted((low, 1 << index) for index, c in classes for low, _ in c)

    @cached_property
    def _ranked(self) -> list[tuple[int, str, int]]:
        """A rank, a character and the bit of each class, with the best for a group first."""
        shown = [(readable(c), 1 << index) for index, c in enumerate(self._classes)]
        shown.sort(reverse=True)
        ranked = [((_READABLE + char).index(char), char, bit) for char, bit in shown]
        return sorted(ranked, key=lambda each: each[0])


def readable(chars: Ranges) -> str:
    """The character of a set that is best to show to a person."""
    chars = unicode.without_twins(chars) or unicode.in_latest_version(chars)
    if len(chars) == 1 and chars[0][0] == chars[0][1]:
        return chr(chars[0][0])
    liked = (char for char in _READABLE if intervals.contains(chars, char))
    points = (p for low, high in chars for p in range(low, min(high, low + 64) + 1))
    printable = filter(str.isprintable, map(chr, points))
    return next(liked, None) or next(printable, chr(chars[0][0]))
