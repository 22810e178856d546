"""`step*` and `step+` in a grammar that quotes nothing, where `T*F` is a product."""

from collections.abc import Iterator, Sequence, Set

from llgen.grammar.codes import Code
from llgen.notations.bnf.operator_lines import operators_line
from llgen.notations.bnf.segments import is_letter_name
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover

_SIGNS = {"*": "*", "∗": "*", "+": "+", "⁺": "+", "?": "?"}
_CLOSERS = (")", "]", "}", ",", ";")


def with_repetition(
    rows: Sequence[list[Lexeme]], bare: Set[Lexeme], faults: Faults
) -> None:
    """Turns the signs that repeat a rule into operators. A row opens with its head."""
    found, repeats = [], []
    for row in rows:
        postfixes, singles = list(_postfixes(row, bare)), _single_symbols(row)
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


def _postfixes(row: list[Lexeme], bare: Set[Lexeme]) -> Iterator[int]:
    """The bare signs that touch a name or a word, and nothing after them."""
    for index in range(3, len(row)):
        before, sign = row[index - 1 : index + 1]
        if sign not in bare or sign.span.text not in _SIGNS or not _touch(before, sign):
            continue
        text = before.span.text
        can_repeat = before.kind == "NAME" or text[1:].isalpha()
        if can_repeat and not any(
            _touch(sign, after)
            and after.kind != "|"
            and after.span.text not in _CLOSERS
            for after in row[index + 1 : index + 2]
        ):
            yield index


def _touch(one: Lexeme, other: Lexeme) -> bool:
    return one.span.end == other.span.start


def _is_left_recursive(row: list[Lexeme], index: int) -> bool:
    """`R → R*` and `S → SS+`: as a repetition, that would be a cycle."""
    head = row[0].span.text
    start = index
    while row[start - 1].span.text == head and start > 2:
        start -= 1
    return start < index and (start == 2 or row[start - 1].kind == "|")


def _is_terminal(row: list[Lexeme], index: int, singles: Set[str]) -> bool:
    """Also in `E → T+ E`, in `F → P* | P`, and in postfix notation, `S → AB+`."""
    head, name = row[0].span.text, row[index - 1]
    if _is_left_recursive(row, index):
        return True
    after = row[index + 1 : index + 2]
    if any(each.span.text == head for each in after):
        return True
    if is_letter_name(name.span.text) and row[index - 2].kind == "NAME":
        return _touch(row[index - 2], name)
    kinds = [each.kind for each in row[index - 2 : index + 2]]
    alone = kinds[0] in ("DEFINE", "|") and kinds[3:] in ([], ["|"])
    return alone and name.span.text in singles


def _single_symbols(row: list[Lexeme]) -> set[str]:
    """Those that are a whole alternative."""
    texts = ["|", *("|" if x.kind == "|" else x.span.text for x in row[2:]), "|"]
    triples = zip(texts, texts[1:], texts[2:], strict=False)
    return {text for before, text, after in triples if before == after == "|"}
