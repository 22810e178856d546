"""Cycles of left recursion: which rules they tie, and what hides them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from llgen.analysis.sets import Sets
from llgen.grammar.derivability import Part, Structure, leading
from llgen.grammar.graphs import cycles, round_trip
from llgen.grammar.model import Expression, Grammar, Rule, Sequence


@dataclass(frozen=True, eq=False)
class RecursionCycle:
    """Parts that can all begin with one another. `rules` is in the order written."""

    parts: frozenset[Part]
    rules: tuple[Rule, ...]
    # For each sequence, the nullable items that stand before a recursive one.
    nullable_prefixes: Mapping[Sequence, tuple[Expression, ...]]


def left_recursion(
    grammar: Grammar, sets: Sets, inside: Structure
) -> dict[Part, RecursionCycle]:
    """The cycle of each left-recursive part."""
    first = partial(leading, inside, sets.nullable)
    order = {rule: index for index, rule in enumerate(grammar.rules)}
    found: dict[Part, RecursionCycle] = {}
    for component in cycles(list[Part](grammar.rules), first):
        members = frozenset(component)
        nullable_prefixes = {}
        for part in component:
            if isinstance(part, Sequence):
                last = max(i for i, item in enumerate(first(part)) if item in members)
                if last:
                    nullable_prefixes[part] = part.items[:last]
        rules = sorted(
            (p for p in component if isinstance(p, Rule)), key=order.__getitem__
        )
        found |= dict.fromkeys(
            component, RecursionCycle(members, tuple(rules), nullable_prefixes)
        )
    return found


def rules_around(
    cycle: RecursionCycle, part: Part, sets: Sets, inside: Structure
) -> list[Rule]:
    """The rules on a shortest path from a part of the cycle back to that part."""
    trip = round_trip(part, cycle.parts, partial(leading, inside, sets.nullable))
    return [step for step in trip if isinstance(step, Rule)]
