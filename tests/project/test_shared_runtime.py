"""`--runtime`, and the key `runtime`: the shared file, and how parsers reach it."""

import os
import shlex
from pathlib import Path

import pytest

from llgen.project import stamp
from llgen.project.building import generate_parsers
from llgen.project.runtime_import import import_name
from tests.cli.running import LIST, llgen, python, write

SHARED = """\
[tool.llgen]
runtime = "pkg/_runtime.py"

[[tool.llgen.parsers]]
grammar = "list.llg"
output = "pkg/list_parser.py"

[[tool.llgen.parsers]]
grammar = "word.bnf"
output = "pkg/sub/word_parser.py"
"""
RUNTIME = Path("pkg/_runtime.py")
FILES = [RUNTIME, Path("pkg/list_parser.py"), Path("pkg/sub/word_parser.py")]


@pytest.fixture(autouse=True)
def _in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("list.llg", LIST)
    write("word.bnf", "S -> a")
    write("pyproject.toml", SHARED)
    write("pkg/__init__.py", "")


def parses(module, text, folder="."):
    code = (
        f"import sys; sys.path[0] = {folder!r}; import {module} as p; p.parse({text!r})"
    )
    result = python("-S", "-c", code, PYTHONPATH="")
    assert result.stderr == ""
    return result.returncode == 0


def first_words(result):
    return [Path(line.split()[0]) for line in result.stdout.splitlines()]


@pytest.mark.parametrize(
    ("parser", "runtime", "name"),
    [
        ("pkg/p.py", "pkg/rt.py", ".rt"),
        ("pkg/__init__.py", "pkg/rt.py", ".rt"),
        ("pkg/sub/p.py", "pkg/sub/rt.py", ".rt"),
        ("pkg/sub/deep/p.py", "pkg/rt.py", "...rt"),
        ("pkg/sub/p.py", "pkg/support/rt.py", "..support.rt"),
        ("pkg/p.py", "pkg/json.py", ".json"),
        ("src/space/a/p.py", "src/space/rt.py", "..rt"),
        ("p.py", "rt.py", "rt"),
        ("my-scripts/p.py", "my-scripts/rt.py", "rt"),
        ("p.py", "pkg/rt.py", "pkg.rt"),
        ("tests/p.py", "src/space/sub/rt.py", "space.sub.rt"),
        ("src/one/p.py", "src/two/rt.py", "two.rt"),
    ],
)
def test_the_name_that_imports_it(parser, runtime, name):
    assert import_name(Path(parser), Path(runtime), Path()) == name


def test_the_name_is_the_same_from_inside_the_package(monkeypatch):
    monkeypatch.chdir("pkg")
    assert import_name(Path("sub/p.py"), Path("rt.py"), Path()) == "..rt"


def test_it_is_written_once_and_then_left_alone():
    assert llgen("generate").stdout == "".join(f"wrote {file}\n" for file in FILES)
    assert parses("pkg.list_parser", "[a]") and parses("pkg.sub.word_parser", "a")
    assert llgen("generate").stdout == "".join(f"{f} is up to date\n" for f in FILES)
    assert llgen("generate", "--check").exit_code == 0


def test_the_flag_gives_the_same_bytes_as_the_key():
    llgen("generate")
    flags = ["-o", FILES[1], "--runtime", RUNTIME, "--check"]
    assert llgen("generate", "list.llg", *flags).exit_code == 0


def test_a_folder_without_init_may_be_on_the_path_or_a_namespace_package():
    llgen("generate", "list.llg", "-o", "out/p.py", "--runtime", "out/my_runtime.py")
    assert parses("p", "[a]", folder="out") and parses("out.p", "[a]")


def test_one_parser_can_have_another_runtime_or_its_own():
    entry = '[[tool.llgen.parsers]]\ngrammar = "word.bnf"\noutput = "pkg/%s.py"\n%s\n'
    keys = {"own": "runtime = false", "plain": "plain = true"}
    keys["other"] = 'runtime = "pkg/_other.py"'
    write("pyproject.toml", SHARED + "".join(entry % each for each in keys.items()))
    assert llgen("generate").exit_code == 0
    RUNTIME.unlink()
    assert all(parses(f"pkg.{name}", "a") for name in keys)


