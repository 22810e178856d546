"""What a choice goes by, and what it comes to."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from llgen.analysis.choices import Branch, Technique
from llgen.decisions.lookahead import Lookahead
from llgen.decisions.threads import Thread, Threads
from llgen.grammar.budget import Budget
from llgen.grammar.model import Choice, Expression, Rule
from llgen.ir.flow import Call, Point, Test, Trie
from llgen.lowering.facts import Facts

# The alternatives of a prediction, in the order that wins a tie.
Rivals = tuple[Threads, ...]


class Inlined(NamedTuple):
    """A rule written out in place of a call, and how many points it leads to."""

    entry: Point
    size: int


@dataclass(frozen=True)
class Environment:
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
    inline: Callable[[Call], Inlined | None]
    bans: Mapping[Branch, int]  # the tokens on which a branch has lost
    predicted: Container[Branch]  # those that are not to be factored
    covered: Container[Branch]  # those that are predicted with their predicates inside
    order: Callable[[Threads], Rivals]  # the alternatives that some threads make
    operators: Mapping[Point, int]  # at their loop, the tokens that need not stop it
    by_levels: Callable[[Thread, Thread, int], tuple[int, int]]  # see shift_reduce.py
    predicts_keywords: bool = False  # whether a soft keyword must lead to a whole parse


@dataclass(frozen=True, slots=True)
class Option:
    """An edge to be; `ahead` is None for the default.

    With `rivals`, it leads to a prediction among its threads and then each of those.
    """

    ahead: Trie | None
    tests: tuple[Test, ...]
    threads: Threads
    wins: int = 0
    rivals: Rivals = ()


@dataclass(frozen=True, slots=True)
class ResolvedClash:
    one: Thread
    other: Thread
    tokens: int
    technique: Technique
    depth: int = 1


def stops(branch: Branch, facts: Facts, tokens: int) -> int:
    """Those of `tokens` that a branch leaves to whatever comes after it."""
    if branch.index is None:
        return tokens
    match branch.point:
        case Rule(alternatives=alternatives) if not branch.resumed:
            body: Expression = alternatives[branch.index].body
        case Choice(options):
            body = options[branch.index]
        case _:
            return 0
    return tokens & ~facts.sets.first[body] if body in facts.sets.nullable else 0
