"""Warnings about tokens that do not do what they seem to."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.model import Grammar, Origin
from llgen.grammar.patterns import Text
from llgen.lexing import charsets, regexes
from llgen.lexing.automata import OverBudget
from llgen.lexing.backtracking import is_exponential
from llgen.lexing.contests import Arena, Outcome
from llgen.lexing.context import Context
from llgen.lexing.field import Field
from llgen.lexing.forms import Form


def slow_patterns(forms: Iterable[Form], arena: Arena) -> Iterator[Diagnostic]:
    slow = {
        form.token.name: form.token
        for form in forms
        if not (form.literal or form.exhaustive) and is_exponential(arena.machine(form))
    }
    for name, token in slow.items():
        yield warning(
            Code.SLOW_PATTERN,
            f"{name} can take exponential time on text that it almost matches",
            token.span,
            "a repetition can split the same text in several ways: remove an inner + "
            "or *, keep its options from overlapping, or make it possessive (*+)",
        )


def shadowed_tokens(field: Field, context: Context | None) -> Iterator[Diagnostic]:
    """Tokens that never win. With a context, only rivals that are always tried count."""
    by_kind: dict[int, list[Form]] = defaultdict(list)
    for form in field.forms:
        by_kind[form.kind].append(form)
    for kind, forms in sorted(by_kind.items()):
        company = context.company.get(kind, 0) if context else -1
        threats = {
            form: [
                rival
                for rival in field.threats(form)
                if rival.token.ignored or company >> rival.kind & 1
            ]
            for form in forms
        }
        if forms[0].token.ignored and all(
            rival.token.ignored for rivals in threats.values() for rival in rivals
        ):
            continue  # the text is skipped either way
        try:
            if not any(field.winning_text(form, threats[form]) for form in forms):
                yield _shadowed(forms[0], threats[forms[0]], field)
        except OverBudget:
            continue


def _shadowed(form: Form, threats: list[Form], field: Field) -> Diagnostic:
    token = form.token
    if (text := field.winning_text(form, [])) is None:
        return warning(Code.SHADOWED_TOKEN, f"{token.name} matches no text", token.span)
    _, rival = max(
        (field.arena.score(rival, text), -field.rank[rival]) for rival in threats
    )
    winner = field.forms[-rival].token
    quoted = json.dumps(text, ensure_ascii=not text.isprintable())
    mend = "make the patterns differ"
    if token.origin is Origin.NAMED:
        mend += f", or give {token.name} a higher priority than {winner.name}"
    return warning(
        Code.SHADOWED_TOKEN,
        f"{token.name} can never win: {quoted}, for one, is scanned as {winner.name}",
        token.span,
        mend + ("" if winner.ignored else "; %contextual helps if the rules part them"),
    )


def broken_classes(field: Field, context: Context | None) -> Iterator[Diagnostic]:
    """Literals that take several characters where a class was to take the first."""
    for form in field.forms:
        if not form.literal or len(form.literal.text) < 2 or form.token.ignored:
            continue
        for rival in field.rivals[form]:
            both = 1 << form.kind | 1 << rival.kind
            if (
                isinstance(rival.node, regexes.Atom)
                and rival.token.origin is Origin.INLINE
                and not isinstance(rival.token.pattern, Text)
                and not rival.token.ignored
                and (not context or any(p & both == both for p in context.points))
            ):
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"{form.token.name} is always one token, even where "
                    f"{rival.token.name} should take its first character",
                    form.token.span,
                    "write the literal one character at a time, or make a token of "
                    "the rule that has the class",
                )
                break


def lost_newlines(grammar: Grammar, field: Field) -> Iterator[Diagnostic]:
    """Ignored white space that runs over the line ends that %indent needs."""
    newline = grammar.indent.newline if grammar.indent else None
    for form in field.forms:
        if form.token.name != newline or not charsets.contains(form.initials, "\n"):
            continue
        for rival in field.rivals[form]:
            longer = Outcome.LONGER in field.arena.outcomes(rival, form)
            if (
                longer
                and rival.token.ignored
                and charsets.contains(rival.initials, "\n")
            ):
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"the ignored {rival.token.name} can take line ends from {newline}",
                    rival.token.span,
                    "ignore only the white space within a line",
                )
                return
