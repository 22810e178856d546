"""The pushdown machine, driven by the LL(k) table or by trial and error."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice

from llgen.analysis.classification import left_recursion_reason
from llgen.analysis.prefixes import Prefixes
from llgen.analysis.productions import Production
from llgen.grammar.budget import Budget
from llgen.grammar.model import END
from llgen.workbench.study import Study
from llgen.workbench.tracing.traces import (
    Lexeme,
    Move,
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


def require_no_left_recursion(study: Study) -> None:
    if study.table.left_recursion:
        raise Untraceable(
            "recursive descent would call itself for ever, because "
            f"{left_recursion_reason(study.table)}."
        )


def run_table(study: Study, start: str, tokens: Sequence[Lexeme], limit: int) -> Trace:
    """The one-token table decides where it can.

    In a cell with several productions, further tokens are held against each production
    followed by the rest of the stack. That is the entry of the full LL(k) table for this
    calling context, worked out when it is needed.
    """
    require_ll(study)
    table, k, kinds = study.table, study.max_k, tuple(token.kind for token in tokens)
    prefixes = Prefixes(table, Budget(sys.maxsize))

    def choose(stack: Stack[str], position: int) -> tuple[list[Production], int]:
        """The production that fits, if any, and how many tokens that took."""
        fitting, seen = table.cells[stack.top].get(kinds[position], []), 0
        while len(fitting) > 1:
            if seen == k:
                numbers = " and ".join(str(each.number) for each in fitting)
                raise Untraceable(
                    f"the grammar as written is not LL({k}): productions {numbers} "
                    f"of {stack.top} fit the lookahead '{table.spell(kinds[position : position + k])}'."
                )
            seen += 1
            word = kinds[position : position + seen]
            forms = {p: chain(p.body, islice(stack, 1, None)) for p in fitting}
            fitting = [p for p in fitting if prefixes.begins(forms[p], word)]
        return fitting, max(seen, 1)

    trace = _run(study, start, tokens, limit, lambda *state: choose(*state)[0])
    if trace.rejection is None:
        return trace
    *steps, last = trace.steps
    if last.stack.top in table.cells:
        last = replace(last, seen=choose(last.stack, last.position)[1])
    bad = last.position + last.seen - 1
    # What was expected is asked of a stack from before any choice could see that token.
    earliest = min(max(bad - k + 1, 0), last.position)
    stack = next(step.stack for step in trace.steps if step.position == earliest)
    expected = (
        table.name(kind)
        for kind in table.columns
        if prefixes.begins(stack, (*kinds[earliest:bad], kind))
    )
    rejection = Rejection(bad, tuple(sorted(expected)))
    return replace(trace, steps=[*steps, last], rejection=rejection)


def run_backtracking(
    study: Study,
    start: str,
    tokens: Sequence[Lexeme],
    limit: int,
    *,
    guided: bool = False,
) -> Trace:
    """Recursive descent that finds a parse whenever there is one, in exponential time.

    If `guided`, it tries only the productions in the table's cell. That takes far fewer
    steps, but no longer shows all that could have come next.
    """
    require_no_left_recursion(study)

    def candidates(stack: Stack[str], position: int) -> list[Production]:
        if guided:
            return study.table.cells[stack.top].get(tokens[position].kind, [])
        return study.bnf.rules[stack.top]

    trace = _run(study, start, tokens, limit, candidates)
    if guided and trace.rejection:
        return replace(trace, rejection=Rejection(trace.rejection.position, ()))
    return trace


def _run(
    study: Study,
    start: str,
    tokens: Sequence[Lexeme],
    limit: int,
    candidates: Callable[[Stack[str], int], list[Production]],
) -> Trace:
    """Tries in turn the `candidates` for each rule that comes to the top of the stack.

    A failure returns to the latest choice that has a production left, even inside a rule
    that has already ended.
    """
    rules, masks = study.bnf.rules, study.table.sets.masks
    steps: list[Step] = []
    stack, position, attempt = Stack(start, Stack(END, None)), 0, 0
    taken: Stack[Production] | None = None  # the derivation so far, latest first
    choices: list[tuple[Stack[str], int, int, Stack[Production] | None]] = []
    furthest, furthest_taken, expected = -1, taken, set[str]()
    rejection, cut_short = None, False
    for _ in range(limit):
        if stack.top in rules and (options := candidates(stack, position)):
            if attempt + 1 < len(options):
                choices.append((stack, position, attempt + 1, taken))
            move: Move = "retry" if attempt else "expand"
            steps.append(Step(stack, position, move, options[attempt]))
            taken = Stack(options[attempt], taken)
            stack, attempt = stack.replaced(options[attempt].body), 0
        elif stack.top in rules or not masks[stack.top] >> tokens[position].kind & 1:
            if position > furthest:
                furthest, furthest_taken, expected = position, taken, set()
            if position == furthest:
                expected.add(stack.top)
            steps.append(Step(stack, position, "fail" if choices else "error"))
            if not choices:
                rejection = Rejection(furthest, tuple(sorted(expected)))
                taken = furthest_taken
                break
            stack, position, attempt, taken = choices.pop()
        elif stack.top == END:
            steps.append(Step(stack, position, "accept"))
            break
        else:
            steps.append(Step(stack, position, "match"))
            stack, position = stack.replaced(()), position + 1
    else:
        cut_short = True
    derivation = list(taken or ())[::-1]
    return Trace(study.bnf, start, tokens, steps, derivation, rejection, cut_short)
