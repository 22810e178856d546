"""Where a single space can be skipped for the character after it, with no match.

Most ignored text is one space between two tokens. It is surely that if no token that is
tried before an ignored one can go on from a space to the next character.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.regexes import Alternation, Atom, Concat, Loop, Node


@dataclass(frozen=True)
class Spaces:
    """`seconds` has all that can come second in a pattern that begins with a space.

    It lacks those that may be a space alone, but for the ignored `blanks`, which are.
    """

    blanks: tuple[TokenPattern, ...]
    seconds: dict[TokenPattern, Ranges]


def find_spaces(patterns: Sequence[TokenPattern]) -> Spaces:
    blanks, seconds = [], {}
    for pattern in (
        each for each in patterns if intervals.contains(each.initials, " ")
    ):
        second, can_end = _after_space(regexes.loosened(pattern.node))
        if can_end and pattern.token.ignored and regexes.is_plain(pattern.node):
            blanks.append(pattern)
        elif can_end:
            continue
        seconds[pattern] = second
    return Spaces(tuple(blanks), seconds if blanks else {})


def _after_space(node: Node) -> tuple[Ranges, bool]:
    """What can follow a first space in a plain node, and whether it can end there."""
    match node:
        case Atom(chars):
            return (), intervals.contains(chars, " ")
        case Alternation(parts):
            each = [_after_space(part) for part in parts]
            second = intervals.union(pair for chars, _ in each for pair in chars)
            return second, any(can_end for _, can_end in each)
        case Loop(body, least, most) if most != 0:
            second, can_end = _after_space(body)
            if can_end and most != 1:
                second = intervals.union(second + regexes.initials(body))
            return second, can_end and (least < 2 or not regexes.widths(body)[0])
        case Concat(parts):
            second, can_end, is_first = (), False, True
            for part in parts:
                own, ends = _after_space(part) if is_first else ((), False)
                own += regexes.initials(part) if can_end else ()
                is_empty = not regexes.widths(part)[0]
                second = intervals.union(second + own)
                can_end, is_first = (
                    ends or (can_end and is_empty),
                    is_first and is_empty,
                )
            return second, can_end
        case _:
            return (), False
