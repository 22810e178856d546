"""The twelve-step relational method for selection sets.

It reaches the sets of `sets.py` by the road that a course takes. As there, only the
rules that a start rule reaches say what follows what.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from llgen.analysis.bnf import Bnf, Production, deriving, leading
from llgen.grammar.graphs import bits, propagate
from llgen.grammar.model import END

Relation = Mapping[str, tuple[str, ...]]  # each symbol, and those it is related to


@dataclass(frozen=True, slots=True)
class Relations:
    """The result of each step, in order. Step 1 has two."""

    nullable_rules: tuple[str, ...]
    nullable_productions: tuple[Production, ...]
    begins_directly_with: Relation
    begins_with: Relation
    first: Relation
    first_of_bodies: Mapping[Production, tuple[str, ...]]
    followed_directly_by: Relation
    direct_end_of: Relation
    end_of: Relation
    followed_by: Relation
    before_end_marker: tuple[str, ...]
    follow: Relation
    selection: Mapping[Production, tuple[str, ...]]


def relate(bnf: Bnf) -> Relations:
    """Each relation is held as one bit mask of symbols for each symbol."""
    symbols = [*bnf.rules, *bnf.terminals]
    spellings = [*symbols, END]
    bit = {symbol: 1 << index for index, symbol in enumerate(spellings)}

    def union(masks: Mapping[str, int], members: Iterable[str]) -> int:
        total = 0
        for member in members:
            total |= masks[member]
        return total

    def names(mask: int) -> tuple[str, ...]:
        return tuple(spellings[index] for index in bits(mask))

    def spelled(masks: Mapping[str, int]) -> Relation:
        return {symbol: names(mask) for symbol, mask in masks.items()}

    nullable = deriving(bnf.bodies)
    empty = {p: None for p in bnf.productions if nullable.issuperset(p.body)}
    begins_directly, followed_directly, direct_end = (
        dict.fromkeys(symbols, 0) for _ in range(3)
    )
    for production in bnf.productions:
        head, body = production.head, production.body
        begins_directly[head] |= union(bit, leading(body, nullable))
        if head not in bnf.live:
            continue
        for symbol in leading(reversed(body), nullable):
            direct_end[symbol] |= bit[head]
        after = 0
        for symbol in reversed(body):
            if symbol in bnf.rules:
                followed_directly[symbol] |= after
            after = bit[symbol] | (after if symbol in nullable else 0)

    itself = {symbol: bit[symbol] for symbol in symbols}
    begins = propagate(itself, spelled(begins_directly))
    end_of = propagate(itself, spelled(direct_end))
    terminals = union(bit, bnf.terminals)
    first = {symbol: begins[symbol] & terminals for symbol in symbols}
    first_of = {p: union(first, leading(p.body, nullable)) for p in bnf.productions}
    # "End of" is the closure of "direct end of", so one propagation composes all three.
    followed = propagate(
        {s: union(begins, names(followed_directly[s])) for s in symbols},
        spelled(direct_end),
    )
    starts = union(bit, bnf.written.starts)
    at_end = {name: bit[END] for name in bnf.rules if end_of[name] & starts}
    follow = {n: followed[n] & terminals | at_end.get(n, 0) for n in bnf.rules}
    return Relations(
        tuple(name for name in bnf.rules if name in nullable),
        tuple(empty),
        spelled(begins_directly),
        spelled(begins),
        spelled(first),
        {production: names(mask) for production, mask in first_of.items()},
        spelled(followed_directly),
        spelled(direct_end),
        spelled(end_of),
        spelled(followed),
        tuple(at_end),
        spelled(follow),
        {
            p: names(mask | follow[p.head] if p in empty else mask)
            for p, mask in first_of.items()
        },
    )
