"""Sets of characters as `re` sees them: their cases and their spelling."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from unicodedata import ucd_3_2_0

from llgen.grammar import intervals
from llgen.grammar.intervals import ASCII, Ranges, difference, intersection, of, union
from llgen.regex import unicode
from llgen.regex.unicode import category

BEYOND_ASCII = unicode.complement(ASCII)
_CATEGORIES = r"\D", r"\S", r"\W", r"\w", r"\d", r"\s"  # none is within a later one
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f", "\v": r"\v"}


@cache
def ignoring_case(chars: Ranges, source: str, flags: str) -> Ranges:
    """What the class `source`, which lists `chars`, matches under flags that include i.

    `re` has rules of its own for case, so it is asked about each character with one.
    """
    cased, ranges = unicode.cased()
    found = "".join(re.findall(f"(?{flags}){source}", cased))
    if len(chars) == 1 and chars[0][0] == chars[0][1]:
        return union(chars + of(found))
    return union(difference(chars, ranges) + of(found))


def _is_letter(char: str) -> bool:
    """By the one version of Unicode that every Python has."""
    return ucd_3_2_0.category(char)[0] == "L"


def escape(point: int, special: str = r"\.^$*+?{}[]|()") -> str:
    """One character as `re` reads it, in printable text."""
    char = chr(point)
    if char in special:
        return "\\" + char
    if 32 <= point < 127 or (_is_letter(char) and point < 0x10000):
        return char
    if point < 0x100:
        return _ESCAPES.get(char, f"\\x{point:02x}")
    return f"\\u{point:04x}" if point < 0x10000 else f"\\U{point:08x}"


def members(ranges: Iterable[tuple[int, int]]) -> str:
    """Ranges as they stand between the brackets of a class."""
    text = ""
    for low, high in ranges:
        text += escape(low, r"\[]^-")
        if high > low:
            text += "-" * (high > low + 1) + escape(high, r"\[]^-")
    return text


def spell(chars: Ranges) -> str:
    """A regular expression for one of the code points of a set."""
    if (chars := unicode.without_twins(chars)) == intervals.EVERYTHING:
        return r"[\s\S]"
    if not chars:
        return r"[^\s\S]"
    if len(chars) == 1 and chars[0][0] == chars[0][1]:
        return escape(chars[0][0])
    # `re` compiles a class by going through its members below U+10000, one by one.
    members_below = sum(
        min(high, 0xFFFF) + 1 - low for low, high in chars if low < 0x10000
    )
    if members_below > 0x8000:
        return f"[^{members(intervals.complement(chars))}]"
    return f"[{members(chars)}]"


def spell_exactly(chars: Ranges) -> str:
    r"""A regular expression for a set with twins: a class, or a group of two."""
    first, *others = classes(chars)
    return f"(?:{first}|{others[0]})" if others else first


@lru_cache(maxsize=256)
def classes(chars: Ranges) -> tuple[str, ...]:
    r"""One class, or else two, that hold a set, in terms of `\w` and `\d` where need be.

    So the Python that runs them decides. `\w` without `x` gives `[^\Wx]`; with `$` and
    without digits, it gives `[^\W\d]` and `\$`.
    """
    options = [spell(chars)] if unicode.with_twins(chars) == chars else []
    if options and not 8 < len(chars) < 30:  # or else `\s` may make it shorter
        return (options[0],)
    categories = (r"\S", r"\s") if options else _CATEGORIES
    for sign, wanted in (("", chars), ("^", unicode.complement(chars))):
        names, rest = "", wanted
        for name in categories:
            if not difference(category(name), wanted):
                rest, before = difference(rest, category(name)), rest
                names += name * (rest != before)
        listed = unicode.in_any_version(rest)
        if names and not difference(unicode.with_twins(listed), wanted):
            text = sign + names + members(listed)
            options.append(text if text in _CATEGORIES else f"[{text}]")
    if options:
        return (min(options, key=len),)
    halves = (intersection(chars, category(name)) for name in (r"\w", r"\W"))
    return tuple(map(spell_exactly, halves))


def spell_roughly(chars: Ranges) -> str:
    """A short class that is exact for ASCII, and may hold too much beyond it."""
    return spell_exactly(roughly(chars))


@lru_cache(maxsize=256)
def roughly(chars: Ranges) -> Ranges:
    """What the class of `spell_roughly` holds: beyond ASCII nothing, a category or all."""
    if not (beyond := difference(chars, ASCII)):
        return chars
    wider = union(chars + _categories_beyond_ascii().get(beyond, BEYOND_ASCII))
    return wider if len(classes(wider)) == 1 else union(chars + BEYOND_ASCII)


@cache
def _categories_beyond_ascii() -> dict[Ranges, Ranges]:
    """The characters of each category beyond ASCII, by themselves and without digits."""
    d, s, w = (difference(category(name), ASCII) for name in (r"\d", r"\s", r"\w"))
    return {d: d, s: s, w: w, difference(w, d): w}
