"""Warnings about tokens that do not do what they seem to."""

import json
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.model import Grammar, Origin, Terminal, TokenDefinition, walk_rule
from llgen.grammar.patterns import Characters
from llgen.lexing.context import Context
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex.backtracking import is_exponential
from llgen.regex.regexes import Atom, Loop, is_atomic, walk_nested

_STEPS = 500_000


def ignored_but_used(
    grammar: Grammar, excepted: Container[str | None]
) -> Iterator[Diagnostic]:
    """Ignored tokens that a rule waits for, but for the names `excepted`."""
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
    """Tokens such as /(a+)+b/, on which `re` backtracks exponentially."""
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
            "or *, or keep its options from overlapping",
        )


def atomic_tokens(patterns: Iterable[TokenPattern]) -> list[TokenDefinition]:
    """The tokens that need the `re` of Python 3.11, such as /a*+a/ and /(?>a|ab)c/."""
    found = (p.token for p in patterns if any(map(is_atomic, walk_nested(p.node))))
    return list({token.name: token for token in found}.values())


def needs_python_3_11(token: TokenDefinition) -> Diagnostic:
    return warning(
        Code.PYTHON_VERSION,
        "the parser needs Python 3.11 or later, for the possessive repetition or"
        f" atomic group in {token.name}",
        token.span,
        "for older Pythons, write [a-z]*+ as [a-z]*(?![a-z]), and (?>x) as (?=(x))\\1",
    )


def shadowed_tokens(
    matching: LongestMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """Tokens that never win, as /x+/ after /[a-z]+/.

    With a context, only the patterns that are tried wherever the token is can shadow it.
    """
    for kind, patterns in sorted(by_kind(matching).items()):
        alongside = context.alongside.get(kind, 0) if context else -1
        threats = {
            own: [
                p
                for p in matching.threats(own)
                if p.token.ignored or alongside >> p.kind & 1
            ]
            for own in patterns
        }
        if patterns[0].token.ignored and all(
            p.token.ignored or p.can_start("\n")
            for own in patterns
            for p in threats[own]
        ):
            continue  # skipped either way, or a comment that is part of a line end
        texts = ((own.only_text, others) for own, others in threats.items())
        if any(t and all(len(p.only_text) > len(t) for p in ps) for t, ps in texts):
            continue  # it wins wherever the longer literals do not match
        with suppress(OverBudget):
            if not any(matching.winning_text(p, threats[p]) for p in patterns):
                yield _shadowed(patterns[0], threats[patterns[0]], matching)


def by_kind(matching: LongestMatch) -> dict[int, list[TokenPattern]]:
    found: dict[int, list[TokenPattern]] = defaultdict(list)
    for pattern in matching.patterns:
        found[pattern.kind].append(pattern)
    return found


def shared_points(context: Context | None, *patterns: TokenPattern) -> list[int]:
    """The kinds that can come at each point of the rules where all these are tried."""
    needed = sum({1 << p.kind for p in patterns if not p.token.ignored})
    return [p for p in context.points if p & needed == needed] if context else [-1]


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _shadowed(
    pattern: TokenPattern, threats: Patterns, matching: LongestMatch
) -> Diagnostic:
    token = pattern.token
    if (text := matching.winning_text(pattern, [])) is None:
        return warning(Code.SHADOWED_TOKEN, f"{token.name} matches no text", token.span)
    winner = matching.winner_on(text, threats).token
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
    """Literals that take several characters where a class was to take the first.

    With `"ab"` in one rule and `[a-z] "b"` in another, the second never gets `ab`.
    """
    for pattern in matching.patterns:
        is_long = pattern.literal and len(pattern.literal.text) > 1
        for other in matching.overlapping[pattern] if is_long else ():
            if (
                isinstance(other.token.pattern, Characters)
                and other.token.origin is Origin.INLINE
                and not (other.token.ignored or pattern.token.ignored)
                and shared_points(context, pattern, other)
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
    r"""Ignored white space, such as /\s+/, that takes the line ends that a token needs."""
    for pattern in (
        p for p in matching.patterns if p.token.ignored and p.can_start("\n")
    ):
        is_run = isinstance(pattern.node, Loop) and isinstance(pattern.node.body, Atom)
        # Anything else may well be meant to join lines.
        for other in matching.overlapping[pattern] if is_run or grammar.indent else ():
            if (
                other.can_start("\n")
                and not other.token.ignored
                and not other.can_start("a")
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
