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
from llgen.lexing.forms import Form
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.scoring import WHOLE
from llgen.regex import regexes
from llgen.regex.regexes import Node

_ANYTHING = regexes.Loop(regexes.ANY, 0, None)
_MAX_FORMS = 20
_MAX_LENGTH = 4


def find_delimiters(
    forms: Sequence[Form], has_fallback: Callable[[Form], bool]
) -> dict[Form, tuple[str, str]]:
    """For each such form, texts that all its matches start and end with.

    `has_fallback` says whether another form may match where one fails.
    """
    candidates = [
        form
        for form in forms
        if not form.exhaustive
        and regexes.widths(form.node)[1] == inf
        and intervals.contains(form.alphabet, " ")
        and len(form.initials) == 1
        and has_fallback(form)
    ]
    found = {}
    for form in candidates[:_MAX_FORMS]:
        with suppress(OverBudget):
            opener, closer = _delimiters(form)
            if opener and closer and opener != closer:
                found[form] = opener, closer
    return found


def _delimiters(form: Form) -> tuple[str, str]:
    loose = replace(form, node=regexes.loosened(form.node), exhaustive=True)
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
