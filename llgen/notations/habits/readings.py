"""What people mean by `<empty>`, `{x}?`, `a || b || c` and the like, in any BNF or EBNF."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse

from llgen.grammar.codes import Code
from llgen.grammar.model import END
from llgen.grammar.source import Span
from llgen.notations.habits.walking import (
    choices_of,
    parts_of,
    rules_of,
    with_bodies,
    with_choices,
    with_items,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import cover
from llgen.notations.reading.literals import character_range
from llgen.notations.reading.quoting import ELLIPSES
from llgen.notations.reading.syntax import (
    END_NAMES,
    Definition,
    Draft,
    Group,
    Import,
    Inline,
    Item,
    Name,
    Option,
    Repetition,
    has_leading_bar,
    names,
    sequence,
)

_EMPTY_NAMES = ("empty", "epsilon", "eps", "nothing", "ε", "empty string")
_OPTIONAL_NAME = re.compile(r"(?i)opt|maybe|tail|rest|more|'$")


def with_intended_meanings(draft: Draft, faults: Faults, *, is_standard: bool) -> Draft:
    """In a file that `is_standard`, only text that its standard leaves open changes."""
    draft = _without_idle_ends(_with_usual_names(draft))
    draft = _with_optional_braces(with_items(draft, _brackets_as_group), faults)
    if is_standard:
        return draft
    draft = _without_doubled_bars(_without_leading_bars(draft, faults), faults)
    if not re.search(r"""(?:\.\.|…)["'”’]""", draft.source.text):
        return draft
    return with_choices(draft, lambda choice: _with_quoted_ranges(choice, faults))


def _with_usual_names(draft: Draft) -> Draft:
    """`<EOF>` is the end of input and `<empty>` the empty string, unless defined."""
    defined = {d.name.text for d in draft.statements if isinstance(d, Definition)}
    imports = (each for each in draft.statements if isinstance(each, Import))
    defined |= {alias.text for each in imports for _, alias in each.names}

    def resolved(item: Item) -> Item:
        if not isinstance(item, Name) or item.text in defined:
            return item
        word = item.text.strip("? ")
        if word in END_NAMES:
            return replace(item, text=END)
        return sequence((), item.span) if word.lower() in _EMPTY_NAMES else item

    return with_items(draft, resolved)


def _without_idle_ends(draft: Draft) -> Draft:
    """An EOF says nothing at the end of a rule that no other uses: a parse ends there."""
    used = {name for rule in rules_of(draft) for name in names(rule.body)}

    def trimmed(option: Option) -> Option:
        match option.items:
            case (*front, Name(text, span)) if text == END and span.text not in (
                END,
                "$",
            ):
                return replace(option, items=tuple(front))
        return option

    def change(rule: Definition, body: Group) -> Group:
        if rule.name.text in used:
            return body
        return replace(body, options=tuple(map(trimmed, body.options)))

    return with_bodies(draft, change) if END in used else draft


def _brackets_as_group(item: Item) -> Item:
    """In `[x]*`, `[x]+` and `[x]?` the brackets only group."""
    match item:
        case Repetition(Repetition(inner, bracketed=True), least, most) if least <= 1:
            if most is None or (least, most) == (0, 1):
                return replace(item, item=inner)
    return item


def _with_optional_braces(draft: Draft, faults: Faults) -> Draft:
    """`{x}?` is an option where braces only group, and elsewhere a loop that is left out.

    They only group if the file has `{x}*` or `{x}+`, and no `{x}` without a sign after it.
    """
    if not re.search(r"\}\s*+\?", draft.source.text):
        return draft
    parts = [part for rule in rules_of(draft) for part in parts_of(rule)]
    optional = list(filter(_is_optional_braces, parts))
    if not optional:
        return draft
    loops = [p.span.text for p in parts if isinstance(p, Repetition) and p.most is None]
    ends = [text[-1] for text in loops if text[0] == "{"]
    only_group = len(ends) > ends.count("}") == len(optional)
    if only_group:
        message = "braces only group in this file, so {...}? is read as an option"
        advice = "for any number, write {...}*; to say that it is an option, (...)?"
    else:
        message = "the braces of {...}? are read as a loop, so it can come any number of times"
        advice = "for at most once, write (...)?; for any number, leave out the ?"
    faults.warning(Code.SYNTAX, message, optional[0].span, advice)

    def as_option(item: Item) -> Item:
        match item:
            case Repetition(Repetition(inner)) if _is_optional_braces(item):
                return replace(item, item=inner)
        return item

    return with_items(draft, as_option) if only_group else draft


