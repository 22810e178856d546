"""From the bytes of a file to the text that is parsed."""

from __future__ import annotations

from ..reporting.errors import ParseError
from ..trees.source import _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    import os
    import typing

    _PathOrFile: typing.TypeAlias = "str | os.PathLike[str] | typing.IO[typing.Any]"

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = ("UTF-8", "UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE")


def _filename_of(file: typing.Any) -> str | None:
    """The name that error messages give to a path or an open file."""
    if hasattr(file, "__fspath__"):
        return str(file.__fspath__())
    name = file if isinstance(file, str) else getattr(file, "name", None)
    return name if isinstance(name, str) else None


class _Decoder:
    """Reads files, and makes their line ends line feeds unless the grammar keeps them."""

    def __init__(self, keeps_line_ends: bool, keeps_lone_returns: bool) -> None:
        self.keeps_line_ends = keeps_line_ends  # if it mentions a carriage return
        self.keeps_lone_returns = keeps_lone_returns  # even in a text with no line feed

    def read(self, file: typing.Any, encoding: str | None) -> str:
        if hasattr(file, "__fspath__") or not hasattr(file, "read"):
            with open(file, "rb") as opened:
                return self.decode(opened.read(), _filename_of(file), encoding)
        data = file.read()
        if not isinstance(data, str):
            return self.decode(data, _filename_of(file), encoding)
        if encoding is not None:
            raise ValueError("an open text file has its encoding: give that to open")
        return data.removeprefix("\ufeff")

    def decode(self, data: bytes, filename: str | None, encoding: str | None) -> str:
        """A byte-order mark decides the encoding, else `encoding` does, else UTF-8."""
        advice = "save the file as UTF-8, or name its encoding"
        for marked in _BYTE_ORDER_MARKS:
            mark = "\ufeff".encode(marked)
            if data.startswith(mark):
                data, encoding = data[len(mark) :], marked
                advice = "the file's byte-order mark says that it should be"
                break
        encoding = encoding or "UTF-8"
        try:
            return self.with_line_feeds(data.decode(encoding))
        except UnicodeDecodeError as fault:
            index = fault.start
        text = self.with_line_feeds(data.decode(encoding, "replace"))
        offset = len(self.with_line_feeds(data[:index].decode(encoding, "replace")))
        error = ParseError(
            f"byte 0x{data[index]:02X} is not valid {encoding}; {advice}"
        )
        error._locate(_Source(text, filename, [], [], []), offset)
        error.found = "\ufffd"
        raise error

    def with_line_feeds(self, text: str) -> str:
        keeps = self.keeps_lone_returns or (self.keeps_line_ends and "\n" in text)
        if keeps or "\r" not in text:
            return text
        return text.replace("\r\n", "\n").replace("\r", "\n")
