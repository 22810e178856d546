"""Run the command line: in this process where that will do, else in a new one."""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).parents[2]
# tests/other_pythons names the interpreter that has llgen, if this one has not.
LLGEN = [os.environ.get("LLGEN_PYTHON", sys.executable), "-m", "llgen"]

LIST = 'start: "[" (NAME ("," NAME)*)? "]"\nNAME: /[a-z]+/\n%ignore /\\s+/\n'
BROKEN = 'start: "[" missing "]"\n'
NEEDS_TWO = "S -> a S A | ε\nA -> a b S | c\n"  # tokens of lookahead
NO_THREADS = "import threading; threading.stack_size(2**60)"  # so none can start


def llgen(*args, stdin=None):
    """The result has `exit_code`, `stdout` and `stderr`. A traceback fails the test."""
    words = [str(arg) for arg in args]
    if LLGEN[0] != sys.executable:
        done = subprocess.run(
            LLGEN + words, input=stdin, capture_output=True, text=True
        )
        return SimpleNamespace(exit_code=done.returncode, **vars(done))
    from click.testing import CliRunner

    from llgen.cli import main

    return CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)


def llgen_after(code):
    """The command that runs llgen in a new process, once `code` has run there."""
    program = (
        f"import runpy, sys\n{code}\nrunpy.run_module('llgen', run_name='__main__')"
    )
    return [sys.executable, "-c", program]


def environment(**variables):
    """One in which Python finds this checkout, and that has no say on colour."""
    inherited = {k: v for k, v in os.environ.items() if "COLOR" not in k}
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return {**inherited, "PYTHONPATH": path, **variables}


def python(*args, **variables):
    return subprocess.run(
        [sys.executable, *map(str, args)],
        capture_output=True,
        encoding="utf-8",
        env=environment(**variables),
        timeout=120,
    )


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    return path


def accepts(parser_file, text):
    """Whether a generated parser, as it now is on disk, takes the text."""
    names = runpy.run_path(str(parser_file))
    try:
        names["parse"](text)
    except names["ParseError"]:
        return False
    return True
