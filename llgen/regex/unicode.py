r"""Unicode as every Python sees it, so that no result depends on the one that runs llgen.

A module may run with any version of Unicode from 13 on, and `\w` and `\d` grow with each.
So in a regular expression's tree, a letter or digit that came after 13 is two characters:
its code point stands for it where Python does not know it yet, and a twin, a number past
the last code point, where Python does. `\w` holds only the twin, `\W` only the code point,
and a class that lists the letter holds both. What is proved of such sets is true for
every version up to that of llgen's tables.
"""

import re
import sys
from bisect import bisect_left, bisect_right
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges, difference, intersection, union


@cache
def table(file: str) -> dict[str, str]:
    """The rows of one of llgen's tables by their names, for `decoded`."""
    lines = (files(__package__) / file).read_text("ascii").splitlines()
    rows = (line.partition(" : ") for line in lines[1:])
    return {name: gaps for names, _, gaps in rows for name in names.split()}


def decoded(row: str) -> Ranges:
    """A row has the gaps between the code points at which a set turns on and off."""
    points = list(accumulate(int(gap, 16) for gap in row.split()))
    return tuple((a, b - 1) for a, b in zip(points[::2], points[1::2], strict=True))


def _row(name: str) -> Ranges:
    return decoded(table("categories.txt")[name])


_LATER = _row("later-w")
# The twin of the first character of each range of _LATER, and last the end of all twins.
_FIRST_TWINS = list(
    accumulate((high + 1 - low for low, high in _LATER), initial=sys.maxunicode + 1)
)
_TWINS: Ranges = ((_FIRST_TWINS[0], _FIRST_TWINS[-1] - 1),)
EVERYTHING: Ranges = union(intervals.EVERYTHING + _TWINS)


def complement(chars: Ranges) -> Ranges:
    return difference(EVERYTHING, chars)


def with_twins(chars: Ranges) -> Ranges:
    """The set of a class that lists the code points in `chars`."""
    return _with_twins(chars) if chars and chars[-1][1] >= _LATER[0][0] else chars


@lru_cache(maxsize=256)
def _with_twins(chars: Ranges) -> Ranges:
    def twin_from(point: int) -> int:
        index = max(bisect_left(_LATER, (point,)) - 1, 0)
        low, high = _LATER[index]
        return _FIRST_TWINS[index] + max(min(point, high + 1) - low, 0)

    points = without_twins(chars)
    twins = ((twin_from(low), twin_from(high + 1) - 1) for low, high in points)
    return union([*points, *((low, high) for low, high in twins if low <= high)])


def without_twins(chars: Ranges) -> Ranges:
    """The code points that a set holds in Unicode 13."""
    return (
        difference(chars, _TWINS) if chars and chars[-1][1] > sys.maxunicode else chars
    )


def in_latest_version(chars: Ranges) -> Ranges:
    """The code points that a set holds in the Unicode of llgen's tables."""

    def point(twin: int) -> int:
        index = bisect_right(_FIRST_TWINS, twin) - 1
        return _LATER[index][0] + twin - _FIRST_TWINS[index]

    spans = tuple((point(a), point(b)) for a, b in intersection(_TWINS, chars))
    return union(difference(chars, _LATER + _TWINS) + intersection(spans, _LATER))


def in_any_version(chars: Ranges) -> Ranges:
    """The code points that a set holds in some version."""
    is_plain = not chars or chars[-1][1] <= sys.maxunicode
    return chars if is_plain else union(without_twins(chars) + in_latest_version(chars))


def is_later(char: str) -> bool:
    """Whether only some Pythons take it for a letter or digit."""
    return intervals.contains(_LATER, char)


@cache
def category(escape: str, ascii_only: bool = False) -> Ranges:
    r"""What `\d`, `\s`, `\w` or one of their capitals matches."""
    if escape.isupper():
        return complement(category(escape.lower(), ascii_only))
    if ascii_only:
        return intervals.of(
            "".join(re.findall(escape, bytes(range(128)).decode(), re.A))
        )
    later = () if escape == r"\s" else with_twins(_row(f"later-{escape[1]}"))
    return _row(escape[1]) + intersection(_TWINS, later)


@cache
def cased() -> tuple[str, Ranges]:
    """The characters that have another case in Unicode 14, as a text and as a set."""
    chars = _row("cased")
    return "".join(chr(p) for low, high in chars for p in range(low, high + 1)), chars
