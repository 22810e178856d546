"""How prose sets rules side by side: `S → aA, A → b.`, and `/` for "or"."""

import re
from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.bnf.empty_strings import EMPTY, LIKE_EMPTY
from llgen.notations.bnf.heads import ARROW, LABEL, NUMBER, WORD
from llgen.notations.bnf.joined.segments import is_letter_name
from llgen.notations.bnf.layout import RoughRule, is_set_off, lines_of
from llgen.notations.bnf.rows import (
    touch,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import BLANK, Lexeme
from llgen.notations.reading.quoting import ANGLED

_NEXT_RULE = re.compile(
    rf"""(?P<label>{NUMBER}|{LABEL})??
         (?P<head>{ANGLED}|{WORD}) {BLANK}*+ (?P<arrow>{ARROW}|=)""",
    re.VERBOSE,
)
_SEPARATORS = (",", ";", "，", "；")
_CLOSERS = (*_SEPARATORS, ".", "。", "\\")


def one_rule_each(rules: list[RoughRule]) -> list[RoughRule]:
    """Parts the rules that share a line. In `T -> T -> T`, the arrow is a terminal."""
    heads = {rule.head.text for rule in rules}
    return [each for rule in rules for each in _parted(rule, heads)]


def _parted(rule: RoughRule, heads: Set[str]) -> Iterator[RoughRule]:
    current = replace(rule, pieces=[])
    for number, line in enumerate(lines_of(rule.pieces)):
        text, skip_to = line[0].span.source.text, 0
        is_rule_line = line[0].kind == "bar" or (
            not number and "\n" not in text[rule.arrow.end : line[0].span.start]
        )
        for piece in line:
            if piece.span.start < skip_to:
                continue
            found = _NEXT_RULE.match(text, piece.span.start, line[-1].span.end)
            if found and found["arrow"] == rule.arrow.text and is_rule_line:
                head, arrow = (
                    Span(piece.span.source, *found.span(g)) for g in ("head", "arrow")
                )
                if _opens_rule(current.pieces, piece.span, found, heads):
                    if current.pieces[-1].span.text in _SEPARATORS:
                        current.closer = current.pieces.pop().span.text
                    yield current
                    current, skip_to = RoughRule(head, arrow), arrow.end
                    continue
            current.pieces.append(piece)
    yield current


def _opens_rule(
    before: list[Lexeme], span: Span, found: re.Match[str], heads: Set[str]
) -> bool:
    if not before or before[-1].kind == "bar":
        return False
    last, is_letter = before[-1].span, is_letter_name(found["head"])
    if last.text in _SEPARATORS and len(before) > 1:
        recent = [piece.span.text for piece in before[-40:]]
        is_prose = touch(*before[-2:]) or last.text == ";" or is_letter
        return is_prose and recent.count("(") <= recent.count(")")
    if last.end == span.start:
        return False
    if is_set_off(span):
        return True
    if found["label"] or last.text in "([{":
        return False
    # A page that was copied may have lost its line ends, and kept one space for each.
    is_new = is_letter and found["head"] not in heads and found["arrow"] not in ":="
    return is_new or found["arrow"] == "::="


def without_punctuation(
    rules: list[RoughRule], joined: bool, faults: Faults
) -> list[RoughRule]:
    """Drops the commas or semicolons that close the rules, and a last full stop.

    Where symbols are spaced, those may be terminals that every rule happens to end in.
    """
    if rules and rules[0].braced:
        rules = _without_brace(rules, faults)
    ends = [rule.closer or _closer(rule) for rule in rules]
    marks = {*ends[:-1]} or {ends[-1]}
    inner = Counter(p.span.text for rule in rules for p in rule.pieces[:-1])
    mark = marks.pop()
    is_regular = not marks and mark and ends[-1] in (mark, ".", "。", "")
    if is_regular and len(rules) > 1:
        touching = all(r.closer or touch(*r.pieces[-2:]) for r in rules[:-1])
        is_list = mark in _SEPARATORS and ends[-1] != mark and touching
        if rules[0].closer or (is_list and mark != ";") or (joined and not inner[mark]):
            is_lone = sum(map(bool, ends)) == 1 or any(
                inner[m] for m in (mark, *_SEPARATORS)
            )
            if is_lone and not (rules[0].closer or rules[0].braced):
                message = f'this "{mark}" is read as punctuation, and left out'
                advice = "if it is a terminal, add a line %words and space the symbols"
                faults.warning(Code.SYNTAX, message, rules[0].pieces[-1].span, advice)
            return [
                replace(rule, pieces=rule.pieces[:-1]) if _closer(rule) else rule
                for rule in rules
            ]
    rules = [
        (
            replace(r, pieces=r.pieces[:-1])
            if _closer(r) and r.pieces[-2].span.text in EMPTY
            else r
        )
        for r in rules
    ]
    for rule, end in zip(rules, ends, strict=True):
        stray = joined and not inner[end] and end != ";"
        if _closer(rule) and (stray or (is_regular and len(rules) > 2)):
            advice = "if it only closes the rule, take it out"
            message = f'this "{_closer(rule)}" is read as a terminal'
            faults.warning(Code.SYNTAX, message, rule.pieces[-1].span, advice)
            break
    return rules


def _closer(rule: RoughRule) -> str:
    """The rule's last sign, if it is punctuation and no alternative by itself."""
    if len(rule.pieces) < 2 or rule.pieces[-2].kind == "bar":
        return ""
    text = rule.pieces[-1].span.text
    return text if text in _CLOSERS else ""


def _without_brace(rules: list[RoughRule], faults: Faults) -> list[RoughRule]:
    *others, last = rules
    texts = [piece.span.text for piece in last.pieces]
    kept = len(texts) - 1 - (texts[-1:] == ["."])
    if texts[kept : kept + 1] != ["}"]:
        message = 'the rules begin with "{", but do not end with "}"'
        faults.stop(Code.SYNTAX, message, last.head)
    return [*others, replace(last, pieces=last.pieces[:kept])]


def with_slashes_as_bars(
    rules: list[RoughRule], joined: bool, faults: Faults
) -> list[RoughRule]:
    """`A -> a A / b`, in a grammar that would otherwise have no choice at all.

    A rule that always calls itself derives nothing, so there the slash must mean "or".
    """
    pieces = [piece for rule in rules for piece in rule.pieces]
    has_choice = len({rule.head.text for rule in rules}) < len(rules)
    slashed = [rule for rule in rules if any(map(_is_slash, rule.pieces))]
    if not slashed or has_choice or any(piece.kind == "bar" for piece in pieces):
        return rules
    first = next(filter(_is_slash, pieces)).span
    advice = 'separate alternatives with "|"'
    if any(
        piece.span.text in (rule.head.text, "λ", *EMPTY, *LIKE_EMPTY)
        for rule in slashed
        for piece in rule.pieces
    ):
        message = 'no rule has a "|", so "/" is read as one'
        faults.warning(Code.SYNTAX, message, first, advice)
        return [replace(rule, pieces=list(_barred(rule.pieces))) for rule in rules]
    if joined or len(slashed) > 1:
        faults.warning(Code.SYNTAX, 'this "/" is read as a terminal', first, advice)
    return rules


def _is_slash(piece: Lexeme) -> bool:
    return piece.kind == "word" and piece.span.text == "/"


def _barred(pieces: list[Lexeme]) -> Iterator[Lexeme]:
    """A slash that opens an alternative is division, as in `*FT' / /FT'`."""
    opens = True
    for piece in pieces:
        opens = _is_slash(piece) and not opens
        yield Lexeme("bar", piece.span) if opens else piece
