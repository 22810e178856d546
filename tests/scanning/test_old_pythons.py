"""Before Python 3.11, `re` has no possessive loops."""

import sys

import pytest

from templates.runtime.scanning.patterns import _compile


@pytest.mark.parametrize(
    ("pattern", "greedy"),
    [
        (r"a*+b++c?+", r"a*b+c?"),
        (r"a{2}+b{2,}+c{1,3}+d{,3}+", r"a{2}b{2,}c{1,3}d{,3}"),
        (r"\++\*+\?+\+++", r"\++\*+\?+\++"),
        (r"\\++\\\++", r"\\+\\\++"),
        (r"[*+]++[?+]", r"[*+]+[?+]"),
        (r"[]*+]*+[^]*+]*+[\]*+]*+", r"[]*+]*[^]*+]*[\]*+]*"),
        (r"\[a*+\][\\]*+", r"\[a*\][\\]*"),
        (r"a+?b*?(?:c)+", r"a+?b*?(?:c)+"),
        (r"\{2}+a{}+\N{DIGIT ONE}+", r"\{2}+a{}+\N{DIGIT ONE}+"),
    ],
)
def test_possessive_loops_become_greedy(monkeypatch, pattern, greedy):
    assert _compile(pattern).pattern == pattern
    with monkeypatch.context() as patched:
        patched.setattr(sys, "hexversion", 0x030A0DF0)
        assert _compile(pattern).pattern == greedy
