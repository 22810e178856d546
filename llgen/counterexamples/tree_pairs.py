"""The two trees of an ambiguous sentence, as text and for drawing."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from llgen.analysis.choices import Branch
from llgen.analysis.conflicts import taken
from llgen.analysis.productions import Production
from llgen.counterexamples.counterexample import Counterexample
from llgen.counterexamples.derivations import ROOT, Steps
from llgen.grammar.diagnostics import FlatTree
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Repeat, Rule
from llgen.grammar.wording import quoted

BRACKETS = ("[]", "{}", "()", "⟨⟩")
# Whether groups have nodes, and whether labels are exact: the first that tells two trees apart.
_DETAILS = ((False, False), (False, True), (True, False), (True, True))


@dataclass(frozen=True, slots=True, eq=False)
class _Node:
    """A child is a node, or the index of a terminal in the sentence."""

    branch: Branch | None
    start: int
    children: tuple[_Node | int, ...]


def _trees(example: Counterexample, groups: bool) -> list[_Node]:
    """Both trees as written, undoing the left-corner form. Equal subtrees are one object.

    Only with `groups` do groups, options and loops have nodes of their own.
    """
    rules = example.site.deriver.grammar.rules
    known: dict[Hashable, _Node] = {}

    def node(branch: Branch, start: int, children: tuple[_Node | int, ...]) -> _Node:
        key = (branch.point, branch.index, start, children)
        if key not in known:
            written = replace(branch, resumed=False) if branch.resumed else branch
            known[key] = _Node(written, start, children)
        return known[key]

    def tree(steps: Steps) -> _Node:
        # For each symbol that is complete: its start, and what it gives to its parent.
        done: list[tuple[int, tuple[_Node | int, ...]]] = []
        # Symbols to derive, and the productions that they end, each with a place in `done`.
        stack: list[str | tuple[Production, int]] = [ROOT]
        remaining, position = iter(steps), 0
        while stack:
            top = stack.pop()
            if isinstance(top, tuple):
                branch, parts = top[0].branch, done[top[1] :]
                start = parts[0][0] if parts else position
                children = tuple(child for _, part in parts for child in part)
                is_alternative = branch and branch.point is branch.rule
                if branch and branch.index is not None and (groups or is_alternative):
                    children = (node(branch, start, children),)
                done[top[1] :] = [(start, children)]
            elif top in rules:
                step = next(remaining)
                inner = len(step.body) - step.climbs
                stack += [*step.body[inner:], (step, len(done) - step.resumes)]
                stack += reversed(step.body[:inner])
            else:
                done.append((position, (position,)))
                position += 1
        return _Node(None, 0, done[0][1][:-1])

    return [tree(reading.steps) for reading in example.readings]


def side_by_side(
    example: Counterexample, show: Callable[[str], str]
) -> tuple[list[str], bool]:
    """Each tree from where they part, with brackets only on nodes that differ.

    Also says whether the rules' nodes differ. If not, the groups' are shown.
    """
    words = [[show(word) for word in reading.words] for reading in example.readings]
    used = "".join(word for sentence in words for word in sentence)
    brackets = next((b for b in BRACKETS if set(b).isdisjoint(used)), BRACKETS[-1])
    for groups, exact in _DETAILS:
        one, other = _parting(*_trees(example, groups))
        texts = [
            _write(one, _within(other), words[0], brackets, exact),
            _write(other, _within(one), words[1], brackets, exact),
        ]
        if texts[0] != texts[1]:
            break
    return texts, not groups


def flat_trees(example: Counterexample | None) -> tuple[FlatTree, ...]:
    """Both trees in full, if the example is ambiguous."""
    if example is None or not example.ambiguous:
        return ()
    for groups, exact in _DETAILS:
        pairs = zip(_trees(example, groups), example.readings, strict=True)
        one, other = (_flat(tree, reading.words, exact) for tree, reading in pairs)
        if one != other:
            break
    return one, other


def _flat(root: _Node, words: Sequence[str], exact: bool) -> FlatTree:
    nodes: list[tuple[str, int]] = []
    stack = [(root.children[0], -1)]
    while stack:
        item, parent = stack.pop()
        if isinstance(item, int):
            nodes.append((words[item], parent))
        elif item.branch:
            own = len(nodes)
            nodes.append((_label(item.branch, exact), parent))
            nodes += [] if item.children else [("ε", own)]
            stack += [(child, own) for child in reversed(item.children)]
    return tuple(nodes)


def _parting(one: _Node, other: _Node) -> tuple[_Node, _Node]:
    """The smallest subtrees that hold all that differs."""
    while one.branch == other.branch and len(one.children) == len(other.children):
        pairs = zip(one.children, other.children, strict=True)
        match [(x, y) for x, y in pairs if x != y]:
            case [(_Node(Branch(point=a)) as x, _Node(Branch(point=b)) as y)] if (
                a is b or not one.branch
            ):
                one, other = x, y
            case _:
                break
    return one, other


def _within(top: _Node) -> set[_Node]:
    return set(
        reachable([top], lambda n: [c for c in n.children if isinstance(c, _Node)])
    )


def _write(
    top: _Node, shared: set[_Node], words: Sequence[str], brackets: str, exact: bool
) -> str:
    # An empty node makes sense only beside the others of its kind.
    own = _within(top) - shared
    empty = {node.branch.point for node in own if node.branch and not node.children}
    pieces: list[str] = []
    glued = True
    stack: list[tuple[_Node | int | None, int]] = [(top, 0)]
    while stack:
        item, depth = stack.pop()
        if not isinstance(item, _Node):
            text = brackets[1] if item is None else " " * (not glued) + words[item]
            pieces.append(text)
            glued = False
            continue
        branch, children = item.branch, item.children
        # Of a chain of nodes with one child each, the ends say enough.
        link = len(children) == 1 and children[0] in own
        hidden = item in shared and depth > 0 and not (branch and branch.point in empty)
        if branch and not hidden and (exact or depth < 2 or not link):
            pieces.append(" " * (not glued) + _label(branch, exact) + brackets[0])
            glued = True
            stack.append((None, depth))
        stack += [(child, depth + 1) for child in reversed(children)]
    return "".join(pieces)


def _label(branch: Branch, exact: bool) -> str:
    assert branch.index is not None
    if isinstance(branch.point, Rule):
        if exact:
            return f"{branch.rule.written_name}#{branch.index + 1}"
        return branch.point.alternatives[branch.index].alias or branch.rule.written_name
    part = branch.point if isinstance(branch.point, Repeat) else taken(branch)
    assert part is not None
    return quoted(part) + f"@{part.span.line}:{part.span.column}" * exact
