"""`%operators`, which says which of `( ) [ ] { } * + ?` are EBNF's and not terminals.

Without such a line they all are, if the grammar quotes a literal, and else none is. Where
that seems to be the wrong guess, a warning gives the line.
"""

from collections.abc import Iterable, Sequence, Set

from llgen.grammar.codes import Code
from llgen.notations.bnf.bracket_pairs import (
    Pair,
    is_escaped,
    is_lexical,
    is_postfix,
    like_operators,
    pairs,
)
from llgen.notations.bnf.rows import (
    OPERATORS,
    POSTFIXES,
    Row,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.metaparser import CLOSERS
from llgen.notations.reading.quoting import literal_text
from llgen.notations.reading.syntax import Directive, Statement

_MEANINGS = {"[": "mean an option", "{": "repeat", "(": "group"}


def without_operator_lines(
    directives: Sequence[Statement], faults: Faults
) -> tuple[list[Statement], set[str] | None]:
    """The other directives, and the listed signs, or None if there is no such line."""
    others: list[Statement] = []
    listed: set[str] | None = None
    for each in directives:
        if not isinstance(each, Directive) or each.word != "%operators":
            others.append(each)
            continue
        listed = {*(listed or ()), *(sign for o in each.operands for sign in o.text)}
        for operand in (o for o in each.operands if not OPERATORS.issuperset(o.text)):
            message = "%operators takes only the signs ( ) [ ] { } * + ?"
            faults.error(Code.BAD_DIRECTIVE, message, operand.span)
    return others, listed


def operators_line(openers: Iterable[str], postfixes: Iterable[str] = ()) -> str:
    brackets = (f"{opener} {CLOSERS[opener]}" for opener in dict.fromkeys(openers))
    return " ".join(("%operators", *brackets, *filter(None, dict.fromkeys(postfixes))))


def with_operators(rows: Sequence[Row], listed: Set[str]) -> None:
    """Makes operators of the `listed` signs, and of brackets around a character class.

    Round brackets group only if they hold a choice or are repeated, since most languages
    have them as terminals too. After a backslash, a sign is always a terminal.
    """
    for pair in list(pairs(rows)):
        is_useful = pair.opener != "(" or pair.holds_choice or pair.postfix
        if is_lexical(pair):
            _convert(
                pair.row, pair.start, pair.end, *[pair.end + 1] * bool(pair.postfix)
            )
        elif is_useful and pair.opener in listed:
            _convert(pair.row, pair.start, pair.end)
    for row in rows if listed else ():
        for index in range(len(row) - 1, 2, -1):
            text = row[index].span.text
            if text in OPERATORS and is_escaped(row, index):
                del row[index - 1]
            elif text in listed and is_postfix(row, index):
                _convert(row, index)


def _convert(row: Row, *indices: int) -> None:
    for index in indices:
        row[index] = Lexeme(row[index].span.text, row[index].span)


def guess_operators(
    rows: Sequence[Row], bare: Set[Lexeme], faults: Faults, *, as_lecture: bool
) -> None:
    """For a grammar that quotes nothing and has no `%operators` line.

    Brackets that look like operators stay terminals, with a warning. But in an
    .ebnf file or after `name :`, they become operators unless others of their kind look
    like terminals.
    """
    with_operators(rows, set())
    suspects = [pair for pair in like_operators(rows, bare) if pair.first in bare]
    firsts = {pair.first for pair in suspects}
    plain = {p.opener for p in pairs(rows) if p.first in bare and p.first not in firsts}
    plain -= {pair.opener for pair in suspects if pair.holds_choice or pair.postfix}
    if not any(p.opener == "{" or p.holds_choice or p.postfix for p in suspects):
        plain.add("[")  # as in `array [ num .. num ] of`
    sure = [pair for pair in suspects if pair.opener not in plain]
    if sure and as_lecture and _is_ebnf(rows):
        line = _line_for(sure)
        message = f'"{sure[0].opener}" is read as an operator, though nothing is quoted'
        advice = f"to say so, add the line: {line}\nfor terminals, add %operators alone"
        faults.warning(Code.SYNTAX, message, sure[0].first.span, advice)
        suspects = [pair for pair in suspects if pair.opener in plain]
        with_operators(rows, set(line.split()))
    if suspects:
        first = min(suspects, key=lambda pair: pair.first.span.start)
        message = f'this "{first.opener}" is read as a terminal'
        advice = (
            f"for brackets to {_MEANINGS[first.opener]}, quote the literals,"
            f" or add the line: {_line_for(suspects)}"
        )
        faults.warning(Code.SYNTAX, message, first.first.span, advice)


def _is_ebnf(rows: Sequence[Row]) -> bool:
    has_suffix = rows[0][0].span.source.name.lower().endswith(".ebnf")
    return has_suffix or all(row[1].span.text == ":" for row in rows)


def _line_for(suspects: Sequence[Pair]) -> str:
    return operators_line((p.opener for p in suspects), (p.postfix for p in suspects))


def warn_of_operators(rows: Sequence[Row], bare: Set[Lexeme], faults: Faults) -> None:
    """For a grammar that quotes something, but leaves most of its signs bare.

    Its brackets are operators, yet those of `if ( <test> )` are likelier terminals.
    """
    literals = (each for row in rows for each in row if literal_text(each))
    texts = {(each in bare, literal_text(each)) for each in literals}
    signs = [is_unquoted for is_unquoted, text in texts if not text[0].isalnum()]
    if (False, "(") in texts:
        return
    is_mostly_bare = any(signs) and 2 * sum(signs) >= len(signs)
    found = list(pairs(rows))
    meant = {pair.first: pair for pair in like_operators(rows, bare)}
    meant |= {
        pair.first: pair
        for pair in found
        if _is_repeated(pair) or (pair.opener != "(" and not is_mostly_bare)
    }
    for pair in (pair for pair in found if pair.first not in meant):
        if is_mostly_bare or [each.kind for each in pair.inner] == ["NAME"]:
            kinds = {each.kind for row in rows for each in row}
            postfixes = (sign for sign in POSTFIXES if sign in kinds)
            line = operators_line((each.opener for each in meant.values()), postfixes)
            message = (
                f'this "{pair.opener}" is an operator, as the grammar quotes a literal'
            )
            advice = (
                f"quote it if it is a terminal; for all like it, add the line: {line}"
            )
            faults.warning(Code.SYNTAX, message, pair.first.span, advice)
            return


def _is_repeated(pair: Pair) -> bool:
    after = pair.row[pair.end + 1 : pair.end + 2]
    return any(each.kind in (*POSTFIXES, "COUNT") for each in after)
