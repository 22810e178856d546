"""The exception for bad input, and the excerpt that shows its place."""

from __future__ import annotations

from ..trees.pickling import _by_parser  # Only with pickling
from ..trees.source import _NO_SOURCE, _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..trees.tree import Node, Token

_MAX_SHOWN = 100  # the most characters of a line that an error shows


class ParseError(ValueError):
    """Input that the grammar, or one of its actions, refuses.

    `found` is the token at the place, and `expected` all that could stand there, as
    the grammar spells them. An error that has no place has 0 for line and column.
    """

    def __init__(self, message: str, at: Token | Node | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.filename: str | None = None
        self.line = 0
        self.column = 0
        self.offset = 0
        self.found = ""
        self.expected: tuple[str, ...] = ()
        self._excerpt = ""
        self._is_syntax_error = False  # not raised by an action, nor for a limit
        # Only with reruns:
        self._is_unreliable = False  # a condition failed, but actions had not run
        # Only with pickling:
        self._module = ""  # that of the parser whose input it is about
        if at is not None:
            self._place_at(at)

    def _place_at(self, at: Token | Node) -> None:
        self.found = at.kind
        if at._source is not _NO_SOURCE:
            self._locate(at._source, at.start - at._source.base)
            self.line, self.column = at.line, at.column

    def _locate(self, source: _Source, offset: int) -> None:
        self.filename = source.filename
        # Only with pickling:
        self._module = source.module
        self.offset = source.base + offset
        self.line, self.column = source.place(offset)
        self._excerpt = _excerpt(source.text, offset)

    def __reduce__(self) -> tuple[object, ...]:
        # Compiled by mypyc, the class keeps its attributes out of `vars`.
        names = "filename", "line", "column", "offset", "found", "expected", "_excerpt"
        state = {name: getattr(self, name) for name in ("message", *names)}
        return type(self), self.args, {**vars(self), **state}

    # Only with pickling:
    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return _by_parser(self._module, self.__reduce__())

    def __str__(self) -> str:
        if not self.line:
            return str(self.message)
        place = f"{self.filename or '<input>'}:{self.line}:{self.column}"
        return f"{place}: {self.message}\n{self._excerpt}"


def reject(at: Token | Node | None, message: str) -> typing.NoReturn:
    """Refuse the input from an action, which as an expression cannot `raise`."""
    raise ParseError(message, at)


def _excerpt(text: str, offset: int) -> str:
    """The line around an offset, and below it a caret."""
    import unicodedata

    before = text[max(0, offset - _MAX_SHOWN - 1) : offset].rpartition("\n")[2]
    after = text[offset : offset + _MAX_SHOWN + 2].partition("\n")[0].removesuffix("\r")
    room = max(_MAX_SHOWN - len(after), _MAX_SHOWN // 2)
    if len(before) > room:
        before = "..." + before[3 - room :]
    room = _MAX_SHOWN - len(before)
    if len(after) > room:
        after = after[: room - 3] + "..."
    before, after = _visible(before, "\t"), _visible(after, "\t")
    margin = ""
    for char in before:
        if char == "\t":
            margin += char  # as wide as the one above, wherever the tab stops are
        elif unicodedata.category(char) not in ("Mn", "Me"):
            margin += "  " if unicodedata.east_asian_width(char) in "WF" else " "
    return f"{before}{after}\n{margin}^"


def _visible(text: str, kept: str = "") -> str:
    """The text with escapes for all unprintable characters but those `kept`."""
    if text.isprintable():
        return text
    return "".join([c if c.isprintable() or c in kept else repr(c)[1:-1] for c in text])
