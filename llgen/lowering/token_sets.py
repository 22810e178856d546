"""Alternatives that are one token each, as one branch that takes any of them.

A rule of a thousand keywords then costs as little as a rule of one. A conflict's message
would name the wrong alternative, so this is only for `%ordered` rules, which have none.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from llgen.grammar.model import Expression, Rule, Terminal
from llgen.lowering.facts import Facts
from llgen.semantics.counting import top_level

_MIN_OPTIONS = 4  # of a choice that is worth the search


class TokenSet(NamedTuple):
    """Option number `first`, which also takes the tokens of the `others`."""

    first: int
    others: tuple[Terminal, ...] = ()


def token_sets(
    facts: Facts, rule: Rule, options: Iterable[tuple[Expression, Hashable]]
) -> list[TokenSet]:
    """The branches for some options, each given with a key for the value that it builds.

    Single tokens with equal keys are merged, unless an option between them takes the same token.
    """
    listed, sets = list(options), facts.sets
    if len(listed) < _MIN_OPTIONS or rule.name not in facts.grammar.ordered:
        return [TokenSet(index) for index in range(len(listed))]
    found: dict[int, list[Terminal]] = {}
    open_sets: dict[Hashable, int] = {}
    passed: dict[int, int] = {}  # by set, the tokens of the other options after it
    for index, (option, product) in enumerate(listed):
        # An option inside a predicate has no sets.
        tokens = -1 if option in sets.nullable else sets.first.get(option, -1)
        first = index
        match list(top_level(option)):
            case [Terminal(name) as only] if name in facts.whole_kinds and tokens > 0:
                first = open_sets.get((product, only.keep), index)
                if tokens & passed.get(first, 0):
                    first = index
                open_sets[product, only.keep] = first
                if first != index:
                    found[first].append(only)
        found.setdefault(first, [])
        for other in open_sets.values():
            passed[other] = passed.get(other, 0) | (tokens if other != first else 0)
    return [TokenSet(first, tuple(others)) for first, others in found.items()]
