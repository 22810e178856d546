"""Values, and the steps that build them without consuming input.

Steps travel with the symbols through every rewrite, which is how trees and the order
of actions stay those of the grammar as written.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from llgen.grammar.model import Python
from llgen.semantics.snippets import Snippet
from llgen.semantics.types import Type


class Role(Enum):
    """In falling order of the claim to a name."""

    LABEL = auto()
    RESULT = auto()
    LOCAL = auto()
    TEMPORARY = auto()


@dataclass(frozen=True, slots=True)
class Variable:
    """`hint` suggests a name; `scope` keeps variables with one hint apart."""

    hint: str
    type: Type
    role: Role = Role.LOCAL
    scope: tuple[int, ...] = ()

    def __hash__(self) -> int:
        return hash((self.hint, self.scope))


class Cursor(Enum):
    """Values that hold only at one point of the input."""

    POSITION = auto()
    TEXT = auto()  # of the token being taken
    TOKEN = auto()  # being taken, under the name of its kind
    RESULT = auto()  # of the rule being called


@dataclass(frozen=True, slots=True)
class TokenAs:
    """The token being taken, under a terminal's name."""

    terminal: str


@dataclass(frozen=True, slots=True)
class MakeList:
    """Of the arguments; those marked as `spliced` are lists themselves."""

    spliced: tuple[bool, ...] = ()


@dataclass(frozen=True, slots=True)
class MakeNode:
    """From a list and two positions. With `collapse`, a single child stands for it."""

    kind: str
    collapse: bool = False


@dataclass(frozen=True, slots=True)
class MakeInstance:
    """From the fields and two positions."""

    alias: str


@dataclass(frozen=True, slots=True)
class RunCode:
    """The arguments are the `labels`; for those in `texts`, just the token's text.

    An action has a `kind` and two more arguments, its positions: in broken input, a
    node stands in for it. The code of a `%do` `is_effect`, and has no value.
    """

    snippet: Snippet
    labels: tuple[str, ...]
    texts: frozenset[str]
    type: Type
    kind: str | None = None
    is_effect: bool = False


@dataclass(frozen=True, slots=True)
class Formula:
    """Python with `{0}`, `{1}` for the arguments."""

    template: str


@dataclass(frozen=True, slots=True)
class Compose:
    maker: MakeList | MakeNode | MakeInstance | RunCode | Formula
    arguments: tuple[Value, ...] = ()


Value = Variable | Cursor | TokenAs | Compose

NOTHING = Compose(Formula("None"))
EMPTY_LIST = Compose(MakeList())


class Store(Enum):
    ASSIGN = auto()
    APPEND = auto()
    EXTEND = auto()
    DISCARD = auto()  # it has no target


@dataclass(frozen=True)
class Step:
    """Stores a value. Assigning to several targets unpacks it."""

    store: Store
    targets: tuple[Variable, ...]
    value: Value

    # Deciding asks for these over and over.
    @cached_property
    def reads(self) -> tuple[Variable, ...]:
        grown = () if self.store is Store.ASSIGN else self.targets
        return (*variables(self.value), *grown)

    @cached_property
    def runs_code(self) -> bool:
        return bool(code_in(self.value))

    @cached_property
    def reads_position(self) -> bool:
        return any(each is Cursor.POSITION for each in walk(self.value))

    @cached_property
    def _hash(self) -> int:
        return hash((self.targets, self.value))

    def __hash__(self) -> int:
        return self._hash

    def substituted(self, old: Value, new: Value) -> Step:
        if old is Cursor.POSITION and not self.reads_position:
            return self
        value = transformed(self.value, lambda each: new if each == old else each)
        return Step(self.store, self.targets, value)


# After an action that the scanner's conditions may see: the next tokens can change.
RESCAN = Step(Store.DISCARD, (), Compose(Formula("self.rescan()")))


def assign(target: Variable, value: Value) -> Step:
    return Step(Store.ASSIGN, (target,), value)


def make_list(*items: Value, spliced: bool = False) -> Compose:
    return Compose(MakeList((spliced,) * len(items)), items)


def walk(*values: Value) -> list[Value]:
    """Some values and all those inside them, in pre-order."""
    found = []
    for each in values:
        found.append(each)
        if isinstance(each, Compose):
            found += walk(*each.arguments)
    return found


def leaves(*values: Value) -> list[Value]:
    return [each for each in walk(*values) if not isinstance(each, Compose)]


def variables(value: Value) -> list[Variable]:
    return [each for each in walk(value) if isinstance(each, Variable)]


def code_in(value: Value) -> list[Python]:
    """The grammar's own code that runs when the value is computed."""
    makers = (each.maker for each in walk(value) if isinstance(each, Compose))
    return [maker.snippet.code for maker in makers if isinstance(maker, RunCode)]


def transformed(value: Value, change: Callable[[Value], Value]) -> Value:
    """The value with `change` applied to it and all inside it, the inner ones first."""
    if isinstance(value, Compose) and value.arguments:
        arguments = tuple([transformed(each, change) for each in value.arguments])
        value = Compose(value.maker, arguments)
    return change(value)
