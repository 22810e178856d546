"""Lines at the margin that are no rule: a heading, a remark, or a rule without its arrow."""

import re
from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.bnf.layout import RoughRule, is_prose, lines_of, warn_of_prose
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.metaparser import CLOSERS

_SET = re.compile(r"(?s)(?:\{|[(<⟨](?=.*,)).*[)}>⟩][,;.]?")


def without_stray_lines(
    rules: Sequence[RoughRule], names: Set[str], faults: Faults, *, warn: bool
) -> list[RoughRule]:
    """Drops prose that a blank line sets apart from the rule above it.

    Any other such line goes on with that rule. With `warn`, the first gets a warning.
    """
    ends = sum(rule.pieces[-1].span.text in ";." for rule in rules if rule.pieces)
    has_terminators = warn and 4 * ends >= 3 * len(rules) > 9
    cleaned = []
    for rule in rules:
        kept: list[Lexeme] = []
        depth, in_prose = 0, False
        for line in lines_of(rule.pieces):
            is_owed = depth > 0 or not kept or kept[-1].span.text in ("|", ",")
            is_ended = has_terminators and bool(kept) and kept[-1].span.text in ";."
            is_stray = not is_owed and _is_at_margin(line[0], rule)
            is_apart = (
                in_prose or is_ended or (is_stray and _follows_a_gap(kept[-1], line[0]))
            )
            is_after_end = is_ended and (
                line[0].kind == "word" or line[0].span.text == "}"
            )
            if (
                in_prose := is_stray
                and is_apart
                and (is_after_end or _is_remark(line, names))
            ):
                if any(piece.kind == "word" for piece in line):
                    warn_of_prose(cover(line[0], line[-1]), faults)
                continue
            if is_stray and warn and line[0].span.text not in (";", ".", ","):
                _warn_of_continuation(rule, line[0], faults)
                warn = False
            texts = [piece.span.text for piece in line]
            depth += sum((t in CLOSERS) - (t in CLOSERS.values()) for t in texts)
            kept += line
        cleaned.append(replace(rule, pieces=kept))
    return cleaned


def without_sets(rules: Sequence[RoughRule], faults: Faults) -> list[RoughRule]:
    """Drops the `G = (N, T, P, S)` and `T = {a, b}` above a lecture's arrows."""
    has_arrows = any(rule.arrow.text != "=" for rule in rules)
    kept = []
    for rule in rules:
        body = cover(rule.pieces[0], rule.pieces[-1]) if rule.pieces else rule.arrow
        if has_arrows and rule.arrow.text == "=" and _SET.fullmatch(body.text):
            warn_of_prose(Span(body.source, rule.head.start, body.end), faults)
        else:
            kept.append(rule)
    return kept


def warn_of_continuations(
    rules: Sequence[RoughRule], joined: bool, faults: Faults
) -> None:
    """For a grammar that quotes nothing.

    A line with no "|" goes on with the one above, but may be prose or an alternative.
    """
    for rule in rules:
        for above, (first, *_) in pairwise(lines_of(rule.pieces)):
            is_indented = first.span.source.text[first.span.start - 1] != "\n"
            is_bare = rule.head.text[0].isalnum() and first.kind == "word"
            is_bare |= first.kind == "angled" and above[-1].span.text not in "([{,"
            has_bar = "bar" in (above[-1].kind, first.kind)
            if not has_bar and (joined or (is_bare and not is_indented)):
                _warn_of_continuation(rule, first, faults)
                return


def _warn_of_continuation(rule: RoughRule, first: Lexeme, faults: Faults) -> None:
    message = f"this line is read as more of the last alternative of {rule.head.text}"
    advice = 'a rule needs its arrow, another alternative its "|", and a comment a # before it'
    if _is_at_margin(first, rule):
        advice = f"indent it if it is; {advice}"
    faults.warning(Code.SYNTAX, message, first.span, advice)


def _is_at_margin(first: Lexeme, rule: RoughRule) -> bool:
    return first.kind != "bar" and first.span.column <= rule.head.column


def _follows_a_gap(above: Lexeme, first: Lexeme) -> bool:
    between = first.span.source.text[above.span.end : first.span.start]
    return between.count("\n") > 1 or above.span.text == ";"


def _is_remark(line: list[Lexeme], names: Set[str]) -> bool:
    """Words that are no rules, an item of a list, or a line drawn with signs."""
    text = cover(line[0], line[-1]).text
    if re.fullmatch(r"([=*_~+-])\1{2,}(?:[\w ]+\1+)?|[-*•] [A-Z][a-z]*:? \w.*", text):
        return True
    words = [piece.span.text for piece in line if piece.kind == "word"]
    unknown = sum(word not in names for word in words)
    is_all_words = all(piece.kind in ("word", "sign") for piece in line)
    return is_prose(text) and (
        unknown > 2 or (is_all_words and 2 * unknown >= len(words))
    )
