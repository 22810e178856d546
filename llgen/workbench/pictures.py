"""Parse trees as Graphviz source and as SVG. Trees may have any depth."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from rich.cells import cell_len

from llgen.grammar.diagnostics import FlatTree
from llgen.workbench.tables.sheets import shortened, shown

_LONGEST_LABEL = 40
_CHARACTER = 7.9  # pixels, in a 13 pixel monospace face
_PADDING = 16
_GAP = 10
_BOX = 24
_LEVEL = 54
_MARGIN = 8

_STYLE = (
    ".tree{font:13px ui-monospace,Menlo,Consolas,monospace;background:#fff}"
    ".tree text{text-anchor:middle;white-space:pre;fill:#1c2330}"
    ".tree path{fill:none;stroke:#8792a2}"
    ".tree rect{fill:#e4edfb;stroke:#3b6bb5}"
    ".tree .token rect{fill:#e5f4e7;stroke:#3c8450}"
    ".tree .value rect{fill:#fff;stroke:#8792a2;stroke-dasharray:3}"
)


@dataclass(frozen=True, slots=True)
class Vertex:
    """One box of a tree that is listed in pre-order. The root's `parent` is -1.

    `step` is the step of a trace after which it is there, and `undone` the one that
    takes it back.
    """

    label: str
    role: Literal["rule", "token", "value", "failure"]
    parent: int
    step: int | None = None
    undone: int | None = None


def to_dot(tree: object) -> str:
    shapes = {"rule": "", "token": ", style=rounded", "value": ", style=dashed"}
    lines = ["digraph tree {", "  ordering=out;", "  node [shape=box];"]
    for index, vertex in enumerate(vertices(tree)):
        label = shown(vertex.label).replace("\\", "\\\\").replace('"', '\\"')
        label = label.replace("&", "&amp;")  # Graphviz reads entities in labels
        lines.append(f'  n{index} [label="{label}"{shapes[vertex.role]}];')
        if vertex.parent >= 0:
            lines.append(f"  n{vertex.parent} -> n{index};")
    return "\n".join([*lines, "}\n"])


def to_svg(tree: object) -> str:
    return draw(vertices(tree), standalone=True)


def vertices(tree: object) -> list[Vertex]:
    """The boxes for a generated parser's node, token or plain value."""
    found: list[Vertex] = []
    stack = [(tree, -1)]
    while stack:
        item, parent = stack.pop()
        kind, children = getattr(item, "kind", None), getattr(item, "children", None)
        if isinstance(item, list | tuple) and kind is None:
            found.append(Vertex(type(item).__name__, "value", parent))
            children = item
        elif isinstance(kind, str) and isinstance(children, list | tuple):
            found.append(Vertex(kind, "rule", parent))
        else:
            text = getattr(item, "text", None)
            if isinstance(kind, str) and isinstance(text, str):
                found.append(Vertex(token_label(kind, text), "token", parent))
            else:
                found.append(Vertex(reprlib.repr(item), "value", parent))
            continue
        stack += [(child, len(found) - 1) for child in reversed(children)]
    return found


def flat_vertices(tree: FlatTree) -> list[Vertex]:
    """The boxes for a tree that a diagnostic carries."""
    inner = {parent for _, parent in tree}
    return [
        Vertex(
            label,
            "rule" if at in inner else "value" if label == "ε" else "token",
            parent,
        )
        for at, (label, parent) in enumerate(tree)
    ]


def token_label(kind: str, text: str) -> str:
    """The kind, and the text too unless the kind already spells it."""
    if not text.strip() or kind in (text, f'"{text}"'):
        return kind
    return f"{kind} {shortened(text, _LONGEST_LABEL)}"


def draw(tree: Sequence[Vertex], *, standalone: bool = False) -> str:
    """SVG. Unless it is `standalone`, the page around it gives it its colours."""
    labels = [shown(vertex.label) for vertex in tree]
    boxes = [round(cell_len(label) * _CHARACTER) + _PADDING for label in labels]
    centres, depths, width = _lay_out([vertex.parent for vertex in tree], boxes)
    height = max(depths) * _LEVEL + _BOX + 2 * _MARGIN
    # In a narrow part of a page it shrinks this far, and then scrolls.
    least = "" if standalone else f' style="min-width:{width * 0.75:.0f}px"'
    lines = [
        '<svg xmlns="http://www.w3.org/2000/svg" class="tree" role="img" '
        f'aria-label="parse tree" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"{least}>'
    ]
    if standalone:
        lines.append(f"<style>{_STYLE}</style>")
    for index, vertex in enumerate(tree):
        x, y, box = centres[index], depths[index] * _LEVEL + _MARGIN, boxes[index]
        step = "" if vertex.step is None else f' data-step="{vertex.step}"'
        if vertex.undone is not None:
            step += f' data-undone="{vertex.undone}"'
        edge = ""
        if vertex.parent >= 0:
            above, top = centres[vertex.parent], y - _LEVEL + _BOX
            edge = f'<path d="M{above} {top}V{(top + y) // 2}H{x}V{y}"/>'
        corner = _BOX // 2 if vertex.role == "token" else 3
        lines.append(
            f'<g class="{vertex.role}"{step}>{edge}<rect x="{x - box // 2}" y="{y}" '
            f'width="{box}" height="{_BOX}" rx="{corner}"/>'
            f'<text x="{x}" y="{y + 16}">{escape(labels[index])}</text></g>'
        )
    return "\n".join([*lines, "</svg>\n"])


@dataclass(slots=True)
class _Outline:
    """A subtree's left and right edge on each level, deepest first, less `shift`."""

    levels: list[tuple[int, int]]
    shift: int = 0

    def place(self, other: "_Outline") -> int:
        """Takes in `other`, moved to just clear the right edge, and says by how much."""
        pairs = list(zip(reversed(self.levels), reversed(other.levels), strict=False))
        move = max(a[1] - b[0] for a, b in pairs) + self.shift - other.shift
        left, right = self.shift, other.shift + move
        if len(other.levels) > len(self.levels):
            self.levels, self.shift = other.levels, right
        for depth, (a, b) in enumerate(pairs, 1):
            self.levels[-depth] = a[0] + left - self.shift, b[1] + right - self.shift
        return move


def _lay_out(parents: list[int], boxes: list[int]) -> tuple[list[int], list[int], int]:
    """Each box's centre and depth, and the whole width.

    Reingold and Tilford's method: subtrees stand as close as their outlines allow.
    Joining two costs the height of the lower, which comes to linear time.
    """
    count = len(parents)
    children: list[list[int]] = [[] for _ in parents]
    for index in range(1, count):
        children[parents[index]].append(index)
    outlines: dict[int, _Outline] = {}
    offsets = [0] * count  # of each box from its parent
    for index in reversed(range(count)):
        below = children[index]
        outline = outlines[index] = outlines.pop(below[0]) if below else _Outline([])
        for child in below[1:]:
            offsets[child] = outline.place(outlines.pop(child))
        middle = offsets[below[-1]] // 2 if below else 0
        for child in below:
            offsets[child] -= middle
        outline.shift -= middle
        half = (boxes[index] + _GAP + 1) // 2
        outline.levels.append((-half - outline.shift, half - outline.shift))
    left = min(edge for edge, _ in outlines[0].levels)
    right = max(edge for _, edge in outlines[0].levels)
    centres, depths = [_MARGIN - left - outlines[0].shift], [0]
    for index in range(1, count):
        centres.append(centres[parents[index]] + offsets[index])
        depths.append(depths[parents[index]] + 1)
    return centres, depths, right - left + 2 * _MARGIN
