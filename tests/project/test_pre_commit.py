"""The hooks of .pre-commit-hooks.yaml let no commit through that lacks a parser."""

import re
import shutil
import subprocess

import pytest

from tests.cli.running import ROOT, llgen, write

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")

HOOKS = (ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8")
GENERATE, CHECK = map(str.split, re.findall(r"entry: llgen (.*)", HOOKS))


def git(*args):
    subprocess.run(["git", *args], check=True, capture_output=True)


@pytest.mark.parametrize("folder", [".", "grammars"])
def test_both_hooks_fail_until_a_new_parser_is_added(project, monkeypatch, folder):
    git("init")
    git("add", ".")
    monkeypatch.chdir(folder)
    for hook in GENERATE, GENERATE, CHECK:
        result = llgen(*hook)
        assert result.exit_code == 1
        assert "list_parser.py is not tracked by git" in result.stdout
    git("add", project / "pkg")
    assert llgen(*GENERATE).exit_code == llgen(*CHECK).exit_code == 0


def test_a_parser_that_git_ignores_passes(project):
    git("init")
    write(".gitignore", "*_parser.py\n")
    assert llgen(*GENERATE).exit_code == llgen(*CHECK).exit_code == 0


@pytest.mark.parametrize("variable", ["GIT_DIR", "PATH"])
def test_no_checkout_or_no_git_is_an_error(project, monkeypatch, variable):
    monkeypatch.setenv(variable, str(project / "absent"))
    result = llgen(*GENERATE)
    assert result.exit_code == 2 and "cannot ask git" in result.stderr


def test_a_shared_runtime_must_be_tracked_too(project):
    git("init")
    write(".gitignore", "*_parser.py\n")
    with open("pyproject.toml", "a") as settings:
        settings.write('runtime = "pkg/_runtime.py"\n')
    result = llgen(*GENERATE)
    assert result.exit_code == 1 and "_runtime.py is not tracked" in result.stdout
