"""Rules that a standard defines in words."""

import re
from itertools import islice

from llgen.grammar.source import Span
from llgen.notations.reading.syntax import Definition, is_unquoted, symbols

_COMMENT = re.compile(
    r"\s*+(/\*.*?\*/|\(\*.*?\*\))|[ \t]*+((?:#|//)[^\n]*+)", re.DOTALL
)
_SENTENCE = re.compile(
    r"(?i)(?:any(?:thing)?|all|an?|the|one|zero|every|sequence) \w\w"
)
_SAYS_EMPTY = re.compile(
    r"(?i)\W*+(?:(?:an?|the|intentionally|left|matches|is|always)\s++)*"
    r"(?:empty|nothing|epsilon|lambda|none|null|nil|blank|void|[εϵλ])"
    r"(?:\s++(?:string|sequence|rule|production|alternative|statement|list))?\W*"
)


def prose_after(arrow: Span) -> Span | None:
    """The comment that is all of a rule's body, unless it only says that it is empty."""
    comment = _COMMENT.match(arrow.source.text, arrow.end)
    if comment is None or _SAYS_EMPTY.fullmatch(comment[0]):
        return None
    return Span(arrow.source, *comment.span(comment.lastindex or 0))


def is_description(text: str) -> bool:
    """Whether it begins as a description of some text does: "any letter", "a digit"."""
    return _SENTENCE.match(text) is not None


def is_in_words(rule: Definition) -> bool:
    """Whether its body is a description in bare words, such as `any letter or digit`."""
    if rule.body is None or rule.is_token or not is_description(rule.body.span.text):
        return False
    first = list(islice(symbols(rule.body), 2))
    return len(first) == 2 and all(map(is_unquoted, first))
