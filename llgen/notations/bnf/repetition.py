"""`step*` and `step+` in a grammar that quotes nothing, where `T*F` is a product."""

from collections.abc import Iterator, Sequence, Set

from llgen.grammar.codes import Code
from llgen.notations.bnf.joined.segments import is_letter_name
from llgen.notations.bnf.operator_lines import operators_line
from llgen.notations.bnf.rows import (
    Row,
    begins_alternative,
    ends_alternative,
    is_alternative,
    touch,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover

_SIGNS = {"*": "*", "∗": "*", "+": "+", "⁺": "+", "?": "?"}
_CLOSERS = (")", "]", "}", ",", ";")


def with_repetition(rows: Sequence[Row], bare: Set[Lexeme], faults: Faults) -> None:
    """Turns the signs that repeat a rule into operators. A row opens with its head."""
    found, repeats = [], []
    for row in rows:
        postfixes = list(_postfixes(row, bare))
        singles = {
            x.span.text for i, x in enumerate(row) if i and is_alternative(row, i)
        }
        found += [(row, index) for index in postfixes]
        repeats += [
            (row, index)
            for index in postfixes
            if row[index - 1].kind == "NAME" and not _is_terminal(row, index, singles)
        ]
    # A question mark is an operator only in the company of the other two.
    if all(row[index].span.text == "?" for row, index in repeats):
        repeats = []
    for row, index in repeats:
        row[index] = Lexeme(_SIGNS[row[index].span.text], row[index].span)
    for row, index in found:
        name, sign = row[index - 1 : index + 1]
        span = cover(name, sign)
        if sign.kind == "LITERAL" and not _is_left_recursive(row, index):
            message = f'the "{sign.span.text}" of {span.text} is read as a terminal'
            advice = (
                "put a space before it; or, to make it an operator, quote the literals"
                f" or add the line: {operators_line((), _SIGNS[sign.span.text])}"
            )
            faults.warning(Code.SYNTAX, message, span, advice)
        elif sign.kind != "LITERAL" and is_letter_name(name.span.text):
            message = f'the "{sign.span.text}" of {span.text} is read as an operator'
            advice = "for a terminal, put a space before it"
            faults.warning(Code.SYNTAX, message, span, advice)


def _postfixes(row: Row, bare: Set[Lexeme]) -> Iterator[int]:
    """The bare signs that touch a name or a word, and nothing after them."""
    for index in range(3, len(row)):
        before, sign = row[index - 1 : index + 1]
        if sign not in bare or sign.span.text not in _SIGNS or not touch(before, sign):
            continue
        text = before.span.text
        can_repeat = before.kind == "NAME" or text[1:].isalpha()
        if can_repeat and not any(
            touch(sign, after) and after.kind != "|" and after.span.text not in _CLOSERS
            for after in row[index + 1 : index + 2]
        ):
            yield index


def _is_left_recursive(row: Row, index: int) -> bool:
    """`R → R*` and `S → SS+`: as a repetition, that would be a cycle."""
    head = row[0].span.text
    start = index
    while row[start - 1].span.text == head and start > 2:
        start -= 1
    return start < index and begins_alternative(row, start)


def _is_terminal(row: Row, index: int, singles: Set[str]) -> bool:
    """Also in `E → T+ E`, in `F → P* | P`, and in postfix notation, `S → AB+`."""
    head, name = row[0].span.text, row[index - 1]
    if _is_left_recursive(row, index):
        return True
    after = row[index + 1 : index + 2]
    if any(each.span.text == head for each in after):
        return True
    if is_letter_name(name.span.text) and row[index - 2].kind == "NAME":
        return touch(row[index - 2], name)
    is_alone = begins_alternative(row, index - 1) and ends_alternative(row, index)
    return is_alone and name.span.text in singles
