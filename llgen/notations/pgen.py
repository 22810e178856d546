"""The reader of the notation of CPython's `Grammar.txt`: `a: b ['c'] NAME*`."""

from collections.abc import Sequence

from llgen.grammar.source import Source
from llgen.notations import ebnf
from llgen.notations.faults import Faults
from llgen.notations.lexemes import WORD, Lexeme
from llgen.notations.quoting import ESCAPING, escaped_text
from llgen.notations.syntax import Draft

_PGEN = ebnf.Dialect(
    "pgen",
    marks={"[": "[", "]": "]", ":": "DEFINE"},
    literal=ESCAPING,
    text=escaped_text,
    name=WORD,
)


def read(source: Source) -> Draft:
    faults = Faults()
    lexemes, directives = ebnf.scan(source, _PGEN, faults)
    rules = ebnf.parse_rules(lexemes, _PGEN, faults, _begins_rule)
    return Draft(source, (*rules, *directives), faults.diagnostics)


def _begins_rule(lexemes: Sequence[Lexeme], index: int) -> bool:
    """A name in the first column begins a rule even if its colon was forgotten."""
    if lexemes[index].kind != "NAME" or not ebnf.begins_line(lexemes, index):
        return False
    goes_on = lexemes[index - 1].kind in ("|", "(", "[", "DEFINE")
    return ebnf.is_head(lexemes, index) or (
        lexemes[index].span.column == 1 and not goes_on
    )
