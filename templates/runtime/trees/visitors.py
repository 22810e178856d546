"""Walking a tree with a method for each kind."""

from __future__ import annotations

from .tree import Node, Token, _assemble, _flatten

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    _T = typing.TypeVar("_T")


def _subclassable(cls: _T) -> _T:
    """Any decorator makes mypyc leave a class open to Python subclasses."""
    return cls


def _visit_method(visitor: Visitor | Transformer, item: object) -> typing.Any:
    if not isinstance(item, (Node, Token)):
        return None
    name = item.kind
    # Only with respelled_kinds:
    name = visitor._spellings.get(name, name)
    return getattr(visitor, "visit_" + name, None)


@_subclassable
class Visitor:
    """Calls `visit_<kind>(item)` on nodes and tokens, parents first.

    A method that returns False keeps the walk out of that node's children.
    """

    # Only with respelled_kinds:
    _spellings: typing.ClassVar[dict[str, str]] = {}  # of kinds, in methods' names

    def visit(self, tree: Node | Token) -> None:
        waiting: list[object] = [tree]
        while waiting:
            item = waiting.pop()
            method = _visit_method(self, item)
            if (method is None or method(item) is not False) and isinstance(item, Node):
                waiting += item.children[::-1]


@_subclassable
class Transformer:
    """Replaces each node or token by `visit_<kind>(item)`, children first.

    A method gets a copy of its node that holds the children's replacements. Without a
    method, that copy is the replacement.
    """

    # Only with respelled_kinds:
    _spellings: typing.ClassVar[dict[str, str]] = {}  # of kinds, in methods' names

    def visit(self, tree: Node | Token) -> typing.Any:
        def replace(item: object) -> object:
            method = _visit_method(self, item)
            return item if method is None else method(item)

        return _assemble(_flatten(tree), replace)

    def transform(self, tree: Node | Token) -> typing.Any:
        """The same as `visit`, under the name that Lark uses."""
        return self.visit(tree)
