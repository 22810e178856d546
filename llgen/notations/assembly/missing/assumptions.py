"""Adds to a BNF or EBNF grammar what its reader assumed, and its guesses at missing tokens."""

from collections.abc import Iterator
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.model import Grammar, Origin
from llgen.grammar.wording import listed, style_of
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.missing.guesses import Guesses, guess_definitions
from llgen.notations.assembly.missing.suspect_literals import suspect_literals
from llgen.notations.assembly.missing.unquoted import unquoted_symbols
from llgen.notations.assembly.white_space import unskipped_space_note


def with_assumptions(grammar: Grammar, written: Definitions, ignores: bool) -> Grammar:
    """`written` has the rules before any became a token; `ignores` is for `%ignore` lines."""
    style = style_of(grammar)
    guesses = guess_definitions(written, style, ignores)
    assumptions = [*suspect_literals(written)]
    if grammar.notation == "bnf":
        assumptions += unquoted_symbols(written, style, guesses)
    assumptions += _supplied_tokens(grammar, written, guesses)
    if not ignores and not any(
        d.code is Code.SPLIT_WORD and d.additions for d in grammar.diagnostics
    ):
        assumptions += unskipped_space_note(grammar)
    # A rule that is only a comment. Where a token needs it, that is a standard's prose,
    # which says more than a name can.
    spans = {each.prose: name for name, each in written.items() if each.prose}
    diagnostics = (
        (
            replace(each, additions=guesses.get(spans[each.span], ()))
            if each.span in spans and each.severity == "warning"
            else each
        )
        for each in grammar.diagnostics
    )
    return replace(
        grammar,
        diagnostics=tuple(diagnostics),
        assumptions=tuple(assumptions),
        guesses=guesses,
    )


def _supplied_tokens(
    grammar: Grammar, written: Definitions, guesses: Guesses
) -> Iterator[Diagnostic]:
    """In pgen's notation, an undefined name in capitals is left to the caller's lexer."""
    tokens = [
        grammar.token[name] for name in grammar.patternless if name not in written
    ]
    supplied = [each for each in tokens if each.origin is Origin.EXTERNAL]
    if supplied and grammar.notation == "pgen":
        names = listed(each.name for each in supplied)
        message = f"no text stands for {names}, so only parse_tokens can supply them"
        advice = f"give each a pattern: %token {supplied[0].name} /.../"
        lines = tuple(line for each in supplied for line in guesses.get(each.name, ()))
        found = warning(Code.UNDEFINED, message, supplied[0].span, advice)
        yield replace(found, additions=lines)
