"""Python literals for any text or table, spelled the way black leaves them."""

import re

from llgen.ir.flow import Trie


def _escaped(text: str) -> str:
    return "".join(
        character if character.isprintable() else ascii(character)[1:-1]
        for character in text.replace("\\", "\\\\")
    )


def string(text: str) -> str:
    quote = "'" if text.count('"') > text.count("'") else '"'
    return quote + _escaped(text).replace(quote, "\\" + quote) + quote


def strings(texts: list[str] | tuple[str, ...]) -> str:
    """A tuple of strings."""
    return f"({', '.join(map(string, texts))}{',' * (len(texts) == 1)})"


def docstring(text: str, indent: int) -> str:
    """The lines after the first are indented by `indent` spaces."""
    lines = [line.expandtabs(4).rstrip() for line in text.strip().split("\n")]
    prefix = "r" if "\\" in text else ""
    if any('"""' in n or not n.isprintable() or n.endswith("\\") for n in lines):
        prefix = ""
        lines = [re.sub('"(?="")', r'\\"', _escaped(line)) for line in lines]
        lines = [line[:-2] + r"\x5c" if line.endswith("\\") else line for line in lines]
    if len(lines) == 1 and lines[0].isascii() and indent + len(lines[0]) <= 79:
        opening, closing = (" " * (lines[0][::step][:1] == '"') for step in (1, -1))
        return f'{prefix}"""{opening}{lines[0]}{closing}"""'
    margin = " " * indent
    body = "".join(f"{margin}{line}\n" if line else "\n" for line in lines)
    return f'{prefix}"""\n{body}{margin}"""'


def mask(bits: int) -> str:
    """A set of token kinds, as `1 << 3`, `0x1A`, or `~0x1A` for all the others."""
    if bits < 0:
        return f"~0x{~bits:X}"
    return f"1 << {bits.bit_length() - 1}" if bits.bit_count() == 1 else f"0x{bits:X}"


def trie(branches: Trie | None) -> str:
    if branches is None:
        return "None"
    pairs = [f"({mask(kinds)}, {trie(rest)})" for kinds, rest in branches]
    return f"({', '.join(pairs)}{',' * (len(pairs) == 1)})"
