r"""Unicode properties, `\p{L}`, written out as the classes that `re` can read.

They come from a table of llgen's own and not from `unicodedata`, so that a module is
the same whichever Python generates or runs it.
"""

import re
from functools import cache

from llgen.grammar.intervals import Ranges, complement
from llgen.grammar.wording import closest
from llgen.regex import charsets, unicode

_PART = re.compile(
    r"(?s)\\(?P<sign>[pP])(?:\{(?P<name>[^{}]{0,80})\}|(?P<letter>[A-Z]))"
    r"|\\.|\(\?#[^)]*|(?P<open>\[\^?\]?)|(?P<close>\])|(?P<remark>#)"
)
_KEYS = {
    "generalcategory": "gc",
    "script": "sc",
    "block": "blk",
    "graphemeclusterbreak": "gcb",
    "canonicalcombiningclass": "ccc",
    "decompositiontype": "dt",
    "hangulsyllabletype": "hst",
    "indicpositionalcategory": "inpc",
    "indicsyllabiccategory": "insc",
    "joininggroup": "jg",
    "joiningtype": "jt",
    "linebreak": "lb",
    "nfcquickcheck": "nfcqc",
    "nfdquickcheck": "nfdqc",
    "nfkcquickcheck": "nfkcqc",
    "nfkdquickcheck": "nfkdqc",
    "numerictype": "nt",
    "sentencebreak": "sb",
    "wordbreak": "wb",
}


def written_out(source: str, verbose: bool) -> str:
    """Raises re.error for a property that is unknown, or the end of a range."""
    if not re.search(r"\\[pP]", source):
        return source
    verbose = verbose or re.match(r"\(\?[a-z]*x[a-z]*\)", source) is not None
    found, position, opened = [], 0, -1
    while part := _PART.search(source, position):
        found.append(source[position : part.start()])
        text, position = part[0], part.end()
        if part["sign"]:
            name = part["name"] or part["letter"] or ""
            chars = characters_with(name, part["sign"] == "P")
            text = charsets.spell(chars) if opened < 0 else charsets.members(chars)
            if opened >= 0:
                # Next to a property, a hyphen stands for itself.
                if found[-1].endswith("-") and source[part.start() - 2] != "\\":
                    found[-1] = found[-1][:-1] + r"\-"
                if source.startswith("--", position) or source.startswith(
                    "&&", position
                ):
                    raise re.error("a class has no set operations; use a lookahead")
                if source.startswith("-", position):
                    text, position = text + r"\-", position + 1
        elif part["open"] and opened < 0:
            opened = position
        elif text.endswith("]") and text[0] != "\\":
            opened = -1
        elif part["remark"] and verbose and opened < 0:
            position = source.find("\n", position) + 1 or len(source)
            text = "\n"
        found.append(text)
    return "".join(found) + source[position:]


@cache
def characters_with(written: str, negated: bool = False) -> Ranges:
    """The characters that have a property, such as `Lu` or `Script=Greek`.

    Case, spaces, hyphens and underscores in a name do not count. Raises re.error for a
    name that is unknown.
    """
    name = re.sub(r"[\s_^-]", "", written).lower().replace(":", "=")
    key, _, value = name.rpartition("=")
    if key:
        keys = [f"{_KEYS.get(key, key)}="]
        wanted = [keys[0] + value]
    else:
        keys = ["gc=", "sc=", ""]
        plain = dict.fromkeys((name, name.removeprefix("is")))
        wanted = [key + each for each in plain for key in keys]
        wanted += [f"blk={name[2:]}"] * name.startswith(("in", "is"))
    table = _table()
    gaps = next((table[each] for each in wanted if each in table), None)
    if gaps is None:
        known = (each.rpartition("=") for each in table)
        near = closest(value, (end for key, sign, end in known if key + sign in keys))
        guess = f"; did you mean {near.title()}?" if near else ""
        raise re.error(f"llgen knows no Unicode property {written}{guess}")
    chars = unicode.decoded(gaps)
    return complement(chars) if negated != written.startswith("^") else chars


@cache
def _table() -> dict[str, str]:
    table = unicode.table("properties.txt")
    return table | {"gc=l&": table["gc=lc"]}
