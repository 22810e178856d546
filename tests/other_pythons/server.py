"""Evaluates the expressions of remote.py with the real llgen."""

import builtins
import contextlib
import dataclasses
import importlib
import io
import operator
import os
import pickle
import sys
import zlib
from enum import StrEnum
from pathlib import Path
from types import ModuleType

import llgen
from llgen import api
from llgen.collector import tune_for_short_run
from llgen.grammar.codes import Code
from llgen.project import generation, modules

_COPIED = (type(None), bool, int, float, str, bytes, tuple, list, set, frozenset, dict)
_MOST_KEPT = 500  # values; one that has been dropped is computed again

_values = {}


def member(module, name):
    """What `from module import name` gives."""
    try:
        return getattr(importlib.import_module(module), name)
    except AttributeError:
        return importlib.import_module(f"{module}.{name}")


def parser_source(grammar, runtime, k=None, strict=False, plain=False, extras=()):
    """What `llgen.compile` would run: its name, its source and the Python that it needs."""
    options = api._options(k, strict, plain, extras)
    options = options._replace(runtime=None if plain else runtime)
    source, said = generation.render(grammar._reading, options, for_file=False)
    versions = [
        (3, int(each.message.partition("Python 3.")[2][:2]))
        for each in said
        if each.code is Code.PYTHON_VERSION
    ]
    return modules.name_of(grammar._reading), source, max(versions, default=(3, 9))


def runtime_source():
    from llgen.codegen import shared_runtime

    return shared_runtime.source("")


def path(name, digest):
    """The digest is only there to tell the expressions for two contents apart."""
    return Path(name)


def within(folder, function):
    with contextlib.chdir(folder):
        return function()


def part(key, index):
    """One of the objects in a value that could not be copied."""
    return _Pickler(_values[key]).parts[index]


class _Pickler(pickle.Pickler):
    """Copies what is built in, and numbers all else."""

    def __init__(self, answer):
        self.file, self.parts = io.BytesIO(), []
        super().__init__(self.file, protocol=4)
        self.dump(answer)

    def reducer_override(self, value):
        if isinstance(value, SyntaxError):  # Python 3.9 takes no end of the place
            place = value.filename, value.lineno, value.offset, value.text
            return type(value), (value.msg, place)
        return NotImplemented

    def persistent_id(self, value):
        kind = value if isinstance(value, type) else type(value)
        if type(value) in _COPIED or _is_builtin_exception(kind):
            return None
        if value is llgen.GrammarError:
            return "GrammarError", ""
        if isinstance(value, StrEnum):
            return "str", str(value)
        if isinstance(value, Path):
            return "Path", str(value)
        self.parts.append(value)
        return "Remote", len(self.parts) - 1


def _is_builtin_exception(kind):
    return issubclass(kind, Exception) and kind.__module__ == builtins.__name__


def _evaluate(source, operands):
    names = {**globals(), "dataclasses": dataclasses, "operator": operator, **operands}
    try:
        value = eval(source, names)
    except llgen.GrammarError as error:
        return "raised", error
    except Exception as error:
        kind = next(filter(_is_builtin_exception, type(error).__mro__))
        return "raised", error if kind is type(error) else kind(str(error))
    if isinstance(value, ModuleType) and hasattr(value, "ParseError"):
        return "refused", "it has llgen's internals run the parser"
    return "returned", value


def main():
    tune_for_short_run()
    while sys.stdin.buffer.peek():
        file, steps = pickle.load(sys.stdin.buffer)
        operands = {}
        for key, source in steps.items():
            answer = _values.pop(key, None) or _evaluate(source, operands)
            _values[key], operands[key] = answer, answer[1]
        draft = Path(f"{file}.{os.getpid()}")
        draft.write_bytes(zlib.compress(_Pickler(answer).file.getvalue(), 1))
        draft.replace(file)
        for key in list(_values)[:-_MOST_KEPT]:
            del _values[key]
        sys.stdout.buffer.write(b".")
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
