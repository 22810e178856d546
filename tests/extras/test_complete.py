"""`is_incomplete` and `complete`. The verdicts are model-labelled."""

import pytest

from tests.trees import WORDS, refusal

pytestmark = pytest.mark.xdist_group("tools")


@pytest.mark.parametrize(
    ("stem", "incomplete", "other"),
    [
        (
            "json",
            ["", "[1,", '"a\\u12', "-", "1e", "tr", "[1."],
            ["1", "[1]]", '"\\q', "tx"],
        ),
        (
            "lua",
            [
                "x = [==[a]]",
                "x = 1 --[[",
                "local -",
                "if x then",
                "x = 1 ~",
                "for i in",
            ],
            ["x = 1", "x = = ", "x = 'a\n", "end ", "x = 1 --[[ ]] )"],
        ),
        (
            "python",
            ["if x:", "if x:\n", "(1,\n", "x = '''a\n", "x = \\", "try: a\n", "a i"],
            ["if x:\n  a", "if x:\na", " a", "x = 'a\n", "if x:\n    a\n  b", "a b"],
        ),
        (
            "toml",
            ["a = [\n", "a = 1979-", '["a', "a = tr"],
            ["a = 1", "a = \n", "a = tx"],
        ),
    ],
)
def test_unfinished_is_not_wrong(with_tools, stem, incomplete, other):
    parser = with_tools(stem)
    assert [t for t in incomplete + other if parser.is_incomplete(t)] == incomplete


@pytest.mark.parametrize(
    ("stem", "text", "terminals"),
    [
        ("json", "[1", '"," "]"'),
        ("json", '{"a"', '":"'),
        ("json", '{"a', "STRING"),
        ("json", "[t", '"true"'),
        ("json", "[true", '"," "]"'),
        ("json", "1 ", "$end"),
        ("json", "[1 2", ""),
        ("sql", "SEL", '"select"i'),
        ("sql", "select", '"select"i'),
        ("sql", "select * from t order ", '"by"i'),
        ("lua", "fo", '"for" NAME'),
        ("lua", "local x <", "NAME"),
        ("lua", "goto --[[ a", ""),
        ("python", "if x:\n", "_INDENT"),
        ("python", "if x:\n  ret", '"return" NAME'),
        ("python", "if x:\n  a\nel", '"elif" "else" NAME'),
    ],
)
def test_what_can_come_next(with_tools, stem, text, terminals):
    assert with_tools(stem).complete(text) == terminals.split()


def test_the_terminals_are_those_that_an_error_expects(with_tools):
    lua, python = with_tools("lua"), with_tools("python")
    for text in ("x = ", "for i ", "f(a, b) "):
        assert tuple(lua.complete(text)) == refusal(lua, text + "@").expected
    assert '"return"' in python.complete("if x:\n  ")


def test_conditions_count_and_no_action_runs(tools_for):
    rules = """
%start s t
s: (&{ self.state["open"] } "close" | &{ not self.state["open"] } "open") t
t: NAME ";" %do { self.state["open"] = None }
"""
    parser, state = tools_for(rules + WORDS), {"open": True}
    assert parser.complete("", state=state) == ['"close"']
    assert parser.is_incomplete("close a", state=state)
    assert not parser.is_incomplete("open a", state=state)
    assert parser.complete("a;", start="t", state=state) == ["$end"]
    assert state == {"open": True}


def test_a_token_has_ended_if_a_plain_option_takes_its_last_character(tools_for):
    parser = tools_for('s: T T?\nT: "b" (/A\\b/ | /./ | "c")')
    assert parser.complete("bA") == ["$end", "T"]
