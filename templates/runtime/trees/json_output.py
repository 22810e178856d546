"""Trees as JSON."""

from __future__ import annotations

from .brackets import _bracketed
from .tree import Node, Token, _error_children

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from .brackets import _Parts


def to_json(value: object, *, indent: int | None = None) -> str:
    """A tree, or the value of an action, as JSON."""
    import json

    def split(item: typing.Any) -> _Parts:
        data = _json_fields(item) if isinstance(item, (Node, Token)) else item
        if isinstance(data, dict):
            return "{", [(f"{json.dumps(str(k))}: ", v) for k, v in data.items()], "}"
        if isinstance(data, (list, tuple)):
            return "[", [("", child) for child in data], "]"
        return json.dumps(data, default=str), [], ""

    return _bracketed(value, split, indent)


def _json_fields(item: Node | Token) -> dict[str, object]:
    data: dict[str, object] = {"kind": item.kind}
    data.update(start=item.start, end=item.end, line=item.line, column=item.column)
    if isinstance(item, Token):
        data["text"] = item.text
    elif type(item) is Node:
        data["children"] = item.children
    else:
        data["fields"] = dict(item._fields())
        # Only with typed_nodes:
        if _error_children(item):
            data["errors"] = _error_children(item)
    return data
