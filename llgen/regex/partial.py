r"""Partial matching, which `re` lacks: does a pattern run into the end of the text?

The text gets one more character, a sentinel. Each atom may take that instead of its own,
and past it everything matches nothing. So the search goes as that of the pattern itself
until it first asks for a character that is not there, and then succeeds at once.
So `ab` becomes `(a|.?\Z)(b|.?\Z)`.
"""

import itertools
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
    Group,
    Lookaround,
    Loop,
    Nest,
    Node,
    chain,
    has_groups,
    loosened,
    mapped,
    walk,
    walk_nested,
)

_SENTINEL = Concat((Loop(ANY, 0, 1), END_OF_TEXT))


def partial(node: Node) -> Node:
    """A match of this takes the sentinel if, and only if, more text could matter."""
    names = (f"ahead{number}" for number in itertools.count())

    def rewrite(node: Node) -> Node:
        match node:
            case Atom():
                return Alternation((node, _SENTINEL))
            case Loop(Atom() as atom, 0 | 1 as least, None, "" | "+"):
                run = [replace(node, least=0), Loop(_SENTINEL, 0, 1)]
                return chain([rewrite(atom)] * least + run)
            case Lookaround(behind=True):
                return Alternation((END_OF_TEXT, node))
            case Lookaround(body) if has_groups(body) or not _has_choice(body):
                # A group cannot be defined twice.
                tried = rewrite(loosened(body) if has_groups(body) else body)
                return Alternation((Concat((tried, END_OF_TEXT)), node))
            case Lookaround(body):
                return Alternation(
                    (_first_match_to_end(rewrite(body), next(names)), node)
                )
            case Anchor(body):
                return rewrite(body)
            case Backreference(body):
                return Alternation(
                    (node, chain([rewrite(loosened(body)), END_OF_TEXT]))
                )
            case Nest(body, opener, first, insides):
                return Nest(body, rewrite(opener), first, tuple(map(rewrite, insides)))
        return mapped(node, rewrite)

    return rewrite(node)


def _has_choice(node: Node) -> bool:
    return any(isinstance(part, Alternation | Loop) for part in walk(node))


def _first_match_to_end(node: Node, name: str) -> Node:
    r"""`(?>node)\Z` as any Python can match it, with a group `name` in a lookahead."""
    first = Lookaround(Group(node, name)), Backreference(Loop(ANY, 0, None), name, "")
    return Concat((Lookaround(Concat((*first, END_OF_TEXT))), Loop(ANY, 0, None)))


def passed(node: Node) -> Ranges:
    """Every character that a search can get past, in a lookahead too."""
    sets = {part.chars for part in walk_nested(node) if isinstance(part, Atom)}
    return intervals.union(pair for chars in sets for pair in chars)


def looks_behind(node: Node) -> bool:
    """Whether a match can depend on the text before it."""
    return any(isinstance(p, Lookaround) and p.behind for p in walk_nested(node))
