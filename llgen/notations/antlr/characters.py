"""Literals and sets: their escapes, and what `caseInsensitive` makes of them."""

import re
import sys
from collections.abc import Iterable
from typing import NamedTuple

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.intervals import Ranges
from llgen.grammar.patterns import Characters, Joined, Pattern, Regex, Text
from llgen.grammar.source import Span
from llgen.notations.antlr.properties import antlr_property
from llgen.notations.reading.faults import Faults
from llgen.regex import charsets

_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f", "\\": "\\"}
_MEMBER = re.compile(
    r"\\u(?P<short>[0-9a-fA-F]{4})|\\u\{(?P<long>[0-9a-fA-F]{1,8})\}"
    r"|(?P<property>\\[pP]\{[^{}]+\})|\\(?P<letter>.)|."
)


class CharacterSet(NamedTuple):
    r"""The `ranges`, and all that has one of the `properties`, such as `\p{L}`."""

    ranges: Ranges
    properties: tuple[str, ...] = ()

    def pattern(self, negated: bool = False) -> Pattern:
        if self.properties:
            members = charsets.members(self.ranges) + "".join(self.properties)
            return Regex(f"[{'^' * negated}{members}]")
        return Characters(intervals.complement(self.ranges) if negated else self.ranges)


def union(sets: Iterable[CharacterSet]) -> CharacterSet:
    listed = list(sets)
    ranges = intervals.union(pair for each in listed for pair in each.ranges)
    return CharacterSet(ranges, tuple(p for each in listed for p in each.properties))


def literal_text(span: Span, faults: Faults) -> str:
    """Two escaped halves of a surrogate pair are one character, as in Java."""
    text = "".join(_character(member, span, "'", faults) for member in _members(span))
    if not text:
        advice = "for the empty string write nothing, or make an item optional: x?"
        faults.stop(Code.SYNTAX, "a literal cannot be empty", span, advice)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def literal_pattern(text: str, any_case: bool) -> Pattern:
    if not any_case or text.lower() == text.upper():
        return Text(text)
    if text.isascii():
        return Text(text, ignore_case=True)
    return Joined(tuple(between(char, char, any_case).pattern() for char in text))


def character_set(span: Span, any_case: bool, faults: Faults) -> CharacterSet:
    """A hyphen makes a range only between two characters that are in none yet."""
    members, found = _members(span), []
    if not members:
        faults.error(Code.BAD_PATTERN, "a set cannot be empty", span)
    while members:
        is_range = len(members) > 2 and members[1][0] == "-"
        ends = members[0], members[2 * is_range]
        del members[: 3 if is_range else 1]
        if is_range and any(end["property"] for end in ends):
            message = "a Unicode property cannot be the end of a range"
            faults.error(Code.BAD_PATTERN, message, span, r"write \- for a hyphen")
        elif ends[0]["property"]:
            found.append(property_set(ends[0][0]))
        else:
            low, high = (_character(end, span, "-]", faults) for end in ends)
            found.append(checked_range(low, high, any_case, span, faults))
    return union(found)


def property_set(escape: str) -> CharacterSet:
    r"""The set for an escape such as `\p{L}` or `\P{L}`."""
    sign, meaning = escape[1], antlr_property(escape[3:-1])
    if isinstance(meaning, str):
        return CharacterSet((), (rf"\{sign}{{{meaning}}}",))
    return CharacterSet(intervals.complement(meaning) if sign == "P" else meaning)


def checked_range(
    low: str, high: str, any_case: bool, span: Span, faults: Faults
) -> CharacterSet:
    if len(low) > 1 or len(high) > 1:
        message = "only single characters can be in a range, or after a ~"
        faults.error(Code.BAD_PATTERN, message, span)
    elif low > high:
        faults.error(Code.BAD_PATTERN, "this range runs backwards", span)
    else:
        return between(low, high, any_case)
    return CharacterSet(intervals.of(low))


def between(low: str, high: str, any_case: bool) -> CharacterSet:
    """A range is taken in both cases if its ends have one case, and move by as much."""
    lower, upper = (
        [ord(case(end)) for end in (low, high)] for case in (_lower, _upper)
    )
    is_mixed = (lower[0] == ord(low)) != (lower[1] == ord(high))
    if not any_case or is_mixed or lower[1] - lower[0] != upper[1] - upper[0]:
        return CharacterSet(((ord(low), ord(high)),))
    return CharacterSet(intervals.union([(lower[0], lower[1]), (upper[0], upper[1])]))


def _lower(char: str) -> str:
    return char.lower()[0]


def _upper(char: str) -> str:
    """Unicode's simple mapping, which never gives two characters."""
    return next(each for each in (char.upper(), char.title(), char) if len(each) == 1)


def _members(span: Span) -> list[re.Match[str]]:
    return list(_MEMBER.finditer(span.source.text, span.start + 1, span.end - 1))


def _character(member: re.Match[str], whole: Span, signs: str, faults: Faults) -> str:
    letter, digits = member["letter"], member["short"] or member["long"]
    if digits and int(digits, 16) <= sys.maxunicode:
        return chr(int(digits, 16))
    if letter and (letter in _ESCAPES or letter in signs):
        return _ESCAPES.get(letter, letter)
    if member[0][0] == "\\":
        known = " ".join(f"\\{each}" for each in (*_ESCAPES, *signs))
        advice = rf"the escapes here are {known} \u0041 and \u{{1F600}}"
        span = Span(whole.source, *member.span())
        faults.error(Code.SYNTAX, f"ANTLR has no escape {member[0]}", span, advice)
    return member[0][-1]
