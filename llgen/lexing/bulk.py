"""One regular expression for all tokens, where it provably finds the longest match."""

from dataclasses import dataclass, replace
from heapq import heapify, heappop, heappush

from llgen.lexing import charsets, regexes
from llgen.lexing.automata import OverBudget
from llgen.lexing.backtracking import is_exponential
from llgen.lexing.contests import NO_MATCH, Outcome
from llgen.lexing.field import Field
from llgen.lexing.forms import Form
from llgen.lexing.regexes import Anchor, Atom, Chain, Group, Look, Loop, Node, Options


@dataclass(frozen=True)
class Bulk:
    """What to find and what to skip; the text alone then tells a token's kind.

    That kind is of the first of `forms` to match all the text, where `alone` stands in
    for a form that depends on its surroundings. `sifts` says that `tokens` also finds
    ignored text, and `by_initial` that the first character tells the kind.
    """

    tokens: tuple[Node, ...]
    skip: Node
    forms: tuple[Form, ...]
    alone: dict[Form, Node]
    sifts: bool
    by_initial: bool


def plan_bulk(field: Field) -> Bulk | None:
    """None if some matches must be compared while scanning."""
    if not field.forms or any(form.exhaustive for form in field.forms):
        return None
    skipped = _skippable(field)
    found = [form for form in field.forms if form not in skipped]
    tokens = _ordered(_uncovered(found, field), field)
    skips = _ordered([form for form in field.forms if form in skipped], field)
    if not tokens or skips is None or (telling := _telling_apart(field)) is None:
        return None
    return Bulk(
        _with_classes(tokens, field),
        _skip(skips, field),
        *telling,
        sifts=any(form.token.ignored for form in found),
        by_initial=_initial_tells(found, field),
    )


def _skippable(field: Field) -> set[Form]:
    """Ignored forms that win wherever they match, if not to one another."""
    # A group would keep its text from one round of the skipping loop to the next.
    skipped = {f for f in field.forms if f.token.ignored and "(?P<" not in f.source}
    while contested := {
        form
        for form in field.forms
        if form in skipped
        and any(
            r not in skipped and field.can_beat(r, form) for r in field.rivals[form]
        )
    }:
        skipped -= contested
    return skipped


def _uncovered(forms: list[Form], field: Field) -> list[Form]:
    """Leaves out those, like keywords, whose text another form finds anyway."""
    kept = dict.fromkeys(forms)
    for form in forms:
        if any(
            rival in kept
            and not field.arena.outcomes(form, rival) & (Outcome.LONGER | Outcome.ALONE)
            for rival in field.rivals[form]
        ):
            del kept[form]
    return list(kept)


def _ordered(forms: list[Form], field: Field) -> list[Form] | None:
    """An order in which the first match is the longest, by Kahn's topological sort."""
    waiting = dict.fromkeys(forms, 0)
    later = {
        form: [
            rival
            for rival in field.rivals[form]
            if rival in waiting and Outcome.LONGER in field.arena.outcomes(form, rival)
        ]
        for form in forms
    }
    for form in forms:
        for rival in later[form]:
            waiting[rival] += 1

    def key(form: Form) -> tuple[int, int, int]:
        # `re` passes over an option at almost no cost if it starts with a character.
        # Of the others, names are the commonest, so they and their rivals go first.
        first = form.node.parts[0] if isinstance(form.node, Chain) else form.node
        wordy = any(charsets.contains(f.initials, "a") for f in (form, *later[form]))
        cost = 0 if isinstance(first, Atom) else 1 if wordy else 2
        return cost, bool(form.literal), field.rank[form]

    ready = [key(form) for form in forms if not waiting[form]]
    heapify(ready)
    order = []
    while ready:
        order.append(field.forms[heappop(ready)[2]])
        for rival in later[order[-1]]:
            waiting[rival] -= 1
            if not waiting[rival]:
                heappush(ready, key(rival))
    return order if len(order) == len(forms) else None


