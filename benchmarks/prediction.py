"""Grammars whose choices read ahead at run time."""

from collections.abc import Iterator
from functools import partial

import llgen
from benchmarks import trees
from benchmarks.measuring import Contender, Peer, compare, race
from benchmarks.peers import with_lark
from benchmarks.rows import Cost, Row
from harness import workloads
from harness.outlines import outline

# Only the token after the first item, however deep that is, tells the two apart.
LISTS = """
?e: "[" e ("," e)* "]" -> list | "[" element "for" NAME "]" -> comprehension | NAME
?element: "[" element ("," element)* "]" -> row | "[" element "for" NAME "]" | NAME
NAME: /[a-z]+/
%ignore " "
"""


def rows(rounds: int) -> Iterator[Row]:
    statements = _predicting(
        llgen.load(with_lark.HERE / "statements.lark", notation="llg")
    )
    peers = [Peer("lark LALR", "lark", with_lark.statements)]
    work, texts = "a prediction at every statement", [workloads.statements()]
    yield from compare(work, texts, statements, peers, rounds)

    run = _predicting(llgen.loads(LISTS, notation="llg")).run
    texts = [
        "[" * n + "a" + " for b]" * (n // 2) + ", c]" * (n // 2) for n in (9_000, 900)
    ]
    deep, shallow = race([partial(run, [text]) for text in texts], rounds)
    yield Cost("lists and comprehensions, 9,000 deep", "900 deep", deep, shallow)


def _predicting(grammar: llgen.Grammar) -> Contender:
    module = llgen.compile(grammar)
    if not hasattr(module.Parser, "predict"):
        raise SystemExit(f"{grammar} needs no prediction, so it measures none")
    return Contender(module.parse, trees.walk, outline)
