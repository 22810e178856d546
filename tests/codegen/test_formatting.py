"""What is formatted without black comes out as black would have it."""

import random

import pytest

from llgen.codegen.formatting import format_code, format_scanner
from llgen.codegen.patterns import raw

TEXT = ["a", "bcdefghij", ", ", ")", "'", '"', "\\\\", "\\n", "#", "é", "語"]


def row(rng):
    def text():
        return "".join(rng.choices(TEXT, [9, 9] + [1] * 9, k=rng.randint(1, 9)))

    kind = "K" * rng.randint(1, 30)
    if rng.random() < 0.4:
        return f"_Literal({kind}, {text()!r}{rng.choice(['', ', any_case=True'])}),\n"
    sources = (raw(text()) for _ in range(3))
    last = rng.choice(["", ", alone=True", """, alone=r'\\"'"""])
    return f"_Pattern({kind}, {', '.join(sources)}{last}),\n"


@pytest.mark.parametrize("around", ["{}", "_LayoutLexer(\n{},\n)"])
def test_the_rows_of_a_scanner(around):
    rng = random.Random(0)
    rows = "".join(row(rng) for _ in range(400))
    call = f"_Lexer(\n_KIND_NAMES,\n[\n{rows}_Automaton(K),\n{row(rng)}],\n)"
    source = f"_LEXER = {around.format(call)}\n"
    assert format_scanner(source) == format_code(source)
