"""Import a generated parser that is in no file."""

import hashlib
import importlib.abc
import importlib.machinery
import importlib.util
import linecache
import sys
import threading
from pathlib import Path
from types import ModuleType

from llgen.project.jobs import module_name

_PREFIX = "llgen_"
_registering = threading.Lock()


class _Loader(importlib.abc.InspectLoader):
    """Serves one module's source, to run it and to show it in tracebacks."""

    def __init__(self, source: str, filename: str) -> None:
        self._source = source
        self._filename = filename

    def get_source(self, fullname: str) -> str:
        return self._source

    def is_package(self, fullname: str) -> bool:
        return False

    def exec_module(self, module: ModuleType) -> None:
        lines = [line + "\n" for line in self._source.split("\n")]
        # An entry without a time of modification is never checked against the disk.
        linecache.cache[self._filename] = len(self._source), None, lines, self._filename
        code = compile(self._source, self._filename, "exec", dont_inherit=True)
        module.__file__ = self._filename
        exec(code, vars(module))


def import_source(source: str, grammar_name: str | None) -> ModuleType:
    """A new module that runs `source`, listed in `sys.modules` so that its objects pickle.

    The name follows from the source, so a tree pickled here can be loaded by another
    process that has compiled the same grammar.
    """
    stem = module_name(Path(grammar_name or "grammar"))
    digest = hashlib.sha256(source.encode("utf-8", "surrogatepass")).hexdigest()
    name = first = f"{_PREFIX}{stem}_{digest[:12]}"
    with _registering:
        copies = 1
        while name in sys.modules:
            copies += 1
            name = f"{first}_{copies}"
        loader = _Loader(source, f"<{name}>")
        spec = importlib.machinery.ModuleSpec(name, loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module


def is_compiled(filename: str) -> bool:
    """Whether a file name in a traceback is that of such a module."""
    return filename.startswith(f"<{_PREFIX}")
