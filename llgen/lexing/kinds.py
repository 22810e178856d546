"""Reads the patterns of a grammar's tokens, and numbers the kinds that a scanner makes.

A kind is mostly a token. But classes that overlap in rules are cut into disjoint kinds:
[a-z] and "x" give the kinds [a-wyz] and "x", and the terminal [a-z] takes both.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.graphs import bits
from llgen.grammar.model import END, Grammar, Origin, TokenDefinition, TokenOrder
from llgen.grammar.patterns import Characters, Text
from llgen.lexing.composition import read_patterns
from llgen.lexing.token_pattern import TokenPattern, group_prefix
from llgen.regex import charsets
from llgen.regex.parsing import PatternError, PatternTooLarge, Reader
from llgen.regex.possessive import greedy_if_same
from llgen.regex.regexes import Atom, Loop, one_of, size, widths

_MAX_PARTS = 300_000  # in all the patterns together


@dataclass(frozen=True)
class Kinds:
    """`names` has each kind's name, and `masks` the kinds that each terminal takes.

    `patterns` is in the order in which they are tried, or else that resolves ties.
    `by_token` has them as they were read, before any was cut.
    """

    names: tuple[str, ...]
    masks: dict[str, int]
    patterns: tuple[TokenPattern, ...]
    by_token: dict[str, list[TokenPattern]]
    diagnostics: tuple[Diagnostic, ...]


def number_kinds(grammar: Grammar) -> Kinds:
    """Kind 0 is the end of the text, and kind 1 text that is no token."""
    own, diagnostics = _read_all(grammar)
    characters = [patterns[0] for patterns in own.values() if is_character(patterns)]
    pieces = _cut(characters) if grammar.token_order is TokenOrder.LONGEST else {}
    names, patterns = [END, "$bad"], []
    masks = dict.fromkeys(grammar.token, 0)
    for token in grammar.tokens:
        whole = [_Piece(token.name, (token.name,), own[token.name])]
        for piece in pieces.get(token.name, whole):
            patterns += [replace(p, kind=len(names)) for p in piece.patterns]
            for owner in piece.owners:
                masks[owner] |= 1 << len(names)
            names.append(piece.name)
    patterns.sort(key=_ORDERS[grammar.token_order])
    return Kinds(tuple(names), masks, tuple(patterns), own, tuple(diagnostics))


def tie_order(pattern: TokenPattern) -> tuple[int, bool]:
    """Of equally long matches the least wins, and of those the earlier definition."""
    return -pattern.token.priority, not isinstance(pattern.token.pattern, Text)


def _antlr_order(pattern: TokenPattern) -> tuple[int, bool]:
    """Only a literal that stands in a rule comes before an earlier definition."""
    return (
        -pattern.token.priority,
        pattern.token.origin is not Origin.INLINE or pattern.token.ignored,
    )


_ORDERS: dict[TokenOrder, Callable[[TokenPattern], tuple[int, ...]]] = {
    TokenOrder.LONGEST: tie_order,
    TokenOrder.FIRST_MATCH: lambda p: (p.token.trial.rank if p.token.trial else -1,),
    TokenOrder.AS_DEFINED: _antlr_order,
}


def _read_all(
    grammar: Grammar,
) -> tuple[dict[str, list[TokenPattern]], list[Diagnostic]]:
    own: dict[str, list[TokenPattern]] = {token.name: [] for token in grammar.tokens}
    found, parts = [], 0
    for index, token in enumerate(grammar.tokens):
        if token.pattern is None:
            continue
        try:
            if trial := token.trial:  # one pattern, which matches just what `re` does
                node = Reader(group_prefix(token)).read(trial.pattern)
                literal = trial.pattern if isinstance(trial.pattern, Text) else None
                patterns = [TokenPattern(index, token, node, literal)]
            elif grammar.token_order is TokenOrder.AS_DEFINED:
                from llgen.lexing.antlr_order import read_as_antlr

                patterns = read_as_antlr(index, token, token.pattern)
            else:
                patterns = read_patterns(index, token, token.pattern)
        except PatternError as fault:
            code = (
                Code.LIMIT if isinstance(fault, PatternTooLarge) else Code.BAD_PATTERN
            )
            message = f"the pattern of {_brief(token)} cannot be used: {fault}"
            found.append(error(code, message, token.span))
            continue
        patterns = [replace(p, node=greedy_if_same(p.node)) for p in patterns]
        parts += sum(size(p.node) for p in patterns)
        if parts > _MAX_PARTS:
            message = f"the tokens up to here have more than {_MAX_PARTS:,} parts"
            found.append(error(Code.LIMIT, message, token.span))
            break
        # ANTLR lets it be, and a token with no text can still change the mode.
        may_be_empty = grammar.token_order is TokenOrder.AS_DEFINED or token.commands
        if not may_be_empty and any(widths(p.node)[0] == 0 for p in patterns):
            message = f"{_brief(token)} can match the empty string"
            fix = "make it take at least one character, such as with + in place of *"
            fix += "" if token.ignored else ", and put ? after it in the rules"
            found.append(error(Code.EMPTY_TOKEN, message, token.span, fix))
        elif token.ignored and grammar.indent:
            newline = grammar.indent.newline
            lined = {m for t in grammar.tokens if t.yields == newline for m in t.modes}
            own[token.name] = [p for each in patterns for p in _by_mode(each, lined)]
        else:
            own[token.name] = patterns
    return own, found


def _brief(token: TokenDefinition) -> str:
    return token.name if len(token.name) < 60 else token.name[:50] + "..."


def _by_mode(pattern: TokenPattern, lined: set[str]) -> list[TokenPattern]:
    """An ignored pattern for the `lined` modes, which have a newline token, and the rest."""
    token, cut = pattern.token, _within_line(pattern)
    others = tuple(mode for mode in token.modes if mode not in lined)
    own = tuple(mode for mode in token.modes if mode in lined)
    if cut is pattern or not others or not lined:
        return [cut]
    halves = (cut, own), (pattern, others)
    return [replace(p, token=replace(token, modes=m)) for p, m in halves if m]


def _within_line(pattern: TokenPattern) -> TokenPattern:
    """Under %indent, ignored white space leaves the line ends to the newline token."""
    node = pattern.node
    atom = node.body if isinstance(node, Loop) else node
    if not isinstance(atom, Atom) or not intervals.contains(atom.chars, "\n"):
        return pattern
    rest = intervals.difference(atom.chars, intervals.of("\n"))
    if not rest:
        return pattern
    atom = one_of(rest)
    return replace(
        pattern, node=replace(node, body=atom) if isinstance(node, Loop) else atom
    )


@dataclass(frozen=True)
class _Piece:
    """A kind, and the terminals that take it."""

    name: str
    owners: tuple[str, ...]
    patterns: list[TokenPattern]


def is_character(patterns: list[TokenPattern]) -> bool:
    """Whether these are the patterns of a class or character that stands in a rule."""
    return (
        len(patterns) == 1
        and isinstance(patterns[0].node, Atom)
        and isinstance(patterns[0].token.pattern, Characters | Text)
        and patterns[0].token.origin is Origin.INLINE
        and not patterns[0].token.ignored
    )


def _cut(patterns: list[TokenPattern]) -> dict[str, list[_Piece]]:
    """Disjoint pieces of one-character patterns, each listed under one of its owners."""
    pieces: dict[str, list[_Piece]] = {p.token.name: [] for p in patterns if p.initials}
    for mask, chars in intervals.partition([p.initials for p in patterns]).items():
        if not (owners := [patterns[index] for index in bits(mask)]):
            continue
        pattern = min(owners, key=lambda p: (p.initials != chars, not p.literal))
        name = pattern.token.name
        if pattern.initials != chars:
            pattern = replace(pattern, node=one_of(chars), literal=None)
            if len(owners) > 1:
                spelled = charsets.spell(chars)
                name = spelled if spelled.startswith("[") else f"[{spelled}]"
                while name in pieces:
                    name += "'"
        piece = _Piece(name, tuple(owner.token.name for owner in owners), [pattern])
        pieces[pattern.token.name].append(piece)
    return pieces
