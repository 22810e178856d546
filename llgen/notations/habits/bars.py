"""Warnings for a "|" that seems to be missing, left over, or to bind otherwise than meant."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.habits.walking import choices_of, rules_of
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import cover
from llgen.notations.reading.metaparser import CLOSERS
from llgen.notations.reading.syntax import (
    Definition,
    Draft,
    Group,
    Inline,
    Item,
    Name,
    Option,
    Repetition,
    is_unquoted,
)

_BAR_BEFORE_BAR = re.compile(r"[ \t]*+(\|)[ \t]*+\n\s*+\|")
_LAST_BAR = re.compile(r"[ \t]*+(\|)[ \t;.]*+(?:\n|\Z)")
_OPENING_BAR = re.compile(r"[(\[{]?(?=[ \t]*+\n|[^\n]*+\n\s*+\|)\s*+(\|)")
_BAR_AT_LINE_END = re.compile(r"\|[ \t]*+\n")
_SHORTEST_LIST = 4
_OPERATORS = {*"+-*/%!~<>", "<=", ">=", "==", "!=", "&&", "||", "and", "or", "not"}
# The terminals of one family take the same operands.
_FAMILIES = (
    _OPERATORS,
    {"\n", "\r", "\r\n", ";"},
    {"=", "+=", "-=", "*=", "/=", "%="},
    {"let", "var", "val", "const"},
    {"int", "float", "double", "bool", "char", "string", "void"},
    {"sin", "cos", "tan", "sqrt", "exp", "log", "ln", "abs", "min", "max"},
)


def warn_of_bars(draft: Draft, faults: Faults, *, is_standard: bool) -> None:
    rules = rules_of(draft)
    bars_end_lines = sum(len(_BAR_AT_LINE_END.findall(rule.text)) for rule in rules) > 1
    for rule in rules:
        _warn_of_missing_bar(rule, bars_end_lines, faults)
        if not is_standard:
            _warn_of_list_without_bars(rule, faults)
            _warn_of_stray_bar(rule, faults)
            for choice in choices_of(rule):
                _warn_of_missing_group(choice, faults)
                if choice is not rule.body:
                    _warn_of_opening_bar(choice, faults)


def _warn_of_opening_bar(choice: Group, faults: Faults) -> None:
    """A column of alternatives in brackets may have a bar before the first, as layout."""
    source, first = choice.span.source, choice.options[0]
    found = None if first.items else _OPENING_BAR.match(source.text, choice.span.start)
    if found:
        message = 'this "|" gives the brackets an empty first alternative'
        advice = "if it is only layout, take it out; else write ε before it"
        faults.warning(Code.SYNTAX, message, Span(source, *found.span(1)), advice)


def _warn_of_missing_group(choice: Group, faults: Faults) -> None:
    """A bar parts whole alternatives, but some look like a choice inside one phrase."""
    for one, other in pairwise(choice.options):
        if one.items and other.items and _is_one_phrase(one.items, other.items):
            message = 'this "|" parts all that is before it from all that is after it'
            advice = "if it is a choice between its neighbours alone, put round brackets around them"
            span = cover(one.items[-1], other.items[0])
            faults.warning(Code.SYNTAX, message, span, advice)
            return


def _is_one_phrase(left: Sequence[Item], right: Sequence[Item]) -> bool:
    """As `"+" | "-" term`, `"[" a | b "]"` and `"type" (a b) | (c d)` are."""
    texts = {_quoted_text(left[-1]), _quoted_text(right[0])}
    if len(texts) == 2 and any(texts <= family for family in _FAMILIES):
        has_operand = any(
            isinstance(x, Name) or _quoted_text(x) == "(" for x in right[1:2]
        )
        return has_operand and all(isinstance(each, Name) for each in left[:-1])
    if (
        len(left) > 1
        and len(right) == 1
        and all(map(_is_idle_group, (left[-1], *right)))
    ):
        return True
    return min(len(left), len(right)) > 1 and _open_brackets(left) > 0 > _open_brackets(
        right
    )


def _is_idle_group(item: Item) -> bool:
    """Whether it has round brackets, but no choice that would need them."""
    return isinstance(item, Group) and [len(o.items) > 1 for o in item.options] == [
        True
    ]


def _open_brackets(items: Sequence[Item]) -> int:
    texts = list(map(_quoted_text, items))
    return sum((text in CLOSERS) - (text in CLOSERS.values()) for text in texts)


def _quoted_text(item: Item) -> str:
    """The text of a literal in quotes, and "" for anything else."""
    match item:
        case Inline(pattern=Text(text)) if not is_unquoted(item):
            return text
    return ""


def is_operator(item: Item) -> bool:
    """Whether it is a literal such as `"+"` or `"<="`."""
    return _quoted_text(item) in _OPERATORS


def _warn_of_stray_bar(rule: Definition, faults: Faults) -> None:
    """A bar that ends one line and opens the next, or that closes a long list or a column."""
    options = rule.body.options if rule.body else ()
    for before, option, after in zip_longest(options, options[1:], options[2:]):
        if option is None or option.items or not before.items:
            continue
        source, end = before.span.source, before.span.end
        if after is None and not _is_list_or_column(rule, options):
            continue
        if found := (_BAR_BEFORE_BAR if after else _LAST_BAR).match(source.text, end):
            message = f'this "|" gives {rule.name.text} an empty alternative'
            advice = "take it out, or write ε after it"
            faults.warning(Code.SYNTAX, message, Span(source, *found.span(1)), advice)


def _is_list_or_column(rule: Definition, options: Sequence[Option]) -> bool:
    is_column = len(_BAR_AT_LINE_END.findall(f"{rule.text}\n")) == len(options) - 1 > 1
    return is_column or sum(map(_is_one_symbol, options)) > _SHORTEST_LIST


def _is_one_symbol(option: Option) -> bool:
    return len(option.items) == 1 and isinstance(option.items[0], Name | Inline)


def _warn_of_list_without_bars(rule: Definition, faults: Faults) -> None:
    """`"+", "-", "*", "/"` and `"0" "1" "2" "3"` are one phrase, but look like a choice."""
    match rule.body:
        case Group((Option(items, span),)) if len(items) >= _SHORTEST_LIST:
            texts = [text for each in items if (text := _quoted_text(each))]
            if len(set(texts)) == len(items) and _are_of_one_kind(texts, span.text):
                message = (
                    f"{rule.name.text} needs all of these terminals, one after another"
                )
                advice = 'if they are alternatives, put "|" between them'
                faults.warning(Code.SYNTAX, message, span, advice)


def _are_of_one_kind(texts: Sequence[str], written: str) -> bool:
    """All operators, or neighbours in the alphabet, or words with commas between them."""
    if all(re.fullmatch(r"[^\w\s()\[\]{}]+", text) for text in texts):
        return True
    if all(len(text) == 1 for text in texts):
        return all(ord(one) + 1 == ord(other) for one, other in pairwise(texts))
    return "," in written and all(text.isidentifier() for text in texts)


def _warn_of_missing_bar(
    rule: Definition, bars_end_lines: bool, faults: Faults
) -> None:
    """Lines with no bar between them are one sequence, but may be meant as alternatives.

    Where `bars_end_lines`, a line that only goes on with the one above would be indented.
    """
    options = rule.body.options if rule.body else ()
    for index, option in enumerate(options if "\n" in rule.text else ()):
        lines = list(_lines(option))
        if len(lines) < 2:
            continue
        others = [len(each.items) for each in options if each is not option]
        is_list = len(others) > 2 and max(others) == 1 and len(option.items) == 2
        firsts = [line[0].span for line in lines]
        is_aligned = len({span.column for span in firsts}) == 1
        if len(lines) == 2:
            is_suspect = is_list or _shares_both_lines(options, index)
            is_suspect |= is_aligned and bars_end_lines
        else:
            is_suspect = is_aligned and _are_alike(lines)
        if is_suspect:
            message = f"in {rule.name.text}, this line goes on with the one above it"
            advice = 'if it is another alternative, put "|" before it'
            faults.warning(Code.SYNTAX, message, firsts[1], advice)
            return


def _shares_both_lines(options: Sequence[Option], index: int) -> bool:
    """Whether other alternatives stand on the lines where this one begins and ends."""
    spans = [each.span for each in options[max(index - 1, 0) : index + 2]]
    gaps = [one.source.text[one.end : other.start] for one, other in pairwise(spans)]
    return len(gaps) == 2 and all("\n" not in gap for gap in gaps)


def _lines(option: Option) -> Iterator[Sequence[Item]]:
    """The items line by line. A comma at a line's end says that it goes on."""
    start = 0
    for index, (one, other) in enumerate(pairwise(option.items), 1):
        gap = one.span.source.text[one.span.end : other.span.start]
        if "\n" in gap and "," not in gap:
            yield option.items[start:index]
            start = index
    if option.items:
        yield option.items[start:]


def _are_alike(lines: Sequence[Sequence[Item]]) -> bool:
    """Whether the lines look like a list of choices, and not like parts of one phrase."""
    if any(isinstance(line[0], Repetition | Group) for line in lines):
        return False
    firsts = [line[0].span.text for line in lines]
    kinds = {type(line[0]) for line in lines}
    is_single = all(len(line) == 1 for line in lines)
    repeats = any(one == other for one, other in pairwise(firsts))
    return repeats or (len(kinds) == 1 and (is_single or len(lines) > 3))
