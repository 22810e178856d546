"""The reader of the W3C's EBNF: `[1] a ::= b c* [a-z] #x20`."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.source import Source
from llgen.notations.ebnf import scanning
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import LETTER
from llgen.notations.reading.quoting import CLASS, CODE_POINT, PLAIN, plain_text
from llgen.notations.reading.syntax import Definition, Draft, Ignore, choice

_W3C = scanning.Dialect(
    "w3c",
    marks=dict.fromkeys(("::=", ":=", "→"), "DEFINE"),
    literal=PLAIN,
    text=plain_text,
    name=rf"[^\W\d]{LETTER}*+(?>(?:[-.]{LETTER}++)*)|\$(?!\S)",
    character_class=f"{CODE_POINT} | {CLASS}",
    notes=r"\[\s*+(?i:wfc|vc|nsc)\s*+:[^\]]{0,200}+\]",
)
_WHITE_SPACE_NOTE = re.compile(r"/\*\s*+ws\s*+:\s*+(definition|explicit)\s*+\*/")


def read(source: Source) -> Draft:
    faults = Faults()
    lexemes, directives = scanning.scan(source, _W3C, faults)
    defined = set(scanning.defined_names(lexemes, directives))
    lexemes = list(scanning.with_exceptions(lexemes, defined))
    rules = scanning.parse_rules(lexemes, _W3C, faults, scanning.is_head)
    draft = scanning.draft(source, _W3C, rules, directives, lexemes, faults)
    return _with_white_space_notes(draft, rules, faults)


def _with_white_space_notes(
    draft: Draft, rules: Sequence[Definition], faults: Faults
) -> Draft:
    """The comments `ws: definition` and `ws: explicit` are about the rule before them."""
    ignores, explicit = [], []
    positions = [rule.position for rule in rules]
    listed = " ".join(
        d.text for d in draft.statements if isinstance(d, Definition) and d.is_token
    )
    tokens = {*draft.lexical, *listed.split()}
    for note in _WHITE_SPACE_NOTE.finditer(draft.source.text):
        if before := bisect(positions, note.start()):
            name = rules[before - 1].name
            if note[1] == "definition" and draft.lexical:
                ignores.append(Ignore(choice([name], name.span), name.span))
            elif note[1] == "explicit" and name.text not in tokens:
                explicit.append(name)
    if explicit:
        message = (
            "ws: explicit has no effect: what is skipped, is skipped in every rule"
        )
        advice = f"make tokens of those that are regular: %token {' '.join(n.text for n in explicit)}"
        faults.warning(Code.UNSUPPORTED, message, explicit[0].span, advice)
    statements = (*draft.statements, *ignores)
    return replace(draft, statements=statements, diagnostics=faults.diagnostics)
