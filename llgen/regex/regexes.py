"""Regular expressions as trees, with the meaning that `re` gives them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex import charsets


@dataclass(frozen=True, slots=True, eq=False)
class Atom:
    """One of `chars`, which `source` matches under `flags`: some of `a` and `i`."""

    chars: Ranges
    source: str
    flags: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Concat:
    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Alternation:
    """The first option with which the whole expression matches."""

    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Loop:
    """A repetition that is greedy, lazy (`?`) or possessive (`+`)."""

    body: Node
    least: int
    most: int | None
    manner: Literal["", "?", "+"] = ""


@dataclass(frozen=True, slots=True, eq=False)
class Lookaround:
    body: Node
    behind: bool = False
    negated: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Anchor:
    r"""`^`, `\b` and the like; `body` says the same with lookarounds."""

    body: Node
    source: str


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    """An atomic group, or one that something refers to by `name`."""

    body: Node
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Backreference:
    """The text of the group `name` again. `body` matches at least all it can be."""

    body: Node
    name: str
    flags: str


@dataclass(frozen=True, slots=True, eq=False)
class Recursion(Backreference):
    """Any match of the group `name` around it. `re` has no such thing.

    An analysis that takes it for a backreference errs safely.
    """


@dataclass(frozen=True, slots=True, eq=False)
class Conditional:
    """The first part if the group `name` has matched, else the second."""

    parts: tuple[Node, ...]
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Nest:
    """Brackets that nest, which `re` cannot match. `body` matches at least all they can.

    After `opener`, the bracket is number `first`. The `insides` of each read up to and
    with its closer, in the group `close`, or an opener, in `open` and that one's number.
    """

    body: Node
    opener: Node
    first: int
    insides: tuple[Node, ...]


Node = (
    Atom
    | Concat
    | Alternation
    | Loop
    | Lookaround
    | Anchor
    | Group
    | Backreference
    | Conditional
    | Nest
)

EMPTY = Concat(())
ANY = Atom(intervals.EVERYTHING, "(?s:.)")
END_OF_TEXT = Anchor(Lookaround(ANY, negated=True), r"\Z")


def one_of(chars: Ranges) -> Atom:
    return Atom(chars, charsets.spell(chars))


def chain(parts: list[Node]) -> Node:
    flat = [p for n in parts for p in (n.parts if isinstance(n, Concat) else (n,))]
    return flat[0] if len(flat) == 1 else Concat(tuple(flat))


def either(options: list[Node]) -> Node:
    return options[0] if len(options) == 1 else Alternation(tuple(options))


def walk(node: Node, *, looks: bool = True) -> Iterator[Node]:
    """A node and all inside it; without `looks`, only what consumes text."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Concat | Alternation | Conditional):
            stack.extend(reversed(node.parts))
        elif not isinstance(node, Atom) and (
            looks or not isinstance(node, Lookaround | Anchor)
        ):
            stack.append(node.body)


def size(node: Node) -> int:
    return sum(1 for _ in walk(node))


def widths(node: Node) -> tuple[int, float]:
    """Bounds on the length of a match."""
    match node:
        case Atom():
            return 1, 1
        case Lookaround() | Anchor() | Loop(most=0):
            return 0, 0
        case Concat(parts):
            each = [widths(part) for part in parts]
            return sum(low for low, _ in each), sum(high for _, high in each)
        case Alternation(parts) | Conditional(parts):
            each = [widths(part) for part in parts]
            return min(low for low, _ in each), max(high for _, high in each)
        case Loop(body, least, most):
            low, high = widths(body)
            return low * least, high and high * float(most or "inf")
        case Group(body) | Backreference(body) | Nest(body):
            return widths(body)


def initials(node: Node) -> Ranges:
    """Every character that a match can start with, and perhaps more."""
    return intervals.union(r for atom in _leading(node) for r in atom.chars)


def _leading(node: Node) -> Iterator[Atom]:
    match node:
        case Atom():
            yield node
        case Concat(parts) | Alternation(parts) | Conditional(parts):
            for part in parts:
                yield from _leading(part)
                if isinstance(node, Concat) and widths(part)[0]:
                    break
        case Loop(body) | Group(body) | Backreference(body) | Nest(body):
            yield from _leading(body)


