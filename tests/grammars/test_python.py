"""python.llg against `ast.parse`. `python -m benchmarks.stdlib` takes it further."""

import ast
import random
import re
import sys
import warnings

import pytest

from harness import bundled, stdlib
from tests.grammars.operators import grouped_by_python, nested, random_expression

python = bundled.parser("python")

# Each is valid or not as `ast.parse` says. They stand on a line, " ¦ " between them.
CORNERS = r"""
a = b = c, = yield ¦ a = yield = b ¦ (a, [b, *c]), d.e, f[0] = g ¦ () = [] = x
1 = a ¦ f() = a ¦ a + b = c ¦ a = b + 1 = c ¦ (a, 1) = b ¦ {} = a ¦ None = a ¦ *a = b
(*a) = b ¦ (a := 1) = b ¦ a := 1 ¦ (a.b := 1) ¦ (yield) = a ¦ "a".b = c ¦ [a for a in b] = c
a += 1, 2 ¦ (a) += 1 ¦ a, b += 1 ¦ [a] += 1 ¦ a += b += 1 ¦ a += yield ¦ f() += 1
a: int ¦ a.b: int = 1, 2 ¦ (a): int ¦ a, b: int ¦ [a]: int ¦ a: int = b = c ¦ a: *b
del a, (b, [c.d]), e[0], ¦ del () ¦ del *a ¦ del (a, *b) ¦ del f() ¦ del a + b ¦ del
for a, *b in c, d: pass ¦ for a, in b: pass ¦ for f() in a: pass ¦ for a in *b, c: pass
import a.b as c, d ¦ import a, ¦ import (a) ¦ from . import a ¦ from ....a.b import *
from a import (b as c, d,) ¦ from a import b, ¦ from a import (*) ¦ from import a
raise ¦ raise a from b ¦ raise from b ¦ raise a, b ¦ assert a, b ¦ assert a, b, c
global a, b ¦ global a.b ¦ return *a, b ¦ a; b; ¦ a;; b ¦ ; ¦ a; if b: c ¦ print a
with a as b, c as (d, e): pass ¦ with (a as b, c,): pass ¦ with (a, b) as c: pass
with (a).b as c: pass ¦ with (a as b) as c: pass ¦ with a, : pass ¦ with a as f(): pass
with (a for a in b): pass ¦ with (yield): pass ¦ with (): pass ¦ with (a := b): pass
def f(a, b=1, /, c=2, *d: *e, f, g=3, h, **i,) -> j: pass ¦ def f(a, /, b, c=1): pass
def f(a=1, b): pass ¦ def f(a=1, /, b): pass ¦ def f(/, a): pass ¦ def f(a, /, /): pass
def f(*): pass ¦ def f(*, **a): pass ¦ def f(*, a): pass ¦ def f(**a, b): pass
def f(*a, *b): pass ¦ def f(*a=1): pass ¦ def f(,): pass ¦ def f(*a, /): pass
lambda: 0 ¦ lambda a, /, b=1, *, c, **d,: 0 ¦ lambda a: int: 0 ¦ lambda (a): 0
f(a, *b, c, d=1, *e, **f, g=2,) ¦ f(a=1, b) ¦ f(**a, *b) ¦ f(**a, b) ¦ f(a.b=1) ¦ f(,)
f(a for a in b) ¦ f(a for a in b, c) ¦ f(c, a for a in b) ¦ f(a := 1, b=(c := 2))
f(a=b := 1) ¦ f(*a or b) ¦ f(*a for a in b) ¦ class A(b, *c, d=e): pass ¦ class A(): pass
a[:] ¦ a[::] ¦ a[b:c:d, ..., *e,] ¦ a[b := 1] ¦ a[b := 1 : 2] ¦ a[] ¦ a[:::] ¦ a[*b:c]
{a: b, **c,} ¦ {a, *b} ¦ {a: b, c} ¦ {a := 1} ¦ {a := 1: 2} ¦ {**a for a in b} ¦ {*a: b}
[a async for a in b if c if d for e in f] ¦ [a for a in b, c] ¦ [*a for a in b]
[a for a in b if c else d] ¦ [a for a in lambda: b] ¦ [a, b for a in c] ¦ [*a or b]
a if b else lambda: c ¦ a if b ¦ a if lambda: b else c ¦ a or lambda: b ¦ not not a
a < b is not c not in d ¦ a == not b ¦ a not b ¦ - not a ¦ a <> b ¦ a is not not b
await a ** -b ¦ await -a ¦ await await a ¦ async = 1 ¦ async if a: b ¦ yield from a, b
match = case = _ ¦ match(a) ¦ match[a]: int = 1 ¦ match - a ¦ match a ¦ match a: pass
0 ¦ 0_0 ¦ 01 ¦ 1_000 ¦ 1__0 ¦ 1_ ¦ 0x_fF ¦ 0o8 ¦ 0b12 ¦ 01.5e-1_0j ¦ 09j ¦ 1e ¦ 1..real
1.real ¦ 1if a else 2 ¦ .5 ¦ 1a ¦ $a ¦ a? ¦ a ! b ¦ größe = 名前 ¦ a€ ¦ “a” ¦ ℘·x
'a' "b" f'{c}' ¦ b'a' Rb"b" ¦ 'a' b'b' ¦ ur'a' ¦ bf'a' ¦ r'\'' ¦ r'\' ¦ '''a' ¦ '''a''''
"""

