"""Titled tables, before any format has been chosen for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from llgen.analysis.productions import Production
from llgen.grammar.excerpts import visible


@dataclass(frozen=True, slots=True)
class Conflicting:
    """The text of a cell that holds more than one choice."""

    text: str

    def __str__(self) -> str:
        return f"{self.text} !"


Cell = str | Conflicting


@dataclass(frozen=True, slots=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True, slots=True)
class Grid:
    """A mostly empty table with a column for each lookahead, in two layouts."""

    corner: str
    content: str  # what a cell holds
    columns: Sequence[str]
    rows: Sequence[tuple[str, Mapping[str, Cell]]]
    blank: str = ""  # stands in each other cell of the dense layout

    def dense(self, start: int = 0, stop: int | None = None) -> Table:
        columns = self.columns[start:stop]
        rows = [
            [name, *(row.get(c, self.blank) for c in columns)]
            for name, row in self.rows
        ]
        return Table([self.corner, *columns], rows)

    def listed(self) -> Table:
        """One line for each distinct cell of a row, which suits any number of columns."""
        order = {column: index for index, column in enumerate(self.columns)}
        separator = " | " if any(" " in column for column in order) else " "
        rows: list[list[Cell]] = []
        for name, row in self.rows:
            groups: dict[Cell, list[str]] = {}
            for column in sorted(row, key=order.__getitem__):
                groups.setdefault(row[column], []).append(column)
            rows += [[name, cell, separator.join(on)] for cell, on in groups.items()]
        return Table([self.corner, self.content, "lookahead"], rows)


@dataclass(frozen=True, slots=True)
class Sheet:
    """`part` is the name by which a user asks for it."""

    part: str
    title: str
    content: Table | Grid | None = None
    note: str = ""


def by_production(name: str, sets: Mapping[Production, Sequence[str]]) -> Table:
    rows = [[str(p.number), str(p), " ".join(s)] for p, s in sets.items()]
    return Table(["no.", "production", name], rows)


def shown(cell: Cell) -> str:
    """A cell's text on one line, with an escape for whatever does not print."""
    return visible(str(cell))


def shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"
