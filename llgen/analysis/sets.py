"""Nullable, FIRST, FOLLOW and PREDICT, on the EBNF as written.

A set of tokens is a bit mask, and bit 0 is the end of input. Predicates count as
empty. Only rules that a start rule reaches add to FOLLOW.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from llgen.analysis.left_recursion import RecursionCycle, left_recursion
from llgen.grammar.derivability import Part, deriving, leading, structure
from llgen.grammar.graphs import bits, propagate, reachable
from llgen.grammar.model import (
    END,
    Alternative,
    Expression,
    Grammar,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
)

TokenSet = int


@dataclass(frozen=True)
class Sets:
    """The sets of every rule, and of every expression outside a predicate.

    `cycle_of` has the left-recursive ones, each with its cycle.
    """

    masks: Mapping[str, TokenSet]
    reachable: frozenset[Rule]
    nullable: frozenset[Part]
    first: Mapping[Part, TokenSet]
    follow: Mapping[Part, TokenSet]
    cycle_of: Mapping[Part, RecursionCycle]

    def predict(self, branch: Alternative | Expression) -> TokenSet:
        """The tokens on which the parser chooses this alternative or option."""
        part = branch.body if isinstance(branch, Alternative) else branch
        first = self.first[part]
        return first | self.follow[part] if part in self.nullable else first

    def names(self, tokens: TokenSet) -> list[str]:
        """The terminals in a set, sorted."""
        kinds = (
            bits(tokens)
            if tokens >= 0
            else [k for k in self._takers if tokens >> k & 1]
        )
        return sorted({name for kind in kinds for name in self._takers.get(kind, ())})

    @cached_property
    def _takers(self) -> Mapping[int, list[str]]:
        takers = defaultdict(list)
        for name, mask in self.masks.items():
            for kind in bits(mask):
                takers[kind].append(name)
        return takers


def compute_sets(grammar: Grammar, masks: Mapping[str, TokenSet] | None = None) -> Sets:
    """All the sets, in time linear in the grammar.

    Each terminal gets a bit of its own, unless `masks` says which kinds of token it
    takes; terminals then may overlap.
    """
    if masks is None:
        masks = {t.name: 2 << index for index, t in enumerate(grammar.tokens)}
    masks = {END: 1, **masks}
    inside = structure(grammar, predicates=False)
    nullable = deriving(inside)
    corners = {part: leading(inside, nullable, part) for part in inside}
    first = propagate(
        {p: masks[p.name] if isinstance(p, Terminal) else 0 for p in inside}, corners
    )
    cycle_of = left_recursion(grammar, corners)
    starts: list[Part] = [grammar.rule[name] for name in grammar.starts]
    used = reachable(starts, inside.__getitem__)
    own = dict.fromkeys(inside, 0) | dict.fromkeys(starts, masks[END])
    includes: dict[Part, list[Part]] = defaultdict(list)
    live = set(used)
    for part, inner in inside.items():
        if isinstance(part, Nonterminal) and part not in live:
            continue
        after, at_end = 0, True
        if isinstance(part, Repeat) and (part.most is None or part.most > 1):
            after = first[part.item]
        for child in reversed(inner):
            own[child] |= after
            if at_end:
                includes[child].append(part)
            if isinstance(part, Sequence):
                after = first[child] | (after if child in nullable else 0)
                at_end = at_end and child in nullable
    rules = frozenset(part for part in used if isinstance(part, Rule))
    return Sets(masks, rules, nullable, first, propagate(own, includes), cycle_of)
