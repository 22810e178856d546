"""Tokens and nodes. Nothing here recurses, so a tree may be of any depth."""

from __future__ import annotations

from .brackets import _DEEPEST_INDENT, _bracketed
from .pickling import _by_parser, _is_parser, _reference  # Only with pickling
from .source import _NO_SOURCE, _Source, _unpickle_source

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from .brackets import _Parts

    # Only with pickling:
    _Child: typing.TypeAlias = "Node | Token | typing.Any"  # it depends on the grammar


class Token:
    """A piece of the input. Its position is worked out only when asked."""

    __slots__ = ("_index", "_source", "kind", "text")
    __match_args__: typing.ClassVar = ("kind", "text")

    def __init__(
        self, kind: str, text: str, _source: _Source | None = None, _index: int = 0
    ) -> None:
        self.kind = kind
        self.text = text
        self._source = _source or _NO_SOURCE
        self._index = _index

    @property
    def start(self) -> int:
        return self._source.base + self._source.start(self._index)

    @property
    def end(self) -> int:
        return self._source.base + self._source.end(self._index)

    @property
    def line(self) -> int:
        return self._source.line(self._index)

    @property
    def column(self) -> int:
        return self._source.column(self._index)

    @property
    def end_line(self) -> int:
        return self._source.end_place(self._index)[0]

    @property
    def end_column(self) -> int:
        return self._source.end_place(self._index)[1]

    def pretty(self) -> str:
        """The token as it stands in `Node.pretty`."""
        return _pretty(self)

    def walk(self) -> abc.Iterator[Node | Token]:
        """The token alone, since a whole tree can be one token."""
        yield self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Token):
            return False
        return self.kind == other.kind and self.text == other.text

    def __hash__(self) -> int:
        return hash((self.kind, self.text))

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Token({self.kind!r}, {self.text!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return Token, (self.kind, self.text, self._source, self._index)

    # Only with pickling:
    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return _by_parser(self._source.module, self.__reduce__())


class Node:
    """What one rule read: the tokens from `_first` up to `_stop`."""

    __slots__ = ("_first", "_source", "_stop", "children", "kind")
    __match_args__: typing.ClassVar = ("kind", "children")

    def __init__(
        self,
        kind: str,
        children: list[_Child],
        _source: _Source | None = None,
        _first: int = 0,
        _stop: int = 0,
    ) -> None:
        self.kind = kind
        self.children = children
        self._source = _source or _NO_SOURCE
        self._first = _first
        self._stop = _stop

    @property
    def start(self) -> int:
        return self._source.base + self._source.start(self._first)

    @property
    def end(self) -> int:
        last = self._source.last_with_text(self._first, self._stop)
        return self.start if last < 0 else self._source.base + self._source.end(last)

    @property
    def line(self) -> int:
        return self._source.line(self._first)

    @property
    def column(self) -> int:
        return self._source.column(self._first)

    @property
    def end_line(self) -> int:
        last = self._source.last_with_text(self._first, self._stop)
        return self.line if last < 0 else self._source.end_place(last)[0]

    @property
    def end_column(self) -> int:
        last = self._source.last_with_text(self._first, self._stop)
        return self.column if last < 0 else self._source.end_place(last)[1]

    @property
    def text(self) -> str:
        """The input from the node's first token to its last."""
        base = self._source.base
        return self._source.text[self.start - base : self.end - base]

    def walk(self) -> abc.Iterator[Node | Token]:
        """This node and all the nodes and tokens below it, in pre-order."""
        yield self
        outer: list[abc.Iterator[object]] = []
        items: abc.Iterator[object] = iter(self.children)
        while True:
            for item in items:
                if type(item) is Token:
                    yield item
                elif item is not None and isinstance(item, Node):
                    yield item
                    outer.append(items)
                    items = iter(item.children)
                    break
            else:
                if not outer:
                    return
                items = outer.pop()

    def pretty(self) -> str:
        """The tree as indented lines."""
        return _pretty(self)

    def _fields(self) -> list[tuple[str, typing.Any]]:
        """The constructor's arguments, by name."""
        cls: typing.Any = type(self)  # a typed node may have any number of fields
        return [(name, getattr(self, name)) for name in cls.__match_args__]

    def __eq__(self, other: object) -> bool:
        waiting: list[tuple[object, object]] = [(self, other)]
        while waiting:
            left, right = waiting.pop()
            if isinstance(left, Node) or type(left) is list:
                if type(left) is not type(right):
                    return False
                these, those = _contents(left), _contents(right)
                if len(these) != len(those):
                    return False
                waiting += [(this, those[index]) for index, this in enumerate(these)]
            elif left != right:
                return False
        return True

    def __repr__(self) -> str:
        return _bracketed(self, _repr_parts)

    def __reduce__(self) -> tuple[object, ...]:
        return _assemble, (_flatten(self),)

    # Only with pickling:
    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        if type(self).__reduce__ is not Node.__reduce__:
            return self.__reduce__()
        module, steps = _steps_by_parser(_flatten(self))
        return _by_parser(module, (_assemble, (steps,)))


# Only with unions:
def _union(name: str, *classes: typing.Any) -> typing.Any:
    """For Python 3.9, which has no `A | B`: a class of which those count as subclasses."""
    from abc import ABCMeta

    union = ABCMeta(name, (), {})
    for each in classes:
        union.register(each or type(None))
    return union


def _contents(value: typing.Any) -> list[typing.Any]:
    """The items of a list, or the fields of a node."""
    return value if type(value) is list else [item for _, item in value._fields()]


# Only with child_lists:
def _trees(*parts: object) -> list[_Child]:
    """The nodes and tokens among some values and lists of values, in input order."""
    found: list[Node | Token] = []
    for part in parts:
        items = part if isinstance(part, (list, tuple)) else [part]
        found += [item for item in items if isinstance(item, (Node, Token))]
    found.sort(key=lambda item: item._first if isinstance(item, Node) else item._index)
    return [*found]


# Only with typed_nodes:
def _error_children(node: Node) -> list[Node]:
    """The error nodes among a typed node's children, which none of its fields holds."""
    errors = [c for c in node.children if type(c) is Node and c.kind == "error"]
    if errors:
        fields = [
            value if type(value) is list else [value] for value in _contents(node)
        ]
        held = {id(item) for items in fields for item in items}
        return [error for error in errors if id(error) not in held]
    return errors


def _flatten(tree: object) -> list[tuple[typing.Any, ...]]:
    """A tree in post-order, without nesting, for pickle and for `Transformer`.

    A node is (class, number of parts, number of fields, source, first, stop), a list
    is (list, length), and anything else is (None, itself).
    """
    steps: list[tuple[typing.Any, ...]] = []
    waiting = [tree]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Node):
            parts = fields = _contents(item)
            # Only with typed_nodes:
            if type(item) is not Node:
                parts = fields + _error_children(item)
            place = (item._source, item._first, item._stop)
            steps.append((type(item), len(parts), len(fields), *place))
            waiting += parts
        elif type(item) is list:
            steps.append((list, len(item)))
            waiting += item
        else:
            steps.append((None, item))
    steps.reverse()
    return steps


# Only with pickling:
def _steps_by_parser(
    steps: list[tuple[typing.Any, ...]],
) -> tuple[str, list[tuple[typing.Any, ...]]]:
    """The parser that has read any part of a flattened tree, and steps in its name."""
    import itertools

    sources = (s[3] if s[2:] else getattr(s[1], "_source", None) for s in steps)
    parsed = (each.module for each in sources if isinstance(each, _Source))
    typed = (step[0].__module__ for step in steps if step[2:])
    module = next((m for m in itertools.chain(parsed, typed) if _is_parser(m)), "")
    blank = _Source("", None, [], [], [])  # for the parts that were built by hand
    blank.module = module
    for index, (build, detail, *place) in enumerate(steps if module else []):
        if place:
            place[1] = blank if place[1] is _NO_SOURCE else place[1]
            build = _reference(module, Node) if build is Node else build
            steps[index] = build, detail, *place
        elif type(detail) is Token and detail._source is _NO_SOURCE:
            steps[index] = None, Token(detail.kind, detail.text, blank)
    return module, steps


def _assemble(
    steps: list[tuple[typing.Any, ...]],
    finish: abc.Callable[[typing.Any], typing.Any] | None = None,
) -> typing.Any:
    """The tree that `_flatten` took apart, each part passed through `finish`."""
    values: list[typing.Any] = []
    for build, detail, *place in steps:
        value = detail
        if build is not None:
            cut = len(values) - detail
            value = values[cut:]
            if build is not list:
                count = place.pop(0)
                value = build(*value[:count], *place)
                # Only with typed_nodes:
                if detail > count:
                    errors = values[cut + count :]
                    value.children += [e for e in errors if isinstance(e, Node)]
                    value.children.sort(key=lambda child: child.start)
            del values[cut:]
        values.append(finish(value) if finish else value)
    return values[0]


# Only with pickling:
def _pickle_loaders(module: str) -> tuple[object, object]:
    """A parser's `_assemble` and `_unpickle_source`, which pickles find in its module."""

    def unpickle_source(*parts: typing.Any) -> _Source:
        source = _unpickle_source(*parts)
        source.module = module
        return source

    return _assemble, unpickle_source


def _pretty(tree: Node | Token) -> str:
    lines = []
    waiting: list[tuple[int, str, object]] = [(0, "", tree)]
    while waiting:
        depth, label, item = waiting.pop()
        below: list[tuple[str, object]] = []
        if isinstance(item, Token):
            spelled = item.kind in (item.text, f'"{item.text}"')
            text = item.kind if spelled else f"{item.kind} {item.text!r}"
        elif isinstance(item, Node) and type(item) is not Node:
            text, below = item.kind, [(f"{n}: ", v) for n, v in item._fields()]
            # Only with typed_nodes:
            below += [("", child) for child in _error_children(item)]
        elif isinstance(item, Node):
            text, below = item.kind, [("", child) for child in item.children]
        elif type(item) is list and item and label:
            text, label, below = label.rstrip(), "", [("", child) for child in item]
        else:
            text = repr(item)
        mark = f"[{depth}] " if depth > _DEEPEST_INDENT else ""
        lines.append("  " * min(depth, _DEEPEST_INDENT) + mark + label + text)
        waiting += [(depth + 1, name, child) for name, child in reversed(below)]
    return "\n".join(lines)


def _repr_parts(item: typing.Any) -> _Parts:
    if isinstance(item, Node):
        named = type(item) is not Node
        fields = [(f"{n}=" if named else "", value) for n, value in item._fields()]
        return f"{type(item).__name__}(", fields, ")"
    if type(item) is list:
        return "[", [("", child) for child in item], "]"
    return repr(item), [], ""
