"""Keywords, and the identifier tokens that they would otherwise be."""

import re
from collections.abc import Sequence

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error, warning
from llgen.grammar.model import Grammar, Origin
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.kinds import Kinds
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.regexes import widths

# A token that can hold one of these is free text, such as the rest of a line.
_NOT_IN_WORDS = intervals.of(' \t\n(),;"')
_NAMES_OF_IDENTIFIERS = re.compile(r"(?i)(?<![a-z])(name|id|ident\w*)(?![a-z])")


def is_keyword(pattern: TokenPattern) -> bool:
    """Whether a pattern is a literal that starts and ends like a word."""
    text = pattern.literal.text if pattern.literal else "-"
    return text[0].isidentifier() and ("_" + text[-1]).isidentifier()


def is_identifier(pattern: TokenPattern) -> bool:
    """Whether a pattern matches words of several characters, and no free text."""
    return (
        not pattern.literal
        and not pattern.token.ignored
        and widths(pattern.node)[1] > widths(pattern.node)[0]
        and not any(
            intervals.contains(pattern.alphabet, chr(c)) for c, _ in _NOT_IN_WORDS
        )
    )


def is_text(pattern: TokenPattern) -> bool:
    """Whether a pattern matches running text, which no sign opens."""
    return (
        not pattern.literal
        and widths(pattern.node)[1] > 1
        and all(intervals.contains(pattern.initials, c) for c in "a0")
        and any(intervals.contains(pattern.initials, c) for c in "!.~-")
        and intervals.contains(pattern.alphabet, " ")
    )


def soften(
    grammar: Grammar, kinds: Kinds, overlaps: Overlaps
) -> tuple[Vocabulary, list[Diagnostic]]:
    """The vocabulary in which identifiers also take the soft keywords."""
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
    own: Sequence[TokenPattern],
    grammar: Grammar,
    patterns: Sequence[TokenPattern],
    overlaps: Overlaps,
) -> list[str]:
    """The tokens that the text of a soft keyword would be without it."""
    mask = overlaps.alphabet.mask
    names = [
        pattern.token.name
        for pattern in patterns
        if not (
            pattern.literal
            or pattern.token.ignored
            or pattern.token.name in grammar.soft
        )
        and any(
            mask(keyword.initials) & mask(pattern.initials)
            and Outcome.TIE in overlaps.outcomes(keyword, pattern)
            for keyword in own
        )
    ]
    supplied = [
        token.name
        for token in grammar.tokens
        if token.origin is Origin.EXTERNAL and _NAMES_OF_IDENTIFIERS.search(token.name)
    ]
    return (names if grammar.contextual else names[:1]) or supplied
