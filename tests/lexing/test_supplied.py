"""Tokens from a lexer of the caller's own."""

import pickle

import pytest

from templates.runtime.scanning.supplied import _supplied
from tests.lexing.scanners import plan, scanner_for

GRAMMAR = """
%soft "match"
start: "if" "match" "end"i "+" NAME STRING OTHER
NAME: /[a-z]+/i
STRING: /".*"/
SPACE: " "
%declare OTHER
%ignore SPACE
"""


def names(tokens, scanner=None):
    lexer = (scanner or scanner_for(GRAMMAR)).lexer
    source = _supplied(lexer, iter(tokens))
    return [lexer.names[kind] for kind in source.kinds[: source.count]]


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ((None, "+"), ['"+"']),
        (('"+"', "+"), ['"+"']),
        (["NAME", "x"], ["NAME"]),
        (("NAME", "if"), ['"if"']),
        (("NAME", "End"), ['"end"i']),
        (("NAME", "match"), ['"match"']),
        (("STRING", "if"), ["STRING"]),
        (("OTHER", ""), ["OTHER"]),
        (("SPACE", " "), []),
        (("UNKNOWN", "x"), ["$bad"]),
        (("$end", ""), ["$bad"]),
        ((None, "x"), ["$bad"]),
        ((None, ""), ["$bad"]),
    ],
)
def test_the_kind_of_a_token(token, expected):
    assert names([token]) == expected


def test_a_class_that_was_cut_is_still_a_kind():
    lexer = scanner_for("a ::= [a-z] 'e'", "w3c")
    tokens = [("[a-z]", "e"), ("[a-z]", "f"), (None, "e"), ("[a-z]", "1")]
    assert names(tokens, lexer) == ['"e"', "[a-z]", '"e"', "$bad"]


def test_tokens_without_places_stand_a_space_apart():
    source = _supplied(
        scanner_for(GRAMMAR).lexer, [("NAME", "a"), (None, "+"), ("NAME", "b")]
    )
    assert source.text == "a + b"
    assert (source.start(2), source.line(2), source.column(2)) == (4, 1, 5)


def test_given_places_are_reported_back():
    places = [(2, 0), (2, 5), (10**9, 10**9), (1, 1)]
    source = _supplied(
        scanner_for(GRAMMAR).lexer, [("NAME", "ab", *place) for place in places]
    )
    source = pickle.loads(pickle.dumps(source))
    for index, place in enumerate(places):
        assert (source.line(index), source.column(index)) == place
        assert source.place(source.start(index)) == place
        assert source.text[source.start(index) : source.end(index)] == "ab"
    assert source.place(len(source.text)) == (1, 3)


@pytest.mark.parametrize("token", ["ab", ("NAME",), (1, "a"), ("NAME", "a", 1), None])
def test_a_token_of_the_wrong_shape(token):
    with pytest.raises(TypeError, match="a token is"):
        names([token])


def test_scanning_without_patterns_points_to_parse_tokens():
    text = "start: 'if' NAME\n"
    assert plan(text, "pgen").diagnostics == ()
    source = scanner_for(text, "pgen").scan("if x", None, "start")
    assert "parse_tokens" in source.complaint
    assert names([("NAME", "if")], scanner_for(text, "pgen")) == ['"if"']
