import itertools
import random
import re

import pytest

from llgen.grammar.patterns import Regex
from llgen.regex.parsing import Reader
from llgen.regex.regexes import show_bare
from llgen.regex.unrolling import tuned, unrolled
from tests.lexing.test_differential import ATOMS, random_regex

TEXTS = ["".join(t) for size in range(6) for t in itertools.product("abc", repeat=size)]


def read(source):
    return Reader().read(Regex(source))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"(?:\\.|[^\\])*", r"[^\\]*(?:\\.[^\\]*)*"),
        (r"(?s)<.*?>!", r"<[^>]*+(?:>[^>]*+)*?>!"),
        (r"x(?:ab)*c", r"x(?:c|(?:ab)+c)"),
        (r"(?:ab|[ac])*", r"(?:ab|[ac])*"),
        (r"a.*?b?", r"a.*?b?"),
    ],
)
def test_forms(source, expected):
    assert show_bare(unrolled(read(source))) == expected


def test_matches_stay_the_same():
    rng, changed = random.Random(0), 0
    for _ in range(900):
        one, other, rest = (random_regex(rng, 2) for _ in range(3))
        atom, count = rng.choice(ATOMS), rng.choice("*+")
        loop = rng.choice(
            [f"(?:{one}|{atom}){count}", f"{atom}{count}?", f"(?:{one}{other})*"]
        )
        node = read(rng.choice(["", "a"]) + loop + rest)
        before, after = (re.compile(show_bare(each)) for each in (node, tuned(node)))
        changed += show_bare(unrolled(node)) != before.pattern
        for text in TEXTS:
            old, new = before.match(text), after.match(text)
            assert (old and old[0]) == (new and new[0]), (before.pattern, text)
    assert changed > 200
