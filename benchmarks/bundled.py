"""The bundled grammars and their committed parsers."""

import importlib
import os
import sys
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parent.parent
GRAMMARS = ROOT / "grammars"
# Another folder lets the tests and benchmarks run on parsers that mypyc has compiled.
PARSERS = Path(os.environ.get("LLGEN_PARSERS", ROOT / "generated")).resolve()


def parser(stem: str) -> ModuleType:
    """The module `<stem>_parser`, whether it is source or compiled."""
    name = f"{stem}_parser"
    sys.path.insert(0, str(PARSERS))
    try:
        return importlib.import_module(name)
    finally:
        sys.path.remove(str(PARSERS))
