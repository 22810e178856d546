r"""Makes loops over one character possessive where giving some back could never help.

`[0-9]+\.` becomes `[0-9]++\.`. The matches stay the same, and `re` is a third faster
for keeping no way back. Loops over groups are left alone: early releases of Python 3.11
get those wrong.

Before Python 3.11, a module makes its possessive loops greedy again. So llgen writes none
that changes a match, or saves more than a constant factor, and it writes no atomic group.
"""

from dataclasses import replace
from typing import NamedTuple

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex import regexes, unicode
from llgen.regex.regexes import Alternation, Atom, Concat, Loop, Node, initials


class _Rest(NamedTuple):
    """What comes after a place: it is `sure` to match, or else needs one of `initials`."""

    initials: Ranges
    sure: bool = False

    def either(self, other: "_Rest") -> "_Rest":
        chars = intervals.union(self.initials + other.initials)
        return _Rest(chars, self.sure or other.sure)


def possessive(node: Node) -> Node:
    """For an expression that is matched from the front, with nothing required after."""
    return _rewrite(node, _Rest((), sure=True))[0]


def greedy_if_same(node: Node) -> Node:
    """With greedy loops for its possessive ones, if `possessive` would restore them all.

    `"[^"]*+"` gives `"[^"]*"`, which any Python can match, and `a*+a` stays.
    """

    def greedy(part: Node) -> Node:
        part = regexes.mapped(part, greedy)
        if isinstance(part, Loop) and part.manner == "+":
            return replace(part, manner="")
        return part

    if not any(map(regexes.is_atomic, regexes.walk(node))):
        return node
    before, after = (regexes.show(possessive(each)) for each in (node, greedy(node)))
    return greedy(node) if before == after else node


def _rewrite(node: Node, rest: _Rest) -> tuple[Node, _Rest]:
    """The new node, and what comes after the place before it."""
    match node:
        case Atom(chars):
            return node, _Rest(chars)
        case Concat(parts):
            new = []
            for part in reversed(parts):
                part, rest = _rewrite(part, rest)
                new.append(part)
            return Concat(tuple(reversed(new))), rest
        case Alternation(parts):
            pairs = [_rewrite(part, rest) for part in parts]
            before = _Rest(())
            for _, each in pairs:
                before = before.either(each)
            return Alternation(tuple(part for part, _ in pairs)), before
        case Loop(Atom(chars), least, most, "" | "+") if least != most:
            if rest.sure or not intervals.intersection(chars, rest.initials):
                node = replace(node, manner="+")
            return node, _Rest(chars) if least else _Rest(chars).either(rest)
        case Loop(body, least, most, "" | "?") if most != 0:
            again = rest
            if most != 1:
                first = initials(body, unicode.EVERYTHING) + rest.initials
                again = _Rest(intervals.union(first), rest.sure and least <= 1)
            body, before = _rewrite(body, again)
            return replace(node, body=body), before if least else before.either(rest)
        case _:
            return node, _Rest(unicode.EVERYTHING)
