"""The patterns that compete when a scanner looks for the next token."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from llgen.grammar.intervals import Ranges, contains
from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Text
from llgen.regex import regexes
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.regexes import Node


@dataclass(frozen=True, eq=False)
class TokenPattern:
    """One alternative of a token: `OP: "+" | /[<>]=?/` has two, of which one is a `literal`.

    A pattern matches what `re` would with `node`, unless it is `exhaustive`: then it
    takes the longest text that `node` can match in any way, or that its `automaton` does.
    Only a token in ANTLR's order for which `re` will not do has an `automaton`.
    """

    kind: int
    token: TokenDefinition
    node: Node
    literal: Text | None = None
    exhaustive: bool = False
    automaton: Nfa | None = None
    _nfas: dict[tuple[Node, Policy], Nfa] = field(default_factory=dict, repr=False)

    @cached_property
    def nfa(self) -> Nfa:
        """The automaton of `node`, which the copies that `replace` makes also use."""
        key = self.node, Policy.LONGEST if self.exhaustive else Policy.FIRST
        if key not in self._nfas:
            self._nfas[key] = Nfa(*key)
        return self._nfas[key]

    @cached_property
    def initials(self) -> Ranges:
        """Every character that a match can start with."""
        return regexes.initials(self.node)

    @cached_property
    def alphabet(self) -> Ranges:
        """Every character that a match can hold."""
        return regexes.alphabet(self.node)

    def can_start(self, char: str) -> bool:
        return contains(self.initials, char)

    def can_hold(self, char: str) -> bool:
        return contains(self.alphabet, char)

    @property
    def only_text(self) -> str:
        """The text of a literal that minds case, and else ""."""
        literal = self.literal
        return literal.text if literal and not literal.ignore_case else ""

    @cached_property
    def source(self) -> str:
        """The pattern as `re` reads it."""
        return regexes.show_bare(self.node)


Patterns = Sequence[TokenPattern]


def group_prefix(token: TokenDefinition) -> str:
    """What the names of a token's groups begin with. No other token has a say in it."""
    is_word = token.name.isascii() and token.name.isidentifier()
    return (
        f"{token.name}_" if is_word else f"_{zlib.crc32(ascii(token.name).encode()):x}_"
    )
