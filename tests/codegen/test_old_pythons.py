"""What a module does on a Python that lacks something."""

import ast
import subprocess
import sys

import pytest

import llgen
from harness.bundled import GENERATED, ROOT
from llgen.codegen import shared_runtime
from tests.trees import WORDS


def source(rules):
    return llgen.generate(llgen.loads(f"{rules}\n{WORDS}", notation="llg"))


def test_the_whole_runtime_has_only_the_syntax_of_3_9():
    assert ast.parse(shared_runtime.source(""), feature_version=(3, 9)).body


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ("%python { import tomllib }\ns: NAME => { tomllib }", "tomllib"),
        ("s: AB\nAB: /(?>a|ab)c/", "an atomic group or a possessive loop"),
    ],
)
def test_importing_fails_with_the_reason(monkeypatch, rules, reason):
    code = compile(source(rules), "parser", "exec")
    exec(code, {"__name__": "parser"})
    with pytest.raises(ImportError) as caught, monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 0))
        exec(code, {"__name__": "parser"})
    message = f"this parser needs Python 3.11 or later, for {reason} in its grammar"
    assert str(caught.value) == message


def test_newer_syntax_first_stands_on_a_line_that_gives_the_reason():
    text = source("%python {\ndef f(x):\n  match x:\n    case 1: pass\n}\ns: NAME")
    first = next(n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Match))
    assert first.subject.value.startswith("this parser needs Python 3.10 or later, for")
    assert first.lineno < text[: text.index("class Parser")].count("\n")


def test_deep_input_parses_without_ctypes():
    program = (
        "import sys; sys.modules['ctypes'] = None; import json_parser\n"
        "print(json_parser.parse('[' * 5000 + ']' * 5000).end, sys.getrecursionlimit())"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=GENERATED)
    assert printed.split() == [b"10000", b"1000"]


def test_a_free_threaded_collector_is_left_alone():
    program = (
        "import gc, sys; sys.version += ' free-threading build'\n"
        "gc.disable = gc.collect = None\n"
        "from generated import json_parser\n"
        "print(len(json_parser.parse_recovering('[' + '1,' * 9000 + ']')[1]))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT) == b"1\n"


def test_a_letter_that_only_some_pythons_know_is_always_escaped():
    text = llgen.generate(llgen.loads("<s\U00010570> ::= '\U00010570'", notation="bnf"))
    assert text.isascii() and "U10570: typing.Final" in text
