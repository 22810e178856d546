import shlex

import click
import pytest

from llgen import __version__
from llgen.cli import main
from llgen.cli.group import COMMANDS
from tests.cli.running import llgen, python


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
