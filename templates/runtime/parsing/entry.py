"""What the entry points do before any rule is read."""

from __future__ import annotations

from ..reporting.errors import ParseError
from ..reporting.messages import _describe_token
from ..trees.source import _BAD, _Source
from ..trees.tree import Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..module import _KIND_NAMES, _SCANNER, _STARTS


def _start_rule(start: str | None) -> str:
    if start is None:
        return _STARTS[0]
    if start not in _STARTS:
        raise ValueError(f"{start!r} is not a start rule: {', '.join(_STARTS)}")
    return start


def _scan(text: object, filename: str | None, start: str) -> _Source:
    return _SCANNER.scan(
        text if isinstance(text, str) else _checked_text(text), filename, start
    )


def _checked_text(text: object) -> str:
    if not isinstance(text, str):
        kind = type(text).__name__
        raise TypeError(
            f"the text must be a str, not {kind}; for a file, use parse_file"
        )
    return text


def _tokens(source: _Source) -> list[Token]:
    """The tokens of a scanned text. Raises ParseError if the last is bad text."""
    tokens = [
        Token(_KIND_NAMES[source.kinds[index]], source.texts[index], source, index)
        for index in range(source.count)
    ]
    if tokens and source.kinds[source.count - 1] == _BAD:
        bad = tokens[-1]
        message = source.complaint or f"unexpected {_describe_token(_BAD, bad.text)}"
        error = ParseError(message, bad)
        error.found = bad.text[:1]
        raise error
    return tokens
