"""Nested values of any depth as bracketed text."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    _Parts: typing.TypeAlias = "tuple[str, list[tuple[str, typing.Any]], str]"

# Indentation stops growing here, or a long chain would print in quadratic space.
_DEEPEST_INDENT = 100


def _bracketed(
    tree: object, split: abc.Callable[[typing.Any], _Parts], indent: int | None = None
) -> str:
    """Nested values as text. `split([x])` gives `("[", [(label, x)], "]")`."""

    def gap(depth: int, inline: str) -> str:
        if indent is None:
            return inline
        return "\n" + " " * indent * min(depth, _DEEPEST_INDENT)

    pieces = []
    waiting: list[tuple[str, int, object]] = [("", 0, tree)]
    while waiting:
        before, depth, item = waiting.pop()
        pieces.append(before)
        if depth >= 0:
            opening, parts, close = split(item)
            pieces.append(opening)
            waiting.append((gap(depth, "") + close if parts else close, -1, None))
            for index in range(len(parts) - 1, -1, -1):
                name, part = parts[index]
                lead = "," + gap(depth + 1, " ") if index else gap(depth + 1, "")
                waiting.append((lead + name, depth + 1, part))
    return "".join(pieces)
