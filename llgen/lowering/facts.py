"""What the stages before lowering have found out about a grammar."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from llgen.analysis.sets import Sets
from llgen.grammar.graphs import overlap, union
from llgen.grammar.model import Grammar
from llgen.grammar.patterns import Text
from llgen.lexing.samples import Sampler
from llgen.lowering.precedence import Operators
from llgen.semantics.classes import NodeClass
from llgen.semantics.meaning import Meaning


@dataclass(frozen=True)
class Facts:
    """A grammar and its analyses. The bits of the token sets are the scanner's kinds."""

    grammar: Grammar
    sets: Sets
    meaning: Meaning
    classes: Mapping[str, NodeClass]
    operators: Mapping[str, Operators]
    sampler: Sampler  # for the examples in messages

    @property
    def operand_kinds(self) -> int:
        """The tokens that are no fixed text, such as names and numbers."""
        patterns = (t for t in self.grammar.tokens if not isinstance(t.pattern, Text))
        return union(self.sets.masks.get(token.name, 0) for token in patterns)

    @cached_property
    def whole_kinds(self) -> frozenset[str]:
        """The terminals that take one kind of token, which no other takes."""
        shared = overlap(self.sets.masks.values())
        masks = self.sets.masks.items()
        return frozenset(n for n, m in masks if m.bit_count() == 1 and not m & shared)
