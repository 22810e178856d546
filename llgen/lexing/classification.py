"""Whether a token's text, cut out of its surroundings, still tells its kind.

The bulk scanner depends on that. It holds for plain patterns, but /[a-z]+(?=:)/ does not
match the text that it took. Such a pattern needs a stand-in, here /[a-z]+/, that matches
every text that the pattern took, and none that a pattern of another kind took.
"""

from dataclasses import replace

from llgen.grammar import intervals
from llgen.grammar.budget import OverBudget
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.backtracking import may_be_slow
from llgen.regex.charsets import roughly
from llgen.regex.regexes import (
    Alternation,
    Anchor,
    Atom,
    Backreference,
    Concat,
    Conditional,
    Group,
    Lookaround,
    Loop,
    Nest,
    Node,
)
from llgen.regex.subsets import NO_MATCH, WHOLE


def tell_apart(
    matching: LongestMatch,
) -> tuple[tuple[TokenPattern, ...], dict[TokenPattern, Node]] | None:
    """The order in which to try a text on the patterns, and the stand-ins that are needed.

    The last pattern with a text's first character is never tried, so one that would need
    a stand-in goes to the end if no tie keeps it in its place. None if it cannot be done.
    """
    overlaps = matching.overlaps
    stand_ins = {p: _stand_in(p) for p in matching.patterns}
    lateness = dict.fromkeys(matching.patterns, 0)
    sensitive = {p for p in matching.patterns if not regexes.is_plain(p.node)}
    try:
        for pattern in filter(sensitive.__contains__, matching.patterns):
            clashing = [
                other
                for other in matching.overlapping[pattern]
                if matching.rank[other] > matching.rank[pattern]
                and _share_a_text(stand_ins[pattern], stand_ins[other], overlaps)
            ]
            if not clashing:
                lateness[pattern] = 1 if stand_ins[pattern].node is pattern.node else 2
            elif any(_is_mistaken(pattern, other, overlaps) for other in clashing):
                return None
    except OverBudget:
        return None
    order = sorted(matching.patterns, key=lateness.__getitem__)
    alone = {}
    later: intervals.Ranges = ()
    for pattern in reversed(order):
        initials = roughly(pattern.initials) if sensitive else ()  # as in the module
        if pattern in sensitive and intervals.intersection(initials, later):
            alone[pattern] = node = stand_ins[pattern].node
            if node is not pattern.node and may_be_slow(stand_ins[pattern].nfa):
                return None
        later = intervals.union(later + initials)
    return tuple(order), alone


def _stand_in(pattern: TokenPattern) -> TokenPattern:
    keeps = _holds_alone(pattern.node, 0)
    node = pattern.node if keeps else regexes.loosened(pattern.node)
    return replace(pattern, node=node, exhaustive=True)


def _holds_alone(node: Node, offset: int) -> bool:
    """Whether a match that starts `offset` or more into a token needs no text outside it."""
    match node:
        case Atom() | Backreference():
            return True
        case Anchor() | Nest():
            return False
        case Lookaround(body, behind, negated):
            # Less text ahead only helps a negative one.
            inside = regexes.widths(body)[1] <= offset if behind else negated
            return inside and regexes.is_plain(body)
        case Group(body, None) | Loop(body, _, _, "+"):  # it could commit another way
            return not any(
                isinstance(n, Lookaround | Anchor) for n in regexes.walk(body)
            )
        case Group(body) | Loop(body):
            return _holds_alone(body, offset)
        case Alternation(parts) | Conditional(parts):
            return all(_holds_alone(part, offset) for part in parts)
        case Concat(parts):
            for part in parts:
                if not _holds_alone(part, offset):
                    return False
                offset += regexes.widths(part)[0]
            return True


def _share_a_text(one: TokenPattern, other: TokenPattern, overlaps: Overlaps) -> bool:
    examples = overlaps.texts([one, other], for_first=True)
    return any(scores == (WHOLE, WHOLE) for scores, _ in examples)


def _is_mistaken(
    pattern: TokenPattern, other: TokenPattern, overlaps: Overlaps
) -> bool:
    """Whether the stand-in of `pattern` may match a text that `other` took from it."""
    loose = replace(pattern, node=regexes.loosened(pattern.node), exhaustive=True)
    return other.kind != pattern.kind and any(
        theirs != NO_MATCH and real < theirs <= supposed
        for (real, supposed, theirs), _ in overlaps.texts([pattern, loose, other])
    )
