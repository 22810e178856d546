"""The types of values, as unions that know nothing of Python's spelling."""

from __future__ import annotations

import ast
import re
from dataclasses import dataclass
from enum import Enum, auto

from llgen.semantics import python

_STRING = re.compile(r"""'(?:\\.|[^\\'])*'|"(?:\\.|[^\\"])*\"""")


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
    """The type in `rule[type]:`, or one member of it if it is a union."""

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


def declared(tree: ast.expr, source: str) -> Type:
    """The members of a union, spelled as black would. The tree's own are known as such."""
    own = {"Node": Basic.NODE, "Token": Basic.TOKEN, "None": Basic.NONE}
    found: set[Member] = set()
    waiting = [tree]
    for part in waiting:
        match part:
            case ast.BinOp(left, ast.BitOr(), right):
                waiting += left, right
            case ast.Constant(str(text)) if text.isidentifier():
                found.add(own.get(text) or Declared(text))
            case _ if any(map(python.is_interpolated, ast.walk(part))):
                # `ast.unparse` writes these in ways that only its own version reads.
                found.add(Declared(source[slice(*python.extent(source, part))]))
            case _:
                text = _STRING.sub(_double_quoted, ast.unparse(part))
                found.add(own.get(text) or Declared(text))
    # mypy refuses any use of a call's value if the function is declared to return None.
    return ANY if found == NONE else frozenset(found)


def _double_quoted(string: re.Match[str]) -> str:
    return string[0] if '"' in string[0] else f'"{string[0][1:-1]}"'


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
