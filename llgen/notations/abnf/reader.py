"""The reader of ABNF: `pin = 1*4DIGIT *("-" part) [%s"Z"]`.

Each character is a terminal, nothing is skipped, and every choice is `%ordered`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Joined
from llgen.grammar.source import Source, Span
from llgen.notations.abnf.scanning import character, scan
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.metaparser import parse_statement
from llgen.notations.reading.syntax import (
    Definition,
    Directive,
    Draft,
    Ignore,
    Import,
    Inline,
    Item,
    Mode,
    Name,
    Repetition,
    Statement,
    in_words,
    mapped,
    names,
    only_item,
    renamed,
    sequence,
    symbols,
)

_S = TypeVar("_S", bound=Statement)
_CORE = """\
ALPHA = %x41-5A / %x61-7A
BIT = "0" / "1"
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB
"""


def read(source: Source) -> Draft:
    faults = Faults()
    rows, directives = scan(source, faults)
    own = list(_definitions(rows, faults))
    faults.stop_on_errors()
    tokens = [each.name for each in directives if isinstance(each, Definition)]
    tokens += (n for i in directives if isinstance(i, Import) for _, n in i.names)
    # A name is spelled as where it is defined.
    heads = [*(r.name for r in own if r.mode is Mode.NEW), *(r.name for r in _core())]
    heads += [*(rule.name for rule in own), *tokens]
    spelling = {name.text.lower(): name.text for name in reversed(heads)}
    rules = [_resolved(rule, spelling) for rule in own]
    directives = [_resolved(each, spelling) for each in directives]
    core = [_resolved(rule, spelling) for rule in _core()]
    rules = _with_core(rules, core, directives, faults)
    rules = list(_with_prose(rules, spelling))
    start = Span(source, 0, 0)
    implied = Directive("%ordered", (), start), Ignore(sequence((), start), start)
    statements = (*rules, *directives, *implied)
    return Draft(
        source, statements, faults.diagnostics, open_starts=True, empty_rounds=True
    )


@cache
def _core() -> tuple[Definition, ...]:
    faults = Faults()
    rows, _ = scan(Source("<core rules>", _CORE), faults)
    return tuple(replace(rule, imported=True) for rule in _definitions(rows, faults))


def _definitions(rows: list[list[Lexeme]], faults: Faults) -> Iterator[Definition]:
    for row in rows:
        for rule in parse_statement("abnf", row, faults, _hint):
            assert isinstance(rule, Definition)
            yield replace(rule, mode=Mode.REPEAT) if row[1].span.text == "=/" else rule


def _resolved(line: _S, spelling: dict[str, str]) -> _S:
    """With one spelling for each name, and one terminal for each character."""

    def spell(name: str) -> str:
        return spelling.get(name.lower(), name)

    match line:
        case Definition(head, body):
            if body:
                options = (
                    replace(o, precedence=o.precedence and renamed(o.precedence, spell))
                    for o in mapped(renamed(body, spell), _taken_apart).options
                )
                body = replace(body, options=tuple(options))
            name = renamed(head, spell)
            return replace(line, name=name, kind=name.text, body=body)
        case Ignore(body):
            return replace(line, body=renamed(body, spell))
        case Directive(operands=operands):
            return replace(line, operands=tuple(renamed(o, spell) for o in operands))
    return line


def _taken_apart(item: Item) -> Item:
    match item:
        case Inline(pattern=Joined(parts), span=span):
            return sequence((character(part, span) for part in parts), span)
        case Repetition(most=0):
            return sequence((), item.span)
    return item


def _with_core(
    own: list[Definition],
    core: list[Definition],
    directives: Sequence[Statement],
    faults: Faults,
) -> list[Definition]:
    """The core rules that are used and not redefined come last, and `=/` after `=`."""
    bodies = [d.body for d in (*own, *directives) if isinstance(d, Definition | Ignore)]
    wanted = {name for body in bodies for name in names(body)}
    wanted |= {rule.name.text for rule in own}
    defined = {rule.name.text for rule in own if rule.mode is Mode.NEW}
    defined |= {
        token.name.text
        for token in directives
        if isinstance(token, Definition)
        and not (token.body and all(isinstance(s, Name) for s in symbols(token.body)))
    }
    added: list[Definition] = []
    while new := [r for r in core if r.name.text in wanted - defined]:
        added += new
        defined |= {rule.name.text for rule in new}
        wanted |= {name for rule in new for name in names(rule.body)}
    bases: list[Definition] = []
    additions: list[Definition] = []
    for rule in own:
        if rule.name.text not in defined:
            message = f'"=/" adds to {rule.name.text}, which this file does not define'
            advice = "copy its rule from the specification that this one extends"
            faults.warning(Code.UNDEFINED, message, rule.name.span, advice)
            defined.add(rule.name.text)
            rule = replace(rule, mode=Mode.NEW)
        (bases if rule.mode is Mode.NEW else additions).append(rule)
    extended = {rule.name.text for rule in additions}
    added = [replace(r, imported=r.name.text not in extended) for r in added]
    return [*bases, *added, *additions]


def _with_prose(
    rules: list[Definition], spelling: dict[str, str]
) -> Iterator[Definition]:
    """Angle brackets around a rule's name mean that rule; any other prose needs a token."""
    known = set(spelling.values())
    extended = {rule.name.text for rule in rules if rule.mode is Mode.REPEAT}
    for rule in rules:
        assert rule.body is not None
        name, whole = rule.name.text, only_item(rule.body)
        prose = [s for s in symbols(rule.body) if s.span.text[0] == "<"]
        is_all = prose and whole is prose[0] and name not in extended
        if is_all and (prose[0].text == name or prose[0].text not in known):
            yield in_words(rule.name, prose[0].span)
            continue
        yield rule
        for each in prose:
            if isinstance(each, Name) and each.text not in known:
                known.add(each.text)
                yield in_words(each, each.span)


def _hint(lexemes: Sequence[Lexeme], index: int) -> str | None:
    if index < 2:
        return 'a rule reads "name = ...", and a comment begins with ";"'
    if lexemes[index - 1].kind == "COUNTS":
        return "a count stands before what it repeats: *x, 1*x or 2*4x"
    if index < len(lexemes) and lexemes[index].kind == "DEFINE":
        return "each rule begins on a line of its own"
    if lexemes[index - 1].kind in ("|", "DEFINE"):
        return 'an alternative cannot be blank: write "" for the empty string'
    return None
