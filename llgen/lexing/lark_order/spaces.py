"""Where a single space can be skipped for the character after it, with no match.

Most ignored text is one space between two tokens. It is surely that if no token that is
tried before an ignored one can go on from a space to the next character.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.lexing.forms import Form
from llgen.regex import regexes
from llgen.regex.regexes import Atom, Chain, Loop, Node, Options


@dataclass(frozen=True)
class Spaces:
    """`seconds` has all that can come second in a form that begins with a space.

    It lacks those that may be a space alone, but for the ignored `blanks`, which are.
    """

    blanks: tuple[Form, ...]
    seconds: dict[Form, Ranges]


def find_spaces(forms: Sequence[Form]) -> Spaces:
    blanks, seconds = [], {}
    for form in (each for each in forms if intervals.contains(each.initials, " ")):
        second, can_end = _after_space(regexes.loosened(form.node))
        if can_end and form.token.ignored and regexes.is_plain(form.node):
            blanks.append(form)
        elif can_end:
            continue
        seconds[form] = second
    return Spaces(tuple(blanks), seconds if blanks else {})


def _after_space(node: Node) -> tuple[Ranges, bool]:
    """What can follow a first space in a plain node, and whether it can end there."""
    match node:
        case Atom(chars):
            return (), intervals.contains(chars, " ")
        case Options(parts):
            each = [_after_space(part) for part in parts]
            second = intervals.union(pair for chars, _ in each for pair in chars)
            return second, any(can_end for _, can_end in each)
        case Loop(body, least, most) if most != 0:
            second, can_end = _after_space(body)
            if can_end and most != 1:
                second = intervals.union(second + regexes.initials(body))
            return second, can_end and (least < 2 or not regexes.widths(body)[0])
        case Chain(parts):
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
