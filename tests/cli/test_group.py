import shlex
import threading

import click
import pytest

from llgen import __version__
from llgen.cli import main
from llgen.cli.group import COMMANDS
from tests.cli.running import llgen, llgen_after, python, write


def test_version_through_python_m():
    assert python("-m", "llgen", "--version").stdout == f"llgen {__version__}\n"


def test_help_lists_every_command():
    listed = llgen("--help").stdout.partition("Commands:\n")[2]
    assert [line.split()[0] for line in listed.splitlines()] == list(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_commands_help_has_examples_that_it_takes(name):
    lines = llgen(name, "--help").stdout.partition("Example")[2].splitlines()
    examples = [line for line in lines if line.strip().startswith(f"llgen {name}")]
    assert examples
    command = main.get_command(click.Context(main), name)
    for example in examples:
        words = shlex.split(example.partition(" > ")[0].partition(" | ")[0])
        command.make_context(name, words[2:])


@pytest.mark.parametrize(
    ("word", "hint"),
    [("genrate", "Did you mean 'generate'?"), ("a.llg", "llgen generate a.llg")],
)
def test_an_unknown_command_gets_a_hint(word, hint):
    result = llgen(word)
    assert result.exit_code == 2 and hint in result.stderr


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("path", ["absent.llg", "."])
def test_an_unreadable_grammar_is_status_2(name, path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    more = {"trace": ["--text", "a"], "report": ["-o", "out.html"]}.get(name, [])
    result = llgen(name, path, *more)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"error: cannot read {path}: ")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("llgen gen", "plain,generate"),
        ("llgen generate --wa", "plain,--watch"),
        ("llgen check --notation wi", "plain,wirth"),
        ("llgen parse gram", "file,gram"),
    ],
)
def test_shell_completion(line, expected):
    result = python(
        *("-m", "llgen"),
        _LLGEN_COMPLETE="bash_complete",
        COMP_WORDS=line,
        COMP_CWORD=str(line.count(" ")),
    )
    assert result.stdout.split() == [expected]


@pytest.mark.parametrize("command", ["generate", "report"])
def test_a_folder_is_no_output(command, tmp_path):
    result = llgen(command, "-", "-o", f"{tmp_path}/out/", stdin="S -> a")
    assert result.exit_code == 2 and "the name of a file" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", COMMANDS)
def test_no_command_needs_a_thread(name, tmp_path, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.chdir(tmp_path)
    write("a.lark", 'start: "a"')
    write("a.txt", "a")
    more = {
        "parse": ["a.txt"],
        "trace": ["--text", "a"],
        "report": ["-o", "out.html"],
    }
    result = llgen(name, "a.lark", *more.get(name, []))
    assert result.exit_code == 0, result.stderr


INTERRUPTER = """
class Interrupter:
    def find_spec(self, name, *_):
        if name == {module!r}:
            {interrupt}

    def __set_name__(self, *_):
        raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupter())
"""


@pytest.mark.parametrize(
    ("module", "args", "interrupt"),
    [
        ("click", "check -", "raise KeyboardInterrupt"),
        ("click", "check -", "type('Class', (), {'attribute': self})"),
        ("llgen.cli.check", "check -", "raise KeyboardInterrupt"),
        ("llgen.cli.check", "--help", "raise KeyboardInterrupt"),
        ("llgen.pipeline", "check -", "type('Class', (), {'attribute': self})"),
    ],
)
def test_ctrl_c_during_an_import_is_quiet(module, args, interrupt):
    _, *command = llgen_after(INTERRUPTER.format(module=module, interrupt=interrupt))
    result = python(*command, *args.split())
    assert (result.returncode, result.stderr) == (130, "")
