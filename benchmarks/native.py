"""The same modules, compiled unchanged with mypyc.

They are built in build/native/. To run the bundled grammars' tests on them:
`LLGEN_PARSERS=build/native pytest tests/grammars`.
"""

import importlib.machinery
import importlib.util
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import ModuleType

from benchmarks import trees
from benchmarks.measuring import Contender, Peer, compare
from benchmarks.rows import Row, Unmeasured
from harness import workloads
from harness.bundled import PARSERS, ROOT
from harness.outlines import outline

FOLDER = ROOT / "build" / "native"


def rows(rounds: int) -> Iterator[Row]:
    for stem, texts in {
        "json": [workloads.json_document()],
        "json_values": [workloads.json_document()],
        "calc": workloads.formulas(),
        "sql": [workloads.sql_script()],
        "python": workloads.python_files(),
        "toml": [workloads.toml_document()],
    }.items():
        source = PARSERS / f"{stem}_parser.py"
        work = f"{source.name} compiled with mypyc"
        pure = Peer("the pure module", None, partial(_contender, source))
        if importlib.util.find_spec("mypyc") is None:
            yield Unmeasured(work, pure.name, "mypyc is not installed")
        elif (extension := _compiled(source)) is None:
            yield Unmeasured(work, pure.name, "the build failed")
        else:
            yield from compare(work, texts, _contender(extension), [pure], rounds)


def _compiled(source: Path) -> Path | None:
    copy = FOLDER / source.name
    extension = FOLDER / (source.stem + importlib.machinery.EXTENSION_SUFFIXES[0])
    if not (extension.exists() and copy.read_bytes() == source.read_bytes()):
        FOLDER.mkdir(parents=True, exist_ok=True)
        extension.unlink(missing_ok=True)
        copy.write_bytes(source.read_bytes())
        command = [sys.executable, "-m", "mypyc", copy.name]
        done = subprocess.run(command, cwd=FOLDER, capture_output=True, text=True)
        if done.returncode:
            print(done.stdout, done.stderr, file=sys.stderr)
            return None
    return extension


def _contender(path: Path) -> Contender:
    module = _load(path)
    if module.__name__ in ("json_values_parser", "toml_parser"):
        return Contender(module.parse)
    return Contender(module.parse, trees.walk, outline)


def _load(path: Path) -> ModuleType:
    """Both forms have one name, so neither is left in `sys.modules`."""
    name = path.name.partition(".")[0]
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    before = sys.modules.pop(name, None)
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    del sys.modules[name]
    if before is not None:
        sys.modules[name] = before
    return module
