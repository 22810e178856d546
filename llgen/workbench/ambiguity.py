"""Proof that a grammar as written is ambiguous, from the examples that `check` gives."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from random import Random

from llgen import pipeline
from llgen.analysis.bnf import Bnf
from llgen.analysis.parse_table import ParseTable
from llgen.analysis.productions import NEVER, Body
from llgen.analysis.sentences import at_random
from llgen.analysis.two_trees import TwoTrees, two_trees
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.codes import Code
from llgen.options import Options
from llgen.workbench.recognizers import bare_grammar

_PARSING_BUDGET = 1_000_000  # Earley items; a second or two
_SIZES = [*range(12)] * 4  # of the sentences that are tried at random


def find_ambiguity(table: ParseTable, k: int) -> TwoTrees | None:
    """A sentence with two trees, if one turns up. Finding none proves nothing."""
    return next(proofs(table, _candidates(table, k)), None)


def proofs(table: ParseTable, sentences: Iterable[Sequence[str]]) -> Iterator[TwoTrees]:
    """Two trees for each of the sentences that has them, as far as a budget goes."""
    budget = Budget(_PARSING_BUDGET)
    with suppress(OverBudget):
        for sentence in sentences:
            if found := two_trees(table, sentence, budget):
                yield found


def _candidates(table: ParseTable, k: int) -> Iterator[Sequence[str]]:
    """The strict check is quick, and heeds no precedence; the other looks further."""
    grammar = bare_grammar(table.bnf.written)
    for options in (Options(k, strict=True), Options(k)):
        built = pipeline.build(grammar, options, notes=False, trials=False)
        found = built.report.diagnostics
        examples = {d.example for d in found if d.example is not None}
        if any(d.code in (Code.CYCLE, Code.NULLABLE_LOOP) for d in found):
            # These faults come with no example, and hide the conflicts.
            examples |= _short_sentences(table.bnf)
        yield from sorted(examples, key=lambda sentence: (len(sentence), sentence))


def _short_sentences(bnf: Bnf) -> set[Body]:
    rng = Random(0)
    return {
        at_random(bnf, start, size, rng)
        for start in bnf.written.starts[:1]
        if bnf.length[start] < NEVER
        for size in _SIZES
    }
