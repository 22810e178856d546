import copy
import pickle

import pytest

WORDS = "start: WORD*\nWORD: /[^\\s!]+/\n%ignore /\\s+/\n"
SMALL = r"""
start: xs+=small+ => { xs }
small: n=NUMBER => { int(n.text) if len(n.text) < 3 else reject(n, "too big") }
NUMBER: /[0-9]+/
%ignore /\s+/
"""


def error_of(parser, text, **options):
    with pytest.raises(parser.ParseError) as caught:
        parser.parse(text, **options)
    return caught.value


@pytest.fixture(scope="module")
def excerpt(parser_for):
    parser = parser_for(WORDS)
    return lambda text: str(error_of(parser, text)).split("\n")[1:]


def test_an_error_has_its_place_and_tokens(json_parser):
    error = error_of(json_parser, "[\n 1 2]", filename="a.json")
    assert isinstance(error, ValueError)
    assert (error.line, error.column, error.offset) == (2, 4, 5)
    assert (error.found, error.expected) == ("NUMBER", ('","', '"]"'))
    assert (
        str(error) == 'a.json:2:4: expected "," or "]", found NUMBER "2"\n 1 2]\n   ^'
    )


@pytest.mark.parametrize(
    ("text", "line", "caret"),
    [
        ("\ta\t!", "\ta\t!", "\t \t^"),
        ("日本 !", "日本 !", "     ^"),
        ("e\u0301 !", "e\u0301 !", "  ^"),
        ("a\x1b[2J !\x07", "a\\x1b[2J !\\x07", "         ^"),
        ("a\u2028\ud800 !", "a\\u2028\\ud800 !", "              ^"),
        ("a\r\nb !\r\nc", "b !", "  ^"),
    ],
)
def test_the_caret_is_under_the_place(excerpt, text, line, caret):
    assert excerpt(text) == [line, caret]


@pytest.mark.parametrize("before", [0, 30, 99, 100, 101, 5000])
@pytest.mark.parametrize("after", [0, 30, 99, 100, 5000])
def test_a_long_line_is_cut_around_the_place(excerpt, before, after):
    text = "a" * before + "!" + "b" * after
    line, caret = excerpt(text)
    assert line[len(caret) - 1] == "!"
    assert len(line) <= 100
    assert line == text or len(text) > 100
    assert line.startswith("...") == (line.count("a") < before)
    assert line.endswith("...") == (line.count("b") < after)


def test_an_error_pickles_without_the_input(json_parser):
    error = error_of(json_parser, "[" + "1," * 20_000 + "]", filename="big.json")
    error.__notes__ = ["while loading"]  # what add_note does, from Python 3.11 on
    data = pickle.dumps(error)
    assert len(data) < 1000
    for twin in pickle.loads(data), copy.copy(error):
        assert type(twin) is json_parser.ParseError
        assert (str(twin), vars(twin)) == (str(error), vars(error))


def test_an_action_rejects_at_a_token(parser_for):
    error = error_of(parser_for(SMALL), "1\n 2 333", filename="n")
    assert str(error) == "n:2:4: too big\n 2 333\n   ^"
    assert (error.offset, error.found, error.expected) == (5, "NUMBER", ())


def test_a_program_makes_errors_at_nodes_or_nowhere(json_parser):
    pair = json_parser.parse('{\n  "a": 1}').children[0]
    assert str(json_parser.ParseError("no", pair)) == '<input>:2:3: no\n  "a": 1}\n  ^'
    for at in None, json_parser.Token("NUMBER", "1"):
        error = json_parser.ParseError("no", at)
        assert (str(error), error.line, error.column) == ("no", 0, 0)


def test_supplied_tokens_keep_their_places(json_parser):
    with pytest.raises(json_parser.ParseError) as caught:
        json_parser.parse_tokens([(None, "[", 700, 3), (None, ",", 900, 450)])
    assert (caught.value.line, caught.value.column) == (900, 450)
