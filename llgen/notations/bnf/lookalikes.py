"""Warnings for bare terminals of BNF that lectures use for something else."""

import re
from collections.abc import Sequence, Set
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.quoting import ELLIPSES


def warn_of_lookalikes(
    rows: Sequence[Sequence[Lexeme]], bare: Set[Lexeme], faults: Faults
) -> None:
    """A row is a rule's head, its arrow and its body; `bare` holds the terminals."""
    _warn_of_variants(rows, bare, faults)
    _warn_of_ellipses(rows, bare, faults)


def _warn_of_variants(
    rows: Sequence[Sequence[Lexeme]], bare: Set[Lexeme], faults: Faults
) -> None:
    """`E'` or `S_1` has no rule, but `E` or `S` has."""
    heads = {row[0].span.text for row in rows}
    first = {x.span.text: x for row in reversed(rows) for x in row[::-1] if x in bare}
    for text, lexeme in first.items():
        variant = re.fullmatch(r"(\w+?)(?:['′’″]+|_[^\W_]|[₀-₉])", text)
        if variant and variant[1] in heads:
            message = f"{text} has no rule, so it is read as a terminal"
            advice = f"give it a rule, or write {variant[1]}"
            faults.warning(Code.SYNTAX, message, lexeme.span, advice)


def _warn_of_ellipses(
    rows: Sequence[Sequence[Lexeme]], bare: Set[Lexeme], faults: Faults
) -> None:
    """Once for a `...` that seems to repeat what is before it."""
    for before, dots in (pair for row in rows for pair in pairwise(row[2:])):
        if (
            dots in bare
            and dots.span.text in ELLIPSES
            and before.span.text[-1] in ">]}"
        ):
            message = 'this "..." is read as a terminal'
            advice = "to repeat, quote the literals and write + in its place"
            faults.warning(Code.SYNTAX, message, dots.span, advice)
            break
