"""Scanners alone, without a parser, and a naive one to compare them with."""

import importlib
import re
from functools import cache
from types import SimpleNamespace

from llgen.analysis.sets import compute_sets
from llgen.codegen.scanner import ScannerSection
from llgen.grammar.model import Grammar, Origin, TokenDefinition
from llgen.grammar.patterns import Either, Joined, Regex, Repeated, Text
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


def naive(tokens, text):
    ranked = sorted(tokens, key=lambda t: (-t.priority, type(t.pattern) is not Text))
    found, offset = [], 0
    while offset < len(text):
        ends = [max(_ends(t.pattern, text, offset), default=0) for t in ranked]
        if max(ends) <= offset:
            return [*found, ("$bad", offset, offset)]
        winner = ranked[ends.index(max(ends))]
        if not winner.ignored:
            found.append((winner.name, offset, max(ends)))
        offset = max(ends)
    return found


def _ends(pattern, text, start):
    match pattern:
        case Text(literal, any_case):
            return _ends(Regex(re.escape(literal), "i" * any_case), text, start)
        case Regex(source, flags):
            regex = re.compile(f"(?{flags}){source}" if flags else source)
            return {found.end() for found in [regex.match(text, start)] if found}
        case Either(options):
            return {end for option in options for end in _ends(option, text, start)}
        case Joined(parts):
            ends = {start}
            for part in parts:
                ends = {end for at in ends for end in _ends(part, text, at)}
            return ends
        case Repeated(part, least, most):
            found, ends = set(), {start}
            for count in range(len(text) + least + 1 if most is None else most + 1):
                found |= ends if count >= least else set()
                ends = {end for at in ends for end in _ends(part, text, at)}
            return found


def scanner_of(grammar):
    lexicon = read_lexicon(grammar)
    sets = compute_sets(grammar, lexicon.vocabulary.masks)
    return plan_scanner(grammar, lexicon, sets)
