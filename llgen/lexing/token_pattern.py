"""The ways in which each kind of token can be written."""

from dataclasses import dataclass
from functools import cached_property

from llgen.grammar.intervals import Ranges
from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Text
from llgen.regex import regexes
from llgen.regex.nfa import Nfa
from llgen.regex.regexes import Atom, Loop, Node


@dataclass(frozen=True, eq=False)
class TokenPattern:
    """One option of a token. All patterns compete for the longest match.

    A pattern matches what `re` would with `node`, unless it is `exhaustive`: then it
    takes the longest text that `node` can match in any way, or that its `automaton` does.
    """

    kind: int
    token: TokenDefinition
    node: Node
    literal: Text | None = None
    exhaustive: bool = False
    automaton: Nfa | None = None

    @cached_property
    def initials(self) -> Ranges:
        return regexes.initials(self.node)

    @cached_property
    def alphabet(self) -> Ranges:
        return regexes.alphabet(self.node)

    @property
    def exact(self) -> str:
        """The one text that the pattern matches, if it is a literal that minds case."""
        return (
            self.literal.text if self.literal and not self.literal.ignore_case else ""
        )

    @property
    def run(self) -> Atom | None:
        """The class, if the pattern is one or more characters of a class."""
        match self.node:
            case Loop(Atom() as atom, 1, None, "" | "+") | (Atom() as atom):
                return atom
        return None

    @cached_property
    def source(self) -> str:
        return regexes.show_bare(self.node)
