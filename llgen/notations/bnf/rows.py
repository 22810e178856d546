"""Questions about a row, which is the list of a rule's lexemes: head, arrow and body."""

from collections.abc import Callable, Sequence

from llgen.grammar.patterns import Characters, Text
from llgen.grammar.source import Span
from llgen.notations.bnf.joined.segments import is_letter_name
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.syntax import Inline

OPERATORS = frozenset("()[]{}*+?")
POSTFIXES = ("*", "+", "?")

Row = list[Lexeme]
Place = tuple[Row, int]


def places(rows: Sequence[Row], is_wanted: Callable[[Lexeme], bool]) -> list[Place]:
    return [
        (row, index)
        for row in rows
        for index in range(2, len(row))
        if is_wanted(row[index])
    ]


def begins_alternative(row: Row, index: int) -> bool:
    return row[index - 1].kind in ("DEFINE", "|")


def ends_alternative(row: Row, index: int) -> bool:
    return index + 1 == len(row) or row[index + 1].kind == "|"


def is_alternative(row: Row, index: int) -> bool:
    """Whether the lexeme is all of its alternative."""
    return begins_alternative(row, index) and ends_alternative(row, index)


def touch(one: Lexeme, other: Lexeme) -> bool:
    """Whether `other` follows with no space between."""
    return one.span.end == other.span.start


def has_letter_name(head: Span) -> bool:
    """Whether it is such as `S`, `E’` or `<A>`."""
    return is_letter_name(head.text.strip("<>⟨⟩〈〉 ").rstrip("′’´`") or "<")


def is_class(lexeme: Lexeme | None) -> bool:
    """Whether it is a character class, such as `[0-9]`."""
    value = lexeme.value if lexeme else None
    return isinstance(value, Inline) and isinstance(value.pattern, Characters)


def is_bare(lexeme: Lexeme) -> bool:
    """Whether it is a terminal without quotes."""
    value = lexeme.value
    return isinstance(value, Inline) and value.pattern == Text(lexeme.span.text)
