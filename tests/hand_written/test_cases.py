"""Small grammars as people type them, with the right result, which is model-labelled."""

import json
from pathlib import Path

import pytest

import llgen
from tests.notations.reading import accepts
from tests.prediction.test_cases import nested

CASES = json.loads((Path(__file__).parent / "cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, tmp_path):
    path = tmp_path / case.get("file", "G.g4")
    path.write_text(case["grammar"], encoding="utf-8")
    if case.get("refused"):
        with pytest.raises(llgen.GrammarError):
            llgen.compile(llgen.load(path))
        return
    grammar = llgen.load(path, notation=case["notation"])
    found = llgen.check(grammar).diagnostics
    if case.get("warns"):
        assert any(each.severity != "note" for each in found)
        return
    if "says" in case:
        assert any(case["says"] in each.message for each in found)
    parser = llgen.compile(grammar)
    assert all(accepts(parser, text) for text in case.get("accepts", ()))
    assert not any(accepts(parser, text) for text in case.get("rejects", ()))
    for text, tree in case.get("trees", {}).items():
        assert nested(parser.parse(text)) == tree
