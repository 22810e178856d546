"""Syntax trees of regular expressions, with the meaning that `re` gives them.

`a[0-9]+|b` is Alternation(Concat(Atom, Loop(Atom)), Atom). Nodes compare by identity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex import charsets, unicode


@dataclass(frozen=True, slots=True, eq=False)
class Atom:
    """One character out of `chars`, written as `source` under `flags` (of `a`, `i`).

    `chars` has twins for the letters that only some Pythons know: see `unicode.py`.
    """

    chars: Ranges
    source: str
    flags: str = ""

    @property
    def code_points(self) -> Ranges:
        """Its characters as a grammar's `Characters` would list them."""
        return unicode.in_latest_version(self.chars)


@dataclass(frozen=True, slots=True, eq=False)
class Concat:
    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Alternation:
    """`re` takes the first of the parts with which the whole expression matches."""

    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Loop:
    """`body` from `least` to `most` times: greedy, lazy (`?`) or possessive (`+`)."""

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

    `opener` opens a bracket of the kind `first`. `insides` has, for each kind, an expression
    that reads on to the next bracket and takes it: the closer in a group named `close`,
    or an opener of the kind 2, say, in a group named `open2`.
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
ANY = Atom(unicode.EVERYTHING, "(?s:.)")
END_OF_TEXT = Anchor(Lookaround(ANY, negated=True), r"\Z")


def one_of(chars: Ranges) -> Atom:
    return Atom(chars, charsets.spell_exactly(chars))


def chain(parts: list[Node]) -> Node:
    """The parts in a row, with no Concat inside another or around a single part."""
    flat = [p for n in parts for p in (n.parts if isinstance(n, Concat) else (n,))]
    return flat[0] if len(flat) == 1 else Concat(tuple(flat))


def either(options: list[Node]) -> Node:
    return options[0] if len(options) == 1 else Alternation(tuple(options))


def with_classes(options: list[Node]) -> list[Node]:
    """Each run of single characters as one class, which is much faster than a choice."""
    found: list[Node] = []
    for is_atom, run in groupby(options, lambda option: isinstance(option, Atom)):
        nodes = list(run)
        found += [one_of(alphabet(either(nodes)))] if is_atom and nodes[1:] else nodes
    return found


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


def walk_nested(node: Node) -> Iterator[Node]:
    """As `walk`, and also all that matches the brackets and the inside of a Nest."""
    for part in walk(node):
        yield part
        for inner in (part.opener, *part.insides) if isinstance(part, Nest) else ():
            yield from walk_nested(inner)


def mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    """A copy with `change` applied to each direct part. An Atom or an Anchor has none."""
    match node:
        case Atom() | Anchor():
            return node
        case Concat(parts):
            return chain([change(part) for part in parts])
        case Alternation(parts) | Conditional(parts):
            return replace(node, parts=tuple(map(change, parts)))
    return replace(node, body=change(node.body))


def size(node: Node) -> int:
    return sum(1 for _ in walk(node))


def widths(node: Node) -> tuple[int, float]:
    """The least and the greatest length of a match; the greatest may be `inf`."""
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


def initials(node: Node, if_not_plain: Ranges | None = None) -> Ranges:
    """Every character that a match can start with, and perhaps more.

    `if_not_plain`, if given, stands for any assertion or group that can come first.
    """
    found: list[tuple[int, int]] = []
    stack = [node]
    while stack:
        match stack.pop():
            case Atom(chars):
                found += chars
            case Concat(parts):
                solid = (index for index, part in enumerate(parts) if widths(part)[0])
                stack += parts[: next(solid, len(parts)) + 1]
            case Alternation(parts):
                stack += parts
            case Loop(body):
                stack.append(body)
            case _ if if_not_plain is not None:
                found += if_not_plain
            case Conditional(parts):
                stack += parts
            case Group(body) | Backreference(body) | Nest(body):
                stack.append(body)
    return intervals.union(found)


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
    """A plain expression that matches all that `node` can, and perhaps more.

    `(?>a+?)(?!b)` gives `a+`.
    """
    match node:
        case Lookaround() | Anchor():
            return EMPTY
        case Conditional(parts):
            node = Alternation(parts)
        case Loop(body, least, most):
            node = Loop(body, least, most)
        case Group(body) | Backreference(body) | Nest(body):
            return loosened(body)
    return mapped(node, loosened)


def show(node: Node, flags: str = "") -> str:
    """Source for `re` that can stand in a sequence, where `flags` are in force."""
    text = show_bare(node, flags)
    bare = isinstance(node, Alternation) and _scope(node, flags) == flags
    return f"(?:{text})" if bare else text


def show_bare(node: Node, flags: str = "") -> str:
    """As `show`, with no brackets around alternatives: `a|b` and not `(?:a|b)`."""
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
        case Loop(Atom(source=source), manner="+") if source.startswith("(?:"):
            # Two classes in a group. Only `possessive` makes such a loop, for speed.
            return show_bare(replace(node, manner=""), flags)
        case Loop(body, least, most, "+") if not isinstance(body, Atom):
            # Early releases of Python 3.11 get a possessive group wrong, but not this.
            # A possessive loop does not go back into an iteration to reach its least count.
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


def is_atomic(node: Node) -> bool:
    """Whether it is an atomic group or a possessive loop, which `re` has since 3.11."""
    if isinstance(node, Group):
        return node.name is None
    return isinstance(node, Loop) and node.manner == "+"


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
