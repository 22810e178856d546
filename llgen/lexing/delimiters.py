"""Tokens like block comments, that can fail at the far end of the text.

Where other tokens then take the opening text, as `/` and `*` do, each further opening
would start the same long search. Knowing the closing text keeps that linear.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from llgen.grammar import intervals
from llgen.grammar.budget import OverBudget
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.regexes import Node
from llgen.regex.subsets import WHOLE

_ANYTHING = regexes.Loop(regexes.ANY, 0, None)
_MAX_PATTERNS = 20
_MAX_LENGTH = 4


def find_delimiters(
    patterns: Sequence[TokenPattern], has_fallback: Callable[[TokenPattern], bool]
) -> dict[TokenPattern, tuple[str, str]]:
    """For each such pattern, texts that all its matches start and end with.

    `has_fallback` says whether another pattern may match where one fails.
    """
    candidates = [
        pattern
        for pattern in patterns
        if not pattern.exhaustive
        and regexes.widths(pattern.node)[1] == inf
        and intervals.contains(pattern.alphabet, " ")
        and len(pattern.initials) == 1
        and has_fallback(pattern)
    ]
    found = {}
    for pattern in candidates[:_MAX_PATTERNS]:
        with suppress(OverBudget):
            opener, closer = _delimiters(pattern)
            if opener and closer and opener != closer:
                found[pattern] = opener, closer
    return found


def _delimiters(pattern: TokenPattern) -> tuple[str, str]:
    loose = replace(pattern, node=regexes.loosened(pattern.node), exhaustive=True)
    texts = Overlaps([loose]).texts([loose], for_first=True)
    text = next((text for scores, text in texts if scores[0] == WHOLE), "")
    sizes = range(min(len(text), _MAX_LENGTH), 0, -1)

    def shared(parts: list[str], shape: Callable[[list[Node]], list[Node]]) -> str:
        for part in parts:
            atoms: list[Node] = [regexes.one_of(intervals.of(char)) for char in part]
            pair = [loose, replace(loose, node=regexes.chain(shape(atoms)))]
            contests = Overlaps(pair).texts(pair, for_first=True)
            if all(theirs == WHOLE for (mine, theirs), _ in contests if mine == WHOLE):
                return part
        return ""

    opener = shared([text[:size] for size in sizes], lambda a: [*a, _ANYTHING])
    closer = shared([text[-size:] for size in sizes], lambda a: [_ANYTHING, *a])
    return opener, closer
