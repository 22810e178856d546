"""The ways in which lectures write the empty string."""

from collections import defaultdict
from collections.abc import Sequence, Set

from llgen.grammar.codes import Code
from llgen.notations.bnf.joined.segments import is_letter_name
from llgen.notations.bnf.rows import (
    Place,
    Row,
    is_alternative,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme

EMPTY = ("ε", "ϵ", "𝜀", "𝜖", "ɛ", "%empty")
EMPTY_IF_ALONE = ("λ", "Λ", "epsilon")
# In lower case. Among rules named by letters, the first ones can hardly be terminals.
_NEARLY_EMPTY = frozenset(("eps", "epsilon", "lambda", "∈", "∊", "є", "€", "ℇ"))
LIKE_EMPTY = _NEARLY_EMPTY | {"\\epsilon", "\\varepsilon", "\\lambda", "empty", "#"}
# These are suspect only where they end a recursion.
_STAND_INS = ("e", "^", "@")


def with_empty_strings(
    rows: Sequence[Row], bare: Set[Lexeme], faults: Faults, *, guess: bool
) -> None:
    """Warns of each symbol that is always a whole alternative, where there is no real ε.

    With `guess`, it makes the likeliest of them empty. A row opens with head and arrow.
    """
    guess = guess and all(is_letter_name(row[0].span.text) for row in rows)
    for text, uses in _suspects(rows, bare).items():
        span = next(row[index].span for row, index in uses)
        # `R → ∈ | ⊆` lists relations.
        beside_words = all(
            _has_word(r, text) for r in {r[0]: r for r, _ in uses}.values()
        )
        if guess and text.lower() in _NEARLY_EMPTY and beside_words:
            message = f"{text} is read as the empty string"
            advice = "write ε to make that plain; for a terminal, add a line %words"
            for row, index in uses:
                row[index] = Lexeme("EMPTY", row[index].span)
        else:
            message = f"{text} is read as a terminal"
            advice = "for the empty string write ε, epsilon or nothing"
        faults.warning(Code.SYNTAX, message, span, advice)


def _has_word(row: Row, text: str) -> bool:
    """Whether the rule has no other symbol, or one that is no sign."""
    others = [x.span.text for x in row[2:] if x.kind != "|" and x.span.text != text]
    return not others or any(other[0].isalnum() for other in others)


def _suspects(rows: Sequence[Row], bare: Set[Lexeme]) -> dict[str, list[Place]]:
    texts = {lexeme.span.text for lexeme in bare}
    # Beside a d or an f, an e is just one more letter.
    stand_ins = _STAND_INS[bool(texts & {"d", "f"}) :]
    capital = () if texts & {"D", "F", "e"} else ("E",)
    uses: dict[str, list[Place]] = defaultdict(list)
    cleared = set()
    for row in rows:
        recurs = row[0].span.text in (lexeme.span.text for lexeme in row[2:])
        for index, lexeme in enumerate(row[2:], 2):
            text = lexeme.span.text
            alone = is_alternative(row, index)
            if alone and lexeme.kind == "EMPTY":
                return {}
            is_like = text.lower() in (*LIKE_EMPTY, "nothing") or text in (
                *stand_ins,
                *capital,
            )
            if lexeme in bare and is_like:
                uses[text].append((row, index))
                if not alone or (text in stand_ins and not recurs):
                    cleared.add(text)
    return {text: found for text, found in uses.items() if text not in cleared}
