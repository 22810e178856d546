"""Warnings for rules that are valid as they stand, but likely say what was not meant."""

import re
from collections.abc import Set
from itertools import pairwise, zip_longest

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.habits.bars import is_operator
from llgen.notations.habits.walking import choices_of, parts_of, rules_of
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.prose import is_description, prose_after
from llgen.notations.reading.syntax import (
    Definition,
    Draft,
    Group,
    Inline,
    Name,
    Option,
    Repetition,
    symbols,
)

_TRAILING_COMMENT = re.compile(
    r"[)\]}*+? ]{0,20}(?<!  )(?P<sign>//|#|--|%)(?P<rest>[^\n]{1,200})"
)
_QUOTES = ("'\"'", '"\'"', r'"\""', r"'\''")  # as literals
_NAME_IT = "put a name in its place, and give that a %token line"
_ABSENCE = re.compile(
    r"(?i)\b(?:no|not|none|nothing|empty|eps\w*|lambda|null|opt\w*|omit\w*|default|end|[eεϵλ])\b"
)
_WILDCARD = re.compile(r"\[\*\]|\[\.\][*+]")
_PREFIX = re.compile(r"""[ ][?*+][\w"'<(]""")
_NEXT_ITEM = re.compile(r"""[ ]++[\w"'<(\[{]""")
_CHARACTER = r"""(?:'\w'|"\w")"""
_RANGE = rf"{_CHARACTER} *(?:\.\.\.?|-) *{_CHARACTER}"
_OPTIONAL_RANGES = re.compile(
    rf"\[ *{_RANGE}(?:[ |,]+(?:{_RANGE}|{_CHARACTER})){{0,20}} *\]"
)
_LITERAL = re.compile(r""""[^"]*+"|'[^']*+'""")


def warn_of_likely_typos(draft: Draft, faults: Faults, *, is_standard: bool) -> None:
    rules = rules_of(draft)
    defined = {
        each.name.text for each in draft.statements if isinstance(each, Definition)
    }
    for rule in rules:
        _warn_of_commented_symbols(rule, defined, faults)
        if not rule.prose and re.search(r"[(/]\*", rule.text):
            _warn_of_described_parts(rule, faults)
            _warn_of_described_text(rule, faults)
        if not is_standard:
            _warn_of_optional_range(rule, faults)
            _warn_of_prefixes(rule, faults)
            _warn_of_joining_plus(rule, faults)
            _warn_of_wildcards(rule, faults)
            _warn_of_grouping_brackets(rule, faults)


def _warn_of_commented_symbols(
    rule: Definition, defined: Set[str], faults: Faults
) -> None:
    """In `a // b`, what is skipped holds nothing but symbols, so it may be no comment."""
    spans = [each.span for each in symbols(rule.body)] if rule.body else []
    for span, following in zip_longest(spans, spans[1:]):
        found = _TRAILING_COMMENT.match(span.source.text, span.end)
        if not found or (following and following.start < found.end()):
            continue
        rest = _LITERAL.sub(" ", found["rest"])
        words = re.findall(r"\w[\w-]*", rest)
        sign = Span(span.source, *found.span("sign"))
        closes_quote = span.text in _QUOTES and found["rest"].rstrip().endswith(
            span.text
        )
        is_grammar = closes_quote or (words and set(words) <= defined)
        if is_grammar and not _is_told(sign, faults):
            message = f'"{sign.text}" is read as the start of a comment'
            advice = f'for a terminal write "{sign.text}"; for a comment, put two spaces before it'
            faults.warning(Code.SYNTAX, message, sign, advice)


def _is_told(sign: Span, faults: Faults) -> bool:
    """Whether the reader has already warned of it."""
    return any(each.span.start == sign.start for each in faults.diagnostics)


def _warn_of_prefixes(rule: Definition, faults: Faults) -> None:
    """The sign of `a ?b` is spaced as if it applied to `b`."""
    for part in parts_of(rule):
        source, end = part.span.source, part.span.end
        if isinstance(part, Repetition) and _PREFIX.match(source.text, end - 2):
            sign = Span(source, end - 1, end)
            if not _is_told(sign, faults):
                message = f'this "{sign.text}" applies to what is before it'
                advice = "put it straight after the item that it is meant for"
                faults.warning(Code.SYNTAX, message, sign, advice)
            return


