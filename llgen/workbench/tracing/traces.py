"""The record of a parse by a pushdown machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from llgen.analysis.bnf import Bnf
from llgen.analysis.productions import Production
from llgen.grammar.model import END
from llgen.grammar.vocabulary import END_KIND

Move = Literal["expand", "match", "accept", "error", "fail", "retry"]
T = TypeVar("T")


class Lexeme(NamedTuple):
    """A token of the input: the scanner's `kind`, that kind's `name`, and its place."""

    kind: int
    name: str
    text: str
    offset: int


def end_of_input(offset: int) -> Lexeme:
    return Lexeme(END_KIND, END, "", offset)


class Stack(Generic[T]):
    """A linked stack, so that every step can keep its own at no cost."""

    __slots__ = ("below", "depth", "top")

    def __init__(self, top: T, below: Stack[T] | None) -> None:
        self.top = top
        self.below = below
        self.depth: int = 1 if below is None else below.depth + 1

    def __iter__(self) -> Iterator[T]:
        stack: Stack[T] | None = self
        while stack is not None:
            yield stack.top
            stack = stack.below

    def replaced(self, symbols: Sequence[T]) -> Stack[T]:
        """The stack with these symbols in place of its top, the first uppermost."""
        assert self.below is not None, "the end marker is never popped"
        stack = self.below
        for symbol in reversed(symbols):
            stack = Stack(symbol, stack)
        return stack


@dataclass(frozen=True, slots=True)
class Step:
    """The machine before a move. `position` counts the tokens read.

    A move that fails does so on the last of the `seen` tokens after those.
    """

    stack: Stack[str]
    position: int
    move: Move
    production: Production | None = None
    seen: int = 1


@dataclass(frozen=True, slots=True)
class Rejection:
    """The first token that no sentence has there, and the terminals that could be."""

    position: int
    expected: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Trace:
    """`derivation` is leftmost. For rejected input, it is the one that got furthest.

    A trace that is `cut_short` by its step limit neither accepts nor rejects.
    """

    bnf: Bnf
    start: str
    tokens: Sequence[Lexeme]
    steps: Sequence[Step]
    derivation: Sequence[Production]
    rejection: Rejection | None = None
    cut_short: bool = False

    @property
    def accepted(self) -> bool:
        return self.rejection is None and not self.cut_short

    @property
    def rightmost_derivation(self) -> list[Production]:
        """Of an accepted trace: the nodes of its tree in reverse post-order."""
        finished: list[Production] = []
        unfinished: list[Production] = []
        missing: list[int] = []  # how many subtrees each of those still lacks
        for production in self.derivation:
            unfinished.append(production)
            missing.append(sum(symbol in self.bnf.rules for symbol in production.body))
            while missing and not missing[-1]:
                finished.append(unfinished.pop())
                missing.pop()
                if missing:
                    missing[-1] -= 1
        return finished[::-1]


class Untraceable(Exception):
    """This method cannot parse with this grammar. The message says why."""
