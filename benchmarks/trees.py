"""Text to a tree, and a walk over all its nodes and tokens."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measuring import Contender, Peer, compare, peak_memory
from benchmarks.peers import scalars, with_lark, with_parso, with_pegen
from benchmarks.rows import Cost, Row, Unmeasured
from harness import bundled, workloads
from harness.outlines import outline


def json(rounds: int) -> Iterator[Row]:
    peers = [
        Peer("lark LALR", "lark", with_lark.json_tree),
        Peer("lark-cython", "lark-cython", with_lark.json_tree_in_cython),
    ]
    texts = [workloads.json_document()]
    return compare("JSON to a tree", texts, _ours("json"), peers, rounds)


def python(rounds: int) -> Iterator[Row]:
    module = bundled.parser("python")

    def names(tree: Any) -> list[str]:
        return scalars.names(x.text for x in tree.walk() if isinstance(x, module.Token))

    peers = [
        Peer("parso", "parso", with_parso.python),
        Peer("lark LALR, python.lark", "lark", with_lark.python),
    ]
    work, ours = "Python to a tree", Contender(module.parse, walk, names)
    yield from compare(work, workloads.python_files(), ours, peers, rounds)
    yield Unmeasured(work, "pegen", "its package has no grammar of Python")


def calc(rounds: int) -> Iterator[Row]:
    peers = [
        Peer("lark LALR", "lark", with_lark.calc),
        Peer("pegen", "pegen", with_pegen.calc),
    ]
    texts, ours = workloads.formulas(), _ours("calc")
    whole = [" +\n".join(texts)]
    yield from compare("arithmetic, one expression", whole, ours, peers[:1], rounds)
    work = f"arithmetic, {len(texts):,} short texts, all trees kept"
    yield from compare(work, texts, ours, peers, rounds)


def sql(rounds: int) -> Iterator[Row]:
    peers = [Peer("lark LALR", "lark", with_lark.sql)]
    texts = [workloads.sql_script()]
    return compare("SQL to a typed tree", texts, _ours("sql"), peers, rounds)


def ini(rounds: int) -> Iterator[Row]:
    peers = [Peer("lark LALR", "lark", with_lark.ini)]
    texts = [workloads.ini_file()]
    return compare("INI to a tree, contextual", texts, _ours("ini"), peers, rounds)


def memory(rounds: int) -> Iterator[Row]:
    text = workloads.json_document()
    parse, lark = bundled.parser("json").parse, with_lark.json_parser()
    ours = peak_memory(lambda: parse(text))
    theirs = peak_memory(lambda: lark.parse(text))
    yield Cost("peak memory, JSON to a tree, 1.0 MB", "lark LALR", ours, theirs, "MB")


def walk(tree: Any) -> None:
    for _ in tree.walk():
        pass


def _ours(stem: str) -> Contender:
    return Contender(bundled.parser(stem).parse, walk, outline)
