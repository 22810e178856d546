"""Ranges of code points against Python's sets."""

import itertools

from llgen.grammar import intervals


def ranges(points):
    return intervals.union((point, point) for point in points)


def test_difference_and_intersection_are_those_of_sets():
    subsets = [
        set(some)
        for size in range(7)
        for some in itertools.combinations(range(6), size)
    ]
    for one, other in itertools.product(subsets, repeat=2):
        pair = ranges(one), ranges(other)
        assert intervals.difference(*pair) == ranges(one - other)
        assert intervals.intersection(*pair) == ranges(one & other)
        assert intervals.complement(intervals.complement(pair[0])) == pair[0]
