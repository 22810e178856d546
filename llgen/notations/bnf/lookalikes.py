"""Warnings for bare terminals of BNF that lectures use for something else."""

import re
from collections.abc import Sequence, Set

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.bnf.rows import Row, has_letter_name, places
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.quoting import ELLIPSES

# ABNF's counts, before their item.
_COUNTS = re.compile(
    r"""(?<![\w>"')\]}])(?:(\d+)\*(\d*)|\*(\d+))(?=[<("'\[]|[^\W\d])"""
)
# What is left of a subscript or superscript, after its name.
_SCRIPT = re.compile(r"(?<=[>⟩])(?:\^\{?(?P<sign>[*+?])\}?|_?opt\b)")


def warn_of_lookalikes(rows: Sequence[Row], bare: Set[Lexeme], faults: Faults) -> None:
    """A row is a rule's head, its arrow and its body; `bare` holds the terminals."""
    _warn_of_variants(rows, bare, faults)
    _warn_of_escapes(bare, faults)
    _warn_of_ellipses(rows, bare, faults)
    if not all(has_letter_name(row[0].span) for row in rows):
        _warn_of_repetitions(rows, bare, faults)


def _warn_of_variants(rows: Sequence[Row], bare: Set[Lexeme], faults: Faults) -> None:
    """`E'`, `S_1` or `e2` has no rule, but `E`, `S` or `e` has."""
    heads = {row[0].span.text for row in rows}
    first = {x.span.text: x for row in reversed(rows) for x in row[::-1] if x in bare}
    for text, lexeme in first.items():
        variant = re.fullmatch(r"(\w+?)(?:['′’″]+|_[^\W_]|[₀-₉]|(?<=[a-z])\d)", text)
        if variant and variant[1] in heads:
            message = f"{text} has no rule, so it is read as a terminal"
            advice = f"give it a rule, or write {variant[1]}"
            faults.warning(Code.SYNTAX, message, lexeme.span, advice)


def _warn_of_escapes(bare: Set[Lexeme], faults: Faults) -> None:
    """Once for a `\\n` or `\\t`, which is an escape only where literals are quoted."""
    spans = [each.span for each in bare if each.span.text in (r"\n", r"\t", r"\r")]
    if first := min(spans, key=lambda span: span.start, default=None):
        message = f"{first.text} is read as two characters"
        advice = f"for the one that it stands for, use a name and add: %token name /{first.text}/"
        faults.warning(Code.SYNTAX, message, first, advice)


def _warn_of_ellipses(rows: Sequence[Row], bare: Set[Lexeme], faults: Faults) -> None:
    """Once for a `...` that stands for more alternatives, or seems to repeat an item."""
    for row, index in places(rows, lambda x: x in bare and x.span.text in ELLIPSES):
        before, dots, *after = row[index - 1 : index + 2]
        if all(each.kind in ("DEFINE", "|", "(", ")") for each in (before, *after)):
            advice = "a range needs one character on each side; else list what is left out, or quote the dots"
        elif before.span.text[-1] in ">]}" and index > 2:
            advice = "to repeat, quote the literals and write + in its place"
        else:
            continue
        message = f'this "{dots.span.text}" is read as a terminal'
        faults.warning(Code.SYNTAX, message, dots.span, advice)
        return


def _warn_of_repetitions(
    rows: Sequence[Row], bare: Set[Lexeme], faults: Faults
) -> None:
    """Once for ABNF's `2*3<digit>`, or for a book's `<digit>^+` or `<sign>opt`."""
    for row, index in places(rows, lambda x: x in bare or x.kind == "*"):
        source, start = row[index].span.source, row[index].span.start
        if found := _COUNTS.match(source.text, start):
            operator = f"{{{found[1] or 0},{found[2] or found[3] or ''}}}"
        elif found := _SCRIPT.match(source.text, start):
            operator = found["sign"] or "?"
        else:
            continue
        message = f"{found[0]} is read as terminals, and not as how often an item comes"
        advice = f"for that, quote the literals and write {operator} after the item"
        faults.warning(Code.SYNTAX, message, Span(source, *found.span()), advice)
        return
