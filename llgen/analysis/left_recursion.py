"""Cycles of left recursion: which rules they tie, and what hides them."""

from collections.abc import Mapping
from dataclasses import dataclass

from llgen.grammar.derivability import Part, Structure
from llgen.grammar.graphs import cycles, round_trip
from llgen.grammar.model import Expression, Grammar, Rule, Sequence


@dataclass(frozen=True, eq=False)
class RecursionCycle:
    """Parts that can all begin with one another. `rules` is in the order written."""

    parts: Structure  # each with the parts directly inside it that can come first
    rules: tuple[Rule, ...]
    # For each sequence, the nullable items that stand before a recursive one.
    nullable_prefixes: Mapping[Sequence, tuple[Expression, ...]]

    def rules_around(self, part: Part) -> list[Rule]:
        """The rules on a shortest path from a part of the cycle back to that part."""
        trip = round_trip(part, self.parts.keys(), self.parts.__getitem__)
        return [step for step in trip if isinstance(step, Rule)]


def left_recursion(grammar: Grammar, leading: Structure) -> dict[Part, RecursionCycle]:
    """The cycle of each left-recursive part, given what can come first in each part."""
    order = {rule: index for index, rule in enumerate(grammar.rules)}
    found: dict[Part, RecursionCycle] = {}
    for component in cycles(list[Part](grammar.rules), leading.__getitem__):
        parts = {part: leading[part] for part in component}
        nullable_prefixes = {}
        for part in component:
            if isinstance(part, Sequence):
                last = max(i for i, item in enumerate(parts[part]) if item in parts)
                if last:
                    nullable_prefixes[part] = part.items[:last]
        rules = sorted(
            (p for p in component if isinstance(p, Rule)), key=order.__getitem__
        )
        found |= dict.fromkeys(
            component, RecursionCycle(parts, tuple(rules), nullable_prefixes)
        )
    return found
