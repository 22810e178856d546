"""Sets of characters, as sorted, disjoint, inclusive ranges of code points."""

import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

Ranges = tuple[tuple[int, int], ...]

EVERYTHING: Ranges = ((0, sys.maxunicode),)
ASCII: Ranges = ((0, 127),)


def of(text: str) -> Ranges:
    """The characters of a text."""
    return union((ord(char), ord(char)) for char in text)


def union(ranges: Iterable[tuple[int, int]]) -> Ranges:
    """The set that any ranges cover."""
    merged: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return tuple(merged)


def complement(chars: Ranges) -> Ranges:
    return difference(EVERYTHING, chars)


def difference(chars: Ranges, others: Ranges) -> Ranges:
    """Only the ranges of `others` that meet those of `chars` are looked at."""
    left = []
    for low, high in chars:
        index = max(bisect_left(others, (low,)) - 1, 0)
        while index < len(others) and others[index][0] <= high:
            start, end = others[index]
            if low < start:
                left.append((low, start - 1))
            if low <= end:
                low = end + 1
            index += 1
        if low <= high:
            left.append((low, high))
    return tuple(left)


def intersection(chars: Ranges, others: Ranges) -> Ranges:
    return difference(chars, difference(chars, others))


def contains(chars: Ranges, char: str) -> bool:
    index = bisect_left(chars, (ord(char) + 1,))
    return index > 0 and chars[index - 1][1] >= ord(char)


def partition(sets: Sequence[Ranges]) -> dict[int, Ranges]:
    """The coarsest disjoint pieces of all characters, by the mask of sets they are in.

    One sweep over the ends of the ranges.
    """
    toggles: dict[int, int] = defaultdict(int, {0: 0, sys.maxunicode + 1: 0})
    for index, chars in enumerate(sets):
        for low, high in chars:
            toggles[low] ^= 1 << index
            toggles[high + 1] ^= 1 << index
    pieces: dict[int, list[tuple[int, int]]] = defaultdict(list)
    inside, points = 0, sorted(toggles)
    for low, beyond in zip(points, points[1:], strict=False):
        inside ^= toggles[low]
        pieces[inside].append((low, beyond - 1))
    return {mask: tuple(ranges) for mask, ranges in pieces.items()}
