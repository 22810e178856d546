"""What holds for every bundled grammar."""

import pytest

from harness import bundled

SAMPLES = sorted(p for p in bundled.GRAMMARS.glob("samples/*/*") if p.is_file())

# The text before, the opening, the core, the closing and the text after.
NESTINGS = [
    ("json", "", "[", "1", "]", ""),
    ("json", "", '{"a":', "1", "}", ""),
    ("json_values", "", '[{"a":', "1", "}]", ""),
    ("c", "int x = ", "(", "1", ")", ";"),
    ("c", "void f() ", "{", "", "}", ""),
    ("calc", "", "(", "1", ")", ""),
    ("calc", "", "-", "1", "", ""),
    ("calc", "", "2 ** ", "1", "", ""),
    ("chess", "e4 ", "(d4 ", "", ")", " *"),
    ("expression", "", "(", "id", ")", ""),
    ("lua", "x = ", "(", "1", ")", ""),
    ("lua", "", "f(function() ", "x.y = 1", " end)", ""),
    ("pl0", "x := ", "(", "1", ")", "."),
    ("pl0", "", "begin ", "x := 1", " end", "."),
    ("toml", "a = ", "[", "1", "]", ""),
    ("toml", "a = ", "{a = ", "1", "}", ""),
    ("sql", "select ", "(", "1", ")", ""),
    ("sql", "", "select * from (", "select 1", ")", ""),
    ("sql", "select ", "case when ", "1", " then 1 end", ""),
    ("python", "", "(", "1", ")", ""),
    ("python", "", "[", "x", "]", " = y"),
    ("python", "", "f(a=", "1", ")", ""),
    ("python", "", "lambda a=", "1", ": a", ""),
    ("python", "with ", "(", "x", ")", ": pass"),
    ("python", "match x:\n case ", "[", "y", "]", ": pass"),
]


def test_every_grammar_has_a_sample():
    stems = {path.stem for path in bundled.GRAMMARS.iterdir() if path.is_file()}
    assert stems == {path.parent.name for path in SAMPLES}


@pytest.mark.parametrize("path", SAMPLES, ids=lambda p: f"{p.parent.name}/{p.name}")
def test_a_sample_parses_alike_with_and_without_recovery(path):
    parser = bundled.parser(path.parent.name)
    recovered = parser.parse_recovering(path.read_text(encoding="utf-8"))
    assert recovered == (parser.parse_file(path), [])


@pytest.mark.parametrize("case", NESTINGS, ids=lambda case: " ".join(case[:3]))
def test_input_nests_a_thousand_deep_and_no_deeper_than_the_limit(case):
    stem, before, opening, core, closing, after = case
    parser = bundled.parser(stem)
    text = before + opening * 1000 + core + closing * 1000 + after
    parser.parse(text)
    with pytest.raises(parser.ParseError, match="nested too deeply"):
        parser.parse(text, max_depth=100)


def test_python_blocks_nest_a_thousand_deep():
    text = "".join(" " * depth + "if x:\n" for depth in range(1000)) + " " * 1000 + "y"
    tree = bundled.parser("python").parse(text)
    assert sum(item.kind == "if" for item in tree.walk()) == 1000
