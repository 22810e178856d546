"""Import a generated parser that is in no file."""

import importlib.abc
import importlib.machinery
import importlib.util
import linecache
import sys
import threading
from types import ModuleType

from llgen.options import AS_WRITTEN
from llgen.project.module_names import PREFIX, Aliases, first_name
from llgen.project.provenance import Reading

_aliases = Aliases()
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


def name_of(reading: Reading) -> str:
    """The name of a grammar's first compiled module.

    It follows from the grammar alone, so a tree pickled here can be loaded by any
    process, under any later llgen, that has compiled the same grammar.
    """
    identity = f"{reading.grammar.notation} {reading.origin.digest}"
    settings = reading.settings._replace(import_paths=())  # the digest has their effect
    for key, value in settings._asdict().items():
        identity += f" {key}={value}" * (value != getattr(AS_WRITTEN, key))
    return first_name(reading.origin.name, identity)


def import_parser(source: str, reading: Reading) -> ModuleType:
    """A new module that runs a grammar's parser, and whose objects pickle."""
    name = name_of(reading)
    module = _import(source, name)
    with _registering:
        _aliases.add(name, module)
    return module


def import_source(source: str, grammar_name: str | None) -> ModuleType:
    """A new module that runs `source`, for llgen's own use."""
    return _import(source, first_name(grammar_name, source))


def _import(source: str, first: str) -> ModuleType:
    name = first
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
    return filename.startswith(f"<{PREFIX}")
