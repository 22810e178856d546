"""Proof that a grammar as written is ambiguous, from the examples that `check` gives."""

from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from llgen import pipeline
from llgen.analysis.parse_table import ParseTable
from llgen.counterexamples.ambiguity import deepest_counterexample
from llgen.counterexamples.counterexample import Site, shortest_counterexample
from llgen.counterexamples.derivations import Deriver, augmented
from llgen.counterexamples.tree_pairs import flat_trees
from llgen.grammar.budget import Budget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import FlatTree
from llgen.grammar.limits import AMBIGUITY_STEPS, EXAMPLE_STEPS, MAX_EXPLAINED
from llgen.options import Options
from llgen.workbench.recognizers import bare_grammar


class TwoTrees(NamedTuple):
    sentence: tuple[str, ...]
    trees: tuple[FlatTree, ...]


def find_ambiguity(table: ParseTable, k: int) -> TwoTrees | None:
    """A sentence with two trees, if one turns up. Finding none proves nothing.

    The strict check is quick, and heeds no precedence; the other looks further.
    """
    grammar = bare_grammar(table.bnf.written)
    for options in (Options(k, strict=True), Options(k)):
        built = pipeline.build(grammar, options, notes=False, trials=False)
        found = built.report.diagnostics
        proofs = [TwoTrees(d.example or (), d.trees) for d in found if d.trees]
        if any(d.code in (Code.CYCLE, Code.NULLABLE_LOOP) for d in found):
            # These faults come with no example, and hide the conflicts.
            proofs += _in_cells(table)
        if proofs:
            return min(proofs, key=lambda each: (len(each.sentence), each.sentence))
    return None


def _in_cells(table: ParseTable) -> Iterator[TwoTrees]:
    """What a search finds from each two productions that share a cell of the table."""
    deriver = Deriver(augmented(table.bnf), table.sets.masks, Budget(EXAMPLE_STEPS))
    cells = (table.cells[rule][kind] for rule, kind in table.conflicts)
    pairs = dict.fromkeys(pair for cell in cells for pair in combinations(cell, 2))
    for pair in islice(pairs, MAX_EXPLAINED):
        site, budget = Site(deriver, pair, -1), Budget(AMBIGUITY_STEPS)
        deepest = deepest_counterexample(site, 0, budget, lambda _: True)
        for example in (shortest_counterexample(site), deepest):
            if example and example.ambiguous:
                yield TwoTrees(example.shorter, flat_trees(example))
