"""Match lists of tags against queries."""

from __future__ import annotations

from . import query_parser, tags_parser
from .query_parser import Node, ParseError, Token  # the same for both parsers

__all__ = ["ParseError", "matches"]


def matches(query: str, tags: str) -> bool:
    """Whether tags like `urgent, home` satisfy a query like `urgent and not done`."""
    return _holds(query_parser.parse(query), tags_parser.parse(tags))


def _holds(tree: Node | Token, tags: set[str]) -> bool:
    if isinstance(tree, Token):
        return tree.text in tags
    operands = (_holds(child, tags) for child in tree.children)
    if tree.kind == "query":
        return any(operands)
    if tree.kind == "conjunction":
        return all(operands)
    return not next(operands)
