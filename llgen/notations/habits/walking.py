"""Finds and replaces the parts of a draft's rules."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from llgen.notations.reading.syntax import (
    Definition,
    Difference,
    Draft,
    Group,
    Item,
    Repetition,
    mapped,
)


def rules_of(draft: Draft) -> list[Definition]:
    """The definitions that are no tokens."""
    return [d for d in draft.statements if isinstance(d, Definition) and not d.is_token]


def parts_of(rule: Definition) -> Iterator[Item]:
    """The body, and every item in it at any depth, in the order written."""
    stack: list[Item] = [rule.body] if rule.body else []
    while stack:
        yield (part := stack.pop())
        match part:
            case Group(options):
                stack += reversed([item for each in options for item in each.items])
            case Repetition(item):
                stack.append(item)
            case Difference(item, excepted):
                stack += (excepted, item)


def choices_of(rule: Definition) -> list[Group]:
    return [part for part in parts_of(rule) if isinstance(part, Group)]


def with_bodies(draft: Draft, change: Callable[[Definition, Group], Group]) -> Draft:
    statements = (
        (
            replace(each, body=change(each, each.body))
            if isinstance(each, Definition) and each.body and not each.is_token
            else each
        )
        for each in draft.statements
    )
    return replace(draft, statements=tuple(statements))


def with_items(draft: Draft, change: Callable[[Item], Item]) -> Draft:
    return with_bodies(draft, lambda _, body: mapped(body, change))


def with_choices(draft: Draft, change: Callable[[Group], Group]) -> Draft:
    """Changes each group, and each rule's body."""

    def inner(item: Item) -> Item:
        return change(item) if isinstance(item, Group) else item

    return with_bodies(draft, lambda _, body: change(mapped(body, inner)))
