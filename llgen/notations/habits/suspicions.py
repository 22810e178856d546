"""Warnings for rules that are valid as they stand, but likely say what was not meant."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise, zip_longest

from llgen.grammar.codes import Code
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.habits.walking import choices_of, rules_of
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.prose import is_description, prose_after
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
    symbols,
)

_TRAILING_COMMENT = re.compile(
    r"[)\]}*+? ]{0,20}(?<!  )(?P<sign>//|#|--|%)(?P<rest>[^\n]{1,200})"
)
_LITERAL = re.compile(r""""[^"]*+"|'[^']*+'""")
_BAR_BEFORE_BAR = re.compile(r"[ \t]*+(\|)[ \t]*+\n\s*+\|")
_LAST_BAR = re.compile(r"[ \t]*+(\|)[ \t;.]*+(?:\n|\Z)")
_SHORTEST_LIST = 4


def warn_of_likely_typos(draft: Draft, faults: Faults, *, is_standard: bool) -> None:
    rules = rules_of(draft)
    defined = {
        each.name.text for each in draft.statements if isinstance(each, Definition)
    }
    for rule in rules:
        _warn_of_missing_bar(rule, faults)
        _warn_of_commented_symbols(rule, defined, faults)
        if not rule.prose and re.search(r"[(/]\*", rule.text):
            _warn_of_described_parts(rule, faults)
        if not is_standard:
            _warn_of_optional_range(rule, faults)
            _warn_of_list_without_bars(rule, faults)
            _warn_of_stray_bar(rule, faults)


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
        is_told = any(each.span.start == sign.start for each in faults.diagnostics)
        if words and set(words) <= defined and not is_told:
            message = f'"{sign.text}" is read as the start of a comment'
            advice = f'for a terminal write "{sign.text}"; for a comment, put two spaces before it'
            faults.warning(Code.SYNTAX, message, sign, advice)


def _warn_of_described_parts(rule: Definition, faults: Faults) -> None:
    """In `escape | (* any other character *)`, the comment leaves an empty alternative."""
    for option in (each for choice in choices_of(rule) for each in choice.options):
        comment = None if option.items else prose_after(option.span)
        if comment and is_description(comment.text.strip("(/* ")):
            message = "this alternative is only a comment, so it is empty"
            advice = "put a name in its place, and give that a %token line"
            faults.warning(Code.UNDEFINED, message, comment, advice)


def _warn_of_stray_bar(rule: Definition, faults: Faults) -> None:
    """A bar that ends one line and opens the next, or that closes a long list."""
    options = rule.body.options if rule.body else ()
    for before, option, after in zip_longest(options, options[1:], options[2:]):
        if option is None or option.items or not before.items:
            continue
        source, end = before.span.source, before.span.end
        if after is None and sum(map(_is_one_symbol, options)) <= _SHORTEST_LIST:
            continue
        if found := (_BAR_BEFORE_BAR if after else _LAST_BAR).match(source.text, end):
            message = f'this "|" gives {rule.name.text} an empty alternative'
            advice = "take it out, or write ε after it"
            faults.warning(Code.SYNTAX, message, Span(source, *found.span(1)), advice)


def _is_one_symbol(option: Option) -> bool:
    return len(option.items) == 1 and isinstance(option.items[0], Name | Inline)


def _warn_of_list_without_bars(rule: Definition, faults: Faults) -> None:
    """`"+", "-", "*", "/"` and `"0" "1" "2" "3"` are one phrase, but look like a choice."""
    match rule.body:
        case Group((Option(items, span),)) if len(items) >= _SHORTEST_LIST:
            texts = [
                each.pattern.text
                for each in items
                if isinstance(each, Inline)
                and isinstance(each.pattern, Text)
                and not is_unquoted(each)
            ]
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


def _warn_of_optional_range(rule: Definition, faults: Faults) -> None:
    """A word can hardly begin with the option `['a'..'z']`: it is meant as a class."""
    for option in rule.body.options if rule.body else ():
        span = option.items[0].span if option.items else option.span
        if re.fullmatch(r"\[ *(['\"])\w\1 *\.\.\.? *\1\w\1 *\]", span.text):
            message = f"{span.text} is read as an option, which may be left out"
            advice = "for one character of the range, leave out the brackets"
            faults.warning(Code.SYNTAX, message, span, advice)


def _warn_of_missing_bar(rule: Definition, faults: Faults) -> None:
    """Lines with no bar between them are one sequence, but may be meant as alternatives."""
    options = rule.body.options if rule.body else ()
    for option in options if "\n" in rule.text else ():
        lines = list(_lines(option))
        others = [len(each.items) for each in options if each is not option]
        is_list = len(others) > 2 and max(others) == 1 and len(option.items) == 2
        firsts = [line[0].span for line in lines]
        is_column = len(lines) > 2 and len({s.column for s in firsts}) == 1
        if (is_list and len(lines) == 2) or (is_column and _are_alike(lines)):
            message = f"in {rule.name.text}, this line goes on with the one above it"
            advice = 'if it is another alternative, put "|" before it'
            faults.warning(Code.SYNTAX, message, firsts[1], advice)
            return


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
