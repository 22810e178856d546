"""The questions that readers ask about a regular expression."""

from llgen.grammar.intervals import Ranges, contains
from llgen.grammar.patterns import Regex
from llgen.regex.parsing import PatternError, Reader, parse
from llgen.regex.regexes import EMPTY, Atom, Node, initials


def single_characters(regex: Regex) -> Ranges | None:
    """What the pattern matches, if it is one character, class or dot."""
    node = _tree(regex)
    return node.code_points if isinstance(node, Atom) else None


def can_begin_with(regex: Regex, characters: str) -> bool:
    """Whether a match might begin with one of these. Assertions count as true."""
    first = initials(_tree(regex))
    return any(contains(first, char) for char in characters)


def widths(regex: Regex) -> tuple[int, int] | None:
    """The least and greatest length of a match, as `re` reckons them, if it compiles."""
    try:
        least, most = parse(regex).getwidth()
    except (PatternError, RecursionError):
        return None
    return least, most


def _tree(regex: Regex) -> Node:
    """Empty for a pattern that does not compile, which the scanner's checks report."""
    try:
        return Reader().read(regex)
    except PatternError:
        return EMPTY
