"""Lark in LALR mode, without positions or placeholders unless the grammar needs them."""

import importlib
from pathlib import Path
from typing import Any

from lark import Lark, Transformer, Tree
from lark.indenter import PythonIndenter

from benchmarks.measuring import Contender
from benchmarks.peers import scalars
from harness.bundled import GRAMMARS, ROOT
from harness.outlines import lark_items, lark_outline

HERE = Path(__file__).parent


def json_parser(**options: Any) -> Lark:
    # json.llg uses nothing that Lark's notation lacks.
    return _lalr(GRAMMARS / "json.llg", start="value", lexer="basic", **options)


def python_parser() -> Lark:
    return Lark.open_from_package(
        "lark",
        "python.lark",
        ["grammars"],
        parser="lalr",
        postlex=PythonIndenter(),
        start="file_input",
    )


def json_tree() -> Contender:
    return _tree(json_parser())


def json_tree_in_cython() -> Contender:
    return _tree(json_parser(_plugins=importlib.import_module("lark_cython").plugins))


def json_values() -> Contender:
    return Contender(json_parser(transformer=_Values()).parse)


def calc() -> Contender:
    return _tree(_lalr(HERE / "calc.lark", lexer="basic"))


def sql() -> Contender:
    return _tree(_lalr(ROOT / "harness" / "sql.lark", lexer="basic"))


def statements() -> Contender:
    return _tree(_lalr(HERE / "statements.lark", lexer="basic"))


def ini() -> Contender:
    return _tree(Lark.open(str(GRAMMARS / "ini.lark"), parser="lalr"))


def python() -> Contender:
    def names(tree: Tree[Any]) -> list[str]:
        return scalars.names(
            str(x) for x in lark_items(tree) if not isinstance(x, Tree)
        )

    return Contender(python_parser().parse, walk, names)


def walk(tree: Tree[Any]) -> None:
    """Reach every node and token. This is quicker than Lark's own iterators."""
    waiting: list[Any] = [tree]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Tree):
            waiting += item.children


def _lalr(grammar: Path, **options: Any) -> Lark:
    text = grammar.read_text(encoding="utf-8")
    return Lark(text, parser="lalr", maybe_placeholders=False, **options)


def _tree(parser: Lark) -> Contender:
    return Contender(parser.parse, walk, lark_outline)


class _Values(Transformer[Any, Any]):
    STRING = staticmethod(scalars.string)
    NUMBER = staticmethod(scalars.number)
    object = dict
    pair = tuple
    array = list

    def true(self, children: Any) -> bool:
        return True

    def false(self, children: Any) -> bool:
        return False

    def null(self, children: Any) -> None:
        return None
