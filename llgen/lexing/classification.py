"""Whether a token's text, cut out of its surroundings, still tells its kind.

It does for plain forms. Each other form needs a stand-in that matches, as a whole,
every text that the form took, and none that a form of another kind took.
"""

from dataclasses import replace

from llgen.grammar import intervals
from llgen.grammar.budget import OverBudget
from llgen.lexing.forms import Form
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.scoring import NO_MATCH, WHOLE
from llgen.regex import regexes
from llgen.regex.backtracking import may_be_slow
from llgen.regex.charsets import roughly
from llgen.regex.regexes import (
    Anchor,
    Atom,
    Chain,
    Conditional,
    Group,
    Look,
    Loop,
    Nest,
    Node,
    Options,
    Reference,
)


def tell_apart(
    matching: LongestMatch,
) -> tuple[tuple[Form, ...], dict[Form, Node]] | None:
    """The order in which to try a text on the forms, and the stand-ins that are needed.

    The last form with a text's first character is never tried, so one that would need
    a stand-in goes to the end if no tie keeps it in its place.
    """
    overlaps = matching.overlaps
    stand_ins = {form: _stand_in(form) for form in matching.forms}
    lateness = dict.fromkeys(matching.forms, 0)
    touchy = {form for form in matching.forms if not regexes.is_plain(form.node)}
    try:
        for form in filter(touchy.__contains__, matching.forms):
            clashing = [
                rival
                for rival in matching.rivals[form]
                if matching.rank[rival] > matching.rank[form]
                and _share_a_text(stand_ins[form], stand_ins[rival], overlaps)
            ]
            if not clashing:
                lateness[form] = 1 if stand_ins[form].node is form.node else 2
            elif any(_is_mistaken(form, rival, overlaps) for rival in clashing):
                return None
    except OverBudget:
        return None
    order = sorted(matching.forms, key=lateness.__getitem__)
    alone = {}
    later: intervals.Ranges = ()
    for form in reversed(order):
        initials = roughly(form.initials) if touchy else ()  # as the scanner has them
        if form in touchy and intervals.intersection(initials, later):
            alone[form] = node = stand_ins[form].node
            if node is not form.node and may_be_slow(overlaps.machine(stand_ins[form])):
                return None
        later = intervals.union(later + initials)
    return tuple(order), alone


def _stand_in(form: Form) -> Form:
    keeps = _survives(form.node, 0)
    node = form.node if keeps else regexes.loosened(form.node)
    return replace(form, node=node, exhaustive=True)


def _survives(node: Node, offset: int) -> bool:
    """Whether a match that starts `offset` or more into a token holds in that alone."""
    match node:
        case Atom() | Reference():
            return True
        case Anchor() | Nest():
            return False
        case Look(body, behind, negated):  # less text ahead only helps a negative one
            inside = regexes.widths(body)[1] <= offset if behind else negated
            return inside and regexes.is_plain(body)
        case Group(body, None) | Loop(body, _, _, "+"):  # it could commit another way
            return not any(isinstance(n, Look | Anchor) for n in regexes.walk(body))
        case Group(body) | Loop(body):
            return _survives(body, offset)
        case Options(parts) | Conditional(parts):
            return all(_survives(part, offset) for part in parts)
        case Chain(parts):
            for part in parts:
                if not _survives(part, offset):
                    return False
                offset += regexes.widths(part)[0]
            return True


def _share_a_text(one: Form, other: Form, overlaps: Overlaps) -> bool:
    contests = overlaps.texts([one, other], for_first=True)
    return any(scores == (WHOLE, WHOLE) for scores, _ in contests)


def _is_mistaken(form: Form, rival: Form, overlaps: Overlaps) -> bool:
    """Whether the form's stand-in may match a text that the rival took from it."""
    loose = replace(form, node=regexes.loosened(form.node), exhaustive=True)
    return rival.kind != form.kind and any(
        theirs != NO_MATCH and real < theirs <= supposed
        for (real, supposed, theirs), _ in overlaps.texts([form, loose, rival])
    )
