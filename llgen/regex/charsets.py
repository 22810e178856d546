"""Sets of characters as `re` sees them: its categories, its cases and its spelling."""

import re
import sys
from array import array
from collections.abc import Iterable
from functools import cache, lru_cache
from unicodedata import ucd_3_2_0

from llgen.grammar.intervals import (
    ASCII,
    EVERYTHING,
    Ranges,
    complement,
    difference,
    intersection,
    of,
    union,
)

_LAST_LETTER = 0x3FFFF  # Unicode has no letter, digit or space in a later plane
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f", "\v": r"\v"}


@cache
def category(escape: str, ascii_only: bool = False) -> Ranges:
    r"""What `\d`, `\s`, `\w` or one of their capitals matches."""
    if escape.isupper():
        return complement(category(escape.lower(), ascii_only))
    runs = re.finditer(escape + "+", _characters(), re.ASCII if ascii_only else 0)
    return tuple((run.start(), run.end() - 1) for run in runs)


@cache
def ignoring_case(chars: Ranges, source: str, flags: str) -> Ranges:
    """What the class `source`, which is `chars`, matches under flags that include i.

    `re` has rules of its own for case, so it is asked about each character with one.
    """
    cased, ranges = _cased()
    found = "".join(re.findall(f"(?{flags}){source}", cased))
    if len(chars) == 1 and chars[0][0] == chars[0][1]:
        return of(found) or chars
    return union(difference(chars, ranges) + of(found))


@cache
def _characters() -> str:
    points = array("I", range(_LAST_LETTER + 1)).tobytes()
    return points.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")


@cache
def _cased() -> tuple[str, Ranges]:
    def has_case(text: str) -> bool:
        return text.lower() != text or text.upper() != text

    everything = _characters()
    blocks = (everything[at : at + 128] for at in range(0, len(everything), 128))
    cased = "".join(filter(has_case, "".join(filter(has_case, blocks))))
    return cased, of(cased)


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
    """A regular expression for one character of a set."""
    if chars == EVERYTHING:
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
        return f"[^{members(complement(chars))}]"
    return f"[{members(chars)}]"


def spell_roughly(chars: Ranges) -> str:
    """A short class that is exact for ASCII, and may hold too much beyond it."""
    return _rough(chars)[0]


def roughly(chars: Ranges) -> Ranges:
    """What the class of `spell_roughly` holds."""
    return _rough(chars)[1]


@cache
def _beyond_ascii(name: str) -> tuple[Ranges, Ranges]:
    """The characters of a category beyond ASCII, with its digits and without."""
    own = difference(category(name), ASCII)
    return own, difference(own, category(r"\d"))


@lru_cache(maxsize=256)
def _rough(chars: Ranges) -> tuple[str, Ranges]:
    """The class of `spell_roughly`, and what it holds.

    A category is written only for a set that was made from it, since whether it covers
    some other set depends on the version of Python.
    """
    if not chars or chars[-1][1] < 128:
        return spell(chars), chars
    beyond = difference(chars, ASCII)
    for name in (r"\d", r"\s", r"\w"):
        own, without_digits = _beyond_ascii(name)
        if beyond in (own, without_digits):
            extra = difference(chars, category(name))
            absent = intersection(difference(category(name), chars), ASCII)
            if not absent:
                return f"[{name}{members(extra)}]" if extra else name, union(
                    chars + own
                )
            if not extra:
                return f"[^{name.upper()}{members(absent)}]", union(chars + own)
    wide = union(chars + complement(ASCII))
    return spell(wide), wide
