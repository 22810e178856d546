"""Where a `/* */` or `(* *)` comment ends."""

import re

from llgen.grammar.source import Span

_BRACKETS = {"(*": re.compile(r"\(\*|\*\)"), "/*": re.compile(r"\*/")}
# A quote after a letter or digit is an apostrophe, or means inches.
_WITH_QUOTES = re.compile(
    r"""\(\*|\*\)|(?<!\w)(?:"[^"\n]{1,200}+"|'[^'\n]{1,200}+')(?!\w)|(?P<odd>")"""
)
_LONGEST_QUOTING = 20_000  # characters; a failed try must not read all the file


def comment_end(opener: Span) -> int | None:
    """`/* */` does not nest. `(* *)` does, and a bracket in quotes is none, as in ISO.

    A comment whose quotes do not pair up is not ISO's, so there they do not count.
    The result is None if the comment is not closed.
    """
    tries = [_WITH_QUOTES] * (opener.text == "(*") + [_BRACKETS[opener.text]]
    for marks in tries:
        depth = 1
        text = opener.source.text
        limit = opener.end + _LONGEST_QUOTING if marks is _WITH_QUOTES else len(text)
        for mark in marks.finditer(text, opener.end, limit):
            if mark.lastgroup == "odd":
                break
            depth += (mark[0] == "(*") - (mark[0] in ("*)", "*/"))
            if depth == 0:
                return mark.end()
    return None