def _is_optional_braces(item: Item) -> bool:
    match item:
        case Repetition(Repetition(_, 0, None, span), 0, 1, bracketed=False):
            return span.text[0] + span.text[-1] == "{}"
    return False


def _without_leading_bars(draft: Draft, faults: Faults) -> Draft:
    """A bar before the first alternative is layout, if that is how the file is laid out.

    In yacc's layout, the same bar follows an empty alternative. That shows in a rule that
    needs to be empty, or in other rules that are laid out without the bar.
    """
    rules = rules_of(draft)
    led = [rule for rule in rules if has_leading_bar(rule)]
    if not led or any(map(_must_be_empty, led)):
        return draft
    laid_out = [rule for rule in rules if re.search(r"\n\s*\|", rule.text)]
    is_habit = len(led) == len(laid_out) > 1 and (
        2 * len(led) >= len(rules)
        or any(rule.body and len(rule.body.options) > 3 for rule in led)
    )
    looped = {name for rule in rules for name in _looped(rule)}
    if not is_habit and looped.isdisjoint(rule.name.text for rule in led):
        return draft
    assert led[0].body is not None
    message = 'a "|" before the first alternative is read as layout, in every rule'
    advice = "for an empty alternative, write ε before it"
    faults.warning(Code.SYNTAX, message, led[0].body.options[0].span, advice)
    return with_bodies(
        draft,
        lambda rule, body: replace(body, options=body.options[has_leading_bar(rule) :]),
    )


def _must_be_empty(rule: Definition) -> bool:
    """Whether its name says so, or each of its other alternatives needs the rule again."""
    assert rule.body is not None
    name = rule.name.text
    return bool(_OPTIONAL_NAME.search(name)) or all(
        any(isinstance(item, Name) and item.text == name for item in option.items)
        for option in rule.body.options[1:]
    )


def _looped(rule: Definition) -> Iterator[str]:
    """The names that are all of a loop's body. Such a rule cannot be empty."""
    for part in parts_of(rule):
        if isinstance(part, Repetition) and part.most is None:
            inside = part.item.span.text.strip("(){} <>")
            yield from (name for name in names(part.item) if name == inside)


def _without_doubled_bars(draft: Draft, faults: Faults) -> Draft:
    """`a || b` has an empty alternative, but `a || b || c` would have two: it means "or"."""
    if "||" not in draft.source.text:
        return draft
    choices = (choice for rule in rules_of(draft) for choice in choices_of(rule))
    doubled = [list(filter(_is_doubled_bar, choice.options)) for choice in choices]
    if not any(doubled):
        return draft
    first = min((each.span for row in doubled for each in row), key=lambda s: s.start)
    span = Span(first.source, first.start, first.start + 2)
    means_or = max(map(len, doubled)) > 1
    reading = 'one "|"' if means_or else "two bars around an empty alternative"
    advice = 'for "or" write |, for a terminal "||", and for nothing ε'
    faults.warning(Code.SYNTAX, f"|| is read as {reading}", span, advice)

    def dropped(choice: Group) -> Group:
        return replace(
            choice, options=tuple(filterfalse(_is_doubled_bar, choice.options))
        )

    return with_choices(draft, dropped) if means_or else draft


def _is_doubled_bar(option: Option) -> bool:
    span = option.span
    return not option.items and span.source.text.startswith("||", span.start)


def _with_quoted_ranges(choice: Group, faults: Faults) -> Group:
    """`"a" | "..." | "z"`, whose author quoted the dots along with the letters."""
    options: list[Option] = []
    for option in choice.options:
        options.append(option)
        match [each.items for each in options[-3:]]:
            case [(Inline() as low,), (Inline() as dots,), (Inline() as high,)]:
                ends = low.span.text[1:-1], high.span.text[1:-1]
                is_rising = (
                    all(len(end) == 1 and end.isalnum() for end in ends)
                    and ends[0] < ends[1]
                )
                if is_rising and dots.span.text[1:-1] in ELLIPSES:
                    span = cover(low, high)
                    options[-3:] = [
                        Option((character_range(low, high, span, faults),), span)
                    ]
                    message = f"{dots.span.text} is read as the characters between its neighbours"
                    advice = (
                        "to say so, leave out its quotes; for a terminal, put it first"
                    )
                    faults.warning(Code.SYNTAX, message, dots.span, advice)
    return replace(choice, options=tuple(options))
