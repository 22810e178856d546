"""Work that is paid for once, each in a new process."""

import py_compile
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from lark.tools.standalone import gen_standalone

from benchmarks.measuring import best
from benchmarks.peers import with_lark
from benchmarks.rows import Cost, Row, Speedup
from harness.bundled import GRAMMARS, PARSERS

_FIRST_PARSE = """
import sys, time
sys.path.insert(0, ".")
start = time.perf_counter()
{}('{{"name": "llgen", "sizes": [1, 2.5, null]}}')
print(time.perf_counter() - start)
"""
_BUILD_LARKS_PYTHON = """
from lark import Lark
from lark.indenter import PythonIndenter
Lark.open_from_package(
    "lark", "python.lark", ["grammars"],
    parser="lalr", postlex=PythonIndenter(), start="file_input",
)
"""
_GENERATE = ("-m", "llgen", "generate")


def first_parse(rounds: int) -> Iterator[Row]:
    """Both modules have cached bytecode, and the interpreter has imported nothing."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(PARSERS / "json_parser.py", folder)
        with Path(folder, "standalone.py").open("w", encoding="utf-8") as file:
            gen_standalone(with_lark.json_parser(), out=file)  # type: ignore[no-untyped-call]
        for module in Path(folder).glob("*.py"):
            py_compile.compile(str(module), doraise=True)

        def trial(parse: str) -> float:
            return float(_python(folder, "-I", "-S", "-c", _FIRST_PARSE.format(parse)))

        parses = (
            "import json_parser; json_parser.parse",
            "import standalone; standalone.Lark_StandAlone().parse",
        )
        ours, theirs = best([partial(trial, parse) for parse in parses], 3 * rounds)
    work = "import and first small parse, JSON"
    yield Speedup(work, "lark's standalone module", ours, theirs)


def generate(rounds: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def trial() -> float:
            Path(folder, "out.py").unlink(missing_ok=True)
            grammar = str(GRAMMARS / "python.llg")
            return _timed(folder, *_GENERATE, grammar, "-o", "out.py")

        lark = partial(_timed, folder, "-c", _BUILD_LARKS_PYTHON)
        ours, theirs = best([trial, lark], rounds)
    work = "`llgen generate` for python.llg"
    yield Cost(work, "lark building python.lark", ours, theirs)


def nothing_stale(rounds: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        entries = ""
        for stem in ("json", "calc", "sql"):
            shutil.copy(GRAMMARS / f"{stem}.llg", folder)
            entries += f'[[tool.llgen.parsers]]\ngrammar = "{stem}.llg"\n'
            entries += f'output = "{stem}_parser.py"\n'
        Path(folder, "pyproject.toml").write_text(entries, encoding="utf-8")
        _python(folder, *_GENERATE)
        commands = (_GENERATE, ("-c", "import click"))
        ours, theirs = best([partial(_timed, folder, *c) for c in commands], 3 * rounds)
    work = "`llgen generate` with nothing stale"
    yield Cost(work, '`python -c "import click"`', ours, theirs)


def _timed(folder: str, *arguments: str) -> float:
    start = time.perf_counter()
    _python(folder, *arguments)
    return time.perf_counter() - start


def _python(folder: str, *arguments: str) -> str:
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout
