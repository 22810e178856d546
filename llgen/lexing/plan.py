"""The plan of a grammar's scanner: one choice for each of its independent parts."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.bulk import Bulk
from llgen.lexing.layout import Layout
from llgen.lexing.line_ends import LineEnds
from llgen.lexing.modes.finder import Finder
from llgen.lexing.modes.plan import Mode
from llgen.lexing.overruns import Overrun
from llgen.lexing.spaces import Spaces, find_spaces
from llgen.lexing.token_pattern import TokenPattern


class LarkState(NamedTuple):
    """Masks: what an LALR state can shift, all that it tries, and its `stray` patterns.

    Those may not be able to come there, and yet decide which of the others wins.
    """

    shifts: int
    tried: int
    stray: int


@dataclass(frozen=True)
class Longest:
    """The longest match wins, and of equally long ones the earlier pattern.

    That is ANTLR's rule too, whose differences lie in the patterns, and in `ascii_case`:
    the other cases of a literal are only those of ASCII.
    """

    ascii_case: bool = False


@dataclass(frozen=True)
class First:
    """The first pattern that matches wins, as in Lark, or one of its `keywords`.

    `wanted` are the ignored kinds that the rules get where they come as a keyword.
    `lark_states` has, by the kind before them, the LALR states that try stray patterns.
    """

    keywords: dict[TokenPattern, list[TokenPattern]]
    wanted: tuple[int, ...]
    lark_states: dict[int, tuple[LarkState, ...]] = field(default_factory=dict)


Winner = Longest | First


@dataclass(frozen=True)
class Table:
    """A table for each state says which patterns to try at the next character."""


@dataclass(frozen=True)
class Finders:
    """One regular expression for each mode, by its name, finds the tokens in it."""

    by_mode: dict[str, Finder]


Method = Table | Finders | Bulk


@dataclass(frozen=True)
class Scanner:
    """How a generated parser turns text into tokens.

    The candidates at a place are the `patterns` of the current one of the `modes`, if there
    are any; and if the scanner is `contextual`, only those that the parser can take. Of
    them, `winner` picks one, and `layout` filters what comes out. Together those define the
    tokens. `method` and `overruns` only make it faster to find them.

    `pieces` has the mask of kinds for each character class that was cut up, and `unwritten`
    the tokens that no text produces. `atomic_tokens` are those whose pattern needs Python
    3.11, for an atomic group or a possessive loop.
    """

    vocabulary: Vocabulary
    diagnostics: tuple[Diagnostic, ...]
    pieces: dict[str, int]
    unwritten: tuple[str, ...]
    atomic_tokens: tuple[str, ...]
    patterns: tuple[TokenPattern, ...]  # in the order that resolves ties
    modes: tuple[Mode, ...]
    contextual: bool
    winner: Winner
    layout: Layout | None
    line_ends: LineEnds
    method: Method = Table()
    overruns: dict[TokenPattern, Overrun] = field(default_factory=dict)

    @cached_property
    def spaces(self) -> Spaces:
        """Where the table can skip a single space."""
        return find_spaces(self.patterns)

    @property
    def follows_parser(self) -> bool:
        """Whether the lexer must be told which tokens the parser can take."""
        return self.contextual or bool(self.layout and self.layout.mixed)
