"""The reader of Wirth's EBNF: `a = b {c} ["d"] .`"""

import re
from collections.abc import Sequence

from llgen.grammar.source import Source, Span
from llgen.notations.ebnf import scanning
from llgen.notations.ebnf.lexical_case import with_lexical_case
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.literals import unescape
from llgen.notations.reading.quoting import ESCAPING, escaped_text
from llgen.notations.reading.syntax import Draft

# Wirth writes a quote inside a literal twice.
_DOUBLING = (
    r'"(?:[^"\\\n]{1,200}+(?>(?:""[^"\\\n]{0,200}+)+)'
    r'|(?>(?:""[^\s"\\]{1,200}+)+)(?:"")?)"'
)
# Go's raw string. In TeX's quoting, `(' x `)', an apostrophe follows shortly.
_RAW = r"`[^`\n]{1,200}+`(?![^\s|)\]}.;*+?])(?![^\s`\"]{1,3}')"
_GO_ESCAPE = re.compile(r"\\(?:([abv])|([0-3][0-7]{2})|.)")
_CONTROLS = {"a": 7, "b": 8, "v": 11}


def _in_hex(escape: re.Match[str]) -> str:
    """One of the escapes that Go has beyond those of `.llg`, as `.llg` writes it."""
    if not escape.lastindex:
        return escape[0]
    return f"\\u{_CONTROLS.get(escape[1]) or int(escape[2], 8):04x}"


def _text(span: Span, faults: Faults) -> str:
    if span.text[0] == span.text[-1] == "`":
        return span.text[1:-1]
    if span.text[0] == '"' and "\\" in span.text:
        return unescape(_GO_ESCAPE.sub(_in_hex, span.text[1:-1]), span, faults)
    if span.text[0] == '"':
        return span.text[1:-1].replace('""', '"')
    return escaped_text(span, faults)


_WIRTH = scanning.Dialect(
    "wirth",
    marks={
        **{bracket: bracket for bracket in "[]{}"},
        **dict.fromkeys(("=", ":=", "::=", "→", "->"), "DEFINE"),
        ".": "END",
    },
    literal=f"{_RAW} | {_DOUBLING} | {ESCAPING}",
    text=_text,
)


def read(source: Source) -> Draft:
    faults = Faults()
    lexemes, directives = scanning.scan(source, _WIRTH, faults)
    defined = set(scanning.defined_names(lexemes, directives))
    lexemes = list(scanning.with_exceptions(lexemes, defined))
    rules = scanning.parse_rules(lexemes, _WIRTH, faults, _begins_rule)
    draft = scanning.draft(source, _WIRTH, rules, directives, lexemes, faults)
    return draft if draft.lexical else with_lexical_case(draft)


def _begins_rule(lexemes: Sequence[Lexeme], index: int) -> bool:
    return scanning.is_head(lexemes, index) and scanning.begins_line(lexemes, index)
