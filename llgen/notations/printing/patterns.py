"""A token's pattern as `.llg` writes it, which is also how `%token` takes it."""

import re
from collections.abc import Callable
from dataclasses import replace

from llgen.grammar.intervals import EVERYTHING
from llgen.grammar.patterns import (
    Bracket,
    Characters,
    Either,
    Joined,
    Nested,
    Part,
    Pattern,
    Recursion,
    Regex,
    Repeated,
    Text,
    with_parts,
)
from llgen.notations.reading.literals import quoted
from llgen.regex.charsets import spell

_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}
_VERBOSE_PART = re.compile(r"(\\.|\[\^?\]?(?:\\.|[^\]\\])*\])|#[^\n]*|\s+", re.DOTALL)


def bracket_name(name: str) -> str:
    """The name of a recursive token, as any notation can spell it."""
    return re.sub(r"[\W_]+", "", name).upper() + "NEST"


def bracket_text(bracket: Bracket, nested: Nested) -> str:
    inside = [bracket_name(nested.brackets[number].name) for number in bracket.holds]
    inside += map(pattern_text, bracket.inner)
    opener, closer = (
        _part(p, repeated=False) for p in (bracket.opener, bracket.closer)
    )
    return f"{opener} ({' | '.join(inside)})* {closer}"


def pattern_text(pattern: Pattern) -> str:
    match pattern:
        case Nested(brackets, first):
            return bracket_name(brackets[first].name)
        case Text(text, ignore_case):
            return quoted(text, ignore_case)
        case Regex():
            return _regex(pattern)
        case Characters(ranges):
            return " | ".join(range_text(low, high) for low, high in ranges)
        case Either(options):
            return " | ".join(map(pattern_text, options))
        case Part(name) | Recursion(name):
            return name
        case Joined((Text() as only,)):  # so that a literal in a rule is another token
            return f"{pattern_text(only)}~1"
        case Joined(parts):
            return " ".join(_part(part, repeated=False) for part in parts) or "()"
        case Repeated(part, least, most, lazy):
            return repeated(_part(part, repeated=True), least, most) + "?" * lazy


def respelled(pattern: Pattern, name: Callable[[str], str]) -> Pattern:
    """With each class as a regular expression, and each inner token under its `name`."""
    match pattern:
        case Characters(((low, high),)) if low == high:
            return Text(chr(low))
        case Characters(ranges):
            return Regex(".", "s") if ranges == EVERYTHING else Regex(spell(ranges))
        case Part() | Recursion():
            return replace(pattern, name=name(pattern.name))
    return with_parts(pattern, lambda part: respelled(part, name))


def range_text(low: int, high: int) -> str:
    return f"{quoted(chr(low))}..{quoted(chr(high))}"


def repeated(atom: str, least: int, most: int | None) -> str:
    if operator := _OPERATORS.get((least, most)):
        return atom + operator
    if most is None:
        return f"{atom}~{least} {atom}*"
    return f"{atom}~{least}" if least == most else f"{atom}~{least}..{most}"


def _part(pattern: Pattern, *, repeated: bool) -> str:
    match pattern:
        case Text() | Regex() | Characters((_,)) | Nested() | Part() | Recursion():
            return pattern_text(pattern)
        case Joined() | Repeated() if not repeated:
            return pattern_text(pattern)
    return f"({pattern_text(pattern)})"


def _regex(regex: Regex) -> str:
    """On one line, with its slashes escaped."""
    source = regex.source
    if "x" in regex.flags and "\n" in source:
        source = _VERBOSE_PART.sub(lambda part: part[1] or "", source) or "(?:)"
    escapes = {"/": r"\/", "\n": r"\n", "\\\n": r"\n"}
    source = re.sub(r"(?s)\\.|[/\n]", lambda c: escapes.get(c[0], c[0]), source)
    return f"/{source}/{regex.flags}"
