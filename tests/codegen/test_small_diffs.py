"""A small edit of a grammar changes little of its module. `benchmarks.diffs` tries more."""

import pytest

import llgen
from harness.bundled import GRAMMARS
from harness.edits import KINDS, change

TEXT = (GRAMMARS / "lua.llg").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def before():
    return llgen.generate(llgen.loads(TEXT, notation="llg"))


def test_one_more_keyword_changes_its_own_method_and_a_few_lines(before):
    text = TEXT.replace("    | label\n", '    | label\n    | "continue" -> continue\n')
    after = llgen.generate(llgen.loads(text, notation="llg"))
    gone = set(before.split("\n")) - set(after.split("\n"))
    assert len(gone) <= 8 and after.count("\n") - before.count("\n") <= 8


@pytest.mark.parametrize("kind", KINDS[::2])
def test_no_method_changes_without_a_reason(before, kind):
    found = change(TEXT, before, kind, seed=1)
    assert f"parse_{found.rule}" in found.methods and found.unexplained == []
