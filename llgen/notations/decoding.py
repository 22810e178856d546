"""From the bytes of a file, as editors really save them, to text."""

import codecs
import re

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError, error
from llgen.grammar.limits import MAX_CHARACTERS
from llgen.grammar.source import Source, Span

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Where the zero bytes fall when the first characters are ASCII or Latin-1.
_UNMARKED = (
    (rb"(?:[^\0]\0\0\0){2}", "utf-32-le"),
    (rb"(?:\0\0\0[^\0]){2}", "utf-32-be"),
    (rb"(?:[^\0]\0){2}", "utf-16-le"),
    (rb"(?:\0[^\0]){2}", "utf-16-be"),
)
_NOT_TEXT = r"[\0\ud800-\udfff]"
_NAME_IT = "save the file as UTF-8, or name its encoding, as in --encoding cp1252"


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """A grammar's text, with `\\n` for every line end.

    A byte-order mark decides the encoding, then `encoding`, and else it is UTF-8.
    """
    for mark, marked in _MARKS:
        if data.startswith(mark):
            data, encoding = data[len(mark) :], marked
            break
    if encoding is None:
        wide = (codec for start, codec in _UNMARKED if re.match(start, data))
        encoding = next(wide, "utf-8")
    try:
        return _plain(data.decode(encoding))
    except UnicodeDecodeError as fault:
        shown = data[: fault.end + 200].decode(encoding, "replace")
        before = _with_plain_line_ends(data[: fault.start].decode(encoding, "replace"))
        source = Source(name, _with_plain_line_ends(shown))
        span = Span(source, len(before), len(before) + 1)
        message = f"byte 0x{data[fault.start]:02X} is not valid {encoding.upper()}"
    except (LookupError, ValueError):
        span = Span(Source(name, ""), 0, 0)
        message = f"{encoding!r} is not a text encoding that can read this file"
    raise GrammarError([error(Code.ENCODING, message, span, _NAME_IT)])


def source_of(text: str, name: str) -> Source:
    """The text as a source, if it is text at all and of a size that llgen takes."""
    if len(text) > MAX_CHARACTERS:
        message = f"the grammar is longer than {MAX_CHARACTERS:,} characters"
        raise GrammarError([error(Code.LIMIT, message, Span(Source(name, ""), 0, 0))])
    text = _plain(text)
    if stray := re.search(_NOT_TEXT, text):
        span = Span(Source(name, re.sub(_NOT_TEXT, "\ufffd", text)), *stray.span())
        message = f"U+{ord(stray[0]):04X} cannot be part of a text file"
        raise GrammarError([error(Code.ENCODING, message, span, _NAME_IT)])
    return Source(name, text)


def _plain(text: str) -> str:
    """Also without a decoded byte-order mark, or the end-of-file mark of DOS."""
    return _with_plain_line_ends(text).lstrip("\ufeff").rstrip("\x1a")


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
