"""Names of several words without angle brackets, as in ISO's `if statement = ...`."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from llgen.notations.bnf.layout import RoughRule
from llgen.notations.reading.lexemes import Lexeme, cover

_MOST_WORDS = 8


def with_long_names(rules: list[RoughRule]) -> list[RoughRule]:
    """Makes one piece of the words that spell such a head. The longest head wins."""
    heads = {r.head.text for r in rules if " " in r.head.text and r.head.text[0] != "<"}
    if not heads:
        return rules
    return [replace(rule, pieces=list(_joined(rule.pieces, heads))) for rule in rules]


def _joined(pieces: Sequence[Lexeme], heads: Set[str]) -> Iterator[Lexeme]:
    start = 0
    while start < len(pieces):
        ends = range(min(start + _MOST_WORDS, len(pieces)) - 1, start, -1)
        spans = ((end, cover(pieces[start], pieces[end])) for end in ends)
        end, span = next((s for s in spans if s[1].text in heads), (start, None))
        yield Lexeme("long_name", span) if span else pieces[start]
        start = end + 1
