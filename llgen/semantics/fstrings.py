"""Finds the f-strings that Python reads only since 3.12 (PEP 701).

`ast.parse` takes them whatever its `feature_version`. Python 3.11 first cuts an
f-string out like any other string, and then looks for the fields in it; so does this.
"""

import re
from typing import NamedTuple

_STRING_OR_COMMENT = re.compile(
    r"""
      \#[^\n]*
    | (?P<prefix>\b[A-Za-z]{1,2})?
      (?: (?P<long>'''|\"\"\") (?P<lines>(?:\\.|[^\\])*?) (?:(?P=long)|\\?\Z)
        | (?P<short>['"]) (?P<line>(?:\\.|(?!(?P=short))[^\\\n])*) (?P=short)?
      )
    """,
    re.VERBOSE | re.DOTALL,
)
_TEXT = re.compile(r"(?:\\N\{[^}]*\}|\\[^{}]|[^{}])*")
_RAW_TEXT = re.compile(r"[^{}]*")
_CONVERSION = re.compile(r"![rsa](?=[:}])")
_MAX_FIELD_DEPTH = 2

_CUT_SHORT = "its own quotes or a line break inside { }"


class NewSyntax(NamedTuple):
    """The offset of an f-string, and what it has that Python 3.11 refuses."""

    offset: int
    feature: str


class _Refused(Exception):
    pass


def first_new_syntax(code: str) -> NewSyntax | None:
    """For code that some Python accepts. Past a find, 3.11 loses track of strings."""
    for string in _STRING_OR_COMMENT.finditer(code):
        try:
            _check(string)
        except _Refused as refusal:
            return NewSyntax(string.start(), str(refusal))
    return None


def _check(string: re.Match[str]) -> None:
    prefix = (string["prefix"] or "").lower()
    if prefix in ("f", "fr", "rf"):
        body = string["lines"] if string["long"] else string["line"]
        _skip_text(body, 0, _RAW_TEXT if "r" in prefix else _TEXT, 0)


def _skip_text(body: str, at: int, text: re.Pattern[str], depth: int) -> int:
    """Past text and its fields: the whole body, or at some `depth` a format spec."""
    while True:
        plain = text.match(body, at)
        assert plain
        at = plain.end()
        if at == len(body) or (depth and body[at] == "}"):
            return at
        if not depth and (body[at] == "}" or body.startswith("{{", at)):
            at += 2
        else:
            at = _skip_field(body, at + 1, text, depth + 1)


def _skip_field(body: str, at: int, text: re.Pattern[str], depth: int) -> int:
    if depth > _MAX_FIELD_DEPTH:
        raise _Refused("format specifications nested so deeply")
    at = _skip_expression(body, at)
    if body.startswith("!", at):
        if not _CONVERSION.match(body, at):
            raise _Refused("white space after a conversion")
        at += 2
    if body.startswith(":", at):
        at = _skip_text(body, at + 1, text, depth)
    if at == len(body):
        raise _Refused(_CUT_SHORT)
    return at + 1


def _skip_expression(body: str, at: int) -> int:
    brackets = 0
    while at < len(body):
        piece = _STRING_OR_COMMENT.match(body, at)
        char = body[at]
        if char == "#":
            raise _Refused("a comment inside { }")
        if "\\" in (piece[0] if piece else char):
            raise _Refused("a backslash inside { }")
        if piece:
            _check(piece)
        elif not brackets and char in "}:!" and not body.startswith("!=", at):
            break
        else:
            brackets += (char in "([{") - (char in ")]}")
        at = piece.end() if piece else at + 1
    return at
