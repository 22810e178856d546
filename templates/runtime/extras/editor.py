"""Changes to a text, by the nodes and tokens of its tree."""

from __future__ import annotations

import bisect

from ..trees.source import _NO_SOURCE
from ..trees.tree import Node, Token
from ..trees.visitors import _subclassable


@_subclassable
class Editor:
    """Collects changes, and leaves the tree as it is. Edits that overlap raise ValueError.

    Texts that are inserted at one place come in the order of the calls, except that each
    stays outside those for the items inside its own.
    """

    def __init__(self, tree: Node | Token) -> None:
        if not isinstance(tree, (Node, Token)) or tree._source is _NO_SOURCE:
            raise TypeError(f"an Editor needs a parsed node or token, not {tree!r:.40}")
        self._source = tree._source
        # In the order of the text: start, end, rank, depth, turn, new text, item.
        self._edits: list[tuple[int, int, int, int, int, str, Node | Token]] = []

    def replace(self, item: Node | Token, text: str) -> None:
        """Puts a text in the place of all from the item's start to its end."""
        self._check(item, text)
        self._add(item, item.start, item.end, 1, 0, text)

    def delete(self, item: Node | Token) -> None:
        """Removes the item, and nothing around it."""
        self.replace(item, "")

    def insert_before(self, item: Node | Token, text: str) -> None:
        self._check(item, text)
        rank = 2 if item.end > item.start else 0
        self._add(item, item.start, item.start, rank, item.start - item.end, text)

    def insert_after(self, item: Node | Token, text: str) -> None:
        self._check(item, text)
        rank = 0 if item.end > item.start else 2
        self._add(item, item.end, item.end, rank, item.end - item.start, text)

    def text(self) -> str:
        """The whole source with the changes so far, and all else as it was."""
        original, base = self._source.text, self._source.base
        parts, offset = [], 0
        for start, end, _, _, _, text, _ in self._edits:
            parts += [original[offset : start - base], text]
            offset = end - base
        return "".join([*parts, original[offset:]])

    def _check(self, item: object, text: object) -> None:
        if not isinstance(item, (Node, Token)):
            raise TypeError(f"only a node or a token can be edited, not {item!r:.40}")
        if not isinstance(text, str):
            raise TypeError(f"the new text must be a str, not {type(text).__name__}")
        ours, its = self._source, item._source
        if its is _NO_SOURCE or (its.text, its.base) != (ours.text, ours.base):
            raise ValueError(f"this {item.kind} is not from the editor's text")

    def _add(
        self, item: Node | Token, start: int, end: int, rank: int, depth: int, text: str
    ) -> None:
        edits = self._edits
        edit = start, end, rank, depth, len(edits), text, item
        index = bisect.bisect(edits, edit)
        for other in edits[max(index - 1, 0) : index + 1]:
            is_twice = rank == 1 == other[2] and other[6] is item
            if is_twice or (other[0] < end and start < other[1]):
                first, second = (
                    f"{each.kind} at line {each.line}, column {each.column}"
                    for each in (other[6], item)
                )
                raise ValueError(f"the edits of {first} and of {second} overlap")
        edits.insert(index, edit)
