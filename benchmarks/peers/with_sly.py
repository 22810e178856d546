"""sly's lexer and LALR parser."""

# sly's metaclasses supply `_` and let a method be defined many times.
# mypy: disable-error-code="misc,name-defined,no-redef,untyped-decorator"
# ruff: noqa: F811, F821

import importlib
from typing import Any

from benchmarks.measuring import Contender
from benchmarks.peers import scalars

_CONSTANTS = {"true": True, "false": False, "null": None}


def json_values() -> Contender:
    sly = importlib.import_module("sly")

    class Lexer(sly.Lexer):
        tokens = {"STRING", "NUMBER", "CONSTANT"}
        literals = set("{}[]:,")
        ignore = " \t\n\r"
        STRING = scalars.STRING
        NUMBER = scalars.NUMBER
        CONSTANT = "true|false|null"

    class Parser(sly.Parser):
        tokens = Lexer.tokens

        @_("STRING")
        def value(self, p: Any) -> Any:
            return scalars.string(p[0])

        @_("NUMBER")
        def value(self, p: Any) -> Any:
            return scalars.number(p[0])

        @_("CONSTANT")
        def value(self, p: Any) -> Any:
            return _CONSTANTS[p[0]]

        @_('"{" members "}"', '"[" items "]"')
        def value(self, p: Any) -> Any:
            return p[1]

        @_('"{" "}"', '"[" "]"')
        def value(self, p: Any) -> Any:
            return {} if p[0] == "{" else []

        @_('STRING ":" value')
        def members(self, p: Any) -> Any:
            return {scalars.string(p[0]): p[2]}

        @_('members "," STRING ":" value')
        def members(self, p: Any) -> Any:
            members = p[0]
            members[scalars.string(p[2])] = p[4]
            return members

        @_("value")
        def items(self, p: Any) -> Any:
            return [p[0]]

        @_('items "," value')
        def items(self, p: Any) -> Any:
            items = p[0]
            items.append(p[2])
            return items

    lexer, parser = Lexer(), Parser()
    parser.track_positions = False
    return Contender(lambda text: parser.parse(lexer.tokenize(text)))
