r"""Unrolls loops, so that `re` passes over plain text in its quick loop over one class.

An iteration of another loop costs ten times as much. The matches, and the order in which they
are tried, stay the same: `"(\\.|[^"\\])*"` becomes `"[^"\\]*(\\.[^"\\]*)*"`.
"""

from dataclasses import replace

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex import regexes
from llgen.regex.possessive import possessive
from llgen.regex.regexes import Alternation, Atom, Concat, Lookaround, Loop, Node

_MAX_RANGES = 8  # in a class that is written a second time
_MAX_COPIED = 20  # nodes


def tuned(node: Node) -> Node:
    """The same matches, found sooner, if nothing is required after the expression."""
    return possessive(unrolled(node))


def any_number(options: list[Node]) -> Node:
    """The options in a loop, as `space* (comment space*)*`, since most of it is space.

    Space is an option that repeats one class, with which no other option can begin.
    """
    spaces: list[Node] = []
    others: list[Node] = []
    for option in options:
        match option:
            case Loop(Atom() as atom, 1, None, "") | (Atom() as atom) if _is_apart(
                atom, Alternation(tuple(o for o in options if o is not option))
            ):
                spaces.append(atom)
            case _:
                others.append(option)
    run = regexes.chain([Loop(atom, 0, None) for atom in regexes.with_classes(spaces)])
    if not others:
        return run
    either = regexes.either(others)
    more = Loop(regexes.chain([either, run]), 0, None)
    if len(initials := regexes.initials(either)) < _MAX_RANGES:
        more = Loop(Concat((Lookaround(regexes.one_of(initials)), more)), 0, 1)
    return regexes.chain([run, more])


def _is_apart(atom: Atom, other: Node) -> bool:
    """Whether `other` must begin with a character that is not the atom's."""
    if isinstance(other, Alternation):
        return all(_is_apart(atom, option) for option in other.parts)
    shared = intervals.intersection(atom.chars, regexes.initials(other))
    return not shared and regexes.widths(other)[0] > 0


def unrolled(node: Node) -> Node:
    """The same matches in the same order, with loops over one class wherever possible."""
    match node:
        case Concat(parts):
            new = [_skipping(parts, index) for index in range(len(parts))]
            return _ending_early(regexes.chain(new))
        case Loop(Alternation(parts) as body, 0 | 1 as least, None, ""):
            loop = _with_runs(parts)
            is_small = regexes.size(body) <= _MAX_COPIED and not regexes.has_groups(
                body
            )
            if loop and (is_small or not least):
                return regexes.chain([body, loop] if least else [loop])
    is_entered = isinstance(node, Alternation | Loop)
    return regexes.mapped(node, unrolled) if is_entered else node


def _with_runs(options: tuple[Node, ...]) -> Node | None:
    """`(A|c)*` as `c*(Ac*)*`, for a class `c` with which no `A` can begin."""
    classes = [option for option in options if isinstance(option, Atom)]
    for plain in sorted(
        classes, key=lambda atom: not intervals.contains(atom.chars, "a")
    ):
        others = [option for option in options if option is not plain]
        other, run = regexes.either(others), Loop(plain, 0, None)
        if others and _is_apart(plain, other):
            return Concat((run, Loop(regexes.chain([other, run]), 0, None)))
    return None


def _skipping(parts: tuple[Node, ...], index: int) -> Node:
    """One of the parts, unrolled: before `x`, the lazy `.*?` is `[^x]*+(x[^x]*+)*?`."""
    match parts[index]:
        case Loop(body, 0 | 1 as least, None, "?") if chars := _one_character(body):
            rest = Concat(parts[index + 1 :])
            stops = regexes.initials(rest)
            passed = intervals.difference(chars, stops)
            is_simple = len(chars) + len(stops) <= _MAX_RANGES
            if passed and is_simple and regexes.widths(rest)[0]:
                run = Loop(regexes.one_of(passed), 0, None, "+")
                stop = regexes.one_of(intervals.intersection(chars, stops))
                more = [Loop(Concat((stop, run)), 0, None, "?")] if stop.chars else []
                return regexes.chain([*[body] * least, run, *more])
    return unrolled(parts[index])


def _one_character(node: Node) -> Ranges:
    parts = node.parts if isinstance(node, Alternation) else (node,)
    is_one = all(isinstance(part, Atom) for part in parts)
    return regexes.initials(node) if is_one else ()


def _ending_early(node: Node) -> Node:
    """`A*c` as `c|A+c`, since even to enter a loop is slow."""
    match node:
        case Concat(
            (*front, Loop(Concat() as body, 0, None, "") as loop, Atom() as last)
        ) if _is_apart(last, body):
            turns = Concat((replace(loop, least=1), last))
            return regexes.chain([*front, Alternation((last, turns))])
    return node
