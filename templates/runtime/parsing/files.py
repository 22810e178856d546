"""From the bytes of a file to the text that is parsed."""

from __future__ import annotations

from ..reporting.errors import ParseError
from ..trees.source import _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    import os
    import typing

    from ..module import _KEEPS_LINE_ENDS, _KEEPS_LONE_RETURNS

    _PathOrFile: typing.TypeAlias = "str | os.PathLike[str] | typing.IO[typing.Any]"

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = ("UTF-8", "UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE")


def _filename_of(file: typing.Any) -> str | None:
    """The name that error messages give to a path or an open file."""
    if hasattr(file, "__fspath__"):
        return str(file.__fspath__())
    name = file if isinstance(file, str) else getattr(file, "name", None)
    return name if isinstance(name, str) else None


def _read_text(file: typing.Any, encoding: str | None) -> str:
    if hasattr(file, "__fspath__") or not hasattr(file, "read"):
        with open(file, "rb") as opened:
            return _decode(opened.read(), _filename_of(file), encoding)
    data = file.read()
    if not isinstance(data, str):
        return _decode(data, _filename_of(file), encoding)
    if encoding is not None:
        raise ValueError("an open text file has its encoding: give that to open")
    return data.removeprefix("\ufeff")


def _decode(data: bytes, filename: str | None, encoding: str | None) -> str:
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
        return _with_line_feeds(data.decode(encoding))
    except UnicodeDecodeError as fault:
        index = fault.start
    text = _with_line_feeds(data.decode(encoding, "replace"))
    offset = len(_with_line_feeds(data[:index].decode(encoding, "replace")))
    error = ParseError(f"byte 0x{data[index]:02X} is not valid {encoding}; {advice}")
    error._locate(_Source(text, filename, [], [], []), offset)
    error.found = "\ufffd"
    raise error


def _with_line_feeds(text: str) -> str:
    if _KEEPS_LONE_RETURNS or "\r" not in text or (_KEEPS_LINE_ENDS and "\n" in text):
        return text
    return text.replace("\r\n", "\n").replace("\r", "\n")
