"""The patterns of a token that is composed with `|`, `?`, `*` and `+`.

Those take the longest text, where `re` would take the first: `"a" ("b" | "bc")` takes all
of `abc`. So such a pattern starts out exhaustive, and goes to `re` if that is proved safe.
"""

from collections.abc import Iterator
from dataclasses import replace

from llgen.grammar import patterns
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Either, Joined, Part, Pattern, Repeated, Text
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern, group_prefix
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
    """One for each alternative at the top of `pattern`. May raise PatternError."""
    reader = Reader(group_prefix(token))
    found = []
    for option in top_alternatives(pattern):
        node = reader.read(option)
        literal = option if isinstance(option, Text) else None
        has_stop, (shortest, longest) = _says_where_to_stop(node), widths(node)
        if has_nest(node) and has_stop:
            message = "a lazy or atomic part cannot stand beside a recursive one"
            raise PatternError(message)
        has_choice = shortest < longest and not has_stop and _has_operator(option)
        exhaustive = has_choice or has_nest(node)
        found.append(TokenPattern(kind, token, node, literal, exhaustive))
    return found


def top_alternatives(pattern: Pattern, depth: int = 0) -> Iterator[Pattern]:
    """The alternatives that are inside no sequence or loop."""
    match pattern:
        case Either() | Joined((_,)) | Part() if depth < MAX_DEPTH:
            for part in patterns.parts(pattern):
                yield from top_alternatives(part, depth + 1)
        case _:
            yield pattern


def _says_where_to_stop(node: Node) -> bool:
    """Whether it has a lazy or possessive loop, an atomic group or a backreference.

    A token with one of those keeps the meaning that it has in `re`.
    """
    return any(
        isinstance(part, Group) or (isinstance(part, Loop) and part.manner)
        for part in walk(node)
    )


def _has_operator(pattern: Pattern) -> bool:
    if isinstance(pattern, Joined):
        return any(map(_has_operator, pattern.parts))
    return isinstance(pattern, Either | Repeated)


def simplified(pattern: TokenPattern, overlaps: Overlaps) -> list[TokenPattern]:
    """Patterns for `re` whose longest match is that of an exhaustive one, or else itself.

    It stays if they could take exponential time, as the nested loops of standards can.
    """
    if not pattern.exhaustive or pattern.automaton or has_nest(pattern.node):
        return [pattern]
    for nodes in ([pattern.node], _variants(pattern.node)):
        quick = [replace(pattern, node=node, exhaustive=False) for node in nodes]
        if all(
            overlaps.outcomes(one, replace(one, exhaustive=True)) in Outcome.TIE
            for one in quick
        ):
            return [pattern] if any(map(_is_slow, quick)) else quick
    return [pattern]


def _is_slow(pattern: TokenPattern) -> bool:
    try:
        return is_exponential(pattern.nfa, Budget(_STEPS))
    except OverBudget:
        return False


def _variants(node: Node) -> list[Node]:
    """The choices multiplied out, as far as they stay few: a(b|cd) gives ab and acd."""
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
