"""Warnings about tokens that do not do what they seem to."""

import json
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.model import Grammar, Origin, Terminal, walk_rule
from llgen.grammar.patterns import Characters
from llgen.lexing.context import Context
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.backtracking import is_exponential

_STEPS = 500_000


def ignored_but_used(
    grammar: Grammar, excepted: Container[str | None]
) -> Iterator[Diagnostic]:
    uses: dict[str, Terminal] = {}
    for rule in grammar.rules:
        for part in walk_rule(rule, predicates=True):
            if isinstance(part, Terminal) and grammar.token[part.name].ignored:
                uses.setdefault(part.name, part)
    for name, use in uses.items():
        if name in excepted:
            continue
        message = f"{name} is ignored, so no rule ever gets it"
        fix = "take it out of the rules, or out of %ignore"
        yield warning(Code.SHADOWED_TOKEN, message, use.span, fix)


def slow_patterns(patterns: Iterable[TokenPattern]) -> Iterator[Diagnostic]:
    slow, budget = {}, Budget(_STEPS)
    for pattern in patterns:
        if budget.steps > 0 and not (pattern.literal or pattern.exhaustive):
            with suppress(OverBudget):
                if is_exponential(pattern.nfa, budget):
                    slow[pattern.token.name] = pattern.token
    for name, token in slow.items():
        yield warning(
            Code.SLOW_PATTERN,
            f"{name} can take exponential time on text that it almost matches",
            token.span,
            "a repetition can split the same text in several ways: remove an inner + "
            "or *, keep its options from overlapping, or make it possessive (*+)",
        )


def shadowed_tokens(
    matching: LongestMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """Tokens that never win. With a context, only rivals that are always tried count."""
    by_kind: dict[int, list[TokenPattern]] = defaultdict(list)
    for pattern in matching.patterns:
        by_kind[pattern.kind].append(pattern)
    for kind, patterns in sorted(by_kind.items()):
        company = context.company.get(kind, 0) if context else -1
        threats = {
            pattern: [
                other
                for other in matching.threats(pattern)
                if other.token.ignored or company >> other.kind & 1
            ]
            for pattern in patterns
        }
        if patterns[0].token.ignored and all(
            other.token.ignored or intervals.contains(other.initials, "\n")
            for overlapping in threats.values()
            for other in overlapping
        ):
            continue  # skipped either way, or a comment that is part of a line end
        if any(
            pattern.only_text
            and all(
                len(other.only_text) > len(pattern.only_text) for other in overlapping
            )
            for pattern, overlapping in threats.items()
        ):
            continue  # it wins wherever the longer literals do not match
        try:
            if not any(matching.winning_text(p, threats[p]) for p in patterns):
                yield _shadowed(patterns[0], threats[patterns[0]], matching)
        except OverBudget:
            continue


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _shadowed(
    pattern: TokenPattern, threats: list[TokenPattern], matching: LongestMatch
) -> Diagnostic:
    token = pattern.token
    if (text := matching.winning_text(pattern, [])) is None:
        return warning(Code.SHADOWED_TOKEN, f"{token.name} matches no text", token.span)
    scores = [matching.overlaps.score(other, text) for other in threats]
    winner = matching.winner(threats, scores).token
    fix = "make the patterns differ"
    if token.origin is Origin.NAMED:
        fix += f", or give {token.name} a higher priority than {winner.name}"
    if token.trial:
        fix += "; here the first match wins, and with a %longest line the longest does"
    elif not winner.ignored:
        fix += "; %contextual helps if the rules part them"
    return warning(
        Code.SHADOWED_TOKEN,
        f"{token.name} can never win: {quoted(text)}, for one, is scanned as {winner.name}",
        token.span,
        fix,
    )


def broken_classes(
    matching: LongestMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """Literals that take several characters where a class was to take the first."""
    for pattern in matching.patterns:
        if (
            not pattern.literal
            or len(pattern.literal.text) < 2
            or pattern.token.ignored
        ):
            continue
        for other in matching.overlapping[pattern]:
            both = 1 << pattern.kind | 1 << other.kind
            if (
                isinstance(other.token.pattern, Characters)
                and other.token.origin is Origin.INLINE
                and not other.token.ignored
                and (not context or any(p & both == both for p in context.points))
            ):
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"{pattern.token.name} is always one token, even where "
                    f"{other.token.name} should take its first character",
                    pattern.token.span,
                    "write the literal one character at a time, or make a token of "
                    "the rule that has the class",
                )
                break


def lost_newlines(grammar: Grammar, matching: LongestMatch) -> Iterator[Diagnostic]:
    """Ignored white space that runs over the line ends that a token needs."""
    breaking = {
        p: None for p in matching.patterns if intervals.contains(p.initials, "\n")
    }
    for pattern in breaking:
        match pattern.node:
            case regexes.Loop(regexes.Atom()) if pattern.token.ignored:
                pass
            case _ if not (pattern.token.ignored and grammar.indent):
                continue  # it may well be meant to join lines
        for other in matching.overlapping[pattern]:
            if (
                other in breaking
                and not other.token.ignored
                and not intervals.contains(other.initials, "a")
                and Outcome.LONGER in matching.overlaps.outcomes(pattern, other)
            ):
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"the ignored {pattern.token.name} can take line ends away from "
                    f"{other.token.name}",
                    pattern.token.span,
                    r"ignore only the white space within a line: /[ \t]+/",
                )
                break
