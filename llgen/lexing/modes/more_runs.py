"""A token that `more` builds a character at a time, taken in one call into `re`."""

from llgen.grammar import intervals
from llgen.grammar.model import Verb
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex import regexes
from llgen.regex.regexes import Atom, Concat, Lookaround, Node
from llgen.regex.unrolling import any_number


def more_run(patterns: Patterns, longest_wins: bool) -> Node | None:
    r"""Any number of matches that only add to a token, and that no later text can change.

    Those are of a mode's `patterns` with one length and no command but `more`, at a
    character that starts no other pattern; or only shorter such ones, if `longest_wins`.
    For `/\\./ -> more`, `/./ -> more` and `"'" -> pop`, it is `(\\.|[^\\'])*`.
    """
    chars: intervals.Ranges = ()
    longer: list[Node] = []
    widths = {pattern: width for pattern in patterns if (width := _added(pattern))}
    for pattern, width in widths.items():
        beaten = {pattern, *(p for p in widths if longest_wins and widths[p] < width)}
        others = (other.initials for other in patterns if other not in beaten)
        contested = intervals.union(pair for initials in others for pair in initials)
        if isinstance(pattern.node, Atom):
            chars += intervals.difference(pattern.initials, contested)
        else:
            guard = Lookaround(regexes.one_of(contested), negated=True)
            longer.append(Concat((guard, pattern.node)))
    options = [regexes.one_of(intervals.union(chars)), *longer]
    return any_number(options) if chars or longer else None


def _added(pattern: TokenPattern) -> int:
    """How many characters a pattern adds to a token, if that is all that it does; or 0."""
    token, node = pattern.token, pattern.node
    if token.ignored or [each.verb for each in token.commands] != [Verb.MORE]:
        return 0
    least, most = regexes.widths(node)
    is_fixed = least == most and regexes.is_plain(node) and not pattern.automaton
    return least if is_fixed else 0
