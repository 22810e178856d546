"""Writes the bans into the rules, and keeps their structure where the bans allow.

A ban becomes a `Repeat` whose `barred` tokens may not come next, at the end of one path
through an alternative. Where the paths through a group or an option go on in different
ways, the rest of the alternative is moved inside it. If only `a c` is banned before "x",
`(a | b) c` becomes `(a c <not before "x"> | b c)`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from llgen.grammar.graphs import bits
from llgen.grammar.model import (
    Choice,
    Expression,
    Grammar,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
)
from llgen.grammar.source import Span
from llgen.lalr.automaton import Transition
from llgen.lalr.copies import Copies
from llgen.lalr.productions import Body


@dataclass(frozen=True)
class _Call:
    copy: Transition
    span: Span = field(compare=False)


@dataclass(frozen=True)
class _Choice:
    options: tuple[_Row, ...]
    span: Span = field(compare=False)


@dataclass(frozen=True)
class _Repeat:
    """As `Repeat`. With no rounds, it only leaves its Nones and bars its tokens."""

    row: _Row
    least: int
    most: int | None
    span: Span = field(compare=False)
    nones: int = 0
    barred: int = 0


# Unlike expressions, these compare by value. A row of None matches nothing.
_Row = tuple["Terminal | _Call | _Choice | _Repeat", ...]


class _Place(NamedTuple):
    """A state, and the symbols of the current production that have led to it."""

    state: int
    body: Body


# Gives the rest of an alternative, for the place at which a part of it ends.
_Tail = Callable[[_Place], _Row | None]


def restricted(grammar: Grammar, copies: Copies) -> Grammar:
    """The grammar with a rule for each copy. If those are `strict`, unused rules go."""
    writer = _Writer(grammar, copies)
    for name, start in zip(grammar.starts, copies.starts, strict=True):
        writer.name(copies.copy[start], name)
    made = {rule.name: rule for rule in writer.rules()}
    if not all(made[name].alternatives for name in grammar.starts):
        return grammar  # Lark accepts nothing
    order = {rule.name: index for index, rule in enumerate(grammar.rules)}
    rules = (made if copies.strict else grammar.rule | made).values()
    return replace(
        grammar, rules=tuple(sorted(rules, key=lambda r: order[r.written_name]))
    )


class _Writer:
    """Follows each alternative through the automaton, and writes the paths that are left.

    `changed` says whether the rule in hand has come out other than it was written.
    """

    def __init__(self, grammar: Grammar, copies: Copies) -> None:
        self.grammar = grammar
        self.copies = copies
        self.goto = copies.automaton.goto
        self.productions = copies.automaton.productions
        self.kinds = {kind: name for name, kind in self.productions.kinds.items()}
        self.names: dict[Transition, str] = {}
        self.waiting: list[Transition] = []
        self.counts = Counter[str]()
        self.changed = False

    def name(self, copy: Transition, own: str) -> str:
        """The first copy of a rule keeps its name."""
        if copy not in self.names:
            self.counts[own] += 1
            count = self.counts[own]
            self.names[copy] = (
                own if count == 1 else self.grammar.copy_name(own, f"v{count}")
            )
            self.waiting.append(copy)
        return self.names[copy]

    def rules(self) -> Iterator[Rule]:
        for copy in self.waiting:
            rule, name = self.productions.rules[copy[1]], self.names[copy]
            self.changed = name != rule.name
            alternatives = []
            for each in rule.alternatives:
                row = self.row(
                    each.body, _Place(copy[0], ()), self.ending(copy, each.span)
                )
                if row is not None:
                    body = self.sequence(row, each.body.span)
                    alternatives.append(replace(each, body=body))
            yield rule.variant(name, alternatives) if self.changed else rule

    def ending(self, version: Transition, span: Span) -> _Tail:
        """The tail at the end of a production: its barred tokens, or None if it is dead."""

        def end(place: _Place) -> _Row | None:
            production = self.productions.of[version[1]][place.body]
            barred = self.copies.barred(version, production)
            is_live = self.copies.is_live(version, production)
            self.changed |= bool(barred) or not is_live
            if not is_live:
                return None
            return (_Repeat((), 0, 0, span, barred=barred),) if barred else ()

        return end

    def after(self, place: _Place, part: Terminal | Nonterminal | Repeat) -> _Place:
        symbol = self.productions.symbol(part)
        return _Place(self.goto[place.state][symbol], (*place.body, symbol))

    def row(self, part: Expression, place: _Place, tail: _Tail) -> _Row | None:
        """A part as it is read from a place, and then what `tail` gives for its end."""
        match part:
            case Terminal():
                rest = tail(self.after(place, part))
                return None if rest is None else (part, *rest)
            case Nonterminal():
                rest = tail(self.after(place, part))
                copy = self.copies.copy[place.state, self.productions.symbol(part)]
                return None if rest is None else (_Call(copy, part.span), *rest)
            case Sequence(items):
                return self.rows(items, place, tail)
            case Choice(options):
                return _choice(
                    [self.row(each, place, tail) for each in options], part.span
                )
            case Repeat(_, 1, None):
                return self.loop(part, place, tail)
            case Repeat(_, 0, None):
                return _optional(self.loop(part, place, tail), tail(place), part)
            case Repeat(item, 0, 1):
                return _optional(self.row(item, place, tail), tail(place), part)
            case Repeat(item, least, int(most)):
                # Of two paths with the same symbols, Lark keeps that with fewer rounds.
                self.changed |= least < most and self.productions.has_doubles
                counts = range(least, most + 1)
                return _choice(
                    [self.rows((item,) * n, place, tail) for n in counts], part.span
                )
        raise AssertionError("a grammar with labels or predicates is not Lark's")

    def rows(
        self, items: tuple[Expression, ...], place: _Place, tail: _Tail
    ) -> _Row | None:
        """As `row`, for a sequence. A rest that all paths share is written only once."""
        if not items:
            return tail(place)
        rests: dict[_Place, _Row | None] = {}

        def rest(end: _Place) -> _Row | None:
            if end not in rests:
                rests[end] = self.rows(items[1:], end, tail)
            return rests[end]

        alone = self.row(items[0], place, lambda end: None if rest(end) is None else ())
        if alone is None:
            return None
        common, *others = dict.fromkeys(
            row for row in rests.values() if row is not None
        )
        return self.row(items[0], place, rest) if others else alone + common

    def loop(self, loop: Repeat, place: _Place, tail: _Tail) -> _Row | None:
        """One round or more. The first begins in another state than the later ones."""
        after, symbol = self.after(place, loop), self.productions.symbol(loop)
        if (rest := tail(after)) is None:
            return None
        end = self.ending((place.state, symbol), loop.span)
        first = self.rows((loop.item,), _Place(place.state, ()), end)
        later = self.rows((loop.item,), _Place(after.state, (symbol,)), end)
        if first is None:
            return None
        if first == later:
            return (_Repeat(first, 1, None, loop.span), *rest)
        return (*first, *([_Repeat(later, 0, None, loop.span)] if later else []), *rest)

    def sequence(self, row: _Row, span: Span) -> Sequence:
        """A row as new expressions of the model. This names the copies that it calls."""
        items: list[Expression] = []
        for part in row:
            match part:
                case Terminal():
                    items.append(replace(part))
                case _Call(copy):
                    own = self.productions.rules[copy[1]].name
                    items.append(Nonterminal(self.name(copy, own), part.span))
                    self.changed |= self.names[copy] != own
                case _Choice(options):
                    rows = (self.expression(option, part.span) for option in options)
                    items.append(Choice(tuple(rows), part.span))
                case _Repeat(inner, least, most, _, nones, barred):
                    names = frozenset(self.kinds[kind] for kind in bits(barred))
                    item = self.expression(inner, part.span)
                    items.append(
                        Repeat(item, least, most, part.span, nones, barred=names)
                    )
        return Sequence(tuple(items), span)

    def expression(self, row: _Row, span: Span) -> Expression:
        sequence = self.sequence(row, span)
        return sequence.items[0] if len(row) == 1 else sequence


def _choice(rows: list[_Row | None], span: Span) -> _Row | None:
    options = tuple(dict.fromkeys(row for row in rows if row is not None))
    if len(options) < 2:
        return options[0] if options else None
    return (_Choice(options, span),)


def _optional(
    present: _Row | None, absent: _Row | None, written: Repeat
) -> _Row | None:
    """An option, as a `Repeat` if its absence at most bars tokens, and else as a choice."""
    span, nones = written.span, written.placeholders
    match absent:
        case (_Repeat((), 0, 0, nones=0) as bar,):
            barred = bar.barred
        case ():
            barred = 0
        case _:
            gap = (_Repeat((), 0, 0, span, nones),) if nones else ()
            return _choice([present, None if absent is None else gap + absent], span)
    match present:
        case None:
            return (_Repeat((), 0, 0, span, nones, barred),) if nones or barred else ()
        case (_Repeat(inner, 1, None),) if not (nones or barred):
            return (_Repeat(inner, 0, None, span),)
    return (_Repeat(present, 0, 1, span, nones, barred),)