PATTERNS = r"""
_ ¦ a ¦ a.b.c ¦ -1 ¦ +1 ¦ 1-2j ¦ 1+2 ¦ 1j+2j ¦ 'a' 'b' ¦ None | True ¦ a, *_, ¦ *a ¦ ()
(a) ¦ (*a) ¦ [a, [*b]] ¦ {1: a, b.c: d, **e,} ¦ {a: 1} ¦ {**_} ¦ {**a, 1: b} ¦ {}
A() ¦ a.B(c, d=e,) ¦ A(b=c, d) ¦ A(*b) ¦ a | b as c if d := e ¦ a as _ ¦ a as b.c
a as b as c ¦ case ¦ match ¦ a[0] ¦ a + b
"""

BLOCKS = [
    "",
    "\n\n# only a comment",
    "if a:\n\tb\n\n  # out of line\n\tc\nelif d: e\nelse:\n  f",
    "if a:\r\n    b = (1,\r\n2) + \\\r\n  3\r\n",
    "\fa = 'b\\\nc' '''\n'''\n",
    "while a:\n  b\nelse:\n  c\n",
    "@a.b(c)\n@d[0] or e\nasync def f():\n  async with a: b\n  async for c in d: e\n",
    "try: a\nexcept B as c: d\nexcept: e\nelse: f\nfinally: g\n",
    "try: a\nexcept* B: c\nfinally: d\n",
    "match a, *b:\n  case 1: pass\n  case _:\n    match (c):\n      case d: case = 1\n",
]

BROKEN = [
    "a = 1\nb = = 2\nc = 3\n",
    "def f(a,\n      b=1,\n      c):\n    pass\n",
    "if a:\n    b\n  c\n",
    "if a:\n    b\n        c\n",
    "if a:\n        b\n\tc\n",
    "a\n  b\n",
    "if a:\nb\n",
    "a\nif b\n    c\n",
    "a\nelse:\n    b\n",
    "a = [\n    1,\n    2,\n)\n",
    "a\nb = 'open\nc\n",
    'a\nb = """open\nc\n',
    "a = 1 +\n2\n",
    "a\nb \\ c\n",
    "a\n(b,\n f(),\n c) = d\n",
    "try:\n    a\nb\n",
    "try: a\nelse: b\n",
    "try: a\nexcept* B: c\nexcept D: e\n",
    "@a\nb = 1\n",
    "match a:\n    case 1: pass\n    b = 2\n",
    "with (\n    a as b,\n    c as,\n):\n    pass\n",
    "class A:\n    def f(self):\n        return )\n",
]


