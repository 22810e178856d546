import random

import pytest

from harness import bundled
from tests.grammars.operators import grouped_by_python, nested, random_expression

calc = bundled.parser("calc")


def test_random_expressions_group_as_in_python():
    rng = random.Random(1)
    infix = ["+", "-", "*", "/", "//", "%", "@", "**"]
    for _ in range(2000):
        text = random_expression(rng, infix, "+-", rng.randint(1, 9))
        assert nested(calc.parse(text)) == grouped_by_python(text), text


def test_a_power_binds_tighter_than_the_sign_on_its_left_only():
    tree = ("negative", ("power", "2", ("negative", "x")))
    assert nested(calc.parse("-2 ** -x")) == tree


@pytest.mark.parametrize(
    ("text", "offset"), [("1 +", 3), ("1 2", 2), ("(1", 2), ("* 1", 0), ("1 *** 2", 4)]
)
def test_refusals(text, offset):
    with pytest.raises(calc.ParseError) as caught:
        calc.parse(text)
    assert caught.value.offset == offset
