"""Nullable, FIRST and FOLLOW by iteration to a fixed point, as a course does by hand.

A round goes through the productions in order, and each uses all that is known by then.
It reaches the sets of `sets.py`, at a cost of the grammar's size for every round.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from llgen.analysis.bnf import Bnf
from llgen.analysis.productions import Production
from llgen.grammar.budget import Budget
from llgen.grammar.model import END

ROUNDS_BUDGET = 5_000_000  # symbols looked at and members copied; a few seconds

Members = frozenset[str]
_Offers = Callable[[Production], Iterable[tuple[str, Members]]]


@dataclass(frozen=True, slots=True)
class Addition:
    """The set of `rule` gains `added`, and is then `members`.

    Round 0 has no `production`: it holds what is so by definition.
    """

    round: int
    production: Production | None
    rule: str
    added: Members
    members: Members


def rounds(
    bnf: Bnf, *, epsilon: str = "", budget: int = ROUNDS_BUDGET
) -> list[list[Addition]]:
    """The additions to nullable, FIRST and FOLLOW, or OverBudget.

    A rule that turns out nullable gains one member in that first set. With `epsilon`,
    FIRST of a nullable rule holds that member, as in the texts that write it.
    """
    allowed = Budget(budget)
    nothing: Members = frozenset()
    empty = frozenset({epsilon})
    nullable = dict.fromkeys(bnf.rules, nothing)
    first = nullable | {name: frozenset({name}) for name in bnf.terminals}
    follow = nullable | dict.fromkeys(bnf.written.starts, frozenset({END}))

    def vanishes(production: Production) -> Iterator[tuple[str, Members]]:
        if all(nullable.get(symbol) for symbol in production.body):
            yield production.head, empty

    def begins(production: Production) -> Iterator[tuple[str, Members]]:
        members = nothing
        for symbol in production.body:
            members |= first[symbol] - empty
            if not (empty <= first[symbol] if epsilon else nullable.get(symbol)):
                break
        else:
            members |= empty if epsilon else nothing
        yield production.head, members

    def follows(production: Production) -> Iterator[tuple[str, Members]]:
        if production.head not in bnf.live:
            return
        after, offers = follow[production.head], []
        for symbol in reversed(production.body):
            if symbol in bnf.rules:
                offers.append((symbol, after))
            after = first[symbol] - empty | (after if nullable.get(symbol) else nothing)
        yield from reversed(offers)

    return [
        _iterate(bnf, nullable, vanishes, allowed),
        _iterate(bnf, first, begins, allowed),
        _iterate(bnf, follow, follows, allowed),
    ]


def _iterate(
    bnf: Bnf, sets: dict[str, Members], offers: _Offers, budget: Budget
) -> list[Addition]:
    """Grows `sets` in place by what the productions offer, until a round adds nothing."""
    given: Mapping[str, Members] = {n: sets[n] for n in bnf.rules if sets[n]}
    additions = [Addition(0, None, name, each, each) for name, each in given.items()]
    number = 0
    while number == (additions[-1].round if additions else 0):
        number += 1
        for production in bnf.productions:
            budget.spend(len(production.body) + 1)
            for rule, members in offers(production):
                budget.spend(len(members))
                if added := members - sets[rule]:
                    sets[rule] |= added
                    budget.spend(len(sets[rule]))
                    additions.append(
                        Addition(number, production, rule, added, sets[rule])
                    )
    return additions
