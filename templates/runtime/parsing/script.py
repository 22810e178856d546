"""The module as a command: it prints a file's tree, or its errors."""

from __future__ import annotations

import sys

from ..reporting.errors import ParseError
from ..trees.json_output import to_json
from ..trees.tree import Node, Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..tables import _Tables


def _main(
    tables: _Tables, parse: abc.Callable[..., tuple[object, list[ParseError]]]
) -> int:
    """The module as a command: print a file's tree, or its errors."""
    import argparse

    command = argparse.ArgumentParser(description="Print a file's tree, or its errors.")
    command.add_argument("file", metavar="FILE", help="- is standard input")
    command.add_argument("--start", choices=tables.starts, help="the rule to start at")
    command.add_argument("--encoding", help="if not UTF-8, and not marked in the file")
    given = command.parse_args()
    name = "<stdin>" if given.file == "-" else given.file
    try:
        if given.file == "-":
            text = tables.decoder.decode(sys.stdin.buffer.read(), name, given.encoding)
        else:
            text = tables.decoder.read(name, given.encoding)
    except ParseError as error:
        return _print_result(1, sys.stderr, str(error))
    except (OSError, LookupError, UnicodeError) as fault:
        reason = getattr(fault, "strerror", None) or fault
        return _print_result(2, sys.stderr, f"cannot read {name}: {reason}")
    value, errors = parse(text, start=given.start, filename=name)
    if errors:
        return _print_result(1, sys.stderr, "\n".join(map(str, errors)))
    try:
        shown = value.pretty() if isinstance(value, (Node, Token)) else repr(value)
    except RecursionError:
        shown = to_json(value)
    return _print_result(0, sys.stdout, shown)


def _print_result(status: int, stream: typing.TextIO, text: str) -> int:
    """Print to a stream of any encoding, even a closed pipe; return the exit status."""
    import os

    encoding = stream.encoding or "UTF-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        stream.flush()
    except OSError as fault:
        # Python flushes once more as it exits, and would complain of that too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if not isinstance(fault, BrokenPipeError):
            print(f"cannot write the result: {fault.strerror}", file=sys.stderr)
            return 2
    return status
