"""Habits of people who type BNF or EBNF, which show only once the rules are parsed."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.grammar.model import END
from llgen.grammar.source import Span
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.prose import is_description, prose_after
from llgen.notations.reading.syntax import (
    END_NAMES,
    Definition,
    Draft,
    Group,
    Import,
    Item,
    Name,
    Option,
    Repetition,
    has_leading_bar,
    mapped,
    names,
    sequence,
)

_EMPTY_NAMES = ("empty", "epsilon", "eps", "nothing", "ε", "empty string")
_OPTIONAL_NAME = re.compile(r"(?i)opt|maybe|tail|rest|more|'$")


def with_habits(draft: Draft, *, is_standard: bool) -> Draft:
    """If the user said that the file `is_standard`, what its standard defines is kept."""
    faults = Faults(draft.diagnostics)
    draft = _without_idle_ends(_with_usual_names(draft))
    draft = _with_bodies(draft, lambda rule, body: mapped(body, _brackets_as_group))
    if not is_standard:
        draft = _without_leading_bars(draft, faults)
        draft = _without_doubled_bars(draft, faults)
    for rule in _rules(draft):
        _warn_of_missing_bar(rule, faults)
        if not is_standard:
            _warn_of_optional_range(rule, faults)
        if rule.body and not rule.prose and re.search(r"[(/]\*", rule.text):
            _warn_of_described_parts(rule.body, faults)
    return replace(draft, diagnostics=faults.diagnostics)


def _rules(draft: Draft) -> list[Definition]:
    return [d for d in draft.statements if isinstance(d, Definition) and not d.is_token]


def _with_bodies(draft: Draft, change: Callable[[Definition, Group], Group]) -> Draft:
    statements = (
        (
            replace(each, body=change(each, each.body))
            if isinstance(each, Definition) and each.body and not each.is_token
            else each
        )
        for each in draft.statements
    )
    return replace(draft, statements=tuple(statements))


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

    return _with_bodies(draft, lambda rule, body: mapped(body, resolved))


def _without_idle_ends(draft: Draft) -> Draft:
    """An EOF says nothing at the end of a rule that no other uses: a parse ends there."""
    used = {name for rule in _rules(draft) for name in names(rule.body)}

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

    return _with_bodies(draft, change) if END in used else draft


def _brackets_as_group(item: Item) -> Item:
    """In `[x]*`, `[x]+` and `[x]?` the brackets only group."""
    match item:
        case Repetition(Repetition(inner, bracketed=True), least, most) if least <= 1:
            if most is None or (least, most) == (0, 1):
                return replace(item, item=inner)
    return item


def _without_leading_bars(draft: Draft, faults: Faults) -> Draft:
    """A bar before the first alternative is layout, if that is how the file is laid out.

    In yacc's layout, the same bar follows an empty alternative. That shows in a rule that
    needs to be empty, or in other rules that are laid out without the bar.
    """
    rules = _rules(draft)
    led = [rule for rule in rules if has_leading_bar(rule)]
    if not led or any(map(_must_be_empty, led)):
        return draft
    laid_out = [rule for rule in rules if re.search(r"\n\s*\|", rule.text)]
    is_habit = len(led) == len(laid_out) > 1 and (
        2 * len(led) >= len(rules)
        or any(rule.body and len(rule.body.options) > 3 for rule in led)
    )
    looped = {name for rule in rules if rule.body for name in _looped(rule.body)}
    if not is_habit and looped.isdisjoint(rule.name.text for rule in led):
        return draft
    assert led[0].body is not None
    message = 'a "|" before the first alternative is read as layout, in every rule'
    advice = "for an empty alternative, write ε before it"
    faults.warning(Code.SYNTAX, message, led[0].body.options[0].span, advice)
    return _with_bodies(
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


def _looped(body: Group) -> list[str]:
    """The names that are all of a loop's body. Such a rule cannot be empty."""
    found: list[str] = []

    def visit(item: Item) -> Item:
        if isinstance(item, Repetition) and item.most is None:
            inside = names(item.item)
            found.extend(inside * (item.item.span.text.strip("(){} <>") in inside))
        return item

    mapped(body, visit)
    return found


def _without_doubled_bars(draft: Draft, faults: Faults) -> Draft:
    """`a || b` has an empty alternative, but `a || b || c` would have two: it means "or"."""
    doubled: list[list[Option]] = []

    def note(item: Item) -> Item:
        if isinstance(item, Group):
            doubled.append([each for each in item.options if _is_doubled_bar(each)])
        return item

    def drop(item: Item) -> Item:
        if not isinstance(item, Group):
            return item
        kept = tuple(each for each in item.options if not _is_doubled_bar(each))
        return replace(item, options=kept)

    if "||" not in draft.source.text:
        return draft
    for body in (rule.body for rule in _rules(draft) if rule.body):
        note(mapped(body, note))
    if not any(doubled):
        return draft
    first = min((each.span for row in doubled for each in row), key=lambda s: s.start)
    span = Span(first.source, first.start, first.start + 2)
    means_or = max(map(len, doubled)) > 1
    reading = 'one "|"' if means_or else "two bars around an empty alternative"
    advice = 'for "or" write |, for a terminal "||", and for nothing ε'
    faults.warning(Code.SYNTAX, f"|| is read as {reading}", span, advice)

    def dropped(rule: Definition, body: Group) -> Group:
        group = drop(mapped(body, drop))
        assert isinstance(group, Group)
        return group

    return _with_bodies(draft, dropped) if means_or else draft


def _is_doubled_bar(option: Option) -> bool:
    span = option.span
    return not option.items and span.source.text.startswith("||", span.start)


def _warn_of_described_parts(body: Group, faults: Faults) -> None:
    """In `escape | (* any other character *)`, the comment leaves an empty alternative."""

    def visit(item: Item) -> Item:
        for option in item.options if isinstance(item, Group) else ():
            comment = None if option.items else prose_after(option.span)
            if comment and is_description(comment.text.strip("(/* ")):
                message = "this alternative is only a comment, so it is empty"
                advice = "put a name in its place, and give that a %token line"
                faults.warning(Code.UNDEFINED, message, comment, advice)
        return item

    visit(mapped(body, visit))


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
