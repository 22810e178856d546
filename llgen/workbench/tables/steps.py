"""The twelve-step relational method for selection sets.

It reaches the sets of `analysis/sets.py` by the road that a course takes. As there, only
the rules that a start rule reaches say what follows what.
"""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from llgen.analysis.bnf import Bnf
from llgen.analysis.productions import Production
from llgen.grammar.graphs import reachable
from llgen.grammar.model import END
from llgen.workbench.study import Study
from llgen.workbench.tables.sheets import Sheet, Table, by_production

Relation = Mapping[str, Collection[str]]  # each symbol, and those it is related to
Sets = Mapping[Production, set[str]]


class Step(NamedTuple):
    """`fields` is its part of `analyze --json --steps`, and `table` the same for people."""

    title: str
    note: str
    table: Table
    fields: dict[str, object]


def step_sheets(study: Study) -> Iterator[Sheet]:
    for number, step in enumerate(steps(study), 1):
        yield Sheet("steps", f"Step {number}. {step.title}", step.table, step.note)


def steps(study: Study) -> Iterator[Step]:
    bnf = study.bnf
    symbols = [*bnf.rules, *bnf.terminals]
    order = {symbol: index for index, symbol in enumerate([*symbols, END])}

    def shown(members: Iterable[str], is_nullable: bool) -> list[str]:
        return study.with_epsilon(
            sorted(set(members), key=order.__getitem__), is_nullable
        )

    def of_symbols(
        field: str, name: str, relation: Relation, nullable: Container[str] = ()
    ) -> tuple[Table, dict[str, object]]:
        rows = [[s, " ".join(shown(row, s in nullable))] for s, row in relation.items()]
        value = {symbol: sorted(set(row)) for symbol, row in relation.items() if row}
        return Table(["symbol", name], [row for row in rows if row[1]]), {field: value}

    def of_productions(
        field: str, name: str, sets: Sets, nullable: Container[Production] = ()
    ) -> tuple[Table, dict[str, object]]:
        rows = {p: shown(members, p in nullable) for p, members in sets.items()}
        return by_production(name, rows), {field: list(map(sorted, sets.values()))}

    def begin_with(roots: Iterable[str]) -> list[str]:
        return reachable(roots, bnf.left_corners.__getitem__)

    def terminals(members: Iterable[str]) -> set[str]:
        return {symbol for symbol in members if symbol not in bnf.rules}

    empty = {p: p.number for p in bnf.productions if not bnf.total(p.body)}
    nullable = {
        name: ", ".join(str(p.number) for p in bnf.rules[name] if p in empty)
        for name in study.nullable
    }
    yield Step(
        "Nullable rules and productions",
        "A production is nullable if all of its right side can derive ε.",
        Table(["rule", "productions"], list(nullable.items())),
        {"nullable": sorted(nullable), "nullable_productions": list(empty.values())},
    )
    yield Step(
        "Begins directly with",
        "A BDW X if A → α X β, and α is nullable.",
        *of_symbols("begins_directly_with", "BDW", bnf.left_corners),
    )
    begins = {symbol: begin_with([symbol]) for symbol in symbols}
    yield Step(
        "Begins with",
        "BW is the reflexive, transitive closure of BDW.",
        *of_symbols("begins_with", "BW", begins),
    )
    first = {symbol: terminals(begins[symbol]) for symbol in symbols}
    yield Step(
        "FIRST of each symbol",
        "FIRST(X) holds the terminals t with X BW t.",
        *of_symbols("first", "FIRST", first, nullable),
    )
    first_of = {p: terminals(begin_with(bnf.leading(p.body))) for p in bnf.productions}
    yield Step(
        "FIRST of each right side",
        "Join FIRST of its symbols, up to the first that is not nullable.",
        *of_productions("first_of_right_sides", "FIRST", first_of, empty),
    )
    directly, direct_end = _neighbours(bnf, symbols)
    yield Step(
        "Followed directly by",
        "B FDB X if A → α B β X γ, and β is nullable.",
        *of_symbols("followed_directly_by", "FDB", directly),
    )
    yield Step(
        "Direct end of",
        "X DEO A if A → α X β, and β is nullable.",
        *of_symbols("direct_end_of", "DEO", direct_end),
    )
    end_of = {symbol: reachable([symbol], direct_end.__getitem__) for symbol in symbols}
    yield Step(
        "End of",
        "EO is the reflexive, transitive closure of DEO.",
        *of_symbols("end_of", "EO", end_of),
    )
    followed = {
        w: begin_with(y for x in end_of[w] for y in directly[x]) for w in symbols
    }
    yield Step(
        "Followed by",
        "W FB Z if W EO X, X FDB Y and Y BW Z.",
        *of_symbols("followed_by", "FB", followed),
    )
    starts = set(bnf.written.starts)
    at_end = {name: END for name in bnf.rules if starts.intersection(end_of[name])}
    yield Step(
        "The end marker",
        f"A FB {END} if A EO S for a start rule S.",
        Table(["symbol", "FB"], list(at_end.items())),
        {"followed_by_end_marker": sorted(at_end)},
    )
    follow = {n: terminals(followed[n] + [END] * (n in at_end)) for n in bnf.rules}
    yield Step(
        "FOLLOW of each rule",
        "FOLLOW(A) holds the terminals t with A FB t.",
        *of_symbols("follow", "FOLLOW", follow),
    )
    selection = first_of | {p: first_of[p] | follow[p.head] for p in empty}
    yield Step(
        "Selection sets",
        "FIRST of the right side, with FOLLOW of the rule if that side is nullable.",
        *of_productions("selection_sets", "selection set", selection),
    )


def _neighbours(bnf: Bnf, symbols: list[str]) -> tuple[Relation, Relation]:
    """The relations "followed directly by" and "direct end of"."""
    followed: dict[str, set[str]] = {symbol: set() for symbol in symbols}
    end_of: dict[str, set[str]] = {symbol: set() for symbol in symbols}
    for production in (p for name in bnf.live for p in bnf.rules[name]):
        for symbol in bnf.leading(production.body[::-1]):
            end_of[symbol].add(production.head)
        after: set[str] = set()
        for symbol in reversed(production.body):
            if symbol in bnf.rules:
                followed[symbol] |= after
            after = {symbol} if bnf.length[symbol] else {symbol, *after}
    return followed, end_of
