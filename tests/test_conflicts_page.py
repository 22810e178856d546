"""Runs the examples of docs/conflicts.md."""

import re
from pathlib import Path

import pytest

import llgen
from llgen.grammar.codes import Code

PAGE = (Path(__file__).parent.parent / "docs/conflicts.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^### (\S+)\n(.*?)(?=^##|\Z)", PAGE, re.M | re.S))


def diagnostics(text, notation, encoding="utf-8", code=None):
    path = Path(f"grammar.{notation if notation in ('llg', 'bnf') else 'ebnf'}")
    path.write_text(text, encoding=encoding)
    try:
        found = llgen.check(llgen.load(path, notation=notation)).diagnostics
    except llgen.GrammarError as error:
        found = error.diagnostics
    return [each for each in found if each.severity != "note" or each.code == code]


def test_every_code_has_a_section_and_a_link():
    assert set(SECTIONS) == set(Code)
    assert set(re.findall(r"\]\(#([a-z-]+)\)", PAGE)) == set(Code)


@pytest.mark.parametrize("code", SECTIONS)
def test_each_example_causes_its_code_and_each_fix_is_clean(
    code, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", SECTIONS[code], re.M | re.S)
    assert blocks[0][1] != "fixed" and blocks[-1][1] == "fixed"
    found = []
    quiet = code if blocks[0][1] == "note" else None  # it is only ever a note
    for language, remark, text in blocks:
        if language == "text":
            assert text == f"{found[0]}\n"
        elif remark == "fixed":
            assert diagnostics(text, language, code=quiet) == []
        elif remark == "note":
            assert [d.code for d in diagnostics(text, language, code=quiet)] == [code]
        else:
            found = diagnostics(text, language, remark or "utf-8")
            assert [each.code for each in found] == [code]
