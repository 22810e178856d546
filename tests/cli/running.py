"""Run the command line: in this process where that will do, else in a new one."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from llgen.cli import main

ROOT = Path(__file__).parents[2]
LLGEN = [sys.executable, "-m", "llgen"]

LIST = 'start: "[" (NAME ("," NAME)*)? "]"\nNAME: /[a-z]+/\n%ignore /\\s+/\n'
BROKEN = 'start: "[" missing "]"\n'
NEEDS_TWO = "S -> a S A | ε\nA -> a b S | c\n"  # tokens of lookahead
NO_THREADS = "import threading; threading.stack_size(2**60)"  # so none can start


def llgen(*args, stdin=None):
    """The result has `exit_code`, `stdout` and `stderr`. A traceback fails the test."""
    return CliRunner().invoke(
        main, [str(arg) for arg in args], input=stdin, catch_exceptions=False
    )


def llgen_after(code):
    """The command that runs llgen in a new process, once `code` has run there."""
    program = (
        f"import runpy, sys\n{code}\nrunpy.run_module('llgen', run_name='__main__')"
    )
    return [sys.executable, "-c", program]


def environment(**variables):
    """One in which Python finds this checkout, and that has no say on colour."""
    inherited = {k: v for k, v in os.environ.items() if "COLOR" not in k}
    return {**inherited, "PYTHONPATH": str(ROOT), **variables}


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
