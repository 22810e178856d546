"""One regular expression for all tokens, where it provably finds the longest match."""

import itertools
from dataclasses import dataclass, replace
from heapq import heapify, heappop, heappush

from llgen.grammar import intervals
from llgen.lexing.classification import tell_apart
from llgen.lexing.forms import Form
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.regex import regexes
from llgen.regex.regexes import Atom, Chain, Loop, Node, Options
from llgen.regex.unrolling import any_number, tuned

# To `re` these are cases of i, s and k. Because of them "select"i can be longer as
# well as shorter than an ASCII identifier.
_LOOKALIKES = "\u0130\u0131\u017f\u212a"


@dataclass(frozen=True)
class Bulk:
    """What to find and what to skip; the text alone then tells a token's kind.

    That kind is of the first of `forms` to match all the text, where `alone` stands in
    for a form that depends on its surroundings. `sifts` says that `tokens` also finds
    ignored text, and `by_initial` that the first character tells the kind. All this
    holds for texts that have none of the characters `unless`.
    """

    tokens: tuple[Node, ...]
    skip: Node
    forms: tuple[Form, ...]
    alone: dict[Form, Node]
    sifts: bool
    by_initial: bool
    unless: str = ""


def plan_bulk(matching: LongestMatch) -> Bulk | None:
    """None if some matches must be compared while scanning."""
    if not matching.forms or any(form.exhaustive for form in matching.forms):
        return None
    if bulk := _arrange(matching):
        return bulk
    atoms = (node for form in matching.forms for node in regexes.walk(form.node))
    if any(isinstance(atom, Atom) and atom.flags == "i" for atom in atoms):
        bulk = _arrange(
            LongestMatch(matching.forms, Overlaps(matching.forms, without=_LOOKALIKES))
        )
    return bulk and replace(bulk, unless=_LOOKALIKES)


def _arrange(matching: LongestMatch) -> Bulk | None:
    skipped = _skippable(matching)
    found = [form for form in matching.forms if form not in skipped]
    tokens = _ordered(_uncovered(found, matching), matching)
    skips = _ordered([form for form in matching.forms if form in skipped], matching)
    if not tokens or skips is None or (telling := tell_apart(matching)) is None:
        return None
    return Bulk(
        tuple(map(tuned, _with_classes(tokens, matching))),
        tuned(_skip(skips, matching)),
        *telling,
        sifts=any(form.token.ignored for form in found),
        by_initial=_initial_tells(found, matching),
    )


def _skippable(matching: LongestMatch) -> set[Form]:
    """Ignored forms that win wherever they match, if not to one another."""
    # A group would keep its text from one round of the skipping loop to the next.
    skipped = {
        f for f in matching.forms if f.token.ignored and not regexes.has_groups(f.node)
    }
    while contested := {
        form
        for form in matching.forms
        if form in skipped
        and any(
            r not in skipped and matching.can_beat(r, form)
            for r in matching.rivals[form]
        )
    }:
        skipped -= contested
    return skipped


def _uncovered(forms: list[Form], matching: LongestMatch) -> list[Form]:
    """Leaves out those, like keywords, whose text another form finds anyway."""
    kept = dict.fromkeys(forms)
    for form in forms:
        if any(
            rival in kept
            and not matching.overlaps.outcomes(form, rival)
            & (Outcome.LONGER | Outcome.ALONE)
            for rival in matching.rivals[form]
        ):
            del kept[form]
    return list(kept)


def _ordered(forms: list[Form], matching: LongestMatch) -> list[Form] | None:
    """An order in which the first match is the longest, by Kahn's topological sort."""
    waiting = dict.fromkeys(forms, 0)
    later = {
        form: [
            rival
            for rival in matching.rivals[form]
            if rival in waiting
            and Outcome.LONGER in matching.overlaps.outcomes(form, rival)
        ]
        for form in forms
    }
    for form in forms:
        for rival in later[form]:
            waiting[rival] += 1

    def key(form: Form) -> tuple[int, int, int]:
        # `re` passes over an option at almost no cost if it starts with a character.
        # Of the others, names are the commonest, so they and their rivals go first.
        wordy = any(intervals.contains(f.initials, "a") for f in (form, *later[form]))
        cost = 0 if _starts_plainly(form.node) else 1 if wordy else 2
        return cost, _is_single(form) + bool(form.literal), matching.rank[form]

    ready = [key(form) for form in forms if not waiting[form]]
    heapify(ready)
    order = []
    while ready:
        order.append(matching.forms[heappop(ready)[2]])
        for rival in later[order[-1]]:
            waiting[rival] -= 1
            if not waiting[rival]:
                heappush(ready, key(rival))
    return order if len(order) == len(forms) else None


def _starts_plainly(node: Node) -> bool:
    if isinstance(node, Options):
        return all(map(_starts_plainly, node.parts))
    return isinstance(node.parts[0] if isinstance(node, Chain) else node, Atom)


def _is_single(form: Form) -> bool:
    return isinstance(form.node, Atom) and len(form.initials) < 20


def _with_classes(forms: list[Form], matching: LongestMatch) -> tuple[Node, ...]:
    """Gathers single characters into classes, first those that start nothing else."""
    longer = {form for form in forms if not _is_single(form)}
    forms = sorted(forms, key=lambda f: not longer.isdisjoint([f, *matching.rivals[f]]))
    nodes: list[Node] = []
    for single, run in itertools.groupby(forms, _is_single):
        if single:
            chars = intervals.union(pair for form in run for pair in form.initials)
            nodes.append(regexes.one_of(chars))
        else:
            nodes += [form.node for form in run]
    return tuple(nodes)


def _skip(forms: list[Form], matching: LongestMatch) -> Node:
    """Any number of these forms, with white space outside of the slow general loop."""
    space: Node = regexes.EMPTY
    for form in forms:
        if form.run and not any(rival in forms for rival in matching.rivals[form]):
            space = Loop(form.run, 0, None)
            forms = [other for other in forms if other is not form]
            break
    return any_number(space, [form.node for form in forms])


def _initial_tells(forms: list[Form], matching: LongestMatch) -> bool:
    by_kind: dict[int, int] = {}
    for form in forms:
        mask = matching.overlaps.alphabet.mask(form.initials)
        by_kind[form.kind] = by_kind.get(form.kind, 0) | mask
    seen = 0
    for mask in by_kind.values():
        if seen & mask:
            return False
        seen |= mask
    return True
