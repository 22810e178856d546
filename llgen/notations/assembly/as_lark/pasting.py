"""A token's parts as the one string or regular expression that Lark makes of them.

Lark pastes sources together without brackets, so `/a|b/ "c"` is `a|bc`, and a group in
one part can be referred to from another. The length of the result decides ties in its
order of tokens, so the spelling here has to be as long as Lark's, to the character.
"""

import re
import sys

from llgen.grammar.patterns import Characters, Regex, Text
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.regexes import widths
from llgen.notations.assembly.token_patterns import TokenPatterns
from llgen.notations.reading.syntax import (
    Difference,
    Group,
    Inline,
    Item,
    Name,
    Repetition,
)

Pasted = Text | Regex

_RANGE = re.compile(r'"((?:\\.|[^"\\])+)"\s*\.\.\s*"((?:\\.|[^"\\])+)"')
_ESCAPE = re.compile(r'(?s)\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\\"|.)')
_REPLACED = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", '"': '"', '\\"': '\\"'}
_COUNTS = re.compile(r"~\s*\d+(\s*\.\.\s*\d+)?\Z")
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}
# For what Lark has not. No source with this in it compiles, so its token stays as written.
_UNPASTED = Regex("(?)")


class Paster:
    """Pastes each sound token once, after those inside it."""

    def __init__(self, definitions: Definitions, patterns: TokenPatterns) -> None:
        self.named: dict[str, Pasted] = {}
        for name in patterns.sound():
            body = definitions[name].body
            assert body is not None
            self.named[name] = self.paste(body)

    def paste(self, item: Item) -> Pasted:
        match item:
            case Name(name):
                return self.named[name]
            case Inline(pattern=Text() as literal):
                return literal
            case Inline(pattern=Regex(source, flags)):
                return Regex(_ESCAPE.sub(_replaced, source), flags)
            case Inline(pattern=Characters(ranges), span=span):
                if ends := _RANGE.fullmatch(span.text):
                    return Regex(f"[{ends[1]}-{ends[2]}]")
                pairs = (f"{re.escape(chr(a))}-{re.escape(chr(b))}" for a, b in ranges)
                return Regex(f"[{''.join(pairs)}]")
            case Group(options):
                rows = [list(map(self.paste, option.items)) for option in options]
                return _either(list(map(_joined, rows)))
            case Repetition(inner):
                part = self.paste(inner)
                return Regex(f"(?:{expression(part)}){_operator(item)}", flags_of(part))
            case Difference():
                return _UNPASTED
        raise AssertionError(f"{item} is no part of a sound token")


def expression(pasted: Pasted) -> str:
    """Source for `re` that carries its own flags."""
    source = re.escape(pasted.text) if isinstance(pasted, Text) else pasted.source
    for flag in flags_of(pasted):
        source = f"(?{flag}:{source})"
    return source


def flags_of(pasted: Pasted) -> str:
    return "i" * pasted.ignore_case if isinstance(pasted, Text) else pasted.flags


def measures(pasted: Pasted) -> tuple[int, int, int]:
    """The longest and shortest match, and the length of the pattern itself."""
    if isinstance(pasted, Text):
        return (len(pasted.text),) * 3
    shortest, longest = widths(pasted) or (1, sys.maxsize)
    return min(longest, sys.maxsize), shortest, len(pasted.source)


def _replaced(escape: re.Match[str]) -> str:
    r"""Lark evaluates these before `re` sees them, and of `\\"` it leaves `\"`."""
    code = escape[1]
    if code[0] in "xuU" and code[1:] and int(code[1:], 16) <= sys.maxunicode:
        return chr(int(code[1:], 16))
    return _REPLACED.get(code, escape[0])


def _joined(parts: list[Pasted]) -> Pasted:
    if len(parts) == 1:
        return parts[0]
    return Regex("".join(map(expression, parts))) if parts else Text("")


def _either(options: list[Pasted]) -> Pasted:
    if len(options) == 1:
        return options[0]
    options = sorted(options, key=measures, reverse=True)
    return Regex(f"(?:{'|'.join(map(expression, options))})")


def _operator(repetition: Repetition) -> str:
    least, most = repetition.least, repetition.most
    if counts := _COUNTS.search(repetition.span.text):
        return f"{{{least},{most}}}" if counts[1] else f"{{{least}}}"
    return _OPERATORS.get((least, most), f"{{{least},{most}}}") + "?" * repetition.lazy
