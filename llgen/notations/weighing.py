"""Chooses between a standard notation and a mix of dialects, by all the signs in a file.

`detection` names the notation that a file looks like. If that reader then meets signs that
are not its own, the BNF reader, which takes any mix, reads the file too. The reading with
fewer such signs wins, and the standard mostly wins a tie.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, warning
from llgen.grammar.model import END
from llgen.grammar.source import Source
from llgen.notations.mistaken import is_foreign
from llgen.notations.reading.partial import PartlyRead
from llgen.notations.reading.syntax import (
    Definition,
    Directive,
    Draft,
    Import,
    is_unquoted,
    names,
    symbols,
)

_Reading = Draft | GrammarError
_UNDECIDED = re.compile(r"\[[^\W\d]\]")
_ESCAPE = re.compile(r"\\[nrtdswux\\]")
_LONE_BACKSLASH = re.compile(r"""(?<!\S)(["'])\\\1(?!["'])""")
# Such a rule lists the escapes of the language that the grammar describes.
_LISTS_ESCAPES = re.compile(r"(?i)[^=]*(?:esc|echar)|.*\\\\.*\\[nrt]", re.DOTALL)


def likelier_reading(
    source: Source, standard: str, read: Callable[[str], Draft]
) -> tuple[str, Draft]:
    """The notation and its draft. Raises the GrammarError of the likelier reading."""
    first = _attempt(read, standard)
    errors, escapes = _errors(first), list(_escapes(first))
    doubts = [each for each in first.diagnostics if each.code is Code.DIALECT]
    # `[e]` beside a rule `e` speaks as much for the standard as against it.
    doubts = [each for each in doubts if not _UNDECIDED.fullmatch(each.span.text)]
    notation, chosen = standard, first
    if standard == "llg" and not errors and _lacks_definitions(first):
        with suppress(GrammarError):  # only its colons made it look like llg
            return "bnf", read("bnf")
    is_doubted = standard != "bnf" and (errors or doubts or escapes)
    if is_doubted and not (errors and is_foreign(source)):
        mixed = _attempt(read, "bnf")
        # Bare signs are errors to the W3C, but `::=` has always allowed them.
        lenience = standard == "w3c" and bool(errors) and isinstance(mixed, Draft)
        if (
            _count_faults(mixed, first)
            < len(errors) + len(doubts) + len(escapes) + lenience
        ):
            notation, chosen = "bnf", mixed
    if isinstance(chosen, GrammarError):
        raise chosen
    if notation != standard and not errors and not doubts:
        told = (*chosen.diagnostics, _escape_warning(escapes[0], standard))
        chosen = replace(chosen, diagnostics=told)
    return notation, chosen


def _attempt(read: Callable[[str], Draft], notation: str) -> _Reading:
    try:
        return read(notation)
    except GrammarError as error:
        return error


def _errors(reading: _Reading) -> Sequence[Diagnostic]:
    return [each for each in reading.diagnostics if each.severity == "error"]


def _rules(reading: _Reading) -> list[Definition]:
    draft = reading.draft if isinstance(reading, PartlyRead) else reading
    statements = draft.statements if isinstance(draft, Draft) else ()
    return [each for each in statements if isinstance(each, Definition)]


def _lacks_definitions(reading: _Reading) -> bool:
    """Whether it uses a name that it neither defines nor could have imported."""
    statements = reading.statements if isinstance(reading, Draft) else ()
    rules = _rules(reading)
    known = {END, *(n for rule in rules for n in (rule.name.text, *rule.parameters))}
    known |= {
        o.text for d in statements if isinstance(d, Directive) for o in d.operands
    }
    if any(isinstance(each, Import) for each in statements):
        return False
    return not all(known.issuperset(names(rule.body)) for rule in rules)


def _escapes(reading: _Reading) -> Iterator[Diagnostic]:
    """The warnings that a `"\\n"` is two characters, where it was likely meant as one."""
    lists = [rule for rule in _rules(reading) if _LISTS_ESCAPES.match(rule.text)]
    lists = [rule for rule in lists if not re.search("([\"']) \\1|\\[ ", rule.text)]
    for each in reading.diagnostics:
        is_escape = each.severity == "warning" and _ESCAPE.search(each.span.text)
        if each.span.text[1:-1] == "\\\\" and _LONE_BACKSLASH.search(
            each.span.source.text
        ):
            continue  # the file writes one backslash as one
        offsets = ((each.span.start - rule.position, rule) for rule in lists)
        if is_escape and not any(0 <= at < len(rule.text) for at, rule in offsets):
            yield each


def _count_faults(mixed: _Reading, standard: _Reading) -> float:
    """BNF takes any sign for a terminal, so a rule with a bare one counts as an error."""
    if isinstance(mixed, GrammarError) and not isinstance(mixed, PartlyRead):
        return float("inf")
    # If the standard's reading knows every name, so must this one.
    is_whole = isinstance(standard, Draft) and not _lacks_definitions(standard)
    defined = {rule.name.text for rule in (*_rules(standard), *_rules(mixed))}
    with_bare_symbols = sum(
        any(
            is_unquoted(each)
            and each.text not in defined
            and (is_whole or not each.text[0].isalnum())
            for each in symbols(rule.body)
        )
        for rule in _rules(mixed)
        if rule.body
    )
    return len(_errors(mixed)) + with_bare_symbols


def _escape_warning(first: Diagnostic, standard: str) -> Diagnostic:
    message = (
        f"{first.span.text} is read with its escape, so the file is read as bnf:"
        f" {standard} notation has no escapes"
    )
    advice = (
        f"--notation {standard} makes a backslash stand for itself;"
        " --notation bnf keeps this reading, without the warning"
    )
    return warning(Code.DIALECT, message, first.span, advice)
