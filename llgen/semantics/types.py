"""The types of values, as unions that know nothing of Python's spelling."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class Basic(Enum):
    NODE = auto()
    TOKEN = auto()
    CHILD = auto()  # whatever a generic node's children can be in this grammar
    TEXT = auto()
    INDEX = auto()
    ANY = auto()
    NONE = auto()


@dataclass(frozen=True, slots=True)
class Instance:
    """A generated class, by its alias."""

    alias: str


@dataclass(frozen=True, slots=True)
class Declared:
    """The type in `rule[type]:`."""

    text: str


@dataclass(frozen=True, slots=True)
class ListOf:
    item: Type


@dataclass(frozen=True, slots=True)
class TupleOf:
    items: tuple[Type, ...]


Member = Basic | Instance | Declared | ListOf | TupleOf
Type = frozenset[Member]

NEVER: Type = frozenset()
NODE: Type = frozenset({Basic.NODE})
TOKEN: Type = frozenset({Basic.TOKEN})
CHILD: Type = frozenset({Basic.CHILD})
TEXT: Type = frozenset({Basic.TEXT})
INDEX: Type = frozenset({Basic.INDEX})
ANY: Type = frozenset({Basic.ANY})
NONE: Type = frozenset({Basic.NONE})


def declared(text: str) -> Type:
    """A union of the tree's own classes is known as such."""
    own = {"Node": Basic.NODE, "Token": Basic.TOKEN, "None": Basic.NONE}
    names = [name.strip() for name in text.split("|")]
    if all(name in own for name in names):
        return frozenset(own[name] for name in names)
    return frozenset({Declared(" ".join(text.split()))})


def list_of(item: Type) -> Type:
    return frozenset({ListOf(item)})


def item_of(type: Type) -> Type | None:
    """The type of the items, if this is a list."""
    for member in type:
        if isinstance(member, ListOf):
            return member.item
    return None


def is_foreign(type: Type) -> bool:
    """Whether a value may come from an action, and so be no part of a tree."""
    return any(m is Basic.ANY or isinstance(m, Declared) for m in type)


def erased(type: Type) -> Type:
    """A type that takes anything. It differs from another as the original does."""
    item = item_of(type)
    return type | ANY if item is None else list_of(item | ANY)
