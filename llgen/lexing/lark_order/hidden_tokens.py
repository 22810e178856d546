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
from llgen.lexing.composition import read_forms
from llgen.lexing.context import Context
from llgen.lexing.forms import Form
from llgen.lexing.kinds import is_character, tie_order
from llgen.lexing.lark_order.first_match import FirstMatch
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.scoring import WHOLE
from llgen.regex.parsing import PatternError

_SHOWN = 4


class _Loss(NamedTuple):
    token: TokenDefinition
    description: str


def hidden_tokens(
    matching: FirstMatch, context: Context | None
) -> Iterator[Diagnostic]:
    """One warning for the whole grammar, with an example for each of a few tokens."""
    by_definition = sorted(matching.forms, key=lambda form: form.kind)
    longest = LongestMatch(sorted(by_definition, key=tie_order), matching.overlaps)
    losses: list[_Loss] = []
    for form in by_definition:
        with suppress(OverBudget, PatternError):
            loss = _by_order(form, matching, longest, context)
            loss = loss or _by_pasting(form, matching.overlaps)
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
    form: Form, matching: FirstMatch, longest: LongestMatch, context: Context | None
) -> _Loss | None:
    overlaps = matching.overlaps
    for rival in matching.rivals[form]:
        if not matching.can_beat(rival, form):
            continue
        shared = is_character([form]) and is_character([rival])  # each would fit both
        if not shared and not longest.can_beat(form, rival):
            continue
        skipped = form.token.ignored and rival.token.ignored
        if skipped and Outcome.LONGER not in overlaps.outcomes(form, rival):
            continue
        if (tried := _tried_together(form, rival, matching, context)) is None:
            continue
        for scores, text in overlaps.texts([form, rival], for_first=True):
            if scores[0] != WHOLE or matching.winner([form, rival], scores) is form:
                continue
            all_scores = [overlaps.score(each, text) for each in tried]
            winner = matching.winner(tried, all_scores)
            was_won = shared or longest.winner(tried, all_scores) is form
            if was_won and winner is not form:
                whole = all_scores[tried.index(winner)] == WHOLE
                takes = "takes" if whole else "takes the front of"
                description = f"{winner.token.name} {takes} {quoted(text)}"
                return _Loss(form.token, f"{description}, and hides {form.token.name}")
    return None


def _tried_together(
    form: Form, rival: Form, matching: FirstMatch, context: Context | None
) -> list[Form] | None:
    """The form and its rivals at a place where this one is among them, if there is one."""
    forms = [form, *matching.rivals[form]]
    if context is None:
        return forms
    needed = sum(1 << each.kind for each in (form, rival) if not each.token.ignored)
    points = [point for point in context.points if point & needed == needed]
    if not points:
        return None
    point = min(points, key=lambda mask: (mask.bit_count(), mask))
    return [each for each in forms if each.token.ignored or point >> each.kind & 1]


def _by_pasting(form: Form, known: Overlaps) -> _Loss | None:
    """Text that the token's parts match, but not the pattern that is pasted from them."""
    token = form.token
    if form.literal or token.pattern is None or token.ignored:
        return None
    for written in read_forms(form.kind, token, token.pattern):
        if written.source == form.source and not written.exhaustive:
            continue
        is_one_text = written.exact and not known.machine(form).behind
        if is_one_text and known.score(form, written.exact) == WHOLE:
            continue  # one text needs no search
        overlaps = Overlaps([written, form])
        if not (overlaps.machine(written).exact and overlaps.machine(form).exact):
            continue
        for scores, text in overlaps.texts([written, form], for_first=True):
            if scores[0] == WHOLE != scores[1]:
                description = f"{token.name} is the pattern /{form.source[:60]}/"
                return _Loss(
                    token, f"{description}, which does not take all of {quoted(text)}"
                )
    return None
