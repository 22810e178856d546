"""The patterns of a token, arranged so that `|`, `?`, `*` and `+` take the longest text."""

from collections.abc import Iterator
from dataclasses import replace

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Either, Joined, Pattern, Repeated, Text
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.backtracking import is_exponential
from llgen.regex.parsing import MAX_DEPTH, PatternError, Reader
from llgen.regex.regexes import (
    EMPTY,
    Alternation,
    Concat,
    Group,
    Loop,
    Node,
    chain,
    has_nest,
    walk,
    widths,
)

_MAX_VARIANTS = 12
_STEPS = 50_000


def read_patterns(
    kind: int, token: TokenDefinition, pattern: Pattern
) -> list[TokenPattern]:
    """A pattern for each option at the top of a pattern. May raise PatternError."""
    reader = Reader(f"g{kind}_")
    patterns = []
    for option in _options(pattern, 0):
        node = reader.read(option)
        literal = option if isinstance(option, Text) else None
        if has_nest(node) and _is_wilful(node):
            raise PatternError(
                "a lazy or atomic part cannot stand beside a recursive one"
            )
        exhaustive = has_nest(node) or _is_composed(option, node)
        patterns.append(TokenPattern(kind, token, node, literal, exhaustive))
    return patterns


def read_tried(kind: int, token: TokenDefinition, pattern: Pattern) -> TokenPattern:
    """The one pattern of a token that matches just what `re` does. May raise PatternError."""
    literal = pattern if isinstance(pattern, Text) else None
    return TokenPattern(kind, token, Reader(f"g{kind}_").read(pattern), literal)


def _options(pattern: Pattern, depth: int) -> Iterator[Pattern]:
    match pattern:
        case Either(parts) | Joined((_,) as parts) if depth < MAX_DEPTH:
            for part in parts:
                yield from _options(part, depth + 1)
        case _:
            yield pattern


def _is_composed(pattern: Pattern, node: Node) -> bool:
    """Whether the grammar's own operators leave a choice of length.

    A lazy or possessive repetition, an atomic group or a backreference says where to
    stop, so a token with one keeps the meaning that it has in `re`.
    """
    shortest, longest = widths(node)
    return shortest < longest and not _is_wilful(node) and _has_operator(pattern)


def _is_wilful(node: Node) -> bool:
    return any(
        isinstance(part, Group) or (isinstance(part, Loop) and part.manner)
        for part in walk(node)
    )


def _has_operator(pattern: Pattern) -> bool:
    if isinstance(pattern, Joined):
        return any(map(_has_operator, pattern.parts))
    return isinstance(pattern, Either | Repeated)


def simplified(pattern: TokenPattern, overlaps: Overlaps) -> list[TokenPattern]:
    """Patterns for `re` that do an exhaustive pattern's work, if that can be proved.

    Loops within loops, as standards write them, must not cost exponential time.
    """
    if not pattern.exhaustive or pattern.automaton or has_nest(pattern.node):
        return [pattern]
    for nodes in ([pattern.node], _variants(pattern.node)):
        hasty = [replace(pattern, node=node, exhaustive=False) for node in nodes]
        if all(
            overlaps.outcomes(one, replace(one, exhaustive=True)) in Outcome.TIE
            for one in hasty
        ):
            return [pattern] if any(_is_slow(one) for one in hasty) else hasty
    return [pattern]


def _is_slow(pattern: TokenPattern) -> bool:
    try:
        return is_exponential(pattern.nfa, Budget(_STEPS))
    except OverBudget:
        return False


def _variants(node: Node) -> list[Node]:
    """The node's choices multiplied out, as far as they stay few."""
    found = [node]
    match node:
        case Alternation(parts):
            found = [variant for part in parts for variant in _variants(part)]
        case Loop(body, 0, 1) if len(set(widths(body))) > 1 or widths(body)[0] > 1:
            found = [*_variants(body), EMPTY]
        case Concat(parts):
            heads: list[list[Node]] = [[]]
            for part in parts:
                tails = _variants(part)
                tails = tails if len(heads) * len(tails) <= _MAX_VARIANTS else [part]
                heads = [[*head, tail] for head in heads for tail in tails]
            found = list(map(chain, heads))
    return found if len(found) <= _MAX_VARIANTS else [node]
