"""A directive's line in BNF or EBNF. Patterns there are written as in `.llg`."""

import re

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.llg import reader as llg
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.literals import literal
from llgen.notations.reading.quoting import ANGLED, ESCAPING, angled_name, escaped_text
from llgen.notations.reading.syntax import (
    LIST_DIRECTIVES,
    Definition,
    Directive,
    Name,
    Statement,
    Symbol,
    sequence,
)

DIRECTIVE_LINE = r"%(?!prec\b)[A-Za-z_]{2}[^\n]*+"
_OPERAND = re.compile(
    rf"""
      (?P<comment> (?:\#(?!x[0-9A-Fa-f])|//|;)\s++\w\w.* | /\*.* | \(\*.* )
    | (?P<literal>{ESCAPING}) | (?P<angled>{ANGLED})
    | (?P<special>\?[^?]*\w[^?]*+\?(?!\S)) | \S++
    """,
    re.VERBOSE,
)
_WORDS_BEFORE_PATTERN = re.compile(r"\w[\w'-]*+(?>(?: +\w[\w'-]*+)+)(?=\s+[/\"])")
_NAME = re.compile(r"[^\W\d]\w*(?:[-.]\w+)*'*")
_PRIORITY = re.compile(r"(?<=[^.])\.-?[0-9]+$")


def read_directive(line: Span, faults: Faults) -> list[Statement]:
    """What the line says. It begins with a percent sign and a word."""
    source = line.source
    word = re.split(r"(?<=\w)\b", line.text, maxsplit=1)[0]
    mark = Span(source, line.start, line.start + len(word))
    rest = Span(source, mark.end, line.end)
    if word in (*LIST_DIRECTIVES, "%operators"):
        found = _OPERAND.finditer(source.text, rest.start, rest.end)
        operands = [
            _symbol(each, line, faults) for each in found if not each["comment"]
        ]
        return [Directive(word, tuple(operands), line)]
    lexemes = [Lexeme(word, mark)]
    if word == "%token":
        if name := _token_name(rest, faults):
            lexemes.append(Lexeme("NAME", name.span, name))
            rest = Span(source, name.span.end, line.end)
            if (others := _only_names(rest, faults)) is not None:
                body = sequence(
                    others, cover(others[0], others[-1]) if others else line
                )
                return [Definition(name, body, True, line.text, line.start, name.text)]
    elif word in ("%override", "%extend", "%python"):
        message = f"{word} works only in .llg and .lark files"
        faults.error(Code.BAD_DIRECTIVE, message, mark)
        return []
    elif word not in ("%ignore", "%import", "%declare"):
        llg.unknown_directive(mark, faults)
        return []
    lexemes += next(llg.scan(rest, faults, foreign=True), [])
    return llg.parse(lexemes, faults)


def special_name(written: str) -> str:
    """The name of the token for an ISO `? special sequence ?`."""
    return " ".join(("?", *written[1:-1].split(), "?"))


def _symbol(operand: re.Match[str], line: Span, faults: Faults) -> Symbol:
    span = Span(line.source, *operand.span())
    if operand["literal"]:
        return literal(escaped_text(span, faults), span)
    if operand["angled"]:
        return Name(angled_name(operand[0]), span)
    return Name(special_name(operand[0]) if operand["special"] else operand[0], span)


def _only_names(rest: Span, faults: Faults) -> list[Symbol] | None:
    """The rest of a `%token` line, if that is nothing but names as rules spell them."""
    found = _OPERAND.finditer(rest.source.text, rest.start, rest.end)
    operands = [each for each in found if not each["comment"]]
    if all(each["angled"] or _NAME.fullmatch(each[0]) for each in operands):
        return [_symbol(each, rest, faults) for each in operands]
    return None


def _token_name(rest: Span, faults: Faults) -> Name | None:
    text = rest.source.text
    first = _OPERAND.search(text, rest.start, rest.end)
    if first is None:
        return None
    if words := _WORDS_BEFORE_PATTERN.match(text, first.start(), rest.end):
        return Name(" ".join(words[0].split()), Span(rest.source, *words.span()))
    if first.lastgroup is None and (priority := _PRIORITY.search(first[0])):
        span = Span(rest.source, first.start(), first.start() + priority.start())
        return Name(span.text, span)
    symbol = _symbol(first, rest, faults)
    return Name(symbol.text, symbol.span)
