"""Values that are in another process: that of server.py, under $LLGEN_PYTHON.

A remote value is known by the expression that gives it. To call it or read an attribute
is to ask for a longer expression. Strings, numbers and built-in containers come back as
copies, and anything else as a further remote value.

llgen's stages are pure functions of immutable values, so each answer is kept in the
folder $LLGEN_ANSWERS, under a digest of its expression. The next interpreter finds it
there, and generates nothing.
"""

import atexit
import dataclasses
import functools
import hashlib
import io
import os
import pickle
import subprocess
import sys
import threading
import zlib
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[2]

_asking = threading.Lock()


def skip(reason):
    import pytest

    pytest.skip(reason, allow_module_level=True)


class _Expression:
    """Python source for the server, in which other expressions stand as their keys."""

    def __init__(self, source, operands):
        self.source, self.operands = source, operands
        self.key = "_" + hashlib.sha256(source.encode()).hexdigest()[:32]

    def steps(self, found):
        """The source of each key that this needs, and then its own."""
        if self.key not in found:
            for operand in self.operands:
                operand.steps(found)
            found[self.key] = self.source
        return found


class Remote:
    """An object of llgen's."""

    def __init__(self, expression):
        vars(self)["_expression"] = expression

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        value = vars(self)[name] = call("getattr", self, name)
        return value

    def __setattr__(self, name, value):
        skip("it changes llgen's internals")

    def __call__(self, /, *args, **named):
        return call("operator.call", self, *args, **named)

    def __instancecheck__(self, value):
        return isinstance(value, Remote) and call("isinstance", value, self)

    def __eq__(self, other):
        return self is other or call("operator.eq", self, other)

    def __hash__(self):
        return hash(self._expression.key)

    def __iter__(self):
        return iter(call("list", self))

    def __getitem__(self, key):
        return call("operator.getitem", self, key)

    def __len__(self):
        return call("len", self)

    def __bool__(self):
        return call("bool", self)

    def __str__(self):
        return call("str", self)

    def __repr__(self):
        return call("repr", self)


class GrammarError(Exception):
    """Stands for llgen's, since `except` takes only a real class."""

    @property
    def diagnostics(self):
        return self.args[0].diagnostics


def call(function, /, *args, **named):
    """The result of a function that server.py knows by this name."""
    operands = []
    words = [_spelled(value, operands) for value in args]
    words += (f"{key}={_spelled(value, operands)}" for key, value in named.items())
    source = f"{function}({', '.join(words)})"
    if function == "operator.call" and Path.cwd() != ROOT:
        source = f"within({os.getcwd()!a}, lambda: {source})"
    expression = _Expression(source, operands)
    outcome, value = _Answer(expression).load()
    if outcome == "raised":
        raise GrammarError(value) if isinstance(value, Remote) else value
    if outcome == "refused":
        skip(value)
    return value


def _spelled(value, operands):
    """A value as source. The remote values in it are added to `operands`."""
    if isinstance(value, Remote):
        operands.append(value._expression)
        return value._expression.key
    if isinstance(value, Path):
        content = value.read_bytes() if value.is_file() else b""
        return f"path({str(value)!a}, {hashlib.sha256(content).hexdigest()!a})"
    if value is None or type(value) in (bool, int, float, str, bytes):
        return ascii(value)
    if isinstance(value, dict):
        return f"dict({_spelled(list(value.items()), operands)})"
    if isinstance(value, (list, tuple, set, frozenset, range, Iterator)):  # noqa: UP038
        items = [_spelled(item, operands) for item in value]
        kind = type(value) if type(value) in (tuple, set, frozenset) else list
        ordered = sorted(items) if kind in (set, frozenset) else items
        return f"{kind.__name__}([{', '.join(ordered)}])"
    return skip(f"it hands llgen's internals a {type(value).__name__}")


class _Answer(pickle.Unpickler):
    def __init__(self, expression):
        super().__init__(io.BytesIO(_answer_bytes(expression)))
        self._expression = expression

    def persistent_load(self, identity):
        kind, value = identity
        if kind == "GrammarError":
            return GrammarError
        if kind == "Path":
            return Path(value)
        if kind == "str":
            return sys.intern(value)  # a member of a StrEnum, which `is` may compare
        whole = self._expression
        return Remote(_Expression(f"part({whole.key!a}, {value})", [whole]))


def _answer_bytes(expression):
    file = Path(os.environ["LLGEN_ANSWERS"], expression.key)
    if not file.exists():
        with _asking:
            server = _server()
            pickle.dump((str(file), expression.steps({})), server.stdin, protocol=4)
            server.stdin.flush()
            assert server.stdout.read(1), "the server has ended"
    return zlib.decompress(file.read_bytes())


@functools.cache
def _server():
    server = subprocess.Popen(
        [os.environ["LLGEN_PYTHON"], "-m", "tests.other_pythons.server"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=ROOT,
        env={**os.environ, "PYTHONHASHSEED": "0"},
    )
    atexit.register(server.communicate)
    return server


def extend_dataclasses():
    """Let `dataclasses.replace` take a remote value."""
    local = dataclasses.replace

    def replace(value, /, **changes):
        if isinstance(value, Remote):
            return call("dataclasses.replace", value, **changes)
        return local(value, **changes)

    dataclasses.replace = replace
