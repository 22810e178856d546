"""The walk over lark's tree of one statement."""

from collections.abc import Callable
from typing import Any

from lark import Token, Tree


def transformed(
    tree: Tree[Token], builder: object, leaf: Callable[[Token], object]
) -> Any:
    """Bottom-up, each node goes to the builder's method of its name, a child to an argument.

    lark's own transformers do the same, but wrap the method anew for every node.
    """
    order: list[Tree[Token] | Token] = []
    waiting: list[Tree[Token] | Token] = [tree]
    while waiting:
        order.append(part := waiting.pop())
        if isinstance(part, Tree):
            waiting += part.children
    values: list[object] = []
    for part in reversed(order):
        if isinstance(part, Tree):
            first = len(values) - len(part.children)
            values[first:] = [getattr(builder, str(part.data))(*values[first:])]
        else:
            values.append(leaf(part))
    return values[0]
