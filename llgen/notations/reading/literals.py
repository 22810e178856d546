"""Literals and ranges: their escapes, and the one way that llgen spells them."""

import re
import sys

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Characters, Text
from llgen.grammar.source import Span
from llgen.grammar.wording import WIDE_HEX, wide_hex_complaint
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import Inline

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", "\\": "\\", '"': '"'}
_ESCAPED = {character: "\\" + letter for letter, character in _ESCAPES.items()}
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")


def unescape(body: str, span: Span, faults: Faults, quote: str = '"') -> str:
    """The text between quotes. As in Lark, an unknown escape keeps its backslash."""

    def character(escape: re.Match[str]) -> str:
        letter, digits = escape[1][0], escape[1][1:]
        if letter not in "xuU":
            return quote if letter == quote else _ESCAPES.get(letter, escape[0])
        if wide := WIDE_HEX.match(body, escape.start()):
            message, advice = wide_hex_complaint(wide[0])
            faults.warning(Code.SYNTAX, message, span, advice)
        if digits and int(digits, 16) <= sys.maxunicode:
            return chr(int(digits, 16))
        advice = r"write \x41, \u0041 or \U00000041, or \\ for a backslash"
        faults.error(Code.SYNTAX, f"{escape[0]} names no character", span, advice)
        return escape[0]

    return _ESCAPE.sub(character, body)


def escape(character: str) -> str:
    """A character as it stands inside double quotes."""
    if character in _ESCAPED:
        return _ESCAPED[character]
    if character.isprintable():
        return character
    code = ord(character)
    if code < 0x100:
        return f"\\x{code:02x}"
    return f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


def quoted(text: str, ignore_case: bool = False) -> str:
    return f'"{"".join(map(escape, text))}"{"i" * ignore_case}'


def literal(
    text: str, span: Span, *, ignore_case: bool = False, keep: bool = True
) -> Inline:
    return Inline(quoted(text, ignore_case), Text(text, ignore_case), span, keep)


def character_range(low: Inline, high: Inline, span: Span, faults: Faults) -> Inline:
    """`"a".."z"`."""
    match low.pattern, high.pattern:
        case Text(first, False), Text(last, False) if len(first) == len(last) == 1:
            if first <= last:
                ranges = ((ord(first), ord(last)),)
                spelling = f"{quoted(first)}..{quoted(last)}"
                return Inline(spelling, Characters(ranges), span)
            advice = f"write {quoted(last)}..{quoted(first)}"
            faults.error(Code.BAD_PATTERN, "this range runs backwards", span, advice)
        case _:
            message = "each end of a range must be one character, with no flag"
            faults.error(Code.BAD_PATTERN, message, span)
    return low


def with_escaped_slashes(pattern: str) -> str:
    """A regular expression as it can stand between slashes."""
    return re.sub(r"(\\.)|/", lambda found: found[1] or r"\/", pattern)
