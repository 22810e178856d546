"""The scanner's part of a module is short, and changes little with the grammar."""

import difflib

import pytest

import llgen

WORDS = " | ".join(f'"word{chr(letter)}"' for letter in range(97, 123))
RULES = f'start: item*\nitem: NEW "(" NAME ")" | "<=" HEX | "<" | {WORDS}\n'
TOKENS = 'NAME: /[a-z]+/\nHEX: /0x[0-9a-f]+/\n%ignore " "\n'
OVERLAPPING = TOKENS.replace("0x", "")
MODES = TOKENS.replace("0x[0-9a-f]+/", "'/ -> push(m)") + "%mode m\nQ: /'/ -> pop\n"


def section(text, notation):
    source = llgen.generate(llgen.loads(text, notation=notation))
    return source.partition("\n_LEXER = ")[2].partition("\n_TABLES")[0].split("\n")


@pytest.mark.parametrize(
    ("tokens", "notation"),
    [
        (TOKENS, "llg"),
        (MODES, "llg"),
        ("%contextual\n" + OVERLAPPING, "llg"),
        (OVERLAPPING, "lark"),
    ],
    ids=["bulk", "modes", "contextual", "lark"],
)
def test_one_more_keyword_adds_a_line_or_two(tokens, notation):
    before, after = (
        section(RULES.replace("NEW", new) + tokens, notation) for new in ("", '"new" |')
    )
    changed = [line for line in difflib.ndiff(before, after) if line[0] in "+-"]
    assert 1 <= len(changed) <= 2
    assert all(line[0] == "+" and "NEW" in line for line in changed)
