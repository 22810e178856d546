"""Finds and replaces the parts of a draft's rules."""

from collections.abc import Callable
from dataclasses import replace

from llgen.notations.reading.syntax import Definition, Draft, Group, Item, mapped


def rules_of(draft: Draft) -> list[Definition]:
    """The definitions that are no tokens."""
    return [d for d in draft.statements if isinstance(d, Definition) and not d.is_token]


def parts_of(rule: Definition) -> list[Item]:
    """Every item at any depth, and last the body itself."""
    found: list[Item] = []

    def note(item: Item) -> Item:
        found.append(item)
        return item

    if rule.body:
        note(mapped(rule.body, note))
    return found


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
