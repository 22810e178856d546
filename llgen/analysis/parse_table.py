"""The one-token parse table.

Its columns are the scanner's kinds of token. They are the terminals themselves, except
where terminals overlap, as a soft keyword and an identifier do.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from llgen.analysis.bnf import Bnf
from llgen.analysis.productions import Production
from llgen.analysis.sets import Sets, compute_sets
from llgen.grammar.graphs import bits
from llgen.grammar.model import END
from llgen.grammar.vocabulary import END_KIND, Vocabulary

Word = tuple[int, ...]  # kinds of token; nothing comes after the end of input


@dataclass(frozen=True)
class ParseTable:
    """For each rule and kind of token, the productions that the token selects."""

    bnf: Bnf
    vocabulary: Vocabulary
    sets: Sets
    cells: Mapping[str, Mapping[int, list[Production]]]

    @cached_property
    def columns(self) -> tuple[int, ...]:
        masks = self.sets.masks
        kinds = (kind for name in self.bnf.terminals for kind in bits(masks[name]))
        return (*dict.fromkeys(kinds), END_KIND)

    @cached_property
    def conflicts(self) -> list[tuple[str, int]]:
        """The cells with several productions, in the rules that a start reaches."""
        return [
            (name, kind)
            for name in self.bnf.live
            for kind in self.columns
            if len(self.cells[name].get(kind, ())) > 1
        ]

    @cached_property
    def left_recursion(self) -> tuple[str, ...]:
        """A shortest cycle of left corners through the first rule on one, or ()."""
        for rule in map(self.bnf.model.rule.__getitem__, self.bnf.live):
            if cycle := self.sets.cycle_of.get(rule):
                return tuple(each.name for each in cycle.rules_around(rule))
        return ()

    def name(self, kind: int) -> str:
        return END if kind == END_KIND else self.vocabulary.names[kind]

    def spell(self, word: Word) -> str:
        return " ".join(map(self.name, word)) or "ε"


def parse_table(bnf: Bnf, vocabulary: Vocabulary) -> ParseTable:
    sets = compute_sets(bnf.model, vocabulary.masks)
    cells: dict[str, dict[int, list[Production]]] = {name: {} for name in bnf.rules}
    for production, alternative in bnf.with_alternatives():
        for kind in bits(sets.predict(alternative)):
            cells[production.head].setdefault(kind, []).append(production)
    return ParseTable(bnf, vocabulary, sets, cells)
