"""Warnings about the longest match, where it goes against what a grammar seems to say."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import inf

from llgen.grammar import intervals
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.patterns import Regex, Text, walk
from llgen.grammar.wording import WIDE_HEX, wide_hex_complaint
from llgen.lexing.checks.warnings import by_kind, quoted, shared_points
from llgen.lexing.context import Context
from llgen.lexing.keywords import is_identifier, is_text
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.subsets import NO_MATCH, WHOLE

_POSIX = {
    "alpha": r"\p{L} or a-zA-Z",
    "alnum": r"\p{L}\p{Nd} or a-zA-Z0-9",
    "upper": r"\p{Lu} or A-Z",
    "lower": r"\p{Ll} or a-z",
    "digit": "0-9",
    "xdigit": "0-9a-fA-F",
    "space": r"\s",
    "blank": r" \t",
    "word": r"\w",
    "punct": r"\p{P}\p{S}",
    "cntrl": r"\p{Cc}",
    "graph": "!-~",
    "print": " -~",
    "ascii": r"\x00-\x7f",
}
_FOREIGN = re.compile(rf"\[:\^?({'|'.join(_POSIX)}):\]|({WIDE_HEX.pattern})|\\.")


def foreign_syntax(patterns: Iterable[TokenPattern]) -> Iterator[Diagnostic]:
    """What other engines read as one class or character and `re` does not: [[:alpha:]]."""
    for token in {p.token.name: p.token for p in patterns}.values():
        parts = walk(token.pattern) if token.pattern else ()
        sources = " ".join(p.source for p in parts if isinstance(p, Regex))
        found = next((m for m in _FOREIGN.finditer(sources) if m.lastindex), None)
        if found and found[1]:
            message = (
                f"Python has no POSIX classes: {found[0]} is just those characters"
            )
            advice = f"in its place, write {_POSIX[found[1]]}"
            yield warning(Code.BAD_PATTERN, message, token.span, advice)
        elif found:
            message, advice = wide_hex_complaint(found[0])
            yield warning(Code.BAD_PATTERN, message, token.span, advice)


def shadowed_uses(matching: LongestMatch, context: Context) -> Iterator[Diagnostic]:
    """Tokens that win somewhere, but never at one of the places where a rule has them."""
    kinds = by_kind(matching)
    threats = {p: matching.threats(p) for p in matching.patterns if not p.token.ignored}
    done: set[tuple[TokenPattern, ...]] = set()
    for use, (kind, alongside) in context.uses.items():
        own = kinds[kind]
        others = [t for p in own for t in threats.get(p, ()) if alongside >> t.kind & 1]
        if (key := (*own, *others)) in done or all(other.literal for other in others):
            continue
        done.add(key)
        with suppress(OverBudget):
            if any(matching.winning_text(pattern, others) for pattern in own):
                continue
            if text := matching.winning_text(own[0], []):
                winner = matching.winner_on(text, others).token.name
                yield warning(
                    Code.SHADOWED_TOKEN,
                    f"{use.name} can never win here, where {winner} can come too:"
                    f" {quoted(text)}, for one, is scanned as {winner}",
                    use.span,
                    "use one token for both, or make the patterns differ",
                )


def overruled_priorities(
    matching: LongestMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """Tokens with a priority that lose to a longer match of a lower one.

    A keyword that gives way to a longer name is what priorities are for, and is left.
    """
    told = set()
    for pattern in (p for p in matching.patterns if p.token.priority > 0):
        for other in matching.overlapping[pattern]:
            if other.token.priority >= pattern.token.priority or pattern.token in told:
                continue
            outcomes = matching.overlaps.outcomes(other, pattern)
            is_name = is_identifier(other) and Outcome.TIE in outcomes
            if is_name or not shared_points(context, pattern, other):
                continue
            if text := _longer_match(pattern, other, matching):
                told.add(pattern.token)
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"the priority of {pattern.token.name} counts only in a tie:"
                    f" {quoted(text)} goes to {other.token.name}, whose match is longer",
                    pattern.token.span,
                    f"keep {other.token.name} from matching there, with a lookahead (?!...);"
                    " or add %lark_order, under which a priority comes first",
                )


def outrun_text(matching: LongestMatch) -> Iterator[Diagnostic]:
    """Comments that can begin in running text, as in a string, and run past its end."""
    for pattern in matching.patterns:
        is_comment = pattern.token.ignored and pattern.can_hold("a")
        if not is_comment or regexes.widths(pattern.node)[1] < inf:
            continue
        for other in matching.overlapping[pattern]:
            ends = intervals.difference(pattern.alphabet, other.alphabet)
            has_visible_end = intervals.intersection(ends, ((ord("!"), ord("~")),))
            if other.token.ignored or not is_text(other) or not has_visible_end:
                continue
            if text := _longer_match(other, pattern, matching):
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"the ignored {pattern.token.name} can begin where {other.token.name}"
                    f" should, and run past its end: {quoted(text)} is skipped",
                    pattern.token.span,
                    "ignored text can stand between any two tokens: make the whole"
                    " construct one token, or put the comment in the rules",
                )
                break


def runaway_tokens(matching: LongestMatch) -> Iterator[Diagnostic]:
    """Tokens such as `"<" ANY* ">"`, which can hold their own closing text."""
    told = set()
    for pattern in matching.patterns:
        is_built = not isinstance(pattern.token.pattern, Regex | Text)
        if not is_built or pattern.token in told or not pattern.nfa.is_exact:
            continue
        if not pattern.can_hold(" ") or is_text(pattern):
            continue
        with suppress(OverBudget):
            text = matching.winning_text(pattern, []) or ""
            if len(text) < 2 or not re.fullmatch(r"[^\w\s]+", text[0] + text[-1]):
                continue
            twice, score = f"{text} x {text}", matching.overlaps.score
            if score(pattern, f"{text} x ") < WHOLE == score(pattern, twice):
                told.add(pattern.token)
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"{pattern.token.name} runs on to the last closing it can reach:"
                    f" {twice} is one token",
                    pattern.token.span,
                    "keep the closing text out of what it repeats, with an exception"
                    ' or a pattern such as /[^"]/',
                )


def kept_spaces(matching: LongestMatch) -> Iterator[Diagnostic]:
    """A token that takes a single space, which is meant to be skipped, wherever it is."""
    patterns = [p for p in matching.patterns if p.can_start(" ")]
    with suppress(OverBudget):
        patterns = [p for p in patterns if matching.overlaps.score(p, " ") == WHOLE]
        if any(p.token.ignored for p in patterns) and not patterns[0].token.ignored:
            token = patterns[0].token
            yield warning(
                Code.TOKEN_OVERLAP,
                f"a single space is always {token.name}, and is never skipped",
                token.span,
                f"make tokens of the rules that use {token.name}, or add %contextual",
            )


def _longer_match(
    pattern: TokenPattern, other: TokenPattern, matching: LongestMatch
) -> str | None:
    """A shortest text of which both match a part, and `other` the longer one."""
    if Outcome.LONGER in matching.overlaps.outcomes(other, pattern):
        with suppress(OverBudget):
            for (mine, theirs), text in matching.overlaps.texts([pattern, other]):
                if NO_MATCH < mine < theirs:
                    return text
    return None
