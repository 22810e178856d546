"""The reader of the notation of CPython's `Grammar.txt`: `a: b ['c'] NAME*`."""

from collections.abc import Sequence

from llgen.grammar.source import Source
from llgen.notations.ebnf import scanning
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import WORD, Lexeme
from llgen.notations.reading.quoting import ESCAPING, escaped_text
from llgen.notations.reading.syntax import Draft

_PGEN = scanning.Dialect(
    "pgen",
    marks={"[": "[", "]": "]", ":": "DEFINE"},
    literal=ESCAPING,
    text=escaped_text,
    name=WORD,
)


def read(source: Source) -> Draft:
    faults = Faults()
    lexemes, directives = scanning.scan(source, _PGEN, faults)
    rules = scanning.parse_rules(lexemes, _PGEN, faults, _begins_rule)
    return scanning.draft(source, _PGEN, rules, directives, lexemes, faults)


def _begins_rule(lexemes: Sequence[Lexeme], index: int) -> bool:
    """A name in the first column begins a rule even if its colon was forgotten."""
    if lexemes[index].kind != "NAME" or not scanning.begins_line(lexemes, index):
        return False
    goes_on = lexemes[index - 1].kind in ("|", "(", "[", "DEFINE")
    return scanning.is_head(lexemes, index) or (
        lexemes[index].span.column == 1 and not goes_on
    )
