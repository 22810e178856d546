"""A parser that pegen generates for arithmetic. It reads Python's own tokens."""

import importlib
import io
import tokenize
from typing import Any

from benchmarks.measuring import Contender

_CALC = """
start: a=sum NEWLINE? ENDMARKER { a }
sum:
    | a=sum '+' b=product { ("add", a, b) }
    | a=sum '-' b=product { ("subtract", a, b) }
    | product
product:
    | a=product '*' b=signed { ("multiply", a, b) }
    | a=product '/' b=signed { ("divide", a, b) }
    | a=product '//' b=signed { ("floor_divide", a, b) }
    | a=product '%' b=signed { ("modulo", a, b) }
    | a=product '@' b=signed { ("matrix_multiply", a, b) }
    | signed
signed:
    | '+' a=signed { ("positive", a) }
    | '-' a=signed { ("negative", a) }
    | a=atom '**' b=signed { ("power", a, b) }
    | atom
atom:
    | a=NUMBER { a.string }
    | a=NAME { a.string }
    | '(' a=sum ')' { a }
"""


def calc() -> Contender:
    building = importlib.import_module("pegen.utils")
    tokenizer = importlib.import_module("pegen.tokenizer").Tokenizer
    parser = building.make_parser(_CALC)

    def parse(text: str) -> Any:
        tokens = tokenize.generate_tokens(io.StringIO(text).readline)
        return parser(tokenizer(tokens)).start()

    return Contender(parse, _outline, _outline)


def _outline(tree: Any) -> list[object]:
    items: list[object] = []
    waiting = [tree]
    while waiting:
        item = waiting.pop()
        if isinstance(item, tuple):
            waiting += item[:0:-1]
            item = (item[0], len(item) - 1)
        items.append(item)
    return items
