"""What the stages before lowering have found out about a grammar."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from llgen.analysis.sets import Sets
from llgen.grammar.graphs import overlap
from llgen.grammar.model import Grammar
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

    @cached_property
    def whole_kinds(self) -> frozenset[str]:
        """The terminals that take one kind of token, which no other takes."""
        shared = overlap(self.sets.masks.values())
        masks = self.sets.masks.items()
        return frozenset(n for n, m in masks if m.bit_count() == 1 and not m & shared)
