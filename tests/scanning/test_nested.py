"""Tokens that hold themselves."""

import pytest

from tests.lexing.scanners import kinds, scanner_for

NOTE = 'NOTE: "(*" (NOTE | /./s)* "*)"\n'


@pytest.mark.parametrize(
    "text, expected",
    [
        ("r(* (* *) *)!", "RAW"),
        ("r(**)(* a *)r(**)", "RAW RAW"),
        ("r(* (* *)", "$bad"),
        ("(* r(* *) *)", "NOTE"),
    ],
)
def test_one_may_be_a_part_of_another_token(text, expected):
    scanner = scanner_for(f'start: (RAW | NOTE)*\nRAW: "r" NOTE+ "!"?\n{NOTE}')
    assert kinds(scanner, text) == expected
