"""Literals that look like patterns: `'a-z'`, `"[0-9]+"`, `"ε"`. Each matches just its text."""

import re
from collections.abc import Iterator
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.patterns import Text
from llgen.grammar.wording import listed
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.missing.guesses import uses
from llgen.notations.reading.literals import with_escaped_slashes
from llgen.notations.reading.syntax import Inline, is_unquoted

_RANGE = r"(?:[a-y]-[b-z]|[A-Y]-[B-Z]|[01]-[79]|[0-8a-yA-Y]\.\.\.?[1-9b-zB-Z])"
_RANGES = re.compile(rf"{_RANGE}(?:\|?{_RANGE})*_?")
_HEX_RANGE = re.compile(r"\\x\w\w-\\x\w\w|\\u\w{4}-\\u\w{4}")
_PATTERN = re.compile(
    rf"\[[^\]\s]*{_RANGE}[^\]\s]*\]|\[\^[^\]]+\]|\\[dws][*+]|(?:\A|(?<=.))\.[*+]\??(?=.)|\A\.\+\Z"
)
_EMPTY = ("ε", "ϵ", "λ", "epsilon")


def quoted_patterns(definitions: Definitions) -> Iterator[Diagnostic]:
    """One warning for those that look like patterns, and one for those like ε."""
    patterns: dict[str, tuple[Inline, str]] = {}
    empty: list[Inline] = []
    single_quoted = [s for _, s in uses(definitions) if s.span.text[:1] == "'"]
    has_others = any(s.span.text[:1] == '"' for _, s in uses(definitions))
    for rule, each in uses(definitions):
        if not isinstance(each, Inline) or not isinstance(each.pattern, Text):
            continue
        if is_unquoted(each) or each.text in definitions or rule.body is None:
            continue
        if source := _as_pattern(each.span.text[1:-1]):
            patterns.setdefault(each.text, (each, source))
        elif has_others and single_quoted == [each] and each.span.text == "'.'":
            patterns[each.text] = each, ""  # its quotes are not the grammar's own
        elif each.pattern.text in _EMPTY:
            empty += (each for o in rule.body.options if o.items == (each,))
    if patterns:
        literals = [each for each, _ in patterns.values()]
        names = listed(each.span.text for each in literals)
        message = f"{names} {'is' if len(literals) == 1 else 'are'} read as plain text, not as a pattern"
        advice = "write a class such as [a-z], or a /pattern/, without the quotes"
        lines = (
            f"%token {name} /{source}/"
            for name, (_, source) in patterns.items()
            if source
        )
        found = warning(Code.SYNTAX, message, literals[0].span, advice)
        yield replace(found, additions=tuple(lines))
    if empty:
        message = f"{empty[0].span.text} is read as a terminal"
        advice = "for the empty string, write ε without quotes"
        yield warning(Code.SYNTAX, message, empty[0].span, advice)


def _as_pattern(text: str) -> str | None:
    rises = all(each[0] < each[-1] for each in re.findall(_RANGE, text))  # unlike "O-O"
    if (rises and _RANGES.fullmatch(text)) or _HEX_RANGE.fullmatch(text):
        return f"[{re.sub(r'[.]+', '-', text).replace('|', '')}]"
    if not _PATTERN.search(text):
        return None
    return with_escaped_slashes(text.removeprefix("^").removesuffix("$"))
