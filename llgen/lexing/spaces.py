"""Where a single space can be skipped for the character after it, with no match.

Most ignored text is one space between two tokens. It is surely just that, if no pattern
that competes with the ignored one can go on from a space to the next character.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.subsets import WHOLE, state_after


@dataclass(frozen=True)
class Spaces:
    """`blanks` are the ignored kinds that match a single space.

    `seconds` has the characters that can follow a first space in a token of each kind. It
    lacks the kinds that may be a space alone and are no blanks.
    """

    blanks: tuple[int, ...]
    seconds: dict[int, Ranges]


def find_spaces(patterns: Sequence[TokenPattern]) -> Spaces:
    blanks: set[int] = set()
    others: set[int] = set()
    seconds: dict[int, Ranges] = {}
    for pattern in (p for p in patterns if intervals.contains(p.initials, " ")):
        kind, token, node = pattern.kind, pattern.token, pattern.node
        nfa = Nfa(regexes.loosened(node), Policy.LONGEST)
        after = state_after(nfa, " ")
        chars = (
            pair for number, *_ in after.threads for pair in nfa.states[number].chars
        )
        seconds[kind] = intervals.union((*seconds.get(kind, ()), *chars))
        is_blank = token.ignored and not token.commands and regexes.is_plain(node)
        is_blank = is_blank and regexes.widths(node)[0] > 0
        if after.score == WHOLE or not regexes.widths(node)[0]:
            (blanks if is_blank and nfa.is_exact else others).add(kind)
    known = {kind: chars for kind, chars in seconds.items() if kind not in others}
    return Spaces(tuple(sorted(blanks - others)), known if blanks - others else {})
