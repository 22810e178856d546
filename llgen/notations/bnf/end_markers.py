"""The bare terminals that stand for the end of input: `$`, `$$` and `EOF`."""

from collections.abc import Container, Sequence

from llgen.grammar.codes import Code
from llgen.grammar.model import END
from llgen.notations.bnf.rows import (
    Place,
    Row,
    ends_alternative,
    is_bare,
    places,
)
from llgen.notations.bnf.symbols import spelled, token_names
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.syntax import END_NAMES, Directive, Name, Statement

END_MARKERS = ("$", "$$")


def with_end_markers(
    rows: Sequence[Row],
    directives: Sequence[Statement],
    quoting: bool,
    faults: Faults,
) -> None:
    """Rewrites the rows, each of which is a rule's head, arrow and body."""
    _drop_dollars(rows, directives)
    # To a lecture, EOF is one more terminal, with its column in the table.
    if not quoting and any(row[1].span.text != "::=" for row in rows):
        return
    words = set(END_NAMES) - token_names(directives)
    ends = _bare_places(rows, words)
    if all(_is_last(row, index) for row, index in ends):
        for row, index in ends:
            span = row[index].span
            row[index] = Lexeme("NAME", span, Name(END, span))
            if not quoting:
                message = f"{span.text} is read as the end of input"
                advice = (
                    f'for a keyword, add the line: %token {span.text} "{span.text}"'
                )
                faults.warning(Code.SYNTAX, message, span, advice)


def _drop_dollars(rows: Sequence[Row], directives: Sequence[Statement]) -> None:
    """A `$` is the end of input if it only ever closes alternatives of a start rule."""
    starts = {
        operand.text
        for each in directives
        if isinstance(each, Directive) and each.word == "%start"
        for operand in each.operands
    } or {spelled(row[0].span.text) for row in rows[:1]}
    markers = _bare_places(rows, END_MARKERS)
    if all(
        spelled(row[0].span.text) in starts and ends_alternative(row, index)
        for row, index in markers
    ):
        for row, index in markers:
            row[index] = Lexeme("EMPTY", row[index].span)


def _bare_places(rows: Sequence[Row], texts: Container[str]) -> list[Place]:
    return places(rows, lambda each: each.span.text in texts and is_bare(each))


def _is_last(row: Row, index: int) -> bool:
    return all(after.kind in ("|", ")", "]") for after in row[index + 1 : index + 2])
