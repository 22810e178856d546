"""The reader of the W3C's EBNF: `[1] a ::= b c* [a-z] #x20`."""

from llgen.grammar.source import Source
from llgen.notations import ebnf
from llgen.notations.faults import Faults
from llgen.notations.lexemes import LETTER
from llgen.notations.quoting import CLASS, CODE_POINT, PLAIN, plain_text
from llgen.notations.syntax import Draft

_W3C = ebnf.Dialect(
    "w3c",
    marks=dict.fromkeys(("::=", ":=", "→"), "DEFINE"),
    literal=PLAIN,
    text=plain_text,
    name=rf"[^\W\d]{LETTER}*+(?:[-.]{LETTER}++)*+",
    character_class=f"{CODE_POINT} | {CLASS}",
    notes=r"\[\s*+(?i:wfc|vc|nsc)\s*+:[^\]]{0,200}+\]",
)


def read(source: Source) -> Draft:
    faults = Faults()
    lexemes, directives = ebnf.scan(source, _W3C, faults)
    defined = set(ebnf.defined_names(lexemes, directives))
    lexemes = list(ebnf.with_exceptions(lexemes, defined))
    rules = ebnf.parse_rules(lexemes, _W3C, faults, ebnf.is_head)
    return Draft(source, (*rules, *directives), faults.diagnostics)
