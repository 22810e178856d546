"""One regular expression for all tokens, where it provably finds the longest match."""

import itertools
from dataclasses import dataclass, replace
from heapq import heapify, heappop, heappush

from llgen.grammar import intervals
from llgen.lexing.classification import tell_apart
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.regexes import Alternation, Atom, Concat, Loop, Node
from llgen.regex.unrolling import any_number, tuned

# To `re` these are cases of i, s and k. Because of them "select"i can be longer as
# well as shorter than an ASCII identifier.
_LOOKALIKES = "\u0130\u0131\u017f\u212a"


@dataclass(frozen=True)
class Bulk:
    """The expressions with which the bulk scanner finds `tokens` and can `skip` the rest.

    A token's kind is that of the first of `patterns` to match all its text; `alone` stands in
    for a pattern that looks at its surroundings. With `finds_ignored`, some of the tokens are
    ignored ones. With `by_initial`, the first character tells the kind. All this holds for
    texts that have none of the characters `unless`.
    """

    tokens: tuple[Node, ...]
    skip: Node
    patterns: tuple[TokenPattern, ...]
    alone: dict[TokenPattern, Node]
    finds_ignored: bool
    by_initial: bool
    unless: str = ""


def plan_bulk(matching: LongestMatch) -> Bulk | None:
    """None if some matches must be compared while scanning."""
    if not matching.patterns or any(p.exhaustive for p in matching.patterns):
        return None
    if bulk := _arrange(matching):
        return bulk
    atoms = (node for p in matching.patterns for node in regexes.walk(p.node))
    if any(isinstance(atom, Atom) and atom.flags == "i" for atom in atoms):
        bulk = _arrange(
            LongestMatch(
                matching.patterns, Overlaps(matching.patterns, without=_LOOKALIKES)
            )
        )
    return bulk and replace(bulk, unless=_LOOKALIKES)


def _arrange(matching: LongestMatch) -> Bulk | None:
    skipped = _skippable(matching)
    found = [p for p in matching.patterns if p not in skipped]
    tokens = _ordered(_uncovered(found, matching), matching)
    skips = _ordered([p for p in matching.patterns if p in skipped], matching)
    if not tokens or skips is None or (telling := tell_apart(matching)) is None:
        return None
    return Bulk(
        tuple(map(tuned, _with_classes(tokens, matching))),
        tuned(_skip(skips, matching)),
        *telling,
        finds_ignored=any(p.token.ignored for p in found),
        by_initial=_initial_tells(found, matching),
    )


def _skippable(matching: LongestMatch) -> set[TokenPattern]:
    """Ignored patterns that win wherever they match, if not to one another."""
    # A group would keep its text from one round of the skipping loop to the next.
    skipped = {
        p
        for p in matching.patterns
        if p.token.ignored and not regexes.has_groups(p.node)
    }
    while contested := {
        pattern
        for pattern in matching.patterns
        if pattern in skipped
        and any(
            r not in skipped and matching.can_beat(r, pattern)
            for r in matching.overlapping[pattern]
        )
    }:
        skipped -= contested
    return skipped


def _uncovered(
    patterns: list[TokenPattern], matching: LongestMatch
) -> list[TokenPattern]:
    """Leaves out those, like keywords, whose text another pattern finds anyway."""
    kept = dict.fromkeys(patterns)
    for pattern in patterns:
        if any(
            other in kept
            and not matching.overlaps.outcomes(pattern, other)
            & (Outcome.LONGER | Outcome.ALONE)
            for other in matching.overlapping[pattern]
        ):
            del kept[pattern]
    return list(kept)


def _ordered(
    patterns: list[TokenPattern], matching: LongestMatch
) -> list[TokenPattern] | None:
    """An order in which the first match is the longest, by Kahn's topological sort."""
    waiting = dict.fromkeys(patterns, 0)
    later = {
        pattern: [
            other
            for other in matching.overlapping[pattern]
            if other in waiting
            and Outcome.LONGER in matching.overlaps.outcomes(pattern, other)
        ]
        for pattern in patterns
    }
    for pattern in patterns:
        for other in later[pattern]:
            waiting[other] += 1

    def key(pattern: TokenPattern) -> tuple[int, int, int]:
        # `re` passes over an option at almost no cost if it starts with a character.
        # Of the others, names are the commonest, so they and their rivals go first.
        wordy = any(
            intervals.contains(p.initials, "a") for p in (pattern, *later[pattern])
        )
        cost = 0 if _starts_plainly(pattern.node) else 1 if wordy else 2
        return cost, _is_single(pattern) + bool(pattern.literal), matching.rank[pattern]

    ready = [key(p) for p in patterns if not waiting[p]]
    heapify(ready)
    order = []
    while ready:
        order.append(matching.patterns[heappop(ready)[2]])
        for other in later[order[-1]]:
            waiting[other] -= 1
            if not waiting[other]:
                heappush(ready, key(other))
    return order if len(order) == len(patterns) else None


def _starts_plainly(node: Node) -> bool:
    if isinstance(node, Alternation):
        return all(map(_starts_plainly, node.parts))
    return isinstance(node.parts[0] if isinstance(node, Concat) else node, Atom)


def _is_single(pattern: TokenPattern) -> bool:
    return isinstance(pattern.node, Atom) and len(pattern.initials) < 20


def _with_classes(
    patterns: list[TokenPattern], matching: LongestMatch
) -> tuple[Node, ...]:
    """Gathers single characters into classes, first those that start nothing else."""
    longer = {p for p in patterns if not _is_single(p)}
    patterns = sorted(
        patterns, key=lambda f: not longer.isdisjoint([f, *matching.overlapping[f]])
    )
    nodes: list[Node] = []
    for single, run in itertools.groupby(patterns, _is_single):
        if single:
            chars = intervals.union(pair for p in run for pair in p.initials)
            nodes.append(regexes.one_of(chars))
        else:
            nodes += [p.node for p in run]
    return tuple(nodes)


def _skip(patterns: list[TokenPattern], matching: LongestMatch) -> Node:
    """Any number of these patterns, with white space outside of the slow general loop."""
    space: Node = regexes.EMPTY
    for pattern in patterns:
        if pattern.run and not any(
            other in patterns for other in matching.overlapping[pattern]
        ):
            space = Loop(pattern.run, 0, None)
            patterns = [each for each in patterns if each is not pattern]
            break
    return any_number(space, [p.node for p in patterns])


def _initial_tells(patterns: list[TokenPattern], matching: LongestMatch) -> bool:
    by_kind: dict[int, int] = {}
    for pattern in patterns:
        mask = matching.overlaps.alphabet.mask(pattern.initials)
        by_kind[pattern.kind] = by_kind.get(pattern.kind, 0) | mask
    seen = 0
    for mask in by_kind.values():
        if seen & mask:
            return False
        seen |= mask
    return True
