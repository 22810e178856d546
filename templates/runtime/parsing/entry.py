"""What the entry points do before any rule is read."""

from __future__ import annotations

from ..reporting.errors import ParseError
from ..reporting.messages import _describe_character
from ..trees.source import _BAD, _Source
from ..trees.tree import Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tables import _Tables


def _scan(tables: _Tables, text: object, filename: str | None, start: str) -> _Source:
    checked = text if isinstance(text, str) else _checked_text(text)
    source: _Source = tables.scanner.scan(checked, filename, start)
    return source


def _checked_text(text: object) -> str:
    if not isinstance(text, str):
        kind = type(text).__name__
        raise TypeError(
            f"the text must be a str, not {kind}; for a file, use parse_file"
        )
    return text


def _token_at(tables: _Tables, source: _Source, index: int) -> Token:
    return Token(tables.names[source.kinds[index]], source.texts[index], source, index)


def _tokens(tables: _Tables, source: _Source) -> list[Token]:
    """The tokens of a scanned text. Raises ParseError if the last is bad text."""
    # Only with pickling:
    source.module = tables.module
    tokens = [_token_at(tables, source, index) for index in range(source.count)]
    if tokens and source.kinds[source.count - 1] == _BAD:
        bad = tokens[-1]
        message = source.complaint or f"unexpected {_describe_character(bad.text[:1])}"
        error = ParseError(message, bad)
        error.found = bad.text[:1]
        raise error
    return tokens
