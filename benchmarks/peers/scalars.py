"""JSON's tokens, and what the peers make of a token's text."""

import json
import keyword
from collections.abc import Iterable

_PLAIN = r'[^"\\\x00-\x1f]*'
STRING = rf'"{_PLAIN}(?:\\(?:["\\/bfnrt]|u[0-9A-Fa-f]{{4}}){_PLAIN})*"'
NUMBER = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[Ee][+-]?[0-9]+)?"


def string(literal: str) -> str:
    """Escapes are left to the json module's C code, to a peer's advantage."""
    return str(json.loads(literal)) if "\\" in literal else literal[1:-1]


def number(text: str) -> int | float:
    return float(text) if "." in text or "e" in text or "E" in text else int(text)


def names(texts: Iterable[str]) -> list[str]:
    """The identifiers among Python tokens: all that differently shaped trees share."""
    return [t for t in texts if t.isidentifier() and not keyword.iskeyword(t)]