def alphabet(node: Node) -> Ranges:
    """Every character that a match can hold."""
    sets = {n.chars for n in walk(node, looks=False) if isinstance(n, Atom)}
    return intervals.union(pair for chars in sets for pair in chars)


def is_plain(node: Node, *, lazy: bool = True) -> bool:
    """Whether it has only the textbook's operators, and lazy loops if `lazy`.

    A text is then a match or not whatever stands around it.
    """
    return all(
        isinstance(n, Atom | Concat | Alternation)
        or (isinstance(n, Loop) and n.manner in ("", "?" * lazy))
        for n in walk(node)
    )


def loosened(node: Node) -> Node:
    """A plain expression that matches, as a whole, every text that `node` can."""
    match node:
        case Atom():
            return node
        case Lookaround() | Anchor():
            return EMPTY
        case Concat(parts):
            return chain([loosened(part) for part in parts])
        case Alternation(parts) | Conditional(parts):
            return Alternation(tuple(map(loosened, parts)))
        case Loop(body):
            return replace(node, body=loosened(body), manner="")
        case Group(body) | Backreference(body) | Nest(body):
            return loosened(body)


def show(node: Node, flags: str = "") -> str:
    """Source that can stand in a sequence, where `flags` are in force."""
    text = show_bare(node, flags)
    bare = isinstance(node, Alternation) and _scope(node, flags) == flags
    return f"(?:{text})" if bare else text


def show_bare(node: Node, flags: str = "") -> str:
    """Source that can stand alone or as an option. Only references need groups."""
    if (scope := _scope(node, flags)) != flags:
        return f"(?{scope}:{show_bare(node, scope)})"
    match node:
        case Atom(source=source) | Anchor(source=source):
            return source
        case Concat(parts):
            return "".join(show(part, flags) for part in parts)
        case Alternation(parts):
            return "|".join(show_bare(part, flags) for part in parts)
        case Loop(Concat() | Alternation() as body, 0, 1, "") if not has_groups(body):
            return f"(?:{show_bare(body, flags)}|)"  # quicker than a ?
        case Loop(body, least, most, "+") if not isinstance(body, Atom):
            # Early releases of Python 3.11 get a possessive group wrong, but not this.
            # A possessive loop does not go back into a turn to reach its least count.
            turn = Group(body) if least > 1 else body
            return show_bare(Group(Loop(turn, least, most)), flags)
        case Loop(body, least, most, manner):
            text = show_bare(body, flags)
            if not isinstance(body, Atom | Group) and _scope(body, flags) == flags:
                text = f"(?:{text})"
            return text + _count(least, most) + manner
        case Lookaround(body, behind, negated):
            return f"(?{'<' * behind}{'!' if negated else '='}{show_bare(body, flags)})"
        case Group(body, name):
            return f"(?{f'P<{name}>' if name else '>'}{show_bare(body, flags)})"
        case Backreference(name=name):
            return f"(?P={name})"
        case Nest(body):
            return show(body, flags)
        case Conditional(parts, name):
            return f"(?({name}){'|'.join(show(part, flags) for part in parts)})"


def has_nest(node: Node) -> bool:
    return any(isinstance(part, Nest) for part in walk(node))


def has_groups(node: Node) -> bool:
    return any(isinstance(part, Group) and part.name for part in walk(node))


def _scope(node: Node, flags: str) -> str:
    """The flags to set around a node: those that all inside it share."""
    if flags:
        return flags
    if isinstance(node, Atom | Backreference):
        return node.flags
    found = {n.flags for n in walk(node) if isinstance(n, Atom | Backreference)}
    return found.pop() if len(found) == 1 and not isinstance(node, Anchor) else ""


def _count(least: int, most: int | None) -> str:
    signs = {(0, None): "*", (1, None): "+", (0, 1): "?"}
    if least == most:
        return f"{{{least}}}"
    return signs.get((least, most), f"{{{least},{most or ''}}}")
