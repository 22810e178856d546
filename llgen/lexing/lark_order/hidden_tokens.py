"""Where Lark's order takes text from the token that the longest match would give it to.

A .lark file gets that order without asking for it, and may have been written for the
longest match.
"""

from collections.abc import Iterator
from contextlib import suppress

from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.lexing.checks.warnings import quoted, shared_points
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


def hidden_tokens(
    matching: FirstMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """One warning for the whole grammar, with an example for each of a few tokens."""
    by_definition = sorted(matching.patterns, key=lambda pattern: pattern.kind)
    longest = LongestMatch(sorted(by_definition, key=tie_order), matching.overlaps)
    losses = []
    for pattern in by_definition:
        with suppress(OverBudget, PatternError):
            loss = _by_order(pattern, matching, longest, context)
            if loss := loss or _by_pasting(pattern, matching.overlaps):
                losses.append((pattern.token.span, loss))
        if len(losses) == _SHOWN:
            break
    if losses:
        (span, first), *others = losses
        yield Diagnostic(
            "warning",
            Code.TOKEN_ORDER,
            f"as in Lark, {first}",
            span,
            tuple(f"also, {loss}" for _, loss in others),
            "if the grammar was written for the longest match, add the line %longest; "
            "if it is Lark's, say so with the line %lark_order or the option "
            "--lexer contextual",
        )


def _by_order(
    pattern: TokenPattern,
    matching: FirstMatch,
    longest: LongestMatch,
    context: Context | None,
) -> str | None:
    """In words, a text that an earlier pattern takes from this one, if there is one."""
    overlaps, others = matching.overlaps, matching.overlapping[pattern]
    for other in (p for p in others if matching.can_beat(p, pattern)):
        # Under the longest match, a character fits every class that holds it.
        shared = is_character([pattern]) and is_character([other])
        if not shared and not longest.can_beat(pattern, other):
            continue
        skipped = pattern.token.ignored and other.token.ignored
        if skipped and Outcome.LONGER not in overlaps.outcomes(pattern, other):
            continue
        if not (points := shared_points(context, pattern, other)):
            continue
        point = min(points, key=lambda mask: (mask.bit_count(), mask))
        tried = [
            p for p in (pattern, *others) if p.token.ignored or point >> p.kind & 1
        ]
        pair = [pattern, other]
        for scores, text in overlaps.texts(pair, for_first=True):
            if scores[0] != WHOLE or matching.winner(pair, scores) is pattern:
                continue
            winner = matching.winner_on(text, tried)
            was_won = shared or longest.winner_on(text, tried) is pattern
            if was_won and winner is not pattern:
                whole = overlaps.score(winner, text) == WHOLE
                takes = f"takes {'' if whole else 'the front of '}{quoted(text)}"
                return f"{winner.token.name} {takes}, and hides {pattern.token.name}"
    return None


def _by_pasting(pattern: TokenPattern, known: Overlaps) -> str | None:
    """In words, a text that a token's parts match, but not what Lark pastes them into.

    `/a|b/ "c"` becomes `a|bc`, which does not take all of `ac`.
    """
    token = pattern.token
    if pattern.literal or token.pattern is None or token.ignored:
        return None
    for written in read_patterns(pattern.kind, token, token.pattern):
        if written.source == pattern.source and not written.exhaustive:
            continue
        is_one_text = written.only_text and Op.LOOKBEHIND not in pattern.nfa.ops
        if is_one_text and known.score(pattern, written.only_text) == WHOLE:
            continue  # one text needs no search
        if not (written.nfa.is_exact and pattern.nfa.is_exact):
            continue
        pair = [written, pattern]
        for scores, text in Overlaps(pair).texts(pair, for_first=True):
            if scores[0] == WHOLE != scores[1]:
                pasted = f"{token.name} is the pattern /{pattern.source[:60]}/"
                return f"{pasted}, which does not take all of {quoted(text)}"
    return None
