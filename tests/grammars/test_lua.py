"""lua.llg against Lua's own compiler."""

import random
import re
import shutil
import subprocess

import pytest

from harness import bundled
from tests.trees import sketch

lua = bundled.parser("lua")
LUAC = shutil.which("luac5.4")
# What Lua checks beyond its grammar.
SEMANTIC = re.compile("outside a|no visible label|attribute|const variable|jumps into")


def expression(text):
    tree = lua.parse(f"return {text}")
    return sketch(tree.children[0].children[0].children[0].children[0])


def test_operators_bind_as_the_manual_says():
    assert expression("-a ^ -b") == "unary(- binary(a ^ unary(- b)))"
    assert expression("a .. b .. c + d") == "binary(a .. binary(b .. binary(c + d)))"
    assert expression("not a == b or c") == "binary(binary(unary(not a) == b) or c)"
    assert expression("a ~ ~b & c") == "binary(a ~ binary(unary(~ b) & c))"


def test_a_bracket_on_a_new_line_continues_the_call():
    (block,) = lua.parse("a = b + c\n(print or io.write)('done')").children
    assert [statement.kind for statement in block.children] == ["assign"]


@pytest.mark.skipif(LUAC is None, reason="luac5.4 is not installed")
def test_typos_in_the_sample_are_judged_as_luac_judges_them():
    text = (bundled.GRAMMARS / "samples/lua/queue.lua").read_text(encoding="utf-8")
    words, rng, valid = (
        [token.text for token in lua.tokenize(text)],
        random.Random(0),
        0,
    )
    for _ in range(400):
        at = rng.randrange(len(words))
        typo = rng.choices(words, k=rng.randrange(2))
        changed = " ".join([*words[:at], *typo, *words[at + rng.randrange(2) :]])
        done = subprocess.run(
            [LUAC, "-p", "-"], input=changed, capture_output=True, text=True
        )
        if not SEMANTIC.search(done.stderr):
            errors = lua.parse_recovering(changed)[1]
            assert bool(errors) == bool(done.returncode), (changed, done.stderr)
            valid += not errors
    assert valid > 50
