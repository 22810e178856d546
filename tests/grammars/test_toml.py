"""toml.llg against tomllib, on values and on refusals."""

import random
import re
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest

from harness import bundled

toml = bundled.parser("toml")

# For each section of the specification: documents that are valid, then ones that are
# not. " ¦ " or a line break separates documents, and "↵" is a line break inside one.
SPECIFICATION = {
    "comment": (
        "# a ¦ a = 1 # b\t# é ¦ a = '#' ¦ ↵ ↵",
        "# \x00 ¦ a = 1 # \x7f ¦ # \r ",
    ),
    "pair": ("a=1 ¦ \ta\t=\t1\t ¦ a = 1\r↵b = 2", "a = ¦ a = 1 b = 2 ¦ a↵= 1 ¦ a =↵1"),
    "keys": (
        r"""A-z_0 = 1 ¦ 1234 = 1 ¦ true = true ¦ 3.14 = 3.14 ¦ 2020-01-01 = 1 ¦ inf = inf
        "" = 1 ¦ 'a.b' = 1 ¦ "\u00e9" . b = 1 ¦ a.b = 1↵c = 2↵a.d = 3 ¦ truer = 1""",
        """= 1 ¦ é = 1 ¦ a b = 1 ¦ a..b = 1 ¦ a. = 1 ¦ '''a''' = 1 ¦ +1 = 1
        a = 1↵a = 2 ¦ a = 1↵"a" = 2 ¦ a = 1↵a.b = 2 ¦ a.b = 1↵a = 2""",
    ),
    "basic string": (
        r'a = "" ¦ a = "\b\t\n\f\r\"\\ \u00e9 \U0001F600 \\u0041" ¦ a = "' + '\té"',
        r'a = "\e" ¦ a = "\/" ¦ a = "\u12" ¦ a = "\uD800" ¦ a = "\U00110000" ¦ a = "↵"'
        ' ¦ a = "\x1f" ¦ a = "\x7f" ¦ a = "b ¦ a = "b" "c"',
    ),
    "multi-line basic string": (
        r'a = """↵b↵""" ¦ a = """""" ¦ a = """b\  ↵ ↵  c""" ¦ a = """""b""c"""""'
        r' ¦ a = """\"""\\""" ¦ a = """\\↵ b""" ¦ ' + 'a = """\r↵b\r↵\\\r↵c"""',
        r'a = """b"""""" ¦ a = """b"""c""" ¦ a = """\ b""" ¦ a = """b"" ¦ '
        'a = """\r"""',
    ),
    "literal string": (r"a = '' ¦ a = '\n\"'", "a = 'b↵' ¦ a = 'b'c' ¦ a = '\x00'"),
    "multi-line literal string": (
        r"a = '''↵↵b\↵''' ¦ a = '''''b''c''''' ¦ a = ''''''",
        "a = '''b'''''' ¦ a = '''b'' ¦ a = '''\x7f'''",
    ),
    "integer": (
        "a = [+1, -0, 1_000, 0xdead_BEEF, 0x00, 0o17, 0b1_0, 99999999999999999999]",
        """a = 01 ¦ a = 1_ ¦ a = _1 ¦ a = 1__0 ¦ a = +0x1 ¦ a = 0X1 ¦ a = 0x_1
        a = 0o8 ¦ a = 0b2 ¦ a = ١""",
    ),
    "float": (
        "a = [+1.0, -0.0, 5e+22, 1e06, -2E-2, 1_0.0_1e1_0, inf, -inf, +nan]",
        "a = .7 ¦ a = 7. ¦ a = 3.e2 ¦ a = 01.0 ¦ a = 1e ¦ a = 1._0 ¦ a = Inf ¦ a = nano",
    ),
    "boolean": ("a = [true, false]", "a = True ¦ a = truer ¦ a = t"),
    "offset date-time": (
        """a = 2001-02-03T04:05:06Z ¦ a = 2001-02-03t04:05:06.5z
        a = 2001-02-03 04:05:06-07:30 ¦ a = 2001-02-03T04:05:06.1234567-00:00""",
        "a = 2001-02-03T04:05:06+24:00 ¦ a = 2001-02-03T04:05:06+07 ¦ a = 2001-02-03Z",
    ),
    "local date-time": (
        "a = 2001-02-03T04:05:06 ¦ a = 2001-02-03 04:05:06.999999999",
        "a = 2001-02-03T04:05 ¦ a = 2001-02-03  04:05:06 ¦ a = 2001-02-30T04:05:06",
    ),
    "local date": (
        "a = 2000-02-29 ¦ a = 2001-02-03 # b",
        "a = 2001-02-29 ¦ a = 2001-13-01 ¦ a = 2001-2-3 ¦ a = 0000-01-01",
    ),
    "local time": (
        "a = 00:00:00 ¦ a = 23:59:59.0000019",
        "a = 24:00:00 ¦ a = 00:60:00 ¦ a = 00:00:61 ¦ a = 01:02:03Z ¦ a = 01:02:03.",
    ),
    "array": (
        "a = [] ¦ a = [[1], ['b', [2.0]]] ¦ a = [↵1 # b↵,↵↵{}, # c↵] ¦ a = [[]]",
        "a = [,] ¦ a = [1,,2] ¦ a = [1 2] ¦ a = [1 ¦ a = [1]]",
    ),
    "table": (
        """[a] ¦ [ a . "b" ]↵c = 1 ¦ [a.b.c]↵[a] ¦ [a.b]↵[c]↵[a.d] ¦ a.b = 1↵[a.c]
        [a]↵b.c.d = 1↵[a.b.e] ¦ [a.b.c]↵[a]↵b.d = 1""",
        """[] ¦ [a ¦ [a] b = 1 ¦ [a↵] ¦ [a]↵[a] ¦ [a]↵b = 1↵[a.b] ¦ a.b = 1↵[a]
        [a]↵b.c = 1↵[a.b] ¦ [a.b]↵[a]↵b.c = 1 ¦ [a.b]↵[a]↵b = 1 ¦ a = 1↵[a.b]
        [a.b]↵[a]↵[a] ¦ [a.b.c]↵[a]↵b.d = 1↵[a.b]""",
    ),
    "inline table": (
        "a = {} ¦ a = { b = 1, c.d = 2, c.e = {f = [↵]} }",
        """a = {b = 1,} ¦ a = {↵} ¦ a = {b = 1, b = 2} ¦ a = {b = {}, b.c = 1}
        a = {}↵a.b = 1 ¦ a = {}↵[a] ¦ a = {b.c = 1}↵[a.b.d] ¦ a.b = 1↵a = {}""",
    ),
    "array of tables": (
        """[[a]]↵[[a]]↵b = 1 ¦ [[a]]↵[a.b]↵[[a.c]]↵[[a]]↵[a.b] ¦ [[ a.b ]]↵[a]
        [[a]]↵b.c = 1↵[[a]]↵[a.b]""",
        """[ [a]] ¦ [[a] ] ¦ [[a] ¦ [a]] ¦ a = []↵[[a]] ¦ [[a]]↵[a] ¦ [a]↵[[a]]
        [a.b]↵[[a]] ¦ a = [{}]↵[a.b] ¦ [[a.b]]↵[a]↵b.c = 1""",
    ),
}


