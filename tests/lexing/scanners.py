"""Scanners alone, without a parser."""

import importlib
import sys
from functools import cache
from types import SimpleNamespace

from llgen.analysis.sets import compute_sets
from llgen.codegen.scanner import ScannerSection
from llgen.grammar.diagnostics import has_errors
from llgen.grammar.model import Grammar, Origin, TokenDefinition
from llgen.grammar.source import Source, Span
from llgen.lexing.lexicon import read_lexicon
from llgen.lexing.scanner import plan_scanner
from llgen.notations import read_text

SOURCE = Source("<test>", "")


def grammar_of(tokens):
    return Grammar(SOURCE, "llg", (), tuple(tokens), ())


def token(name, pattern, **settings):
    return TokenDefinition(name, pattern, Origin.NAMED, Span(SOURCE, 0, 0), **settings)


def built(scanner):
    """The runtime's scanner for a plan. It has the lexer."""
    names = scanner.vocabulary.names
    space = {f"K{kind}": kind for kind in range(len(names))}
    section = ScannerSection(scanner, list(space))
    for part in ("patterns", "matcher", "automaton", *section.files):
        space |= vars(importlib.import_module(f"templates.runtime.scanning.{part}"))
    space["_ATN"] = SimpleNamespace(names=names)
    exec(section.source, space)
    return space["_SCANNER"]


@cache
def plan(text, notation="llg"):
    return scanner_of(read_text(text, notation=notation))


def scanner_for(text, notation="llg"):
    return built(plan(text, notation))


def scanned(scanner, text, start="start"):
    """Each token's name, start and end; of bad text only the start counts."""
    source = scanner.scan(text, None, start)
    found = []
    for index, kind in enumerate(source.kinds[: source.count]):
        start, end = source.start(index), source.end(index)
        assert source.texts[index] == text[start:end]
        found.append((scanner.lexer.names[kind], start, start if kind == 1 else end))
    return found


def stepped(scanner, text, start="start", *, past_bad=False):
    lexer = scanner.lexer
    found, cursor = [], lexer.begin(start)
    while True:
        kind, start, end, cursor = lexer.read(text, cursor, -1)
        if kind == 0:
            return found
        if kind == 1 and not past_bad:
            return [*found, ("$bad", start, start)]
        found.append((lexer.names[kind], start, end))


def kinds(scanner, text, start="start"):
    found = scanned(scanner, text, start)
    assert stepped(scanner, text, start) == found
    return " ".join(name for name, _, _ in found)


def is_usable(scanner):
    """Whether a plan has no errors, and this Python can match its patterns."""
    is_too_new = scanner.atomic_tokens and sys.version_info < (3, 11)
    return not (is_too_new or has_errors(scanner.diagnostics))


def scanner_of(grammar):
    lexicon = read_lexicon(grammar)
    sets = compute_sets(grammar, lexicon.vocabulary.masks)
    return plan_scanner(grammar, lexicon, sets)
