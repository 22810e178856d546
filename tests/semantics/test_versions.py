"""llgen finds the oldest Python that a grammar's own code runs on."""

import sys
import textwrap

import pytest

import llgen
from llgen.notations import read_text
from llgen.semantics.meaning import find_meaning
from llgen.semantics.versions import PythonNeed
from tests.cli import running

SYNTAX = [
    ("match 1:\n    case _: pass", 10, "a match statement"),
    ("[0][x := 0]", 10, "a := in a subscript"),
    ("def f(x): x[1, y := 0]", 10, "a := in a subscript"),
    ("def f(x): x[*x]", 11, "a * in a subscript"),
    ("try: pass\nexcept* OSError: pass", 11, "except*"),
    ("def f(x): return x[1, *x]", 11, "a * in a subscript"),
    ("def f(*x: *tuple): pass", 11, "a * in an annotation"),
    ("type X = int", 12, "a type statement"),
    ("def f[T](x: T): pass", 12, "a type parameter"),
    ("class A[T = int]: pass", 13, "a default for a type parameter"),
    ('x = t"{1}"', 14, "a t-string"),
    (
        "try: pass\nexcept OSError, KeyError: pass",
        14,
        "several exceptions without parentheses",
    ),
]
LIBRARY = [
    ("import tomllib", 11, "tomllib"),
    ("from tomllib import loads", 11, "tomllib"),
    ("from typing import Any, Self", 11, "typing.Self"),
    ("import typing as t\nX = t.TypeGuard", 10, "typing.TypeGuard"),
    ("import wsgiref.types", 11, "wsgiref.types"),
    ("def f():\n    from enum import StrEnum", 11, "enum.StrEnum"),
    ("from itertools import batched", 12, "itertools.batched"),
    ("from compression import zstd", 14, "compression"),
    ("X = int | None", 10, "a | between types"),
    ("def f(x): return isinstance(x, int | str)", 10, "a | between types"),
    ("x = zip([], strict=True)", 10, "the argument strict of zip"),
    (
        "from dataclasses import dataclass\n@dataclass(slots=True)\nclass A: pass",
        10,
        "the argument slots of dataclasses.dataclass",
    ),
]
PORTABLE = [
    "match = [0][(x := 0)], {(1,): 2}[(*[1],)], 1 | 2",
    "def f(x):\n    with (x as a, x as b): pass",  # undocumented, but 3.9 reads it
    "import typing\ndef f(x: int | None) -> typing.Self: pass",
    "try:\n    import tomllib\nexcept ImportError:\n    tomllib = None\n"
    "def f(): return tomllib.loads",
    "import typing\nif typing.TYPE_CHECKING:\n    from typing import Self",
    "import math, sys\ndef f(x):\n    if sys.version_info < (3, 11): return x ** (1 / 3)\n"
    "    return math.cbrt(x)",
    "import itertools\nx = hasattr(itertools, 'batched') and 1\n"
    "y = itertools.batched if x else None",
    "from concurrent.futures import InvalidStateError",
    "def f(math): return math.cbrt",
]


def grammar(code, rule='start: "a"'):
    return f"%python {{\n{textwrap.indent(code, '    ')}\n}}\n{rule}\n"


def needs(text):
    return find_meaning(read_text(text, notation="llg")).needs


def said(text):
    report = llgen.check(llgen.loads(text, notation="llg"))
    return [(d.severity, d.code, d.line, d.column) for d in report.diagnostics]


@pytest.mark.parametrize(("code", "minor", "reason"), SYNTAX)
def test_new_syntax(code, minor, reason):
    if sys.version_info < (3, minor):
        assert [found[:2] for found in said(grammar(code))] == [("error", "bad-code")]
    else:
        assert needs(grammar(code)) == PythonNeed((3, minor), reason, (3, minor))
        loaded = llgen.loads(grammar(code), notation="llg")
        assert llgen.compile(loaded).parse("a").kind == "start"
        assert llgen.generate(loaded)


@pytest.mark.parametrize(("code", "minor", "reason"), LIBRARY)
def test_what_the_standard_library_gained(code, minor, reason):
    assert needs(grammar(code)) == PythonNeed((3, minor), reason, None)
    [(severity, found, _, _)] = said(grammar(code))
    assert (severity, found) == ("note" if minor <= 11 else "warning", "python-version")


@pytest.mark.parametrize("code", PORTABLE)
def test_old_or_guarded_code_needs_nothing(code):
    assert needs(grammar(code)) is None and said(grammar(code)) == []


@pytest.mark.parametrize(
    ("rule", "column"),
    [
        ('start: "a" => { ("é", math.cbrt(8), math.cbrt(1)) }', 23),
        ('start: &{ math.cbrt(8) } "a" | "b"', 11),
        ('start: "a" %do { self.state.x = math.cbrt(8) }', 33),
        ('start[tuple[*tuple[int]]]: "a" => { (1,) }', 7),
    ],
)
def test_code_in_a_rule_is_reported_once_at_its_place(rule, column):
    text = grammar("import math", rule)
    assert said(text) == [("note", "python-version", 4, column)]
    assert needs(text).version == (3, 11)


def test_a_type_is_not_evaluated():
    rule = 'start[typing.Self | None]: "a" => { None }'
    assert needs(grammar("import typing", rule)) is None


def test_the_newest_feature_counts_and_each_is_reported():
    text = grammar("import tomllib\nmatch 1:\n    case _: pass")
    assert needs(text) == PythonNeed((3, 11), "tomllib", (3, 10))
    assert [found[2:] for found in said(text)] == [(2, 5), (3, 5)]


def test_a_module_that_imports_on_3_11_is_not_stopped():
    text = grammar(
        "import itertools", 'start: "a" | "b" => { itertools.batched("", 1) }'
    )
    assert needs(text) is None
    assert said(text) == [("warning", "python-version", 4, 23)]


def test_generate_prints_the_note_even_when_strict():
    text = grammar("import tomllib")
    result = running.llgen("generate", "-", "--strict", "--notation=llg", stdin=text)
    assert result.exit_code == 0
    assert result.stderr == (
        "<stdin>:2:5: note[python-version]: "
        "the parser needs Python 3.11 or later, for tomllib\n"
    )
