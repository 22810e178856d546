"""Warnings for text that is valid in a standard EBNF, but was likely meant otherwise.

To ISO, `[a-z]` is an option, and to the W3C, `["-"]` is a character class. The standard's
reading stands. But where llgen chose the notation, each such warning counts against it.
"""

import re
from collections.abc import Iterator, Sequence, Set

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.reading.brackets import BRACKETS, Content, content_of
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.syntax import Inline

_ADVICE = "--notation bnf reads a mix of dialects"

_Finding = tuple[Span, str]  # some text, and how the standard reads it


def warn_of_foreign_signs(
    lexemes: Sequence[Lexeme], defined: Set[str], notation: str, faults: Faults
) -> None:
    texts = {lexeme.span.text for lexeme in lexemes}
    found = [each for lexeme in lexemes for each in _brackets(lexeme, defined)]
    for before, lexeme, after in zip(lexemes, lexemes[1:], lexemes[2:], strict=False):
        found += _operator(before, lexeme, after, texts)
        if lexeme.kind == "NAME" and lexeme.span.text not in defined:
            found += _undefined_name(before, lexeme, after)
    for span, reading in found:
        message = f"in {notation} notation, {span.text[:40]} is {reading}"
        faults.warning(Code.DIALECT, message, span, _ADVICE)


def _brackets(opener: Lexeme, defined: Set[str]) -> Iterator[_Finding]:
    source = opener.span.source
    if (found := BRACKETS.match(source.text, opener.span.start)) is None:
        return
    content = content_of(found, defined)
    is_repeated = source.text.startswith(("*", "+", "?"), found.end())
    if opener.kind == "LITERAL":
        if content is Content.OPTION or (found[0] == "[-]" and not is_repeated):
            yield opener.span, "a class of characters, and not an option"
        return
    is_class = content is Content.CLASS or (content is Content.EITHER and is_repeated)
    if is_class and not set(re.findall(r"\w+|\W{2}", found[0][1:-1])) <= defined:
        yield Span(source, *found.span()), "an option, and not a class of characters"


def _operator(
    before: Lexeme, sign: Lexeme, after: Lexeme, texts: Set[str]
) -> Iterator[_Finding]:
    span, text = sign.span, sign.span.text
    low, high = _character(before), _character(after)
    if sign.kind == "-" and low and low < high and not _is_excepted(before):
        yield cover(before, after), "an exception that removes nothing, and not a range"
    elif sign.kind == "|" and text in "!/" and "|" in texts:
        yield span, 'another way to write "|"'
    elif sign.kind in ("*", "+") and before.kind == after.kind == "NAME":
        is_spaced = (
            cover(before, after).text == f"{before.span.text} {text} {after.span.text}"
        )
        if is_spaced and texts.isdisjoint((f'"{text}"', f"'{text}'")):
            yield span, "a repetition, and not a terminal"


def _undefined_name(before: Lexeme, name: Lexeme, after: Lexeme) -> Iterator[_Finding]:
    span, text = name.span, name.span.source.text
    if span.text == "r" and after.kind == "LITERAL" and after.span.start == span.end:
        yield cover(name, after), "a name and a literal, and not a pattern"
    gap = text[before.span.end : span.start]
    line = text[span.start : span.start + 200].partition("\n")[0]
    is_apart = gap.count("\n") > 1 and gap[-1] == "\n" and span.text.istitle()
    is_owed = before.kind in ("|", "DEFINE", "END")
    if is_apart and not is_owed and "=" not in line and after.kind != "DEFINE":
        yield span, "more of the rule above, and not a heading"


def _character(lexeme: Lexeme) -> str:
    match lexeme.value:
        case Inline(pattern=Text(text)) if len(text) == 1:
            return text
    return ""


def _is_excepted(lexeme: Lexeme) -> bool:
    """As the `"x"` of `letter - "x" - "y"` is."""
    start = lexeme.span.start
    return lexeme.span.source.text[max(start - 20, 0) : start].rstrip().endswith("-")
