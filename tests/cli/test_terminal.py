import os
import subprocess
import sys

import pytest

from tests.cli.running import LIST, LLGEN, environment, python, write

AMBIGUOUS = "S -> if S | if S else S | é\n"
ESCAPE = "\x1b["


def on_terminal(command, **variables):
    """All that a command prints when both its outputs are a terminal."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    variables = environment(TERM="xterm", **variables)
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=variables):
        os.close(theirs)
        printed = b""
        try:
            while chunk := os.read(ours, 4096):
                printed += chunk
        except OSError:
            pass  # how Linux says that the other end has closed
    os.close(ours)
    return printed.decode()


def test_colour_only_on_a_terminal_and_without_no_color(tmp_path):
    command = [*LLGEN, "check", write(tmp_path / "if.bnf", AMBIGUOUS)]
    coloured = on_terminal(command)
    plain = on_terminal(command, NO_COLOR="1")
    piped = python(*command[1:], FORCE_COLOR="1").stderr
    assert ESCAPE in coloured
    assert "error[" in plain and ESCAPE not in plain
    assert "error[" in piped and ESCAPE not in piped


def test_an_ascii_console_gets_stand_ins(tmp_path):
    grammar = write(tmp_path / "if.bnf", AMBIGUOUS)
    result = python("-m", "llgen", "check", grammar, PYTHONIOENCODING="ascii")
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert " * " in result.stderr and "\\xe9" in result.stderr


def test_a_printed_parser_is_utf_8_on_any_console(tmp_path):
    grammar = write(tmp_path / "e.bnf", "S -> é\n")
    result = python("-m", "llgen", "generate", grammar, "-o-", PYTHONIOENCODING="ascii")
    assert "S -> é" in result.stdout


@pytest.mark.parametrize(
    ("args", "status"),
    [(["parse", "--text", "[a]"], 0), (["check", "--json", "--notation", "iso"], 1)],
)
def test_a_closed_pipe_is_silent_and_keeps_the_status(args, status, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(
        [*LLGEN, *args, write(tmp_path / "list.llg", LIST)],
        stdout=writer,
        stderr=subprocess.PIPE,
        env=environment(),
    )
    os.close(writer)
    assert (result.returncode, result.stderr) == (status, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error(tmp_path):
    with open("/dev/full", "wb") as full:
        result = subprocess.run(
            [*LLGEN, "check", write(tmp_path / "list.llg", LIST)],
            stdout=full,
            stderr=subprocess.PIPE,
            env=environment(),
        )
    assert result.returncode == 2
    assert result.stderr.startswith(b"error: cannot write standard output")


def test_progress_shows_only_for_slow_work_on_a_terminal():
    code = """if True:
        import time
        from llgen.cli import terminal
        terminal.PROGRESS_INTERVAL = 60
        with terminal.progress("quick work"):
            pass
        terminal.PROGRESS_INTERVAL = 0.01
        with terminal.progress("slow work"):
            time.sleep(0.5)
    """
    printed = on_terminal([sys.executable, "-c", code])
    assert "slow work" in printed and "quick work" not in printed
    assert python("-c", code).stderr == ""
