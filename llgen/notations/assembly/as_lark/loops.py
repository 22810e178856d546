"""Lark makes one rule of all the loops over the same thing.

To it `A` and `"a"` are the same thing if `A: "a"`, and so is what stands inside and
outside a `!rule`. All such loops keep or drop their tokens as the first one does.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from llgen.grammar.model import Expression, Repeat, Rule, Terminal, walk, with_parts


class Loop(NamedTuple):
    """A `*` or `+`. Loops with one `body` are shared, and `place` is Lark's order."""

    repeat: Repeat
    body: Hashable
    place: tuple[int, int]


def share_loops(rules: Iterable[Rule], loops: Sequence[Loop]) -> tuple[Rule, ...]:
    """The rules with their loops numbered, and each loop's tokens kept as its first's."""
    ordered = sorted(loops, key=lambda loop: loop.place)
    first = {loop.body: loop.repeat for loop in reversed(ordered)}
    by_body = {body: number for number, body in enumerate(first, 1)}
    numbers: dict[Expression, int] = {loop.repeat: by_body[loop.body] for loop in loops}
    keeps: dict[Expression, bool] = {}
    for loop in reversed(ordered):  # an inner loop comes later, and has the last word
        pairs = zip(walk(loop.repeat), walk(first[loop.body]), strict=True)
        for own, shared in pairs:
            if isinstance(shared, Terminal):
                keeps[own] = shared.keep

    def changed(old: Expression) -> Expression:
        if isinstance(old, Terminal):
            return replace(old, keep=keeps.get(old, old.keep))
        if isinstance(old, Repeat):
            old = replace(old, shared=numbers.get(old, 0))
        return with_parts(old, changed)

    return tuple(rule.rebuilt(changed) for rule in rules)
