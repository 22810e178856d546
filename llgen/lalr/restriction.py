"""Writes the bans into the rules, and keeps their structure where the bans allow.

A ban becomes a `Repeat` whose `barred` tokens may not come next, at the end of one path
through an alternative. Where the paths through a group or an option go on in different
ways, the rest of the alternative is moved inside it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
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
class _Either:
    options: tuple[_Row, ...]
    span: Span = field(compare=False)


@dataclass(frozen=True)
class _Times:
    """As `Repeat`. With no rounds, it only leaves its Nones and bars its tokens."""

    row: _Row
    least: int
    most: int | None
    span: Span = field(compare=False)
    nones: int = 0
    barred: int = 0


# Unlike expressions, these compare by value. A row of None matches nothing.
_Row = tuple["Terminal | _Call | _Either | _Times", ...]


class _Place(NamedTuple):
    """A state, and the symbols of the current production that have led to it."""

    state: int
    body: Body


_Tail = Callable[[_Place], _Row | None]


def restricted(
    grammar: Grammar, copies: Copies, names: Mapping[int, str]
) -> dict[str, Rule]:
    """The rules that the starts now reach. `names` are those of the kinds."""
    writer = _Writer(grammar, copies, names)
    for name, start in zip(grammar.starts, copies.starts, strict=True):
        writer.name(copies.copy[start], name)
    return {rule.name: rule for rule in writer.rules()}


class _Writer:
    def __init__(
        self, grammar: Grammar, copies: Copies, kinds: Mapping[int, str]
    ) -> None:
        self.grammar = grammar
        self.copies = copies
        self.goto = copies.automaton.goto
        self.productions = copies.automaton.productions
        self.kinds = kinds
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
        def end(place: _Place) -> _Row | None:
            production = self.productions.of[version[1]][place.body]
            barred = self.copies.barred(version, production)
            is_live = self.copies.is_live(version, production)
            self.changed |= bool(barred) or not is_live
            if not is_live:
                return None
            return (_Times((), 0, 0, span, barred=barred),) if barred else ()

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
                return _either(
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
                return _either(
                    [self.rows((item,) * n, place, tail) for n in counts], part.span
                )
        raise AssertionError("a grammar with labels or predicates is not Lark's")

    def rows(
        self, items: tuple[Expression, ...], place: _Place, tail: _Tail
    ) -> _Row | None:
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
            return (_Times(first, 1, None, loop.span), *rest)
        return (*first, *([_Times(later, 0, None, loop.span)] if later else []), *rest)

    def sequence(self, row: _Row, span: Span) -> Sequence:
        items: list[Expression] = []
        for part in row:
            match part:
                case Terminal():
                    items.append(replace(part))
                case _Call(copy):
                    own = self.productions.rules[copy[1]].name
                    items.append(Nonterminal(self.name(copy, own), part.span))
                    self.changed |= self.names[copy] != own
                case _Either(options):
                    rows = (self.bare(option, part.span) for option in options)
                    items.append(Choice(tuple(rows), part.span))
                case _Times(inner, least, most, _, nones, barred):
                    names = frozenset(self.kinds[kind] for kind in bits(barred))
                    item = self.bare(inner, part.span)
                    items.append(
                        Repeat(item, least, most, part.span, nones, barred=names)
                    )
        return Sequence(tuple(items), span)

    def bare(self, row: _Row, span: Span) -> Expression:
        sequence = self.sequence(row, span)
        return sequence.items[0] if len(row) == 1 else sequence


def _either(rows: list[_Row | None], span: Span) -> _Row | None:
    options = tuple(dict.fromkeys(row for row in rows if row is not None))
    if len(options) < 2:
        return options[0] if options else None
    return (_Either(options, span),)


def _optional(
    present: _Row | None, absent: _Row | None, written: Repeat
) -> _Row | None:
    span, nones = written.span, written.placeholders
    match absent:
        case (_Times((), 0, 0, nones=0) as bar,):
            barred = bar.barred
        case ():
            barred = 0
        case _:
            gap = (_Times((), 0, 0, span, nones),) if nones else ()
            return _either([present, None if absent is None else gap + absent], span)
    match present:
        case None:
            return (_Times((), 0, 0, span, nones, barred),) if nones or barred else ()
        case (_Times(inner, 1, None),) if not (nones or barred):
            return (_Times(inner, 0, None, span),)
    return (_Times(present, 0, 1, span, nones, barred),)
