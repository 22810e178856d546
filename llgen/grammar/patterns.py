"""What text a token matches. Named tokens inside a token are already expanded."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from llgen.grammar.intervals import Ranges


@dataclass(frozen=True, slots=True)
class Text:
    """A literal."""

    text: str
    ignore_case: bool = False


@dataclass(frozen=True, slots=True)
class Regex:
    """A pattern for Python's `re`, not yet known to compile. `flags` is of `imsxu`."""

    source: str
    flags: str = ""


@dataclass(frozen=True, slots=True)
class Characters:
    """One character out of sorted, disjoint, inclusive ranges of code points."""

    ranges: Ranges


@dataclass(frozen=True, slots=True)
class Joined:
    """Each part in turn."""

    parts: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True)
class Either:
    """Whichever option gives the longest token."""

    options: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True)
class Repeated:
    """From `least` to `most` times; `most` is None for no bound."""

    part: Pattern
    least: int
    most: int | None
    lazy: bool = False


@dataclass(frozen=True, slots=True)
class Part:
    """A token inside another, where it keeps its `name`."""

    name: str
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Recursion:
    """The `Part` of this name around it, once more."""

    name: str


@dataclass(frozen=True, slots=True)
class Bracket:
    """`opener`, any number of `inner` and of the brackets that it `holds`, `closer`.

    At each place inside, the closer is tried first, then those brackets, then `inner`.
    """

    name: str
    opener: Pattern
    inner: tuple[Pattern, ...]
    holds: tuple[int, ...]
    closer: Pattern


@dataclass(frozen=True, slots=True)
class Nested:
    """A recursive token: bracket number `first` of some that hold one another."""

    brackets: tuple[Bracket, ...]
    first: int


Pattern = (
    Text | Regex | Characters | Joined | Either | Repeated | Part | Recursion | Nested
)


def parts(pattern: Pattern) -> tuple[Pattern, ...]:
    """The patterns directly inside one."""
    match pattern:
        case Joined(inside) | Either(inside):
            return inside
        case Repeated(part) | Part(_, part):
            return (part,)
        case Nested(brackets):
            return tuple(p for b in brackets for p in (b.opener, *b.inner, b.closer))
        case Text() | Regex() | Characters() | Recursion():
            return ()


def with_parts(pattern: Pattern, change: Callable[[Pattern], Pattern]) -> Pattern:
    """The pattern with `change` applied to each of its `parts`."""
    match pattern:
        case Joined(inside) | Either(inside):
            return type(pattern)(tuple(map(change, inside)))
        case Repeated(part):
            return replace(pattern, part=change(part))
        case Part(name, part):
            return Part(name, change(part))
        case Nested(brackets, first):
            changed = (
                Bracket(
                    b.name,
                    change(b.opener),
                    tuple(map(change, b.inner)),
                    b.holds,
                    change(b.closer),
                )
                for b in brackets
            )
            return Nested(tuple(changed), first)
    return pattern


def walk(pattern: Pattern) -> Iterator[Pattern]:
    """A pattern and all inside it."""
    stack = [pattern]
    while stack:
        yield (current := stack.pop())
        stack.extend(reversed(parts(current)))
