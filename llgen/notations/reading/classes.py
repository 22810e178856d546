"""The characters of a class such as `[a-z]`, `[^#x0-#x1F"]` or `[\t\\d]`."""

import re
import sys

from llgen.grammar.codes import Code
from llgen.grammar.intervals import Ranges, complement, of, union
from llgen.grammar.patterns import Characters
from llgen.grammar.source import Span
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.quoting import warn_of_escape, warn_of_hex_escape
from llgen.notations.reading.syntax import Inline

# In a grammar these are ASCII, so that they mean the same on every Python.
SHORTHANDS: dict[str, Ranges] = {
    r"\d": ((48, 57),),
    r"\s": of(" \t\n\r\f\v"),
    r"\w": ((48, 57), (65, 90), (95, 95), (97, 122)),
}
_CONTROLS = {"n": 10, "r": 13, "t": 9, "f": 12, "v": 11, "0": 0}
_MEMBER = r"#x[0-9A-Fa-f]+|[\s\S]"
_ESCAPE = r"\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}|\\."
_PART = re.compile(rf"({_MEMBER})(?:-({_MEMBER}))?")
_PART_WITH_ESCAPES = re.compile(
    rf"(\\[dsw]|{_ESCAPE}|{_MEMBER})(?:(?<!\\[dsw])-(?!\\[dsw])({_ESCAPE}|{_MEMBER}))?"
)
_DASHED_RANGE = re.compile(r"(?:#x[0-9A-Fa-f]+|[^\W_])[–—−](?:#x[0-9A-Fa-f]+|[^\W_])")


def character_class(span: Span, faults: Faults) -> Inline:
    """A class or a `#x20` as the W3C writes them, with no escapes."""
    written = span.text
    body = written[1:-1] if written[0] == "[" else written
    negated = body.startswith("^") and len(body) > 1
    if escape := re.search(r"\\[nrtdsw]", body):
        warn_of_escape(escape[0], span, faults)
    warn_of_hex_escape(body, span, faults)
    members = class_members(body[negated:], span, faults, negated=negated)
    return Inline(written, Characters(members), span)


def class_members(
    body: str, span: Span, faults: Faults, *, negated: bool, escapes: bool = False
) -> Ranges:
    """The characters of a class. `body` is without the brackets and the `^`."""
    if dashed := _DASHED_RANGE.search(body):
        message = f"{dashed[0]} is three characters: only a hyphen makes a range"
        advice = f"for a range, write {re.sub('[–—−]', '-', dashed[0])}"
        faults.warning(Code.SYNTAX, message, span, advice)
    ranges: list[tuple[int, int]] = []
    for part in (_PART_WITH_ESCAPES if escapes else _PART).finditer(body):
        low, high = _code_point(part[1]), _code_point(part[2] or part[1])
        if part[0] in SHORTHANDS:
            ranges += SHORTHANDS[part[0]]
        elif max(low, high) > sys.maxunicode:
            message = f"{part[0]} is beyond the last character, #x10FFFF"
            faults.error(Code.BAD_PATTERN, message, span)
        elif low > high:
            faults.error(Code.BAD_PATTERN, f"the range {part[0]} runs backwards", span)
        else:
            ranges.append((low, high))
    members = complement(union(ranges)) if negated else union(ranges)
    if not body or (ranges and not members):
        faults.error(Code.BAD_PATTERN, "this class holds no character", span)
    return members


def _code_point(member: str) -> int:
    if len(member) == 2:
        return _CONTROLS.get(member[1], ord(member[1]))
    return int(member[2:], 16) if len(member) > 2 else ord(member)
