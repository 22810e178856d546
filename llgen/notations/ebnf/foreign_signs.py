"""Warnings for text that is valid in a standard EBNF, but was likely meant otherwise.

To ISO, `[a-z]` is an option, and to the W3C, `["-"]` is a character class. The standard's
reading stands. But where llgen chose the notation, each such warning counts against it.
"""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise, zip_longest

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.reading.brackets import BRACKETS, Content, content_of
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.quoting import is_rising

# Dots or numbers for a range, a sign between ranges, a property, a POSIX class.
_NOT_MEMBERS = re.compile(
    r"\w\.\.\.?\w|^\[\d+-\d\d+\]|\w-\w(?: ?[|,] ?| )\w-\w|\\p\{|\[:[a-z]+:\]"
)
MIX_ADVICE = "--notation bnf reads a mix of dialects"

_Finding = tuple[Span, str]  # some text, and how the standard reads it


def warn_of_foreign_signs(
    lexemes: Sequence[Lexeme], defined: Set[str], notation: str, faults: Faults
) -> None:
    texts = {lexeme.span.text for lexeme in lexemes}
    found = [each for lexeme in lexemes for each in _brackets(lexeme, defined)]
    for before, lexeme, after in zip(lexemes, lexemes[1:], lexemes[2:], strict=False):
        found += _operator(before, lexeme, after, texts)
        if lexeme.kind == "NAME":
            found += _heading(before, lexeme, after)
    found += (
        (cover(one, other), "an empty literal and then another, and not a quoted quote")
        for one, other in pairwise(lexemes)
        if one.span.text in ('""', "''")
        and other.span.text[0] == one.span.text[0]
        and one.span.end == other.span.start
    )
    found += (
        (each.span, "a special sequence, and not the rules between two optional items")
        for each in lexemes
        if each.span.text[:1] == "?" and re.search(r"\n\s*\w+\s*=", each.span.text)
    )
    found += _undefined_names(lexemes, defined)
    found += _terminators(lexemes, defined, texts)
    for span, reading in found:
        message = f"in {notation} notation, {span.text[:40]} is {reading}"
        faults.warning(Code.DIALECT, message, span, MIX_ADVICE)


def _brackets(opener: Lexeme, defined: Set[str]) -> Iterator[_Finding]:
    source = opener.span.source
    if (found := BRACKETS.match(source.text, opener.span.start)) is None:
        return
    content = content_of(found, defined)
    is_repeated = source.text.startswith(("*", "+", "?"), found.end())
    if opener.kind == "LITERAL":
        if content is Content.OPTION or (found[0] == "[-]" and not is_repeated):
            yield opener.span, "a class of characters, and not an option"
        elif _NOT_MEMBERS.search(opener.span.text):
            yield opener.span, "a class with each of these characters, as they stand"
        elif re.match(r"[\w>]\[\d\]", source.text[found.start() - 1 : found.end()]):
            yield opener.span, "a class of one digit, and not a count"
        return
    is_class = content is Content.CLASS or (content is Content.EITHER and is_repeated)
    if is_class and not set(re.findall(r"\w+|\W{2}", found[0][1:-1])) <= defined:
        yield Span(source, *found.span()), "an option, and not a class of characters"


def _operator(
    before: Lexeme, sign: Lexeme, after: Lexeme, texts: Set[str]
) -> Iterator[_Finding]:
    span, text = sign.span, sign.span.text
    if sign.kind == "-" and is_rising(before, after) and not _is_excepted(before):
        yield cover(before, after), "an exception that removes nothing, and not a range"
    elif sign.kind == "," and before.kind in ("(", "[", "{"):
        yield span, "no terminal: it only joins two items"
    elif sign.kind == "|" and text in "!/" and "|" in texts:
        yield span, 'another way to write "|"'
    elif sign.kind == "*" and before.span.text in ("0", "1"):
        yield cover(before, sign), "an exact count, and not a least one as in ABNF"
    elif sign.kind in ("*", "+") and before.kind == after.kind == "NAME":
        is_spaced = (
            cover(before, after).text == f"{before.span.text} {text} {after.span.text}"
        )
        if is_spaced and texts.isdisjoint((f'"{text}"', f"'{text}'")):
            yield span, "a repetition, and not a terminal"


def _undefined_names(
    lexemes: Sequence[Lexeme], defined: Set[str]
) -> Iterator[_Finding]:
    for name, after in zip_longest(lexemes, lexemes[1:]):
        if name.kind != "NAME" or name.span.text in defined:
            continue
        if name.span.text in ("a-z", "A-Z", "a-f", "A-F"):
            yield name.span, "a name, and not a range"
        elif (
            name.span.text == "r"
            and after
            and after.span.start == name.span.end
            and after.kind == "LITERAL"
        ):
            yield cover(name, after), "a name and a literal, and not a pattern"


def _heading(before: Lexeme, name: Lexeme, after: Lexeme) -> Iterator[_Finding]:
    """A word at the margin, after a blank line, that begins no rule."""
    span, text = name.span, name.span.source.text
    gap = text[before.span.end : span.start]
    if gap.count("\n") < 2 or gap[-1] != "\n" or before.kind in ("|", "DEFINE", "END"):
        return
    line = text[span.start : span.start + 200].partition("\n")[0]
    if after.kind != "DEFINE" and not re.search("[=:]", line):
        yield span, "more of the rule above, and not a heading"


def _terminators(
    lexemes: Sequence[Lexeme], defined: Set[str], texts: Set[str]
) -> Iterator[_Finding]:
    """A `;` that ends few rules, or has more of its rule after it, may be a terminal."""
    ends = [
        (end.span, after)
        for end, after in zip_longest(lexemes, lexemes[1:])
        if end.kind == "END" and end.span.text == ";"
    ]
    arrows = sum(each.span.text == "::=" for each in lexemes)
    last = [
        s
        for s, _ in ends
        if not s.source.text[s.end : s.end + 200].partition("\n")[0].strip()
    ]
    is_quoted = not texts.isdisjoint(('";"', "';'"))
    if last and (4 if is_quoted else 2) * len(ends) <= arrows:
        yield last[0], "the end of the rule, and not a terminal"
    for span, after in ends:
        rest = span.source.text[span.end : span.end + 200].partition("\n")[0]
        is_skipped = after is None or after.span.start > span.end + len(rest)
        words = re.findall(r"[^\W\d][\w-]*", re.sub(r"\"[^\"]*\"|'[^']*'", "", rest))
        if is_skipped and re.match(r"\s*[\w\"'<]", rest) and set(words) <= defined:
            yield span, "the end of the rule, and the rest of the line a comment"


def _is_excepted(lexeme: Lexeme) -> bool:
    """As the `"x"` of `letter - "x" - "y"` is."""
    start = lexeme.span.start
    return lexeme.span.source.text[max(start - 20, 0) : start].rstrip().endswith("-")
