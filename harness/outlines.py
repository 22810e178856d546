"""Trees of llgen's and of Lark's in one form, so that they can be compared."""

from collections.abc import Iterator
from typing import Any

from lark import Tree


def outline(tree: Any) -> list[object]:
    """In pre-order, each node's kind and number of children, and each token's text."""
    return [
        (
            (item.kind.lower(), sum(child is not None for child in item.children))
            if hasattr(item, "children")
            else item.text
        )
        for item in tree.walk()
    ]


def lark_items(tree: Tree[Any]) -> Iterator[Any]:
    waiting: list[Any] = [tree]
    while waiting:
        yield (item := waiting.pop())
        if isinstance(item, Tree):
            waiting += [child for child in item.children[::-1] if child is not None]


def lark_outline(tree: Tree[Any]) -> list[object]:
    """The same form as `outline`, for a tree of Lark's."""
    return [
        (
            (_value(item.data), sum(child is not None for child in item.children))
            if isinstance(item, Tree)
            else _value(item)
        )
        for item in lark_items(tree)
    ]


def _value(token: object) -> str:
    return str(getattr(token, "value", token))
