"""The tree as Lark's own objects. Only the call imports lark."""

from __future__ import annotations

import bisect

from ..parsing.collector import _MANY_TOKENS, _without_gc
from ..trees.source import _NO_SOURCE, _Source
from ..trees.tree import Node, Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..tables import _Tables

_LARK_CLASSES: list[typing.Any] = []


class _LarkNames:
    """What Lark makes of a grammar, where that differs from the parser's own tree.

    `types` has the tokens that Lark names otherwise. `lost` has the kinds of token that
    a `?rule` can drop at its start, and at its end; see `_lark_edge`.
    """

    def __init__(
        self,
        types: dict[str, str],
        aliases: tuple[str, ...],
        lost: list[dict[int, tuple[str, ...]]],
    ) -> None:
        self.types, self.lost = types, lost
        self.data = {
            alias: alias for alias in aliases
        }  # a rule's is a token, made later


def _to_lark(tables: _Tables, tree: object) -> typing.Any:
    tables.scanner.wants_starts = True
    if isinstance(tree, Node) and tree._stop - tree._first > _MANY_TOKENS:
        return _without_gc(_lark_tree, tables.lark, tree)
    return _lark_tree(tables.lark, tree)


def _lark_tree(lark: _LarkNames, root: object) -> typing.Any:
    tree_class, token_class, meta_class, new, new_text = (
        _LARK_CLASSES or _lark_classes()
    )
    types, names, line_of = lark.types, lark.data, bisect.bisect_right
    known: dict[tuple[_Source, int, int], int] = {}
    edges = lark, known
    source = _NO_SOURCE
    starts: list[int] = []
    breaks: list[int] = []
    waiting: list[list[typing.Any]] = [[root]]  # lists of children, converted in place
    for children in waiting:
        for index, item in enumerate(children):
            if type(item) is Token:
                if item._source is not source:
                    source = item._source
                    starts, breaks = _lark_offsets(source)
                text, kind = item.text or _lark_margin(item), item.kind
                made = children[index] = new_text(token_class, text)
                made.type = types.get(kind, kind)
                made.value = text
                if breaks and item.text:
                    made.start_pos = start = starts[item._index]
                    made.end_pos = end = start + len(text)
                    made.line = line = line_of(breaks, start)
                    made.column = start - breaks[line - 1] + 1
                    if "\n" in text:
                        line += text.count("\n")
                    made.end_line = line
                    made.end_column = end - breaks[line - 1] + 1
                else:
                    _lark_place(made, source, item._index, item._index)
            elif isinstance(item, Node):
                made = children[index] = new(tree_class)
                try:
                    made.data = names[item.kind]
                except KeyError:
                    made.data = names[item.kind] = token_class("RULE", item.kind)
                made.children = below = item.children.copy()
                made._meta = meta = meta_class()
                meta._node = item
                meta._edges = edges
                waiting.append(below)
    return waiting[0][0]


def _lark_classes() -> list[typing.Any]:
    """Tree, Token, a Meta that works out its positions when one is read, and makers.

    Objects are made without their constructors, which would take most of the time.
    """
    import lark

    def attribute(meta: typing.Any, name: str) -> object:
        if name.startswith("_") or meta._node is None:
            raise AttributeError(f"'Meta' object has no attribute {name!r}")
        return getattr(_lark_meta(meta), name)

    def reduce(meta: typing.Any) -> tuple[object, ...]:
        return lark.tree.Meta, (), vars(_lark_meta(meta))

    members = {
        "__init__": object.__init__,
        "__getattr__": attribute,
        "__reduce__": reduce,
    }
    lazy = type(
        "Meta", (lark.tree.Meta,), {"__slots__": ("_node", "_edges"), **members}
    )
    _LARK_CLASSES[:] = lark.Tree, lark.Token, lazy, object.__new__, str.__new__
    return _LARK_CLASSES


def _lark_offsets(source: _Source) -> tuple[list[int], list[int]]:
    """Where the tokens and the lines start, if that is all that places depend on."""
    if source.places or source.base or source is _NO_SOURCE:
        return [], []
    if "\n" not in source.text:
        return source.offsets(), [0]
    source.place(0)
    return source.offsets(), source.line_starts


def _lark_meta(meta: typing.Any) -> typing.Any:
    node = meta._node
    if node is not None:
        assigned = vars(meta).copy()
        meta.empty = node._first >= node._stop
        if not meta.empty:
            first = _lark_edge(node, node._first, 0, *meta._edges)
            last = _lark_edge(node, node._stop - 1, -1, *meta._edges)
            _lark_place(meta, node._source, first, last)
        vars(meta).update(assigned)
        meta._node = None
    return meta


def _lark_edge(
    node: Node,
    index: int,
    side: int,
    lark: _LarkNames,
    known: dict[tuple[_Source, int, int], int],
) -> int:
    """The token that Lark takes for a node's first (side 0) or last, which is `index`.

    Lark forgets the dropped tokens of a `?rule` that leaves a token, as in `(x)`.
    `lark.lost` has the kinds of such tokens, each with the nodes that have it themselves.
    """
    owners = lark.lost[side].get(node._source.kinds[index])
    if owners is None:
        return index
    key = node._source, index, side
    if key not in known:
        inner: object = node
        outside = index - side  # where an empty node stands before or after the token
        while isinstance(inner, Node) and outside == (
            inner._stop if side else inner._first
        ):
            node = inner
            for inner in node.children[::-1] if side else node.children:
                is_empty = (
                    isinstance(inner, Node) and inner._first == inner._stop == outside
                )
                if inner is not None and not is_empty:
                    break
            else:
                inner = None
        if isinstance(inner, Token) and node.kind not in owners:
            index = inner._index
        known[key] = index
    return known[key]


def _lark_place(made: typing.Any, source: _Source, first: int, last: int) -> None:
    if source is _NO_SOURCE:
        made.start_pos = made.line = made.column = None
        made.end_pos = made.end_line = made.end_column = None
    else:
        start = source.start(_lark_written(source, first))
        end = source.end(_lark_written(source, last))
        made.start_pos, made.end_pos = source.base + start, source.base + end
        made.line, made.column = source.place(start)
        made.end_line, made.end_column = source.place(end)


def _lark_margin(token: Token) -> str:
    """An indent or a dedent has the blanks that end the token before it."""
    source = token._source
    if token._index >= source.count:
        return ""
    before = source.texts[_lark_written(source, token._index)]
    margin = before.rpartition("\n")[2]
    return margin if "\n" in before and margin.isspace() else ""


def _lark_written(source: _Source, index: int) -> int:
    """An indent or a dedent borrows the place of the token before it."""
    while index and not source.texts[index] and index not in source.places:
        index -= 1
    return index