def _warn_of_joining_plus(rule: Definition, faults: Faults) -> None:
    """The sign of `a + b` may join the two, unless the rule spaces a `*` or `?` alike."""
    signs = [
        Span(part.span.source, part.span.end - 1, part.span.end)
        for part in parts_of(rule)
        if isinstance(part, Repetition) and part.span.text[-2:] in (" +", " *", " ?")
    ]
    for sign in signs if all(each.text == "+" for each in signs) else ():
        if _NEXT_ITEM.match(sign.source.text, sign.end) and not _is_told(sign, faults):
            message = 'this "+" repeats what is before it'
            advice = "if it joins two items, leave it out; else put it straight after its item"
            faults.warning(Code.SYNTAX, message, sign, advice)
            return


def _warn_of_wildcards(rule: Definition, faults: Faults) -> None:
    """`[*]` and `[.]*` are classes of one sign, where any character is likelier meant."""
    for part in parts_of(rule):
        if isinstance(part, Inline) and _WILDCARD.match(
            part.span.source.text, part.span.start
        ):
            message = (
                f'{part.span.text} matches only the character "{part.span.text[1]}"'
            )
            advice = "for any character, write a class of those that it is not: [^#xA]"
            faults.warning(Code.SYNTAX, message, part.span, advice)


def _warn_of_grouping_brackets(rule: Definition, faults: Faults) -> None:
    """In `term ["+" | "-"] term`, two operands need an operator between them."""
    for option in (each for choice in choices_of(rule) for each in choice.options):
        for before, item, after in zip(
            option.items, option.items[1:], (*option.items[2:], None), strict=False
        ):
            match item:  # `term {["+" | "-"] term}` has both inside its loop
                case Repetition(Group((Option((inner, operand)),)), 0, None):
                    item, after = inner, operand
            match before, item, after:
                case Name(left), Repetition(Group(choices), 0), Name(right) if (
                    left == right
                ):
                    if all(
                        len(o.items) == 1 and is_operator(o.items[0]) for o in choices
                    ):
                        message = f"{item.span.text[:60]} may be left out, so that one {left} follows another"
                        advice = "if the brackets only group, write round ones"
                        faults.warning(Code.SYNTAX, message, item.span, advice)


def _warn_of_described_parts(rule: Definition, faults: Faults) -> None:
    """In `escape | (* any other character *)`, the comment leaves an empty alternative."""
    for option in (each for choice in choices_of(rule) for each in choice.options):
        comment = None if option.items else prose_after(option.span)
        if comment and _stands_for_text(comment.text):
            message = "this alternative is only a comment, so it is empty"
            faults.warning(Code.UNDEFINED, message, comment, _NAME_IT)


def _stands_for_text(comment: str) -> bool:
    """Unlike `/* no arguments */`, and a remark on the whole line."""
    if is_description(comment.strip("(/* ")):
        return True
    return comment.startswith(("(*", "/*")) and not _ABSENCE.search(comment)


def _warn_of_described_text(rule: Definition, faults: Faults) -> None:
    """In `'"' (* some text *) '"'`, the comment leaves nothing between the quotes."""
    spans = [each.span for each in symbols(rule.body)] if rule.body else []
    for opener, closer in pairwise(spans):
        gap = Span(opener.source, opener.end, closer.start)
        if opener.text == closer.text in _QUOTES and re.search(r"[(/]\*", gap.text):
            message = "only a comment stands between these quotes, so no text can"
            faults.warning(Code.UNDEFINED, message, gap, _NAME_IT)


def _warn_of_optional_range(rule: Definition, faults: Faults) -> None:
    """A word can hardly begin with the option `['a'..'z']`: it is meant as a class."""
    for option in rule.body.options if rule.body else ():
        span = option.items[0].span if option.items else option.span
        is_option = option.items and isinstance(option.items[0], Repetition)
        if is_option and _OPTIONAL_RANGES.fullmatch(span.text):
            message = f"{span.text} is read as an option, which may be left out"
            advice = "for one character of the range, leave out the brackets"
            faults.warning(Code.SYNTAX, message, span, advice)
