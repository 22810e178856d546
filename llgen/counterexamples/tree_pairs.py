"""The tree of a derivation, and two trees of one sentence written side by side."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from llgen.analysis.choices import Branch
from llgen.analysis.conflicts import taken
from llgen.analysis.productions import Production
from llgen.counterexamples.counterexample import Reading
from llgen.counterexamples.derivations import ERASE
from llgen.grammar.model import Repeat, Rule
from llgen.grammar.wording import quoted

BRACKETS = ("[]", "{}", "()", "⟨⟩")


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """A child is a node, or the index of a terminal in the sentence."""

    branch: Branch | None
    start: int
    children: tuple[Node | int, ...]


class _Open(NamedTuple):
    production: Production
    start: int
    base: int


def tree_of(reading: Reading) -> Node:
    """Builds the tree as written, undoing the left-corner form."""
    productions = reading.productions
    done: list[Node | int] = []
    stack: list[int | _Open] = [productions.root]
    steps, position = iter(reading.steps), 0
    while stack:
        top = stack.pop()
        if isinstance(top, _Open):
            if top.production.climbs or not top.production.resumes:
                children = tuple(done[top.base :])
                done[top.base :] = [Node(top.production.branch, top.start, children)]
        elif top < productions.root:
            done.append(position)
            position += 1
        elif (step := next(steps)) != ERASE:
            production = productions.all[step]
            corner = done[-1] if production.resumes else None
            start = corner.start if isinstance(corner, Node) else position
            inner = len(production.body) - production.climbs
            stack += production.body[inner:]
            stack.append(_Open(production, start, len(done) - production.resumes))
            stack += reversed(production.body[:inner])
    (root,) = done
    assert isinstance(root, Node)
    return Node(None, 0, root.children[:-1])


def side_by_side(
    readings: Sequence[Reading], show: Callable[[str], str]
) -> tuple[list[str], bool]:
    """Each tree from where they part, with brackets only on nodes that differ.

    Also says whether the rules' nodes differ. If not, the groups' are shown.
    """
    words = [[show(word) for word in reading.words] for reading in readings]
    trees = [tree_of(reading) for reading in readings]
    used = "".join(word for sentence in words for word in sentence)
    brackets = next((b for b in BRACKETS if set(b).isdisjoint(used)), BRACKETS[-1])
    for groups, exact in ((False, False), (False, True), (True, False), (True, True)):
        shapes = _Shapes(groups)
        tops = [shapes.number(tree) for tree in trees]
        one, other = shapes.parting(*tops)
        texts = [
            shapes.write(top, shapes.within(conflicting), sentence, brackets, exact)
            for top, conflicting, sentence in (
                (one, other, words[0]),
                (other, one, words[1]),
            )
        ]
        if texts[0] != texts[1]:
            break
    return texts, not groups


class _Shape(NamedTuple):
    branch: Branch | None
    start: int
    children: tuple[int, ...]  # numbers of shapes, and ~index for terminals


class _Shapes:
    """Numbers subtrees so that equal ones get one number, without recursion."""

    def __init__(self, groups: bool) -> None:
        self.groups = groups
        self.all: list[_Shape] = []
        self.numbers: dict[Hashable, int] = {}

    def number(self, root: Node) -> int:
        nodes = [root]
        for node in nodes:
            nodes += [child for child in node.children if isinstance(child, Node)]
        results: dict[Node, tuple[int, ...]] = {}
        for node in reversed(nodes):
            children = tuple(
                number
                for child in node.children
                for number in (
                    results.pop(child) if isinstance(child, Node) else [~child]
                )
            )
            branch = node.branch
            if (
                branch
                and branch.index is not None
                and (self.groups or branch.point is branch.rule)
            ):
                branch = Branch(branch.rule, branch.point, branch.index)
            elif node is not root:
                results[node] = children
                continue
            shape = _Shape(branch, node.start, children)
            if shape not in self.numbers:
                self.numbers[shape] = len(self.all)
                self.all.append(shape)
            results[node] = (self.numbers[shape],)
        return results[root][0]

    def parting(self, one: int, other: int) -> tuple[int, int]:
        """The smallest subtrees that hold all that differs."""
        while True:
            a, b = self.all[one], self.all[other]
            if a.branch != b.branch or len(a.children) != len(b.children):
                return one, other
            pairs = zip(a.children, b.children, strict=True)
            different = [(x, y) for x, y in pairs if x != y]
            if len(different) != 1 or min(different[0]) < 0:
                return one, other
            x, y = (self.all[number].branch for number in different[0])
            if a.branch and x and y and x.point is not y.point:
                return one, other
            one, other = different[0]

    def within(self, top: int) -> set[int]:
        numbers = [top]
        for number in numbers:
            numbers += [child for child in self.all[number].children if child >= 0]
        return set(numbers)

    def write(
        self,
        top: int,
        shared: set[int],
        words: Sequence[str],
        brackets: str,
        exact: bool,
    ) -> str:
        # An empty node makes sense only beside the others of its kind.
        own = (self.all[number] for number in self.within(top) - shared)
        empty = {
            shape.branch.point for shape in own if shape.branch and not shape.children
        }
        pieces: list[str] = []
        glued = True
        stack: list[tuple[int, int] | None] = [(top, 0)]
        while stack:
            entry = stack.pop()
            if entry is None:
                pieces.append(brackets[1])
                glued = False
                continue
            number, depth = entry
            if number < 0:
                pieces.append(" " * (not glued) + words[~number])
                glued = False
                continue
            branch, _, children = self.all[number]
            # Of a chain of nodes with one child each, the ends say enough.
            link = len(children) == 1 and children[0] >= 0 and children[0] not in shared
            hidden = (
                number in shared
                and depth > 0
                and not (branch and branch.point in empty)
            )
            if branch and not hidden and (exact or depth < 2 or not link):
                pieces.append(" " * (not glued) + _label(branch, exact) + brackets[0])
                glued = True
                stack.append(None)
            stack += [(child, depth + 1) for child in reversed(children)]
        return "".join(pieces)


def _label(branch: Branch, exact: bool) -> str:
    assert branch.index is not None
    if isinstance(branch.point, Rule):
        alias = branch.point.alternatives[branch.index].alias
        return (
            f"{branch.rule.written_name}#{branch.index + 1}"
            if exact
            else alias or branch.rule.written_name
        )
    part = branch.point if isinstance(branch.point, Repeat) else taken(branch)
    assert part is not None
    return quoted(part) + f"@{part.span.line}:{part.span.column}" * exact
