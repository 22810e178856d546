"""Warnings about the longest match, where it goes against what a grammar seems to say."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import inf

from llgen.grammar import intervals, patterns
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.wording import WIDE_HEX, wide_hex_complaint
from llgen.lexing.checks.warnings import quoted
from llgen.lexing.context import Context
from llgen.lexing.forms import Form
from llgen.lexing.keywords import is_identifier, is_text
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome
from llgen.lexing.scoring import NO_MATCH, WHOLE
from llgen.regex import regexes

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


def foreign_syntax(forms: Iterable[Form]) -> Iterator[Diagnostic]:
    """What other engines read as one class or character, and `re` does not."""
    for token in {form.token.name: form.token for form in forms}.values():
        parts = patterns.walk(token.pattern) if token.pattern else ()
        sources = " ".join(p.source for p in parts if isinstance(p, patterns.Regex))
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
    by_kind: dict[int, list[Form]] = {}
    for form in matching.forms:
        by_kind.setdefault(form.kind, []).append(form)
    threats = {f: matching.threats(f) for f in matching.forms if not f.token.ignored}
    done: set[tuple[Form, ...]] = set()
    for use, (kind, company) in context.uses.items():
        forms = by_kind.get(kind, [])
        rivals = [r for f in forms for r in threats.get(f, ()) if company >> r.kind & 1]
        key = (*forms, *rivals)
        if key in done or all(rival.literal for rival in rivals):
            continue
        done.add(key)
        with suppress(OverBudget):
            if any(matching.winning_text(form, rivals) for form in forms):
                continue
            if text := matching.winning_text(forms[0], []):
                scores = [matching.overlaps.score(rival, text) for rival in rivals]
                winner = matching.winner(rivals, scores).token.name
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
    """A keyword that gives way to a longer name is what priorities are for, and is left."""
    told = set()
    for form in matching.forms:
        for rival in matching.rivals[form] if form.token.priority > 0 else ():
            if rival.token.priority >= form.token.priority or form.token in told:
                continue
            outcomes = matching.overlaps.outcomes(rival, form)
            is_name = is_identifier(rival) and Outcome.TIE in outcomes
            if is_name or not _meet(form, rival, context):
                continue
            if text := _outrun(form, rival, matching):
                told.add(form.token)
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"the priority of {form.token.name} counts only in a tie:"
                    f" {quoted(text)} goes to {rival.token.name}, whose match is longer",
                    form.token.span,
                    f"keep {rival.token.name} from matching there, with a lookahead (?!...);"
                    " or add %lark_order, under which a priority comes first",
                )


def outrun_text(matching: LongestMatch) -> Iterator[Diagnostic]:
    """Comments that can begin in running text, as in a string, and run past its end."""
    for form in matching.forms:
        is_comment = form.token.ignored and intervals.contains(form.alphabet, "a")
        if not is_comment or regexes.widths(form.node)[1] < inf:
            continue
        for rival in matching.rivals[form]:
            ends = intervals.difference(form.alphabet, rival.alphabet)
            if rival.token.ignored or not is_text(rival) or not _is_visible(ends):
                continue
            if text := _outrun(rival, form, matching):
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"the ignored {form.token.name} can begin where {rival.token.name}"
                    f" should, and run past its end: {quoted(text)} is skipped",
                    form.token.span,
                    "ignored text can stand between any two tokens: make the whole"
                    " construct one token, or put the comment in the rules",
                )
                break


def runaway_tokens(matching: LongestMatch) -> Iterator[Diagnostic]:
    """Strings and comments, built from parts, that can hold their own closing text."""
    told = set()
    for form in matching.forms:
        is_built = not isinstance(form.token.pattern, patterns.Regex | patterns.Text)
        if (
            not is_built
            or form.token in told
            or not matching.overlaps.machine(form).exact
        ):
            continue
        if not intervals.contains(form.alphabet, " ") or is_text(form):
            continue
        with suppress(OverBudget):
            text = matching.winning_text(form, []) or ""
            if len(text) < 2 or not re.fullmatch(r"[^\w\s]+", text[0] + text[-1]):
                continue
            unclosed, twice = f"{text} x ", f"{text} x {text}"
            if (
                matching.overlaps.score(form, unclosed)
                < WHOLE
                == matching.overlaps.score(form, twice)
            ):
                told.add(form.token)
                yield warning(
                    Code.TOKEN_OVERLAP,
                    f"{form.token.name} runs on to the last closing it can reach:"
                    f" {twice} is one token",
                    form.token.span,
                    "keep the closing text out of what it repeats, with an exception"
                    ' or a pattern such as /[^"]/',
                )


def kept_spaces(matching: LongestMatch) -> Iterator[Diagnostic]:
    """A token that takes a single space, which is meant to be skipped, wherever it is."""
    forms = [f for f in matching.forms if intervals.contains(f.initials, " ")]
    with suppress(OverBudget):
        forms = [f for f in forms if matching.overlaps.score(f, " ") == WHOLE]
        if any(f.token.ignored for f in forms) and not forms[0].token.ignored:
            token = forms[0].token
            yield warning(
                Code.TOKEN_OVERLAP,
                f"a single space is always {token.name}, and is never skipped",
                token.span,
                f"make tokens of the rules that use {token.name}, or add %contextual",
            )


def _is_visible(chars: intervals.Ranges) -> bool:
    return bool(intervals.intersection(chars, ((ord("!"), ord("~")),)))


def _meet(form: Form, rival: Form, context: Context | None) -> bool:
    both = sum(1 << each.kind for each in (form, rival) if not each.token.ignored)
    return not context or any(point & both == both for point in context.points)


def _outrun(form: Form, rival: Form, matching: LongestMatch) -> str | None:
    """The plainest text of which both match a part, and the rival a longer one."""
    if Outcome.LONGER in matching.overlaps.outcomes(rival, form):
        with suppress(OverBudget):
            for (mine, theirs), text in matching.overlaps.texts([form, rival]):
                if NO_MATCH < mine < theirs:
                    return text
    return None
