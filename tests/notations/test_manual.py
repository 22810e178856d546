import re
from pathlib import Path

import pytest

import llgen
from tests.notations.reading import accepts

PAGE = (Path(__file__).parents[2] / "docs/notations.md").read_text("utf-8")
EXAMPLES = dict(re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL))
SENTENCES = {
    "llg": ("a = 1, b = [2 [3.5]]", "a = b"),
    "bnf": ("(1 + 22) + 3", "1 +"),
    "iso": ("(415) 555-0100", "(015) 555-0100"),
    "wirth": ('(a, ("), ())', "(a,)"),
    "w3c": ('"a\tb é"', '"a"b"'),
}


@pytest.mark.parametrize("notation", EXAMPLES)
def test_the_examples_are_detected_and_sound(notation):
    report = llgen.check(llgen.loads(EXAMPLES[notation]))
    assert (report.notation, report.ok) == (notation, True)


@pytest.mark.parametrize("notation", SENTENCES)
def test_the_examples_parse(notation):
    parser = llgen.compile(llgen.loads(EXAMPLES[notation]))
    assert [accepts(parser, text) for text in SENTENCES[notation]] == [True, False]
