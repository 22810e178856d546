"""Whether square brackets hold a character class, as in `[a-z]`, or an option: `["-"]`."""

import re
from collections.abc import Set
from enum import Enum, auto

from llgen.notations.reading.quoting import ANGLED, ESCAPING

POSIX_CLASS = r"\[:(?:alpha|digit|alnum|upper|lower|space|blank|xdigit):\]"
QUOTED_CHARACTER = r"""(?:"(?:\\.|[^"\\])"|'(?:\\.|[^'\\])')"""
# As JavaCC and OCaml write a class. One range with dots, `["a".."z"]`, is Wirth's option.
_QUOTED_RANGES = re.compile(
    rf" *+(?:{QUOTED_CHARACTER}(?:-{QUOTED_CHARACTER})?[ ,]*+)+"
)
# With escapes, `\]` is a member. Without them, a class may end in a backslash.
BRACKETS = re.compile(
    rf"\[\^?(?:[^\]\[\s]{{0,80}}{POSIX_CLASS}){{1,9}}[^\]\[\s]{{0,80}}\]|"
    r"\[(?:\^?\](?=[^\s\[]{0,80}\]))?(?:(?>(?:\\.|[^\]\n\\]){0,400})|[^\]\n]{0,400}+)\]"
)
_LITERAL = re.compile(ESCAPING, re.VERBOSE)
_ANGLED = re.compile(ANGLED, re.VERBOSE)
_QUOTED_BRACKET = re.compile(r"""(["'])[^"'\s]{0,3}\][^"'\s]{0,2}\1""")
_RANGE = re.compile(
    r"[a-z](?:-|\.\.\.?)[a-z]|[A-Z](?:-|\.\.\.?)[A-Za-z]|[0-9](?:-|\.\.\.?)[0-9]"
    r"|a - z|A - Z|[01] - 9|[^\x00-\x7f]-[^\x00-\x7f]|[ !]-[~!-/]"
)
_ESCAPE = re.compile(r"\\[nrtfvsdwp\\\]\[xu.-]|#x[0-9A-Fa-f]")
_OPERATORS = {"++", "--", "**", ":=", "==", "!=", "<=", ">=", "->", "=>", "::", "..."}
_MOST_LOOSE_LETTERS = 2  # beside a range, as in [0-9a-fxX]; [else-part] has more
_VOWELS = frozenset("aeiouy")


class Content(Enum):
    CLASS = auto()
    OPTION = auto()
    EITHER = auto()  # as in `[;]`: only the rest of the file can tell


def content_of(brackets: re.Match[str], names: Set[str]) -> Content:
    """What a match of BRACKETS holds, judged by itself. `names` have a definition."""
    inside = brackets[0][1:-1]
    if inside.strip() in names:
        return Content.OPTION
    if inside in ("'\"", "\"'") or (inside[:1] == "^" and len(inside) > 1):
        return Content.CLASS
    if _RANGE.match(inside.lstrip("_")) and not re.search(r"\s", inside):
        return Content.CLASS
    if re.search(POSIX_CLASS, brackets[0]) or _is_quoted_class(inside):
        return Content.CLASS
    if _holds_grammar(brackets):
        return Content.OPTION
    rest = _ESCAPE.sub("", _RANGE.sub("", inside))
    has_members = rest != inside
    if has_members and "#x" in inside:
        return Content.CLASS
    words = re.findall(r"[^\W\d_]+", rest)
    if has_members:
        is_few = sum(map(len, words)) <= _MOST_LOOSE_LETTERS or "\\" in inside
        return Content.CLASS if is_few else Content.OPTION
    return _without_ranges(inside, words)


def _is_quoted_class(inside: str) -> bool:
    """`['a'-'z' '_']`, unlike the option `["-" "a"-"z"]`, which has a sign before its range."""
    begins_with_range = re.match(rf" *{QUOTED_CHARACTER}-", inside)
    return bool(begins_with_range and _QUOTED_RANGES.fullmatch(inside))


def _holds_grammar(brackets: re.Match[str]) -> bool:
    """Whether there is a literal, a name in angle brackets or another bracket inside."""
    inside = brackets[0][1:-1]
    if any(len(each[0]) > 2 for each in _LITERAL.finditer(inside)):
        return True
    # In `[x "]"]` the match ends too soon, inside a literal.
    quoted = _QUOTED_BRACKET.search(
        brackets.string, brackets.start(), brackets.end() + 3
    )
    return bool(quoted or _ANGLED.search(inside) or re.search(r"(?<!\\)\[", inside))


def _without_ranges(inside: str, words: list[str]) -> Content:
    if len(inside) == 1:
        return Content.EITHER
    if not inside or "|" in inside[1:-1] or inside in _OPERATORS:
        return Content.OPTION
    if re.search(r"\s", inside):
        return Content.OPTION if inside.strip() else Content.EITHER
    if not words or inside.lower() == 2 * inside[0].lower():
        return Content.CLASS  # [+-], [01], [eE]
    return Content.OPTION if any(map(_is_word, words)) else Content.EITHER


def _is_word(letters: str) -> bool:
    """`else` and `ID` are words. `abc`, `aeiou` and `nrt` are lists of letters."""
    lower = letters.lower()
    if list(lower) == sorted(lower) or len(set(lower)) * 2 == len(set(letters)):
        return False
    return not _VOWELS.isdisjoint(lower) and not _VOWELS.issuperset(lower)
