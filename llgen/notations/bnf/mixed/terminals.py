"""The terminals that borrowed forms stand for: `[^\\n"]`, `0..9`, `/\\w+/`, `\\d`."""

import re

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Characters, Regex
from llgen.grammar.source import Span
from llgen.notations.bnf.rows import (
    is_bare,
)
from llgen.notations.reading.brackets import POSIX_CLASS, QUOTED_CHARACTER
from llgen.notations.reading.classes import SHORTHANDS, character_class, class_members
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.literals import (
    character_range,
    literal,
    unescape,
    with_escaped_slashes,
)
from llgen.notations.reading.quoting import is_rising, literal_text
from llgen.notations.reading.syntax import Inline

KINDS = ("class", "range", "regex", "prefixed_regex", "bare_regex", "dot", "escape")

_RANGE = r"[^\W_](?:[ ]-[ ]|-|\.\.\.?)[^\W_]"
_LISTED_RANGES = re.compile(
    rf"{_RANGE}(?:(?:[ ]?[|,][ ]|[ ]\|){_RANGE}|(?:[ ]?[|,][ ])\S)+"
)
_ODD_SEPARATOR = re.compile(rf"(?<=[^\W_]-[^\W_])[|, ](?={_RANGE})")
_POSIX = {
    **{"alpha": "A-Za-z", "upper": "A-Z", "lower": "a-z", "alnum": "A-Za-z0-9"},
    **{"digit": "0-9", "xdigit": "0-9A-Fa-f", "space": r"\s", "blank": r" \t"},
}
_QUOTED_MEMBERS = re.compile(
    rf"[ ]*+(?:{QUOTED_CHARACTER}(?:-{QUOTED_CHARACTER})?[ ,|]*+)+"
)


def borrowed_terminal(piece: Lexeme, faults: Faults) -> Inline:
    """The terminal for a piece whose kind is one of KINDS."""
    span, text = piece.span, piece.span.text
    match piece.kind:
        case "range":
            low, high = literal(text[0], span), literal(text[-1], span)
            return character_range(low, high, span, faults)
        case "regex":
            source, _, flags = text[1:].rpartition("/")
            return Inline(text, Regex(source, "".join(sorted(set(flags)))), span)
        case "prefixed_regex" | "bare_regex":
            source = with_escaped_slashes(
                text if piece.kind == "bare_regex" else text[2:-1]
            )
            return Inline(f"/{source}/", Regex(source), span)
        case "dot":
            return Inline("/./", Regex("."), span)
        case "escape" if text in SHORTHANDS:
            return Inline(text, Characters(SHORTHANDS[text]), span)
        case "escape":
            character = unescape(text, span, faults) if text[1].isalpha() else text[1]
            return literal(character, span)
    return _typed_class(span, faults)


def _typed_class(span: Span, faults: Faults) -> Inline:
    """A class as people type it, which is respelled as the W3C's and then read."""
    if span.text[0] == "#":
        return character_class(span, faults)
    negated = span.text.startswith("[^") and len(span.text) > 3
    inside = (
        span.text
        if re.fullmatch(POSIX_CLASS, span.text)
        else span.text[1 + negated : -1]
    )
    inside = re.sub(POSIX_CLASS, lambda name: _POSIX[name[0][2:-2]], inside)
    _warn_of_other_readings(inside, span, faults)
    if "\\p{" in inside.lower() or re.search(r"\\[DSW]", inside):
        return Inline(span.text, Regex(span.text), span)
    if _QUOTED_MEMBERS.fullmatch(inside):
        quoted = re.findall(rf"({QUOTED_CHARACTER})(-?)", inside)
        inside = "".join(_escaped(each[1:-1]) + dash for each, dash in quoted)
    elif _LISTED_RANGES.fullmatch(inside):
        inside = re.sub(r"(?<=\S)(?: ?[|,] | \|)", "", inside)
    elif odd := _ODD_SEPARATOR.search(inside):
        message = (
            f'the "{odd[0]}" in {span.text} is read as one more character of the class'
        )
        advice = (
            f"if it only parts the ranges, write [{_ODD_SEPARATOR.sub('', inside)}]"
        )
        faults.warning(Code.SYNTAX, message, span, advice)
    inside = re.sub(r"(?<=[^\W_])(?: - |\.\.\.?)(?=[^\W_])", "-", inside)
    members = class_members(inside, span, faults, negated=negated, escapes=True)
    return Inline(span.text, Characters(members), span)


def _warn_of_other_readings(inside: str, span: Span, faults: Faults) -> None:
    is_repeated = span.source.text.startswith(("*", "+", "?", "{"), span.end)
    if re.fullmatch(r"\d+(?:-|\.\.\.?)\d\d+", inside):
        message = f"{span.text} is read as a class of single digits, not as a range of numbers"
        advice = "match the digits with [0-9]+, and check the number after parsing"
        faults.warning(Code.SYNTAX, message, span, advice)
    elif re.fullmatch(r"\w\.\.\.?\w", inside) and not is_repeated:
        message = f"{span.text} is read as a class, which needs one character"
        hyphenated = f"[{inside[0]}-{inside[-1]}]"
        advice = f"write {hyphenated} for that, and {hyphenated}? for an option"
        faults.warning(Code.SYNTAX, message, span, advice)


def _escaped(character: str) -> str:
    return "\\" * (character in "-#") + character


def with_open_ranges(body: list[Lexeme], *, dashes: bool) -> list[Lexeme]:
    """Respells `"a" - "z"`, `"2" ... | "9"` and `"2" | ... "9"` as `"a" … "z"`.

    The first is a range only with `dashes`, and only between quoted characters.
    """
    found: list[Lexeme] = []
    for index, lexeme in enumerate(body):
        if dashes and _is_minus(lexeme) and found and index + 1 < len(body):
            is_chained = any(map(_is_minus, found[-2:-1]))
            is_range = is_rising(found[-1], body[index + 1]) and not is_chained
            if is_range and not is_bare(found[-1]):
                lexeme = Lexeme("…", lexeme.span)
        found.append(lexeme)
        kinds = [each.kind for each in found[-3:-1]]
        if kinds in (["…", "|"], ["|", "…"]) and len(found) > 3:
            ends = literal_text(found[-4]) + literal_text(lexeme)
            if is_rising(found[-4], lexeme) and ends.isalnum():
                found[-3:-1] = [Lexeme("…", cover(found[-3], found[-2]))]
    return found


def _is_minus(lexeme: Lexeme) -> bool:
    return lexeme.span.text in ("-", "–", "−")
