"""parso, without its error recovery."""

import importlib
from functools import partial
from typing import Any

from benchmarks.measuring import Contender
from benchmarks.peers import scalars


def python() -> Contender:
    grammar = importlib.import_module("parso").load_grammar(version="3.11")
    branch = importlib.import_module("parso.tree").BaseNode

    def walk(tree: Any) -> None:
        waiting = [tree]
        while waiting:
            item = waiting.pop()
            if isinstance(item, branch):
                waiting += item.children

    def names(tree: Any) -> list[str]:
        texts, waiting = [], [tree]
        while waiting:
            item = waiting.pop()
            if not isinstance(item, branch):
                texts.append(item.value)
            elif item.type != "fstring":  # one token to the other parsers
                waiting += item.children[::-1]
        return scalars.names(texts)

    return Contender(partial(grammar.parse, error_recovery=False), walk, names)
