"""What text a token matches. Named tokens inside a token are already expanded."""

from __future__ import annotations

from dataclasses import dataclass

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


Pattern = Text | Regex | Characters | Joined | Either | Repeated
