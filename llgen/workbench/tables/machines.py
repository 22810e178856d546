"""The machine that `trace` runs, in the two tables that courses give for it."""

from collections.abc import Callable, Iterator, Mapping

from llgen.analysis.productions import Production
from llgen.grammar.graphs import bits
from llgen.grammar.model import END
from llgen.workbench.study import Study
from llgen.workbench.tables.sheets import Cell, Conflicting, Grid, Sheet

BOTTOM = "$bottom"

Rows = list[tuple[str, Mapping[str, Cell]]]


def pushdown_machine(study: Study) -> Iterator[Sheet]:
    def move(production: Production) -> str:
        pushed = " ".join(reversed(production.body))
        return f"replace({pushed}), retain" if pushed else "pop, retain"

    note = (
        f"The stack starts as {BOTTOM} {study.grammar.starts[0]}. replace pops the top "
        "and pushes its symbols in turn, so the last is the new top. "
        "An empty cell rejects."
    )
    grid = Grid("top", "move", _columns(study), _rows(study, move, "pop, advance"))
    yield Sheet("machine", "One-state pushdown machine", grid, note)


def action_table(study: Study) -> Iterator[Sheet]:
    note = (
        "produce puts the right side of that production in place of the top. match "
        "pops the top and reads the token. Every other pair is an error."
    )
    rows = _rows(study, lambda production: f"produce {production.number}", "match")
    grid = Grid("top", "action", _columns(study), rows, blank="error")
    yield Sheet("actions", "Actions", grid, note)


def _columns(study: Study) -> list[str]:
    return list(map(study.table.name, study.table.columns))


def _rows(study: Study, produce: Callable[[Production], str], match: str) -> Rows:
    """One for each nonterminal, each terminal that is ever pushed, and the bottom."""
    table = study.table

    def entry(cell: list[Production]) -> Cell:
        text = " or ".join(map(produce, cell))
        return Conflicting(text) if len(cell) > 1 else text

    rows: Rows = [
        (rule, {table.name(kind): entry(cell) for kind, cell in row.items()})
        for rule, row in table.cells.items()
    ]
    taken = {p for row in table.cells.values() for cell in row.values() for p in cell}
    pushed = {symbol for production in taken for symbol in production.body}
    for terminal in study.bnf.terminals:
        if terminal in pushed:
            kinds = map(table.name, bits(table.sets.masks[terminal]))
            rows.append((terminal, dict.fromkeys(kinds, match)))
    return [*rows, (BOTTOM, {END: "accept"})]
