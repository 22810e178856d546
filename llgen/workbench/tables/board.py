"""The sheets of `llgen analyze`: what a course writes on the board."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from llgen.analysis.first_k import DeepTable, Words
from llgen.analysis.productions import Production
from llgen.analysis.rounds import Addition, Members, rounds
from llgen.grammar.budget import OverBudget
from llgen.grammar.wording import reading_note
from llgen.workbench.study import EPSILON, Study, taken_as_empty
from llgen.workbench.tables.machines import action_table, pushdown_machine
from llgen.workbench.tables.sheets import (
    Cell,
    Conflicting,
    Grid,
    Sheet,
    Table,
    by_production,
    shortened,
)
from llgen.workbench.tables.steps import step_sheets

USUAL_PARTS = ("class", "productions", "sets", "table", "lookahead")
PARTS = (*USUAL_PARTS, "rounds", "steps", "machine", "actions")


def sheets(
    study: Study, parts: Sequence[str] = USUAL_PARTS, *, exact_k: bool = False
) -> list[Sheet]:
    """With `exact_k`, the lookahead is the one asked for, even where less would do."""
    k = study.k if exact_k and study.k else None
    makers: dict[str, Callable[[Study], Iterator[Sheet]]] = {
        "class": _class,
        "productions": _productions,
        "sets": _sets,
        "table": _table,
        "lookahead": partial(_lookahead, k=k),
        "rounds": _rounds,
        "steps": step_sheets,
        "machine": pushdown_machine,
        "actions": action_table,
    }
    return [sheet for part in PARTS if part in parts for sheet in makers[part](study)]


def class_note(study: Study) -> str:
    note, grammar = study.reason, study.grammar
    if parts := taken_as_empty(grammar):
        note += f" This takes {' and '.join(parts)} in the rules as empty."
    if study.fault and (grammar.levels or grammar.greedy or grammar.implied_greedy):
        note += " Precedence and %greedy play no part here."
    return note


def _class(study: Study) -> Iterator[Sheet]:
    yield Sheet("class", f"Class: {study.verdict}", note=class_note(study))


def _productions(study: Study) -> Iterator[Sheet]:
    added = study.bnf.added
    own = {p: s for p, s in study.predict.items() if p.head not in added}
    note = reading_note(study.grammar) if study.grammar.as_read else ""
    yield Sheet("productions", "Productions", by_production("PREDICT", own), note)
    if added:
        rows = [
            [
                str(production.number),
                str(production),
                "" if index else shortened(origin.text, 60),
                " ".join(study.predict[production]),
            ]
            for name, origin in added.items()
            for index, production in enumerate(study.bnf.rules[name])
        ]
        table = Table(["no.", "production", "stands for", "PREDICT"], rows)
        note = "Each group, option and loop of the EBNF has become a rule."
        yield Sheet("productions", "BNF expansion", table, note)


def _sets(study: Study) -> Iterator[Sheet]:
    nullable = set(study.nullable)
    rows = [
        [
            name,
            "yes" if name in nullable else "no",
            " ".join(study.first[name]),
            " ".join(study.follow[name]),
        ]
        for name in study.bnf.rules
    ]
    yield Sheet("sets", "Sets", Table(["rule", "nullable", "FIRST", "FOLLOW"], rows))


def _table(study: Study) -> Iterator[Sheet]:
    table = study.table
    rows = [
        (rule, {table.name(kind): _numbers(cell) for kind, cell in row.items()})
        for rule, row in table.cells.items()
    ]
    grid = Grid("rule", "production", list(map(table.name, table.columns)), rows)
    note = "A cell gives the number of the production to take."
    if count := len(table.conflicts):
        cells = "1 cell has" if count == 1 else f"{count} cells have"
        note += f" {cells} a conflict, marked with !."
    if len(study.bnf.live) < len(rows):
        note += " Rules that no start rule reaches do not count towards the class."
    yield Sheet("table", "Parse table", grid, note)


def _lookahead(study: Study, k: int | None) -> Iterator[Sheet]:
    depth = k or study.depth
    if deep := study.lookahead(k) if k else study.deep:
        yield from _deep(study, deep)
    elif k or depth > 1:
        note = f"FIRST_{depth} and FOLLOW_{depth} are too large to list."
        title = f"Sets for {_tokens(depth)}"
        yield Sheet("lookahead", title, note=f"{note} Try a smaller -k.")
    if study.classification.name and study.k and depth < study.k:
        note = (
            f"No choice needs more than {_tokens(depth)}. "
            f"`analyze --only lookahead` gives the sets and the table for {study.k}."
        )
        yield Sheet("lookahead", "More lookahead", note=note)


def _tokens(count: int) -> str:
    return f"{count} token{'s' * (count > 1)}"


def _deep(study: Study, deep: DeepTable) -> Iterator[Sheet]:
    spell, k = study.table.spell, deep.k

    def listed(words: Words) -> str:
        return " | ".join(sorted(map(spell, words)))

    sets = [[n, listed(deep.first[n]), listed(deep.follow[n])] for n in deep.first]
    header = ["rule", f"FIRST_{k}", f"FOLLOW_{k}"]
    yield Sheet("lookahead", f"Sets for {_tokens(k)}", Table(header, sets))
    rows = [
        (
            row.rule
            + ("" if row.context is None else f" before {listed(row.context)}"),
            {spell(word): _numbers(cell) for word, cell in row.cells.items()},
        )
        for row in deep.rows
    ]
    columns = sorted({column for _, cells in rows for column in cells})
    note = "A cell gives the number of the production to take."
    if not study.k:
        note = f"Only the rules that one token does not decide; -k {k} gives every row."
    if any(row.context is not None for row in deep.rows):
        note += " Where the caller matters, a rule has a row for what can follow it."
    grid = Grid("rule", "production", columns, rows)
    yield Sheet("lookahead", f"Parse table for {_tokens(k)}", grid, note)


def _rounds(study: Study) -> Iterator[Sheet]:
    try:
        nullable, first, follow = rounds(
            study.bnf, epsilon=EPSILON if study.epsilon else ""
        )
    except OverBudget:
        yield Sheet("rounds", "Rounds", note="The rounds are too many to list.")
        return

    def listed(members: Members) -> str:
        return " ".join(sorted(members, key=lambda name: (name == EPSILON, name)))

    def growth(addition: Addition) -> list[str]:
        return [addition.rule, listed(addition.added), listed(addition.members)]

    note = (
        "A round takes the productions in order, each with all that is known by then."
    )
    table = _iteration(nullable, ["makes nullable"], lambda each: [each.rule])
    yield Sheet("rounds", "Nullable, round by round", table, note)
    for name, iteration in (("FIRST", first), ("FOLLOW", follow)):
        table = _iteration(iteration, [f"{name} of", "gains", "is now"], growth)
        yield Sheet("rounds", f"{name}, round by round", table)


def _iteration(
    additions: list[Addition], header: list[str], cells: Callable[[Addition], list[str]]
) -> Table:
    rows = [
        [str(each.round), _cited(each.production), *cells(each)] for each in additions
    ]
    last_round = additions[-1].round + 1 if additions else 1
    rows.append([str(last_round), "nothing changes", *[""] * len(header)])
    return Table(["round", "production", *header], rows)


def _cited(production: Production | None) -> str:
    return f"{production.number}: {production}" if production else "the start rule"


def _numbers(cell: list[Production]) -> Cell:
    text = ", ".join(str(production.number) for production in cell)
    return Conflicting(text) if len(cell) > 1 else text
