"""Which bare signs are operators of another dialect, in BNF that quotes its literals.

Such a grammar may still leave some terminals bare, as in `"let" <name> = <sum> , <more>`.
So a sign becomes an operator only where the whole file speaks for that.
"""

from collections.abc import Iterator, Sequence, Set
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.notations.bnf.rows import (
    Place,
    Row,
    is_class,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.quoting import literal_text

_BEGINS_ITEM = ("NAME", "LITERAL", "EMPTY", "(", "[", "{")
_ENDS_ITEM = ("NAME", "LITERAL", "EMPTY", ")", "]", "}", "*", "+", "?", "COUNT")


def with_borrowed_operators(
    rows: Sequence[Row], bare: Set[Lexeme], faults: Faults
) -> None:
    """Gives operators their kind. A row opens with head and arrow; `bare` are terminals."""
    signs = _Signs(rows, bare)
    if is_iso := signs.commas_join_items(faults):
        signs.convert(",", ",")
    if signs.slashes_part_alternatives(faults):
        signs.convert("/", "|")
    for row, index in signs.exceptions(is_iso, faults):
        is_last = index + 1 == len(row) or row[index + 1].kind not in _BEGINS_ITEM
        row[index] = Lexeme("EXCEPT_EMPTY" if is_last else "-", row[index].span)
    for row in rows if is_iso or signs.defined_by_equals else ():
        for index, (count, star) in enumerate(pairwise(row[:-1])):
            is_count = count in bare and count.span.text.isdecimal()
            if is_count and count.span.text not in ("0", "1") and star.kind == "*":
                row[index] = Lexeme("NUMBER", count.span)


class _Signs:
    def __init__(self, rows: Sequence[Row], bare: Set[Lexeme]) -> None:
        self._rows = rows
        self._bare = bare
        self._places: dict[str, list[Place]] = {}
        self._quoted: set[str] = set()
        for row in rows:
            for index, lexeme in enumerate(row):
                if lexeme in bare and not lexeme.span.text[0].isalnum():
                    self._places.setdefault(lexeme.span.text, []).append((row, index))
                elif lexeme not in bare:
                    self._quoted.add(literal_text(lexeme))
        self.defined_by_equals = all(row[1].span.text == "=" for row in rows)
        self._has_bare_terminals = not self._places.keys() <= {",", "/", "-"}

    def convert(self, sign: str, kind: str) -> None:
        for row, index in self._places[sign]:
            row[index] = Lexeme(kind, row[index].span)

    def commas_join_items(self, faults: Faults) -> bool:
        """As in ISO's `"(", sum, ")"`, and unlike the terminal of `item {, item}`."""
        places = self._places.get(",", [])
        pairs = (pair for row in self._rows for pair in pairwise(row[2:]))
        without = sum(
            one.kind in _ENDS_ITEM
            and other.kind in _BEGINS_ITEM
            and "," not in (one.span.text, other.span.text)
            for one, other in pairs
        )
        is_habit = len(places) > without
        opens = any(row[index - 1].kind in ("(", "[", "{") for row, index in places)
        is_quoted = "," in self._quoted
        if not places or (opens and not (is_quoted and is_habit)):
            return False
        beside_sign = any(self._is_beside_a_sign(*place) for place in places)
        if is_habit and (is_quoted or self.defined_by_equals):
            return True
        if not beside_sign or (self._has_bare_terminals and not is_habit):
            return False
        if not is_habit:
            row, index = places[0]
            message = "a bare comma is read as in ISO's EBNF: it only joins two items"
            advice = 'for a terminal write ","; otherwise leave it out'
            faults.warning(Code.SYNTAX, message, row[index].span, advice)
        return True

    def _is_beside_a_sign(self, row: Row, index: int) -> bool:
        """Few languages have a comma beside another sign, or before a loop."""
        neighbours = (row[index - 1], *row[index + 1 : index + 2])
        texts = [literal_text(each) for each in neighbours if each not in self._bare]
        is_sign = any(text and not text[0].isalnum() for text in texts)
        return is_sign or neighbours[-1].kind == "{"

    def slashes_part_alternatives(self, faults: Faults) -> bool:
        """As in ABNF, in a grammar that would otherwise have no choice at all."""
        places = self._places.get("/", [])
        heads = {row[0].span.text for row in self._rows}
        has_bars = any(each.kind == "|" for row in self._rows for each in row)
        has_choice = has_bars or len(heads) < len(self._rows)
        if not places or has_choice or self._has_bare_terminals:
            return False
        row, index = places[0]
        message = 'no rule has a "|", so "/" is read as one'
        advice = 'separate alternatives with "|"; for a terminal write "/"'
        faults.warning(Code.SYNTAX, message, row[index].span, advice)
        return True

    def exceptions(self, is_iso: bool, faults: Faults) -> Iterator[Place]:
        """The `-` of `letter - "x"` and `{x}-`, unlike that of `sum - term`."""
        is_ebnf = is_iso or self.defined_by_equals
        for row, index in self._places.get("-", []):
            left, right = row[index - 1], row[min(index + 1, len(row) - 1)]
            if left.kind not in _ENDS_ITEM or row[0].span.text in (
                left.span.text,
                right.span.text,
            ):
                continue
            if right.kind not in _BEGINS_ITEM or right is row[index]:
                if left.kind == "}" and is_ebnf:
                    yield row, index
            elif is_ebnf or is_class(left) or is_class(right):
                yield row, index
            elif not self._has_bare_terminals and right.kind != "NAME":
                if "-" not in self._quoted:
                    message = 'this "-" is read as an exception, as in EBNF'
                    advice = 'for a terminal write "-"'
                    faults.warning(Code.SYNTAX, message, row[index].span, advice)
                yield row, index
