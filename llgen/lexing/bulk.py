"""One regular expression for all tokens, where it provably finds the longest match."""

from collections import defaultdict
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from llgen.grammar import intervals
from llgen.grammar.graphs import overlap, reachable
from llgen.lexing.classification import tell_apart
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.regexes import Alternation, Atom, Concat, Node, has_groups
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
        tuned(any_number([p.node for p in skips])),
        *telling,
        finds_ignored=any(p.token.ignored for p in found),
        by_initial=_initial_tells(found, matching),
    )


def _skippable(matching: LongestMatch) -> set[TokenPattern]:
    """Ignored patterns that win wherever they match, if not to one another."""
    # A group would keep its text from one round of the skipping loop to the next.
    kept = reachable(
        (p for p in matching.patterns if not p.token.ignored or has_groups(p.node)),
        lambda winner: [
            p
            for p in matching.overlapping[winner]
            if p.token.ignored and matching.can_beat(winner, p)
        ],
    )
    return set(matching.patterns).difference(kept)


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
    """An order in which the first match is the longest: a topological sort."""
    later: dict[TokenPattern, list[TokenPattern]] = {p: [] for p in patterns}
    sorter = TopologicalSorter(later)
    for pattern in patterns:
        for other in filter(later.__contains__, matching.overlapping[pattern]):
            if Outcome.LONGER in matching.overlaps.outcomes(pattern, other):
                later[pattern].append(other)
                sorter.add(other, pattern)

    def key(pattern: TokenPattern) -> tuple[int, int, int]:
        # `re` passes over an option at almost no cost if it starts with a character.
        # Of the others, names are the commonest, so they and their rivals go first.
        wordy = any(
            intervals.contains(p.initials, "a") for p in (pattern, *later[pattern])
        )
        cost = 0 if _starts_plainly(pattern.node) else 1 if wordy else 2
        is_single = isinstance(pattern.node, Atom)
        return cost, is_single + bool(pattern.literal), matching.rank[pattern]

    try:
        sorter.prepare()
    except CycleError:
        return None
    ready: list[tuple[int, int, int]] = []
    order = []
    while sorter:
        for pattern in sorter.get_ready():
            heappush(ready, key(pattern))
        order.append(matching.patterns[heappop(ready)[2]])
        sorter.done(order[-1])
    return order


def _starts_plainly(node: Node) -> bool:
    if isinstance(node, Alternation):
        return all(map(_starts_plainly, node.parts))
    return isinstance(node.parts[0] if isinstance(node, Concat) else node, Atom)


def _with_classes(patterns: list[TokenPattern], matching: LongestMatch) -> list[Node]:
    """Gathers single characters into classes, first those that start nothing else."""
    longer = {p for p in patterns if not isinstance(p.node, Atom)}
    patterns = sorted(
        patterns, key=lambda p: not longer.isdisjoint([p, *matching.overlapping[p]])
    )
    return regexes.with_classes([pattern.node for pattern in patterns])


def _initial_tells(patterns: list[TokenPattern], matching: LongestMatch) -> bool:
    by_kind: dict[int, int] = defaultdict(int)
    for pattern in patterns:
        by_kind[pattern.kind] |= matching.overlaps.alphabet.mask(pattern.initials)
    return not overlap(by_kind.values())
