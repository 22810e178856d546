"""Python literals for any text or table, spelled the way black leaves them."""

import re
import unicodedata
from collections.abc import Iterable


def is_printable(text: str) -> bool:
    """As `str.isprintable`, but by Unicode 3.2, so that all Pythons write the same."""
    category = unicodedata.ucd_3_2_0.category
    return text.isprintable() and (text.isascii() or "Cn" not in map(category, text))


def _escaped(text: str) -> str:
    text = text.replace("\\", "\\\\")
    if is_printable(text):
        return text
    return "".join(c if is_printable(c) else ascii(c)[1:-1] for c in text)


def string(text: str) -> str:
    quote = "'" if text.count('"') > text.count("'") else '"'
    return quote + _escaped(text).replace(quote, "\\" + quote) + quote


def tuple_of(items: Iterable[object]) -> str:
    """A tuple of expressions."""
    parts = list(map(str, items))
    return f"({', '.join(parts)}{',' * (len(parts) == 1)})"


def strings(texts: Iterable[str]) -> str:
    """A tuple of strings."""
    return tuple_of(map(string, texts))


def docstring(text: str, indent: int) -> str:
    """The lines after the first are indented by `indent` spaces."""
    lines = [line.expandtabs(4).rstrip() for line in text.strip().split("\n")]
    prefix = "r" if "\\" in text else ""
    if any('"""' in n or not is_printable(n) or n.endswith("\\") for n in lines):
        prefix = ""
        lines = [re.sub('"(?="")', r'\\"', _escaped(line)) for line in lines]
        lines = [line[:-2] + r"\x5c" if line.endswith("\\") else line for line in lines]
    if len(lines) == 1 and lines[0].isascii() and indent + len(lines[0]) <= 79:
        opening, closing = (" " * (lines[0][::step][:1] == '"') for step in (1, -1))
        return f'{prefix}"""{opening}{lines[0]}{closing}"""'
    margin = " " * indent
    body = "".join(f"{margin}{line}\n" if line else "\n" for line in lines)
    return f'{prefix}"""\n{body}{margin}"""'
