"""All that the command line prints: results to standard output, the rest to standard error.

rich is loaded only when something is coloured or laid out, because a run with nothing
to do must start quickly. When the reader of a pipe has gone, what is left is dropped and
the command ends with the status that it would have had.
"""

from __future__ import annotations

import codecs
import io
import json
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING, Any, TextIO

import click

from llgen.grammar.diagnostics import Diagnostic
from llgen.options import Progress

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

FAULT = 1  # of the grammar, the input or a stale file
UNUSABLE = 2  # wrong usage, or a file that cannot be read or written

PROGRESS_INTERVAL = 1.0  # seconds; quicker work shows nothing
LOG_INTERVAL = 5.0
_PIPE_WIDTH = 10_000  # off a terminal, lines are not folded to fit
_STAND_INS = {"•": "*", "→": "->", "⇒": "=>", "ε": "epsilon", "…": "...", "·": "."}
_SEVERITY_STYLES = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}


class Failure(click.ClickException):
    """Ends a command with a one-line message and an exit status."""

    def __init__(self, message: str, status: int = FAULT) -> None:
        super().__init__(message)
        self.exit_code = status  # type: ignore[misc]

    def show(self, file: IO[Any] | None = None) -> None:
        complain(self.message)


def file_failure(verb: str, path: object, error: OSError) -> Failure:
    """The failure "cannot <verb> <path>", with the system's reason."""
    return Failure(f"cannot {verb} {path}: {error.strerror or error}", UNUSABLE)


def prepare() -> None:
    """Make both streams take any character, whatever their encoding."""
    codecs.register_error("llgen.stand-in", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="llgen.stand-in")


def write(text: str) -> None:
    """Print a result for a person to read, and a line end."""
    _send(sys.stdout, text + "\n")


def write_document(text: str) -> None:
    """Print the content of a file (source, a grammar, SVG, CSV): exactly, and in UTF-8."""
    if not isinstance(sys.stdout, io.TextIOWrapper):
        _send(sys.stdout, text)
        return
    with _writing(sys.stdout):
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
        sys.stdout.buffer.flush()


def write_json(value: object) -> None:
    """Print a result as JSON, in ASCII so that it survives every console."""
    write(json.dumps(value, indent=2))


def show(*renderables: RenderableType) -> None:
    """Print results that rich lays out. Strings are plain text, never markup."""
    _show(sys.stdout, renderables)


def width() -> int | None:
    """The columns of standard output, or None if it is not a terminal."""
    return _console(sys.stdout).width if _is_terminal(sys.stdout) else None


def say(message: str) -> None:
    """Tell the user what is being done, on standard error."""
    _send(sys.stderr, message + "\n")


def warn(message: str) -> None:
    """A warning that has no place in a grammar."""
    _highlight(f"warning: {message}", "warning")


def complain(message: str) -> None:
    """An error that has no place in a grammar."""
    _highlight(f"error: {message}", "error")


def report(diagnostics: Iterable[Diagnostic]) -> None:
    """Print diagnostics: errors and warnings in full, notes on one line each."""
    for diagnostic in diagnostics:
        if diagnostic.severity == "note":
            _highlight(str(diagnostic), "note")
        else:
            from llgen.grammar.diagnostics import render

            _highlight(render(diagnostic).rstrip("\n") + "\n", diagnostic.severity)


@contextmanager
def progress(message: str) -> Iterator[Progress]:
    """Say how far a slow block has come. Print nothing inside it.

    A terminal gets a line that counts the seconds. A log gets a line now and then, and
    only from a block that names its stages.
    """
    stage = [""]
    done = threading.Event()
    show = _count_seconds if _is_terminal(sys.stderr) else _log_stages
    counter = threading.Thread(target=show, args=(message, stage, done), daemon=True)
    with suppress(RuntimeError):  # where no thread can start, the work goes on unseen
        counter.start()
    try:
        yield lambda name: stage.__setitem__(0, f": {name}")
    finally:
        done.set()
        if counter.is_alive():
            counter.join()


def _count_seconds(message: str, stage: list[str], done: threading.Event) -> None:
    began, line = time.monotonic(), ""
    while not done.wait(PROGRESS_INTERVAL):
        # A line that wraps could not be written over.
        room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
        text = f"[{time.monotonic() - began:.0f} s] {message}{stage[0]}"
        line = text.ljust(len(line))[:room]
        _send(sys.stderr, f"\r{line}")
    if line:
        _send(sys.stderr, f"\r{' ' * len(line)}\r")


def _log_stages(message: str, stage: list[str], done: threading.Event) -> None:
    began = time.monotonic()
    while not done.wait(LOG_INTERVAL):
        if stage[0]:
            say(f"[{time.monotonic() - began:.0f} s] {message}{stage[0]}")


def _highlight(text: str, severity: str) -> None:
    if not _is_coloured(sys.stderr):
        say(text)
        return
    from rich.text import Text

    style = _SEVERITY_STYLES[severity]
    marked = Text(text)
    marked.highlight_regex(r"\A.*", "bold")
    marked.highlight_regex(rf"(?:\A|(?<=\d: )){severity}(?:\[[\w-]+\])?(?=:)", style)
    marked.highlight_regex(r"(?m)^ *\d* (?:\||= )", "blue")
    marked.highlight_regex(r"(?m)(?<=[ \t])\^+$", style)
    _show(sys.stderr, [marked], fold=False)


def _show(
    stream: TextIO, renderables: Iterable[RenderableType], *, fold: bool = True
) -> None:
    console = _console(stream)
    with console.capture() as capture:
        for renderable in renderables:
            console.print(renderable, soft_wrap=not fold, crop=False)
    _send(stream, "\n".join(line.rstrip(" ") for line in capture.get().split("\n")))


def _console(stream: TextIO) -> Console:
    from rich.console import Console

    on_terminal = _is_terminal(stream)
    return Console(
        file=stream,
        force_terminal=on_terminal,
        force_jupyter=False,
        color_system="auto" if _is_coloured(stream) else None,
        width=None if on_terminal else _PIPE_WIDTH,
        markup=False,
        emoji=False,
        highlight=False,
    )


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def _is_coloured(stream: TextIO) -> bool:
    return _is_terminal(stream) and not os.environ.get("NO_COLOR")


def _send(stream: TextIO | None, text: str) -> None:
    if stream is not None:  # None if the process was started with it closed
        with _writing(stream):
            stream.write(text)
            stream.flush()


@contextmanager
def _writing(stream: TextIO) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Later writes, and the flush when Python exits, must have somewhere to go.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise file_failure("write", "standard output", error) from error


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(c) or ascii(c)[1:-1] for c in characters), error.end
