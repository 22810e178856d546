"""Python names for whatever a grammar calls its rules, tokens, classes and labels."""

import keyword
import re
import unicodedata
from collections.abc import Callable, Iterable

from llgen.regex.unicode import is_later

_SYMBOLS = {
    "(": "LEFT_PAREN",
    ")": "RIGHT_PAREN",
    "[": "LEFT_BRACKET",
    "]": "RIGHT_BRACKET",
    "{": "LEFT_BRACE",
    "}": "RIGHT_BRACE",
    "*": "STAR",
    "-": "MINUS",
    ".": "DOT",
    "/": "SLASH",
    "\\": "BACKSLASH",
    "|": "BAR",
    "^": "CARET",
    "@": "AT",
    "#": "HASH",
    "_": "UNDERSCORE",
    "`": "BACKTICK",
    '"': "QUOTE",
    "\n": "NEWLINE",
    "\r": "RETURN",
    "\t": "TAB",
    "->": "ARROW",
    "...": "ELLIPSIS",
    "!=": "NOT_EQUALS",
}
_LONGEST = 40


def identifier(text: str) -> str:
    """Text as the tail of a name: `E_prime` for `E'`. Python compares names in NFKC."""
    text = re.sub("['′]", "_prime", text)
    if not text.isascii():  # Python 3.9 must know each letter
        text = "".join("_" if is_later(c) else c for c in text)
    text = unicodedata.normalize("NFKC", text)
    kept = "".join(c if f"a{c}".isidentifier() else "_" for c in text.rstrip("}"))
    return unicodedata.normalize("NFKC", kept)


def variable_name(hint: str) -> str:
    name = identifier(hint).strip("_").lower()[:_LONGEST]
    return name if name.isidentifier() else "item"


def class_name(hint: str) -> str:
    words = identifier(hint).split("_")
    name = "".join(word[:1].upper() + word[1:] for word in words)
    return name if name.isidentifier() else f"Rule{name}"


def constant_name(hint: str) -> str:
    name = identifier(hint.upper()).strip("_")[:_LONGEST]
    is_legible = name.isidentifier() and name not in ("I", "O")  # not like a digit
    return name if is_legible else f"TOKEN_{name}".rstrip("_")


def literal_name(text: str) -> str:
    """`LEFT_PAREN` for "(", and `IF` for "if"."""
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    text = "".join(f" U{ord(c):04X} " if is_later(c) else c for c in text)
    words = [
        part if part.isalnum() else _SYMBOLS.get(part) or _unicode_name(part)
        for part in re.findall(r"[^\W_]+|.", re.sub(r"(?<=\w)_(?=\w)", " ", text), re.S)
        if part != " " or not text.strip()
    ]
    return constant_name("_".join(words))


def _unicode_name(character: str) -> str:
    name = unicodedata.ucd_3_2_0.name(character, f"U{ord(character):04X}")
    return re.sub("-THAN| SIGN| MARK", "", name)


def natural_order(name: str) -> list[tuple[str, int]]:
    """A key under which `x2` comes before `x10`, as ruff sorts."""
    parts = re.findall("([0-9]+)|(.)", name)
    return [("0", int(digits)) if digits else (other, 0) for digits, other in parts]


def isort_order(name: str) -> tuple[int, list[tuple[str, int]]]:
    """A key that sorts constants first, then classes, then the rest."""
    if name.isupper() and len(name) > 1:
        return 0, natural_order(name)
    return 1 if name[0].isupper() else 2, natural_order(name)


class Namespace:
    """Hands out names that differ from each other and from those `taken`."""

    def __init__(
        self, taken: Iterable[str] = (), outer: Callable[[str], bool] = lambda _: False
    ) -> None:
        self.outer = outer  # whether an enclosing scope needs a name
        self.taken = {*keyword.kwlist, "__debug__", *taken}
        self.next: dict[str, int] = {}

    def numbered(self, wanted: str) -> str:
        """`name`, else `name_2`, `name_3` and so on."""
        name = wanted
        while name in self.taken or self.outer(name):
            self.next[wanted] = self.next.get(wanted, 1) + 1
            name = f"{wanted}_{self.next[wanted]}"
        self.taken.add(name)
        return name

    def underscored(self, wanted: str) -> str:
        """`name`, else `name_`, as is the custom for names that are not free."""
        while wanted in self.taken or self.outer(wanted):
            wanted += "_"
        self.taken.add(wanted)
        return wanted

    def all(self, wanted: dict[str, str], numbered: bool = False) -> dict[str, str]:
        """A free name for each key. Keys that need no respelling choose first."""
        claim = self.numbered if numbered else self.underscored
        order = sorted(wanted, key=lambda k: k != wanted[k] or k in self.taken)
        found = {key: claim(wanted[key]) for key in order}
        return {key: found[key] for key in wanted}