@pytest.mark.parametrize(
    ("change", "state"),
    [
        (lambda text: "", "has not been generated"),
        (lambda text: text + "x = 1\n", "has been edited"),
        (lambda text: stamp.seal(text.replace(stamp.runtime_digest(), "0")), "changed"),
    ],
)
def test_a_stale_runtime_is_named_and_written_without_its_parsers(change, state):
    llgen("generate")
    fresh = RUNTIME.read_text(encoding="utf-8")
    write(RUNTIME, change(fresh))
    result = llgen("generate", "--check")
    assert (result.exit_code, first_words(result)) == (1, [RUNTIME])
    assert state in result.stdout
    assert llgen("generate").stdout.count("wrote") == 1
    assert RUNTIME.read_text(encoding="utf-8") == fresh


def test_moving_the_runtime_makes_its_parsers_stale():
    llgen("generate")
    moved = RUNTIME.rename("pkg/_moved.py")
    write("pyproject.toml", SHARED.replace("_runtime", moved.stem))
    assert first_words(llgen("generate", "--check")) == FILES[1:]


def test_a_foreign_file_is_kept_and_no_parser_imports_it():
    write(RUNTIME, "mine = 1\n")
    result = llgen("generate")
    assert result.exit_code == 2 and f"refusing to overwrite {RUNTIME}" in result.stderr
    assert RUNTIME.read_text() == "mine = 1\n" and not FILES[1].exists()
    assert llgen("generate", "--force").stdout.count("wrote") == 3


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("-o pkg/p.py --runtime pkg/list_parser.py", "which is a parser"),
        ("-o pkg/_runtime.py", "which is a shared runtime"),
    ],
)
def test_a_parser_and_a_runtime_do_not_replace_each_other(flags, reason):
    llgen("generate")
    result = llgen("generate", "list.llg", *flags.split())
    assert result.exit_code == 2 and reason in result.stderr
    assert llgen("generate", "--check").exit_code == 0


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("--runtime rt.py", "--runtime needs a GRAMMAR"),
        ("list.llg --runtime rt.py --plain", "a plain parser has no runtime"),
        ("list.llg --runtime rt.py -o -", "needs a file for the parser"),
        ("list.llg --runtime list_parser.py", "both a runtime and the parser"),
        ("list.llg --runtime list.llg", "named like a module"),
        ("list.llg --runtime -", "named like a module"),
        ("list.llg --runtime pkg/__init__.py", "named like a module"),
        ("list.llg --runtime my-rt.py", "cannot name my-rt"),
        ("list.llg --runtime class/rt.py", "cannot name class"),
        ("list.llg --runtime json.py", "json is the name of a standard module"),
        ("list.llg --runtime pkg.py", "the package pkg beside it would hide it"),
        ("list.llg --runtime rt.py -o pkg/p.py", "in the parser's folder, or in a"),
        ("list.llg --runtime ../out/rt.py", "in the parser's folder, or in a"),
        (
            "list.llg -o word.bnf/p.py --runtime word.bnf/rt.py",
            "cannot write word.bnf/rt",
        ),
    ],
)
def test_a_runtime_that_cannot_serve_is_refused(args, message):
    result = llgen("generate", *shlex.split(args))
    assert result.exit_code == 2 and message in result.stderr
    assert list(Path().rglob("*.py")) == [Path("pkg/__init__.py")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHARED.replace('"pkg/_runtime.py"', "true"), '"runtime" must be a string'),
        (SHARED + 'runtime = "pkg/"', '"runtime" must be the path of a file'),
        (SHARED + 'runtime = "rt.py"', "entry 2 of [[tool.llgen.parsers]]: pkg/sub/"),
        (
            SHARED + 'runtime = "pkg/r.py"\nplain = true',
            "a plain parser has no runtime",
        ),
        (SHARED + 'runtime = "pkg/list_parser.py"', "both a runtime and the parser"),
        ('[tool.llgen]\nruntime = "rt.py"', "lists no parser"),
    ],
)
def test_a_fault_in_the_key_is_named(text, message):
    write("pyproject.toml", text)
    result = llgen("generate")
    assert result.exit_code == 2 and message in result.stderr


def test_an_sdist_without_one_grammar_keeps_all_that_share_its_runtime(monkeypatch):
    shipped = [Path(name).read_bytes() for name in generate_parsers(Path()).generated]
    write("PKG-INFO", "")
    os.remove("word.bnf")
    monkeypatch.setattr(stamp, "generator_digest", lambda: "another llgen")
    assert [Path(n).read_bytes() for n in generate_parsers(Path()).generated] == shipped
    assert len(shipped) == 3
