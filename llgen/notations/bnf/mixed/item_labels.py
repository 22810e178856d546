"""The labels that other tools let one put on items: `name:IDENT`, `left=<term>`."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.notations.bnf.layout import RoughRule
from llgen.notations.bnf.rows import OPERATORS, touch
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover

_Label = tuple[Lexeme, Lexeme, Lexeme]  # its name, its sign, and how its item begins


def without_item_labels(
    rules: list[RoughRule], names: Set[str], faults: Faults
) -> list[RoughRule]:
    """For a grammar that quotes its literals. `names` have a definition.

    In `key:value` with a rule `key`, and in a lone `http:<path>`, the sign is likelier a
    terminal. So it is in a grammar that leaves other signs bare.
    """
    labels = [label for rule in rules for label in _labels(rule.pieces)]
    dropped = {piece for name, sign, _ in labels for piece in (name, sign)}
    pieces = (piece for rule in rules for piece in rule.pieces)
    signs = {p.span.text for p in pieces if p.kind == "sign" and p not in dropped}
    if (
        all(name.span.text in names for name, _, _ in labels)
        or [item.kind for _, _, item in labels] == ["angled"]
        or not signs <= {*OPERATORS, ",", "$"}
    ):
        return rules
    span = cover(*labels[0][:2])
    message = (
        f"{span.text} is read as a label and left out, and so is any other like it"
    )
    advice = "quote it if it is a terminal; to keep labels, write the grammar as .llg"
    faults.warning(Code.SYNTAX, message, span, advice)
    return [replace(r, pieces=[p for p in r.pieces if p not in dropped]) for r in rules]


def _labels(pieces: Sequence[Lexeme]) -> Iterator[_Label]:
    for name, sign, item in zip(pieces, pieces[1:], pieces[2:], strict=False):
        is_item = item.kind not in ("sign", "bar", "marker") or item.span.text in "([{"
        is_label = name.kind == "word" and sign.span.text in (":", "=") and is_item
        if is_label and touch(name, sign) and touch(sign, item):
            yield name, sign, item