def cases(table):
    return re.split(" ¦ |\n", table.strip())


def pythons_error(text):
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(text, feature_version=(3, 11))
    except SyntaxError as error:
        return error
    return None


def our_error(text):
    try:
        python.parse(text)
    except python.ParseError as error:
        return error
    return None


def disagreements(texts):
    return [t for t in texts if (our_error(t) is None) != (pythons_error(t) is None)]


def test_corners_of_statements_and_expressions():
    assert disagreements(cases(CORNERS)) == []


def test_corners_of_patterns():
    assert disagreements(f"match x:\n case {p}: pass" for p in cases(PATTERNS)) == []


@pytest.mark.parametrize("text", BLOCKS)
def test_layout_and_compound_statements(text):
    assert (our_error(text), pythons_error(text)) == (None, None)


@pytest.mark.parametrize("text", BROKEN)
def test_broken_code_is_refused_at_the_line_that_python_gives(text):
    assert our_error(text).line == pythons_error(text).lineno


def test_a_sample_of_the_standard_library():
    small = [path for path in stdlib.files() if path.stat().st_size < 30_000]
    files = dict(stdlib.accepted(random.Random(1).sample(small, 60)))
    assert len(files) > 50
    assert [path for path, text in files.items() if our_error(text)] == []


def typos(seed, count):
    """Valid code with one token dropped, put in or replaced."""
    rng = random.Random(seed)
    texts = cases(CORNERS) + BLOCKS[5:]
    texts += [f"match x:\n case {pattern}: pass" for pattern in cases(PATTERNS)]
    valid = [t for t in texts if "'" not in t and pythons_error(t) is None]
    split = [re.findall(r"\n *|\w+|[-+*:]=|\*\*|->|\.\.\.|\S", text) for text in valid]
    tokens = sorted({token for text in split for token in text})
    for _ in range(count):
        text = list(rng.choice(split))
        place = rng.randrange(len(text))
        text[place : place + rng.randint(0, 1)] = rng.sample(tokens, rng.randint(0, 1))
        yield re.sub(r"(\n *) ", r"\1", " ".join(text))


def test_typos_are_judged_as_python_judges_them():
    assert disagreements(typos(1, 3000)) == []


def test_every_character_that_python_allows_in_a_name():
    later = (0x200C, 0x200D, 0x30FB, 0xFF65)  # allowed only from Python 3.13 on
    characters = [chr(c) for c in range(sys.maxunicode + 1) if c not in later]
    initials = [c for c in characters if c.isidentifier()]
    name = "a" + "".join(c for c in characters if ("a" + c).isidentifier())
    names = [*(c for c in initials if not c.isalpha()), name]
    tokens = python.tokenize(" ".join(names))
    assert [token.text for token in tokens if token.text] == names


def expression(text):
    (statement,) = python.parse(text).children
    return nested(*statement.children)


def test_random_arithmetic_groups_as_in_python():
    rng = random.Random(1)
    infix = ["+", "-", "*", "/", "//", "%", "@", "**", "|", "^", "&", "<<", ">>"]
    for _ in range(500):
        text = random_expression(rng, infix, "+-~", rng.randint(1, 9))
        assert expression(text) == grouped_by_python(text), text


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a or not b and c", ("or", "a", ("and", ("not", "b"), "c"))),
        ("not a < b <= c", ("not", ("comparison", "a", "<", "b", "<=", "c"))),
        (
            "a if b else c if d else e",
            ("conditional", "a", "b", ("conditional", *"cde")),
        ),
        ("await a.b ** c", ("power", ("await", ("attribute", "a", "b")), "c")),
        ("a(b, c=d)[e]", ("subscription", ("call", *"ab", ("keyword", *"cd")), "e")),
        ("a[:b, c]", ("subscription", "a", ("tuple", ("slice", ":", "b"), "c"))),
        ("(a), (b,)", ("tuple", "a", ("tuple", "b"))),
    ],
)
def test_trees(text, tree):
    assert expression(text) == tree
