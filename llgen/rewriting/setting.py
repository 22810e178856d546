"""What a choice goes by, and what it comes to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from llgen.analysis.findings import Means, Way
from llgen.grammar.model import Choice, Expression, Rule
from llgen.rewriting.flow import Call, Point, Test, Trie
from llgen.rewriting.lookahead import Budget, Lookahead
from llgen.rewriting.lowering import Facts
from llgen.rewriting.threads import Thread, Threads


@dataclass(frozen=True)
class Setting:
    """What all the choices of one function go by."""

    facts: Facts
    owner: str
    k: int
    lookahead: Lookahead
    budget: Budget
    greedy: int
    insists: int  # the greedy tokens that a directive names
    soft: Mapping[int, int]  # a soft keyword's kind, and the identifiers that take it
    guarded: frozenset[str]  # the rules that can begin with a predicate
    heights: Mapping[str, int]  # a rule is higher than those it can begin with
    inline: Callable[[Call], Point | None]
    bans: Mapping[Way, int]  # the tokens on which a way has lost


@dataclass(frozen=True, slots=True)
class Option:
    """An edge to be; `ahead` is None for the default."""

    ahead: Trie | None
    tests: tuple[Test, ...]
    threads: Threads
    wins: int = 0


@dataclass(frozen=True, slots=True)
class Resolution:
    one: Thread
    other: Thread
    tokens: int
    means: Means
    depth: int = 1


def stops(way: Way, facts: Facts, tokens: int) -> int:
    """Those of `tokens` that a way leaves to whatever comes after it."""
    if way.branch is None:
        return tokens
    match way.point:
        case Rule(alternatives=alternatives) if not way.resumed:
            body: Expression = alternatives[way.branch].body
        case Choice(options):
            body = options[way.branch]
        case _:
            return 0
    return tokens & ~facts.sets.first[body] if body in facts.sets.nullable else 0
