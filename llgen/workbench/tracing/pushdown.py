"""The table-driven LL(k) machine.

The one-token table decides where it can. In a cell with several productions, further
tokens are held against each production followed by the rest of the stack. That is the
entry of the full LL(k) table for this calling context, worked out when it is needed.
"""

import sys
from collections.abc import Sequence
from itertools import chain, islice

from llgen.analysis.parse_table import ParseTable, Word
from llgen.analysis.prefixes import Prefixes
from llgen.analysis.productions import Production
from llgen.grammar.budget import Budget
from llgen.grammar.model import END
from llgen.workbench.study import Study
from llgen.workbench.tracing.traces import (
    Lexeme,
    Rejection,
    Stack,
    Step,
    Trace,
    Untraceable,
)


def require_ll(study: Study) -> None:
    """Raises Untraceable if the grammar is known not to be LL(k)."""
    found = study.classification
    if found.name is None and found.known:
        raise Untraceable(f"the grammar as written is {study.verdict}. {study.reason}")


def run_table(study: Study, start: str, tokens: Sequence[Lexeme], limit: int) -> Trace:
    require_ll(study)
    machine = _Machine(study.table, study.max_k, [token.kind for token in tokens])
    steps, masks = machine.steps, study.table.sets.masks
    stack, position = Stack(start, Stack()), 0
    while len(steps) < limit:
        if stack.top in study.bnf.rules:
            production, ahead = machine.choose(stack, position)
            if production is not None:
                steps.append(Step(stack, position, "expand", production))
                stack = stack.replaced(production.body)
                continue
        elif not masks[stack.top] >> tokens[position].kind & 1:
            ahead = 0
        elif stack.top == END:
            steps.append(Step(stack, position, "accept"))
            return Trace(study.bnf, start, tokens, steps, range(len(steps)))
        else:
            steps.append(Step(stack, position, "match"))
            stack, position = stack.replaced(()), position + 1
            continue
        steps.append(Step(stack, position, "error", seen=ahead + 1))
        rejection = Rejection(position + ahead, machine.expected(position + ahead))
        return Trace(study.bnf, start, tokens, steps, range(len(steps)), rejection)
    return Trace(study.bnf, start, tokens, steps, range(len(steps)), cut_short=True)


class _Machine:
    def __init__(self, table: ParseTable, k: int, kinds: list[int]) -> None:
        self.table = table
        self.k = k
        self.kinds = kinds
        self.prefixes = Prefixes(table, Budget(sys.maxsize))
        self.steps: list[Step] = []

    def word(self, start: int, stop: int) -> Word:
        return tuple(self.kinds[start:stop])

    def choose(self, stack: Stack, position: int) -> tuple[Production | None, int]:
        """The production to take, or else how far ahead the token is that none fits."""
        conflicting = self.table.cells[stack.top].get(self.kinds[position], [])
        depth = 0
        while len(conflicting) > 1:
            word = self.word(position, position + depth + 1)
            if depth == self.k:
                numbers = " and ".join(
                    str(production.number) for production in conflicting
                )
                raise Untraceable(
                    f"the grammar as written is not LL({self.k}): productions {numbers} "
                    f"of {stack.top} fit the lookahead '{self.table.spell(word[:depth])}'."
                )
            conflicting = [
                production
                for production in conflicting
                if self.prefixes.begins(
                    chain(production.body, islice(stack, 1, None)), word
                )
            ]
            depth += 1
        return (conflicting[0], 0) if conflicting else (None, max(depth - 1, 0))

    def expected(self, position: int) -> tuple[str, ...]:
        """Asks a stack from before any choice could have seen the bad token."""
        earliest = min(max(position - self.k + 1, 0), self.steps[-1].position)
        step = next(step for step in self.steps if step.position == earliest)
        word = self.word(earliest, position)
        return tuple(
            sorted(
                self.table.name(kind)
                for kind in self.table.columns
                if self.prefixes.begins(step.stack, (*word, kind))
            )
        )
