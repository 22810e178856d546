"""Match sets of tags against queries."""

from collections.abc import Set

from tagquery.query_parser import Node, ParseError, Token, parse

__all__ = ["ParseError", "matches"]


def matches(query: str, tags: Set[str]) -> bool:
    """Whether the tags satisfy a query like `urgent and not (done or stale)`."""
    return _holds(parse(query), tags)


def _holds(tree: Node | Token, tags: Set[str]) -> bool:
    if isinstance(tree, Token):
        return tree.text in tags
    operands = (_holds(child, tags) for child in tree.children)
    match tree.kind:
        case "query":
            return any(operands)
        case "conjunction":
            return all(operands)
        case _:
            return not next(operands)
