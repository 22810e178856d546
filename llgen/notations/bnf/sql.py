"""The BNF of the SQL standards: `<list> ::= <item> [ { <comma> <item> }... ]`.

Nothing is quoted. Square brackets are an option, braces a group, `...` repeats what is
before it, and `!!` begins prose. The standard's headings may stand between the rules.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.source import Source, Span
from llgen.notations.llg.directive_lines import DIRECTIVE_LINE, read_directive
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import BLANK, Lexeme
from llgen.notations.reading.literals import literal
from llgen.notations.reading.metaparser import parse_statement
from llgen.notations.reading.quoting import angled_name, with_ranges
from llgen.notations.reading.syntax import (
    Definition,
    Draft,
    Item,
    Mode,
    Name,
    Repetition,
    Statement,
    in_words,
    mapped,
)

_NAME = r"<\w[^<>|]{0,200}+(?<!\s)>"
_HEAD = re.compile(rf"(?m)^{BLANK}*+(?P<name>{_NAME})\s{{0,200}}+(?P<arrow>::=)")
_ASIDE = re.compile(
    rf"(?m)^{BLANK}*+(?:(?P<directive>{DIRECTIVE_LINE})|(?:\#[ #]|//[ /]|;;).*)"
    r"|/\*(?=.*\w)(?s:.*?)\*/|(?<=[ \t]{2})(?:\#|//) \w.*"
)
_PIECE = re.compile(
    rf"""
      (?P<prose>!!(?s:.*)|\.\.\.omitted\.\.\.) | (?P<name>{_NAME}) | (?P<prec>%prec\b)
    | (?P<end>\$end\b) | (?P<dots>\.\.\.|…) | (?P<mark>[][{{}}]|\|(?!\|))
    | \w++(?>(?:[-.]\w++)*) | \|\| | [(),;] | (?:(?!\.\.\.|{_NAME})[^][\s\w{{}}|(),;…])+
    """,
    re.VERBOSE,
)
_SIGN = re.compile(
    r"\s*+(?!!!\s++\w)(?P<sign>[^\w\s]++)\s*+(?P<note>(?<=\s)!!(?s:.*))?"
)
_QUOTED = re.compile(r"""(?<!\S)(["'])(?!<)[^\s"']++\1""")
# Braces that neither choose nor repeat, or a sign that the standard would give a name.
_LIKE_C = re.compile(r"\{[^{}|]*+\}(?!\s*+(?:\.\.\.|…))|[();]")


def is_sql(text: str) -> bool:
    """Whether the rules quote nothing, and use `...` or `!!` as the standard does."""
    if "::=" not in text or not re.search(r"[]>}A-Z]\s*+(?:\.\.\.|…)|!! ", text):
        return False
    text = _ASIDE.sub(_blanked, text)
    bodies = [text[start:end] for _, start, end in _rules(text)]
    rules = " \0 ".join(body for body in bodies if not _is_sign(body))
    plain = re.sub(r"!![^\0]*", "", rules)
    if _QUOTED.search(plain) or re.search(r"(?m)^\s*\w[\w' -]*::=", plain):
        return False
    has_note = any(_is_sign(body) and "!! " in body for body in bodies)
    if has_note or re.search(r"[]}]\s*+(?:\.\.\.|…)|(?<![^\0\s])!! +\w+ \w", rules):
        return True
    return bool(re.search(r">\s*+(?:\.\.\.|…)", plain)) and not _LIKE_C.search(plain)


def read(source: Source) -> Draft:
    faults = Faults()
    statements: list[Statement] = []
    for aside in _ASIDE.finditer(source.text):
        if aside["directive"]:
            statements += read_directive(Span(source, *aside.span("directive")), faults)
    text, count = _ASIDE.sub(_blanked, source.text), 0
    for head, start, end in _rules(text):
        span, arrow = (Span(source, *head.span(part)) for part in ("name", "arrow"))
        name = Name(angled_name(span.text), span)
        body = list(_lexemes(source, text, start, end))
        faults.check_size(count := count + len(body) + 2, span)
        if body and body[-1].kind == "PROSE":
            prose = body.pop().span
            if not body:
                statements.append(in_words(name, prose))
                continue
            message = f"these words on {span.text} are left out"
            faults.warning(
                Code.UNSUPPORTED, message, prose, "check for it after parsing"
            )
        row = [Lexeme("NAME", span, name), Lexeme("DEFINE", arrow)]
        row += map(_as_operator, with_ranges(body, faults))
        for rule in parse_statement("bnf", row, faults, _hint):
            assert isinstance(rule, Definition) and rule.body is not None
            grouped = mapped(rule.body, _without_empty_rounds)
            statements.append(replace(rule, body=grouped, mode=Mode.REPEAT))
    faults.stop_on_errors()
    return Draft(source, tuple(statements), faults.diagnostics, open_starts=True)


def _blanked(aside: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", aside[0])


def _rules(text: str) -> Iterator[tuple[re.Match[str], int, int]]:
    """Each head, with the start and end of its body.

    Commentary begins after a blank line, and is indented no further than the head.
    """
    heads = list(_HEAD.finditer(text))
    limits = [*(head.start() for head in heads[1:]), len(text)]
    for head, limit in zip(heads, limits, strict=False):
        margin = rf"{BLANK}{{0,{head.start('name') - head.start()}}}+"
        prose = rf"\n{BLANK}*+\n{margin}[^\s|\[\]{{}}]|\n--"
        first = re.compile(r"\s*+").match(text, head.end(), limit)
        begins = first.end() if first else limit
        commentary = re.compile(prose).search(text, begins, limit)
        yield head, head.end(), commentary.start() if commentary else limit


def _is_sign(body: str) -> bool:
    """Whether a rule only names a sign, as `<vertical bar> ::= |` does."""
    return _SIGN.fullmatch(body) is not None


def _lexemes(source: Source, text: str, start: int, end: int) -> Iterator[Lexeme]:
    body = text[start:end]
    if sign := _SIGN.fullmatch(text, start, end):  # a note on it says nothing more
        yield _terminal(Span(source, *sign.span("sign")))
        return
    for piece in _PIECE.finditer(text, start, start + len(body.rstrip())):
        span = Span(source, *piece.span())
        match piece.lastgroup:
            case "prose":
                yield Lexeme("PROSE", span)
                return
            case "name":
                yield Lexeme("NAME", span, Name(angled_name(piece[0]), span))
            case "end":
                yield Lexeme("NAME", span, Name(piece[0], span))
            case "dots":
                yield Lexeme("…", span)
            case "mark" | "prec":
                yield Lexeme(piece[0], span)
            case _ if piece[0] in ("ε", "ϵ"):
                yield Lexeme("EMPTY", span)
            case _:
                yield _terminal(span)


def _terminal(span: Span) -> Lexeme:
    return Lexeme("LITERAL", span, literal(span.text, span))


def _as_operator(lexeme: Lexeme) -> Lexeme:
    """The lexeme as the meta-grammar of BNF spells its meaning."""
    return replace(
        lexeme, kind={"{": "(", "}": ")", "…": "+"}.get(lexeme.kind, lexeme.kind)
    )


def _without_empty_rounds(item: Item) -> Item:
    """`[ x ]...` is any number of x."""
    match item:
        case Repetition(Repetition(inner, 0, 1), 1, None):
            return Repetition(inner, 0, None, item.span)
    return item


def _hint(lexemes: Sequence[Lexeme], index: int) -> str | None:
    return (
        'this is read as the BNF of the SQL standards, where "[ ]", "{ }" and "..." are'
        " operators; a line %words makes them terminals"
    )
