"""The bundled grammars and their committed parsers."""

import importlib
import os
import sys
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parent.parent
GRAMMARS = ROOT / "grammars"
GENERATED = ROOT / "generated"
# A folder to look in first lets the tests run on parsers that mypyc has compiled.
PARSERS = Path(os.environ.get("LLGEN_PARSERS", GENERATED)).resolve()


def parser(stem: str) -> ModuleType:
    """The module `<stem>_parser`, whether it is source or compiled."""
    sys.path[:0] = [str(PARSERS), str(GENERATED)]
    try:
        return importlib.import_module(f"{stem}_parser")
    finally:
        del sys.path[:2]
