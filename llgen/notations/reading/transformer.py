"""What the builders of all meta-grammars share: the walk, and a few forms."""

from collections.abc import Sequence
from typing import Any

from lark import Token, Tree

from llgen.grammar.model import Condition
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.syntax import Group, Item, Repetition

_BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}


class Transformer:
    """Hands each node of lark's tree to the method of its name, a child to an argument.

    lark's own transformers do the same, but wrap the method anew for every node.
    """

    def __init__(self, lexemes: Sequence[Lexeme], faults: Faults) -> None:
        self._lexemes = lexemes
        self._faults = faults
        self._whole = cover(lexemes[0], lexemes[-1])
        self._latest = lexemes[0]

    def built(self, node: Tree[Token] | Token) -> Any:
        if isinstance(node, Tree):
            return getattr(self, str(node.data))(*map(self.built, node.children))
        self._latest = self._lexemes[node.start_pos or 0]
        return self._latest

    def options(self, *parts: Any) -> Group:
        return Group(parts[::2], cover(parts[0], parts[-1]))

    def postfix(self, item: Item, operator: Lexeme, *lazy: Lexeme) -> Repetition:
        span = cover(item, (operator, *lazy)[-1])
        if isinstance(item, Repetition) and item.most is None and operator.kind != "?":
            item = item.item  # in {x}+ and {x}* the braces only group
        return Repetition(item, *_BOUNDS[operator.kind], span, lazy=bool(lazy))

    def condition(self, sign: Lexeme, code: Any) -> Condition:
        return Condition(code.value, cover(sign, code))
