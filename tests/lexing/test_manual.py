"""The examples in docs/tokens.md do what the page says.

An example is a grammar, and after it a table of texts or a block of Python.
"""

import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/tokens.md").read_text(encoding="utf-8")
BLOCK = r"^```(\w*)\n((?:(?!```).*\n)*)```\n"
TABLES = re.findall(rf"(?m){BLOCK}\n\| Text \|.*\n.*\n((?:\|.*\n)+)", PAGE)
PROGRAMS = re.findall(rf"(?m){BLOCK}\n```python\n((?:(?!```).*\n)*)```", PAGE)


def test_every_block_is_part_of_an_example():
    assert PAGE.count("```") == 2 * len(TABLES) + 4 * len(PROGRAMS)


@pytest.mark.parametrize(("notation", "grammar", "table"), TABLES)
def test_a_table_of_texts(parser_for, notation, grammar, table):
    parser = parser_for(grammar, notation or "llg")
    for row in table.splitlines():
        text, result = (cell.strip("`") for cell in row[2:-2].split(" | ")[:2])
        text = text.replace(r"\n", "\n")
        if result == "an error":
            with pytest.raises(parser.ParseError):
                parser.parse(text)
            continue
        parser.parse(text)
        if result != "parses":
            assert " ".join(token.kind for token in parser.tokenize(text)) == result


@pytest.mark.parametrize(("notation", "grammar", "code"), PROGRAMS)
def test_a_program(parser_for, notation, grammar, code):
    names = {"parser": parser_for(grammar, notation or "llg")}
    exec(code, names)
    assert names["tree"].text == "x = 1"
