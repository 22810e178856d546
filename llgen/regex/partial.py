r"""Partial matching, which `re` lacks: does a pattern run into the end of the text?

The text gets one more character, a sentinel. Each atom may take that instead of its own,
and past it everything matches nothing. So the search goes as that of the pattern itself
until it first asks for a character that is not there, and then succeeds at once.
So `ab` becomes `(a|.?\Z)(b|.?\Z)`.
"""

from dataclasses import replace

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex.regexes import (
    ANY,
    END_OF_TEXT,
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
    chain,
    has_groups,
    loosened,
    walk,
)

_SENTINEL = Concat((Loop(ANY, 0, 1), END_OF_TEXT))


def partial(node: Node) -> Node:
    """A match of this takes the sentinel if, and only if, more text could matter."""
    match node:
        case Atom():
            return Alternation((node, _SENTINEL))
        case Concat(parts):
            return chain([partial(part) for part in parts])
        case Alternation(parts) | Conditional(parts):
            return replace(node, parts=tuple(map(partial, parts)))
        case Loop(Atom() as atom, 0 | 1 as least, None, "" | "+"):
            run = [replace(node, least=0), Loop(_SENTINEL, 0, 1)]
            return chain([partial(atom)] * least + run)
        case Loop(body) | Group(body):
            return replace(node, body=partial(body))
        case Lookaround(behind=True):
            return Alternation((END_OF_TEXT, node))
        case Lookaround(body):
            # A group cannot be defined twice.
            tried = (
                partial(loosened(body)) if has_groups(body) else Group(partial(body))
            )
            return Alternation((Concat((tried, END_OF_TEXT)), node))
        case Anchor(body):
            return partial(body)
        case Backreference(body):
            return Alternation((node, chain([partial(loosened(body)), END_OF_TEXT])))
        case Nest(body, opener, first, insides):
            return Nest(body, partial(opener), first, tuple(map(partial, insides)))


def passed(node: Node) -> Ranges:
    """Every character that a search can get past, in a lookahead too."""
    sets: set[Ranges] = set()
    for part in walk(node):
        if isinstance(part, Atom):
            sets.add(part.chars)
        elif isinstance(part, Nest):
            sets.update(map(passed, part.insides))
    return intervals.union(pair for chars in sets for pair in chars)


def looks_behind(node: Node) -> bool:
    """Whether a match can depend on the text before it."""
    return any(
        (isinstance(part, Lookaround) and part.behind)
        or (isinstance(part, Nest) and any(map(looks_behind, part.insides)))
        for part in walk(node)
    )
