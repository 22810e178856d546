"""Keywords, and the identifier tokens that they would otherwise be."""

import re

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error, warning
from llgen.grammar.intervals import contains
from llgen.grammar.model import Grammar, Origin
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.kinds import Kinds
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex.properties import characters_with
from llgen.regex.regexes import widths

# A token that can hold one of these is free text, such as the rest of a line.
_NOT_IN_WORDS = ' \t(,;"'
_NAMES_OF_IDENTIFIERS = re.compile(r"(?i)(?<![a-z])(name|id|ident\w*)(?![a-z])")


def is_keyword(pattern: TokenPattern) -> bool:
    """Whether a pattern is a literal that starts and ends like a word."""
    text = pattern.literal.text if pattern.literal else "-"
    if text.isascii():
        return (text[0] + text[-1]).isidentifier()
    # `isidentifier` depends on the Python that generates.
    starts = text[0] == "_" or contains(characters_with("XID_Start"), text[0])
    return starts and contains(characters_with("XID_Continue"), text[-1])


def is_identifier(pattern: TokenPattern) -> bool:
    """Whether a pattern matches words of varying length, as /[a-z]+/ does."""
    return (
        not pattern.literal
        and not pattern.token.ignored
        and widths(pattern.node)[1] > widths(pattern.node)[0]
        and not any(map(pattern.can_hold, _NOT_IN_WORDS))
    )


def is_text(pattern: TokenPattern) -> bool:
    """Whether a pattern matches running text with no opening quote, as /[^<]+/ does."""
    return (
        not pattern.literal
        and widths(pattern.node)[1] > 1
        and all(pattern.can_start(c) for c in "a0")
        and any(pattern.can_start(c) for c in "!.~-")
        and pattern.can_hold(" ")
    )


def soften(
    grammar: Grammar, kinds: Kinds, overlaps: Overlaps
) -> tuple[Vocabulary, list[Diagnostic]]:
    """The vocabulary in which an identifier also stands for the keywords of %soft."""
    masks, soft, found = dict(kinds.masks), 0, []
    for token in grammar.tokens:
        if token.name not in grammar.soft:
            continue
        own = [p for p in kinds.patterns if p.token.name == token.name]
        if not all(p.literal for p in own):
            message = f"%soft takes literals, and {token.name} is a pattern"
            found.append(error(Code.BAD_DIRECTIVE, message, token.span))
            continue
        takers = _identifiers_of(own, grammar, kinds.patterns, overlaps)
        for name in takers:
            masks[name] |= kinds.masks[token.name]
            soft |= kinds.masks[token.name]
        if not takers:
            message = f"no identifier token matches the soft keyword {token.name}"
            fix = "take it out of %soft, or define a token that matches it"
            found.append(warning(Code.BAD_DIRECTIVE, message, token.span, fix))
    return Vocabulary(kinds.names, masks, soft), found


def _identifiers_of(
    own: Patterns, grammar: Grammar, patterns: Patterns, overlaps: Overlaps
) -> list[str]:
    """The tokens that the text of a soft keyword would be without it."""
    names = [
        p.token.name
        for p in patterns
        if not (p.literal or p.token.ignored or p.token.name in grammar.soft)
        if any(
            overlaps.start_alike(k, p) and Outcome.TIE in overlaps.outcomes(k, p)
            for k in own
        )
    ]
    supplied = [
        token.name
        for token in grammar.tokens
        if token.origin is Origin.EXTERNAL and _NAMES_OF_IDENTIFIERS.search(token.name)
    ]
    return (names if grammar.contextual else names[:1]) or supplied
