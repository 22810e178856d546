"""Literals, names and ranges as BNF and EBNF write them."""

import re
import sys

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Characters, Text
from llgen.grammar.source import Span
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.literals import (
    character_range,
    literal,
    quoted,
    unescape,
)
from llgen.notations.reading.syntax import Inline

# Word processors also put a closing quote first, and TeX a backtick.
_CURLY = r"""[“”„][^“”\n]{0,200}+[“”] | [‘’][^‘’\n]{0,200}+’ | `[^`'\n]{1,200}+[`']"""
PLAIN = rf""" "[^"\n]*+" | '[^'\n]*+' | {_CURLY} """
# A lone backslash, or a quote between quotes, is how specifications write those two.
ESCAPING = rf"""
    (?:"\\" | '\\' | \"\"\"\"? | '''(?:')?) (?![^\s|)\]}},;.*+?])
    | "(?>(?:\\.|[^"\\\n]){{0,2000}})" | '(?>(?:\\.|[^'\\\n]){{0,2000}})' | {PLAIN}
"""
ANGLED = r"<\w[^<>|\n]{0,200}+(?<!\s)> | [⟨〈]\s*\w[^⟨⟩〈〉\n]{0,200}+[⟩〉]"
CLASS = r"\[\^?+\]?+[^\]\n]{0,2000}+\]"
CODE_POINT = r"\#x[0-9A-Fa-f]++(?!\w)"
ELLIPSES = ("..", "...", "…")
_BRACKET_PAIRS = ('"("")"', '"[""]"', '"{""}"')
_HEX_ESCAPE = re.compile(r"\\x([0-9A-Fa-f]{2,6})")


def escaped_text(span: Span, faults: Faults) -> str:
    """The text of a literal that matched `ESCAPING`."""
    quote, body = span.text[0], span.text[1:-1]
    return quote if body == quote * 2 else unescape(body, span, faults, quote)


def plain_text(span: Span, faults: Faults) -> str:
    """The text of a literal in a notation that has no escapes."""
    body = span.text[1:-1]
    if re.fullmatch(r"(?:\\[nrt\\])+", body):
        warn_of_escape(body[:2], span, faults)
    elif re.fullmatch(r"\\u[0-9A-Fa-f]{4}", body):
        warn_of_escape(body, span, faults)
    warn_of_hex_escape(body, span, faults)
    return body


def angled_name(written: str) -> str:
    """A name that is broken at a hyphen goes on without a space."""
    return " ".join(re.sub(r"(?<=\w-)\s*\n\s*", "", written[1:-1]).split())


def with_ranges(lexemes: list[Lexeme], faults: Faults) -> list[Lexeme]:
    """Makes one lexeme of `"a" … "z"` and of `"a" | ... | "z"`."""
    found: list[Lexeme] = []
    for lexeme in lexemes:
        kinds = [each.kind for each in found[-4:]]
        reach = 4 if kinds[1:] == ["|", "…", "|"] else 2 if kinds[-1:] == ["…"] else 0
        low = found[-reach] if 0 < reach <= len(found) else None
        if low and (first := _character(low)) and (last := _character(lexeme)):
            span = cover(low, lexeme)
            is_pair = (
                first.text == last.text or first.text + last.text in _BRACKET_PAIRS
            )
            if is_pair and re.search(r"\s(?:\.\.\.|…)\s", span.text):
                message = f"{span.text} is read as a range of characters"
                advice = "if the dots stand for more items, write a loop in their place"
                faults.warning(Code.SYNTAX, message, span, advice)
            del found[-reach:]
            lexeme = Lexeme("LITERAL", span, character_range(first, last, span, faults))
        found.append(lexeme)
    return found


def literal_text(lexeme: Lexeme) -> str:
    """The text that a terminal matches, or "" if it is no literal."""
    match lexeme.value:
        case Inline(pattern=Text(text)):
            return text
    return ""


def is_rising(low: Lexeme, high: Lexeme) -> bool:
    """Whether they are single characters that could be the ends of a range."""
    first, last = literal_text(low), literal_text(high)
    return len(first) == len(last) == 1 and first < last


def _character(lexeme: Lexeme) -> Inline | None:
    match lexeme.value:
        case Inline(pattern=Text(text)) if len(text) == 1:
            return lexeme.value
        case Inline(pattern=Characters(((low, high),))) if low == high:
            return literal(chr(low), lexeme.span)
    return None


def warn_of_hex_escape(text: str, span: Span, faults: Faults) -> None:
    """For text in which a backslash stands for itself."""
    if found := _HEX_ESCAPE.search(text):
        message = f"{found[0]} is read as {len(found[0])} characters, not as an escape"
        meant = quoted(chr(min(int(found[1], 16), sys.maxunicode)))
        advice = f"for the one character, use a name and add: %token name {meant}"
        faults.warning(Code.SYNTAX, message, span, advice)


def warn_of_escape(escape: str, span: Span, faults: Faults) -> None:
    """For `\\n` and the like, in a notation where a backslash stands for itself."""
    message = (
        f'this notation has no escapes: {escape} is a backslash and "{escape[1:]}"'
    )
    advice = (
        f"for what it means in a pattern, use a name and add: %token name /{escape}/"
    )
    faults.warning(Code.SYNTAX, message, span, advice)
