"""A parser that imports its runtime is the same parser as one that includes it."""

import copy
import importlib
import os
import pickle
import subprocess
import sys

import black
import pytest

import llgen
from harness.bundled import GRAMMARS, ROOT
from llgen import pipeline
from llgen.codegen import shared_runtime
from llgen.notations import read_text
from llgen.options import EXTRAS, Options
from tests.codegen.test_clean_modules import WITH_TOOLS, WRITTEN
from tests.codegen.test_renaming import CLASH
from tests.trees import WORDS

TEXTS = {
    "json": (GRAMMARS / "json.llg").read_text(encoding="utf-8"),
    "calc": (GRAMMARS / "calc.llg").read_text(encoding="utf-8"),
    "primes": "E -> x E'\nE' -> + x | ε",
    "made": '%python { import re }\ns: n=NAME => { Node(re.escape("k"), [n, Token("T", "t")]) }\n'
    + WORDS,
    "clash": CLASH + WORDS,
    **WITH_TOOLS,
    **{name: WRITTEN[name] for name in ("modes", "arrows", "typed")},
}
INPUTS = {"json": '{"a":\n [1, 2]}', "calc": "1 + 2 * x", "made": "a"}


def source(name, runtime):
    extras = EXTRAS if name in WITH_TOOLS else ()
    built = pipeline.build(
        read_text(TEXTS[name]), Options(extras=extras, runtime=runtime)
    )
    return pipeline.render(built, "# A header.\n")


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """The package `languages` in both forms."""
    roots = {form: tmp_path_factory.mktemp(form) for form in ("single", "shared")}
    for form, root in roots.items():
        files = {"__init__": ""}
        for name in TEXTS if form == "shared" else INPUTS:
            files[f"{name}_parser"] = source(
                name, "._runtime" if form == "shared" else None
            )
        if form == "shared":
            files["_runtime"] = shared_runtime.source("# A header.\n")
            files["beside_parser"] = source("json", "languages._runtime")
        (root / "languages").mkdir()
        for stem, text in files.items():
            (root / "languages" / f"{stem}.py").write_text(text, encoding="utf-8")
    return roots


@pytest.fixture
def load(folders, monkeypatch):
    """Imports a parser in one form, as if the other had never been there."""

    def forget():
        for name in [name for name in sys.modules if name.startswith("languages")]:
            del sys.modules[name]

    def parser(form, name):
        forget()
        monkeypatch.syspath_prepend(folders[form])
        return importlib.import_module(f"languages.{name}_parser")

    yield parser
    forget()


@pytest.mark.parametrize("runtime", ["._runtime", "beside"])
def test_the_json_parser_holds_only_its_grammar(runtime):
    text = source("json", runtime)
    header = llgen.generate(llgen.loads(TEXTS["json"])).partition('"""')[0]
    assert text.count("\n") + header.count("\n") <= 350
    marks = ["def parse_value", "def parse(", "_ATN = "]
    assert sorted(marks, key=text.index) == marks and "class Node" not in text


@pytest.mark.parametrize(
    "command",
    [
        ["ruff", "check", "--no-cache", "--config", str(ROOT / "pyproject.toml")],
        ["mypy", "--strict", "--cache-dir", os.devnull],
    ],
    ids=["ruff", "mypy"],
)
def test_checkers_find_nothing(folders, command):
    arguments = [sys.executable, "-m", *command, "languages"]
    run = subprocess.run(
        arguments, cwd=folders["shared"], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.parametrize("stem", ["_runtime", "json_parser", "tools_parser"])
def test_black_changes_nothing(folders, stem):
    text = (folders["shared"] / f"languages/{stem}.py").read_text(encoding="utf-8")
    assert black.format_file_contents(text + "\n", fast=True, mode=black.Mode()) == text


@pytest.mark.parametrize("name", INPUTS)
def test_both_forms_have_the_same_public_names(load, name):
    single, shared = load("single", name), load("shared", name)
    assert shared.__all__ == single.__all__
    assert all(hasattr(shared, each) for each in shared.__all__)


def stored(parser, name):
    text = INPUTS[name]
    tree, errors = parser.parse_recovering(f"{text} ? ?")
    return [parser.parse(text), parser.tokenize(text)[-1], tree, errors[0]]


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("forms", ["single shared single", "shared single shared"])
def test_pickles_pass_from_either_form_to_the_other(load, name, forms):
    first, *others = forms.split()
    data = pickle.dumps(stored(load(first, name), name))
    for form in others:
        assert b"_runtime" not in data
        parser = load(form, name)
        *items, error = pickle.loads(data)
        *meant, meant_error = stored(parser, name)
        assert items == meant and [i.column for i in items] == [i.column for i in meant]
        assert type(error) is parser.ParseError and str(error) == str(meant_error)
        data = pickle.dumps([*items, meant_error])


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_trees_and_errors_can_be_copied(load, duplicate):
    *items, error = stored(load("shared", "json"), "json")
    assert list(map(duplicate, items)) == items and str(duplicate(error)) == str(error)


def test_a_visitor_knows_its_own_grammars_spellings(load):
    parser = load("shared", "primes")

    class Primes(parser.Transformer):
        def visit_E_prime(self, node):
            return "rest"

    assert Primes().visit(parser.parse("x + x")).children[-1] == "rest"
    assert importlib.import_module("languages.json_parser").Visitor._spellings == {}


def test_the_grammars_code_keeps_names_that_the_runtime_has(load):
    parser = load("shared", "clash")
    assert parser.parse("_Pattern a", start="_run") == ["a", "_Stack taken too"]


def test_a_runtime_of_another_version_is_refused(folders, tmp_path):
    (tmp_path / "json_parser.py").write_text(source("json", "older"), encoding="utf-8")
    (tmp_path / "older.py").write_text('_VERSION = "0.0.0+0"', encoding="utf-8")
    command = [sys.executable, "-c", "import json_parser"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.stderr.splitlines()[-1] == (
        "ImportError: json_parser and its runtime differ in version: regenerate both"
    )


@pytest.mark.parametrize("module", ["json_parser", "folder.json_parser"])
def test_a_runtime_beside_the_parser_is_found_in_or_outside_a_package(tmp_path, module):
    folder = tmp_path / "folder"
    folder.mkdir()
    (folder / "json_parser.py").write_text(source("json", "beside"), encoding="utf-8")
    (folder / "beside.py").write_text(shared_runtime.source(""), encoding="utf-8")
    command = [sys.executable, "-c", f"import {module}; print({module}.parse('1'))"]
    assert (
        subprocess.check_output(command, cwd=tmp_path if "." in module else folder)
        == b"1\n"
    )