def documents(table):
    return [text.replace("↵", "\n") for text in re.split(" ¦ |\n *", table)]


def outcomes(text):
    """Ours and tomllib's: a value's repr, which tells 1 from 1.0, or None if refused."""
    found = []
    for parse, error in (toml.parse, toml.ParseError), (tomllib.loads, ValueError):
        try:
            found.append(repr(parse(text)))
        except error:
            found.append(None)
    return found


def count_valid(texts):
    valid = 0
    for text in texts:
        ours, theirs = outcomes(text)
        assert ours == theirs, text
        valid += ours is not None
    return valid


@pytest.mark.parametrize("section", SPECIFICATION)
def test_the_specification(section):
    valid, invalid = map(documents, SPECIFICATION[section])
    assert (count_valid(valid), count_valid(invalid)) == (len(valid), 0)


def random_document(rng):
    """Its keys are few, so that they often clash."""

    def key():
        return ".".join(rng.choices(["a", "b", '"a"', "1"], k=rng.randint(1, 3)))

    def value():
        count = rng.randint(0, 2)
        if rng.random() < 0.15:
            return "[" + ", ".join(value() for _ in range(count)) + "]"
        if rng.random() < 0.15:
            return "{" + ", ".join(f"{key()} = {value()}" for _ in range(count)) + "}"
        return rng.choice(["1", "-2.5", "true", "'s'", "2001-02-03"])

    def line():
        return rng.choice([f"[{key()}]", f"[[{key()}]]", f"{key()} = {value()}"])

    return "\n".join(line() for _ in range(rng.randint(1, 7)))


def mutated_document(rng):
    text = rng.choice(documents(rng.choice(list(SPECIFICATION.values()))[0]))
    for _ in range(rng.randint(1, 2)):
        place = rng.randint(0, len(text))
        new = rng.choice(["", *"\"'\\[]{}.,=#_-+: \t\n\r\x00019aeuxTZé"])
        text = text[:place] + new + text[place + rng.randint(0, 1) :]
    return text


@pytest.mark.parametrize("make", [random_document, mutated_document])
def test_seeded_documents(make):
    rng = random.Random(1)
    assert 300 < count_valid(make(rng) for _ in range(3000)) < 2700


def test_the_documents_of_tomllibs_own_tests():
    paths = list(
        Path(sysconfig.get_path("stdlib"), "test/test_tomllib").rglob("*.toml")
    )
    if not paths:
        pytest.skip("this Python was installed without its test package")
    assert 0 < count_valid(path.read_bytes().decode() for path in paths) < len(paths)


@pytest.mark.parametrize(
    ("text", "message", "line", "column"),
    [
        ("[a]\nb = 1\n[a.b.c]", "b is already defined", 3, 4),
        ("\na = 2001-02-29", "no such day", 2, 5),
        (r'a = ["\uDEAD"]', "not a Unicode scalar value", 1, 6),
        pytest.param(
            "a = " + "1" * 5000,
            "more digits",
            1,
            5,
            id="long integer",
            marks=pytest.mark.skipif(
                sys.implementation.name == "pypy", reason="PyPy converts it"
            ),
        ),
    ],
)
def test_a_refusal_by_an_action_has_its_place(text, message, line, column):
    with pytest.raises(toml.ParseError, match=message) as caught:
        toml.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