def _with_classes(forms: list[Form], field: Field) -> tuple[Node, ...]:
    """Gathers single characters: first those that start nothing else, last the rest."""
    singles = [f for f in forms if isinstance(f.node, Atom) and len(f.initials) < 20]
    others = dict.fromkeys(forms)
    for form in singles:
        del others[form]
    contested = {f for f in singles if any(r in others for r in field.rivals[f])}
    first, last = (
        charsets.union(
            r for f in singles if (f in contested) == late for r in f.initials
        )
        for late in (False, True)
    )
    return (
        *([regexes.one_of(first)] if first else []),
        *(form.node for form in others),
        *([regexes.one_of(last)] if last else []),
    )


def _skip(forms: list[Form], field: Field) -> Node:
    """Any number of these forms, with white space outside of the slow general loop."""
    space: Node = regexes.EMPTY
    for form in forms:
        match form.node:
            case Loop(Atom() as atom, 1, None, "" | "+") | (Atom() as atom):
                if not any(rival in forms for rival in field.rivals[form]):
                    space = Loop(atom, 0, None)
                    forms = [other for other in forms if other is not form]
                    break
    if not forms:
        return space
    either = Options(tuple(form.node for form in forms))
    body = regexes.chain([either if len(forms) > 1 else forms[0].node, space])
    return regexes.chain([space, Loop(body, 0, None)])


def _initial_tells(forms: list[Form], field: Field) -> bool:
    by_kind: dict[int, int] = {}
    for form in forms:
        mask = field.arena.alphabet.mask(form.initials)
        by_kind[form.kind] = by_kind.get(form.kind, 0) | mask
    seen = 0
    for mask in by_kind.values():
        if seen & mask:
            return False
        seen |= mask
    return True


def _telling_apart(field: Field) -> tuple[tuple[Form, ...], dict[Form, Node]] | None:
    """The order in which to try a token's text on the forms, and their stand-ins.

    The last form with a text's first character is never tried, so one that depends on
    its surroundings goes to the end if no tie needs it earlier.
    """
    arena = field.arena
    loose = {
        form: replace(form, node=regexes.loosened(form.node), exhaustive=True)
        for form in field.forms
        if not regexes.is_plain(form.node)
    }
    free = set()
    for form, stand_in in loose.items():
        clashing = [
            rival
            for rival in field.rivals[form]
            if field.rank[rival] > field.rank[form]
            and Outcome.TIE
            in arena.outcomes(
                stand_in, loose.get(rival, replace(rival, exhaustive=True))
            )
        ]
        if not clashing:
            free.add(form)
        elif any(_is_mistaken(form, stand_in, rival, field) for rival in clashing):
            return None
    # A form may only pass those that it cannot tie with.
    order = sorted(
        field.forms, key=lambda f: (f in free) * (1 + _needs_surroundings(f.node))
    )
    alone, later = {}, 0
    for form in reversed(order):
        initials = arena.alphabet.mask(form.initials)
        if form in loose and initials & later:
            stand_in = loose[form] if _needs_surroundings(form.node) else form
            alone[form] = stand_in.node
            if stand_in is not form and is_exponential(arena.machine(stand_in)):
                return None
        later |= initials
    return tuple(order), alone


def _needs_surroundings(node: Node) -> bool:
    """Whether a match may fail once it is cut out of its text.

    A negative lookahead only gains by that, unless it then leads an atomic group astray.
    """
    for part in regexes.walk(node):
        match part:
            case Look(body, False, True) if regexes.is_plain(body):
                continue
            case Look() | Anchor():
                return True
            case Group(body, None) | Loop(body, _, _, "+"):
                if any(isinstance(inner, Look) for inner in regexes.walk(body)):
                    return True
    return False


def _is_mistaken(form: Form, stand_in: Form, rival: Form, field: Field) -> bool:
    """Whether the stand-in may match a text that was the rival's in its surroundings."""
    try:
        return rival.kind != form.kind and any(
            theirs != NO_MATCH and real < theirs <= supposed
            for (real, supposed, theirs), _ in field.arena.texts(
                [form, stand_in, rival]
            )
        )
    except OverBudget:
        return True
