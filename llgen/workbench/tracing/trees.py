"""The boxes of a tree that grows as a trace goes on."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from llgen.workbench.pictures import Vertex, token_label
from llgen.workbench.tracing.traces import Stack, Trace


def growing_tree(trace: Trace, rules: Collection[str]) -> list[Vertex]:
    """Every box that some step makes, the failures and all that is taken back included.

    A rule that is tried again keeps its box, and gets more children beside the old. One
    that is not among `rules` has no box, and hands its children up.
    """
    tree = [Vertex(trace.start, "rule", -1, 0)]
    current: list[int] = []
    # Steps share the cells of their stacks, so a cell stands for one use of a symbol.
    parents: dict[Stack[str], int] = {}
    attempts: dict[Stack[str], tuple[int, int]] = {}  # its box, and how many then stood

    def add(vertex: Vertex) -> int:
        current.append(len(tree))
        tree.append(vertex)
        return len(tree) - 1

    for index, step in enumerate(trace.steps):
        top, parent = step.stack.top, parents.get(step.stack, 0)
        if step.move == "match":
            label = token_label(top, trace.tokens[step.position].text)
            add(Vertex(label, "token", parent, index))
        elif step.move in ("fail", "error"):
            add(Vertex(f"✗ {top}", "failure", parent, index))
        elif step.move == "expand":
            if index and top in rules:
                parent = add(Vertex(top, "rule", parent, index))
            attempts[step.stack] = parent, len(current)
        if step.production is None:
            continue
        parent, kept = attempts[step.stack]
        for box in current[kept:]:
            tree[box] = replace(tree[box], undone=index)
        del current[kept:]
        if not step.production.body and top in rules:
            add(Vertex("ε", "value", parent, index))
        cell = trace.steps[index + 1].stack if index + 1 < len(trace.steps) else None
        while cell is not None and cell is not step.stack.below:
            parents[cell], cell = parent, cell.below
    return tree


def standing(growing: Sequence[Vertex]) -> list[Vertex]:
    """What is left of a growing tree at the end, without the failures."""
    kept = [
        at
        for at, box in enumerate(growing)
        if box.undone is None and box.role != "failure"
    ]
    places = {old: new for new, old in enumerate([-1, *kept], -1)}
    boxes = map(growing.__getitem__, kept)
    return [Vertex(box.label, box.role, places[box.parent]) for box in boxes]
