"""Where Lark's order takes text from the token that the longest match would give it to.

A .lark file gets that order without asking for it, and may have been written for the
longest match.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import TokenDefinition
from llgen.lexing.checks.warnings import quoted
from llgen.lexing.composition import read_patterns
from llgen.lexing.context import Context
from llgen.lexing.kinds import is_character, tie_order
from llgen.lexing.lark_order.first_match import FirstMatch
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.nfa import Op
from llgen.regex.parsing import PatternError
from llgen.regex.subsets import WHOLE

_SHOWN = 4


class _Loss(NamedTuple):
    token: TokenDefinition
    description: str


def hidden_tokens(
    matching: FirstMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """One warning for the whole grammar, with an example for each of a few tokens."""
    by_definition = sorted(matching.patterns, key=lambda pattern: pattern.kind)
    longest = LongestMatch(sorted(by_definition, key=tie_order), matching.overlaps)
    losses: list[_Loss] = []
    for pattern in by_definition:
        with suppress(OverBudget, PatternError):
            loss = _by_order(pattern, matching, longest, context)
            loss = loss or _by_pasting(pattern, matching.overlaps)
            losses += [loss] if loss else []
        if len(losses) == _SHOWN:
            break
    if losses:
        first, *others = losses
        yield Diagnostic(
            "warning",
            Code.TOKEN_ORDER,
            f"as in Lark, {first.description}",
            first.token.span,
            tuple(f"also, {other.description}" for other in others),
            "if the grammar was written for the longest match, add the line %longest; "
            "if it is Lark's, say so with the line %lark_order or the option "
            "--lexer contextual",
        )


def _by_order(
    pattern: TokenPattern,
    matching: FirstMatch,
    longest: LongestMatch,
    context: Context | None,
) -> _Loss | None:
    overlaps = matching.overlaps
    for other in matching.overlapping[pattern]:
        if not matching.can_beat(other, pattern):
            continue
        shared = is_character([pattern]) and is_character(
            [other]
        )  # each would fit both
        if not shared and not longest.can_beat(pattern, other):
            continue
        skipped = pattern.token.ignored and other.token.ignored
        if skipped and Outcome.LONGER not in overlaps.outcomes(pattern, other):
            continue
        if (tried := _tried_together(pattern, other, matching, context)) is None:
            continue
        for scores, text in overlaps.texts([pattern, other], for_first=True):
            if (
                scores[0] != WHOLE
                or matching.winner([pattern, other], scores) is pattern
            ):
                continue
            all_scores = [overlaps.score(each, text) for each in tried]
            winner = matching.winner(tried, all_scores)
            was_won = shared or longest.winner(tried, all_scores) is pattern
            if was_won and winner is not pattern:
                whole = all_scores[tried.index(winner)] == WHOLE
                takes = "takes" if whole else "takes the front of"
                description = f"{winner.token.name} {takes} {quoted(text)}"
                return _Loss(
                    pattern.token, f"{description}, and hides {pattern.token.name}"
                )
    return None


def _tried_together(
    pattern: TokenPattern,
    other: TokenPattern,
    matching: FirstMatch,
    context: Context | None,
) -> list[TokenPattern] | None:
    """The pattern and its rivals at a place where this one is among them, if there is one."""
    patterns = [pattern, *matching.overlapping[pattern]]
    if context is None:
        return patterns
    needed = sum(1 << each.kind for each in (pattern, other) if not each.token.ignored)
    points = [point for point in context.points if point & needed == needed]
    if not points:
        return None
    point = min(points, key=lambda mask: (mask.bit_count(), mask))
    return [each for each in patterns if each.token.ignored or point >> each.kind & 1]


def _by_pasting(pattern: TokenPattern, known: Overlaps) -> _Loss | None:
    """Text that the token's parts match, but not the pattern that is pasted from them."""
    token = pattern.token
    if pattern.literal or token.pattern is None or token.ignored:
        return None
    for written in read_patterns(pattern.kind, token, token.pattern):
        if written.source == pattern.source and not written.exhaustive:
            continue
        is_one_text = written.only_text and Op.LOOKBEHIND not in pattern.nfa.ops
        if is_one_text and known.score(pattern, written.only_text) == WHOLE:
            continue  # one text needs no search
        overlaps = Overlaps([written, pattern])
        if not (written.nfa.is_exact and pattern.nfa.is_exact):
            continue
        for scores, text in overlaps.texts([written, pattern], for_first=True):
            if scores[0] == WHOLE != scores[1]:
                description = f"{token.name} is the pattern /{pattern.source[:60]}/"
                return _Loss(
                    token, f"{description}, which does not take all of {quoted(text)}"
                )
    return None
