"""The signs of a line comment that can be grammar instead: `//` and `#20`."""

import re

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.ebnf.foreign_signs import MIX_ADVICE
from llgen.notations.reading.faults import Faults

_LITERAL = re.compile(r""""[^"\n]*+"|'[^'\n]*+'|\(\*.*?\*\)""")
_PATTERN = re.compile(r"""#(["']).*[\[\\].*\1""")  # as Instaparse writes one
_GOES_ON = re.compile(r"\s*+[|/!,;.)\]}]")


def is_separators(remark: Span, notation: str, faults: Faults) -> bool:
    """Whether the `//` of a remark inside a rule stands around an empty alternative.

    ISO has `/` for "or" and no such comments. Warns wherever both readings make sense.
    """
    if code_point := re.match(r"#(?:x([0-9A-Fa-f]+)|([0-9A-F]{4,6}))\b", remark.text):
        message = f"{code_point[0]} begins a comment"
        advice = f"for a character, write #x{code_point[1] or code_point[2]}"
        advice += "" if notation in ("w3c", "iso") else " and use --notation w3c"
        faults.warning(Code.SYNTAX, message, remark, advice)
    if _PATTERN.match(remark.text):
        message = f"in {notation} notation, {remark.text[:40]} is a comment, and not a pattern"
        faults.warning(Code.DIALECT, message, remark, MIX_ADVICE)
    if notation != "iso" or remark.text[0] != "/":
        return False
    text = remark.source.text
    rest = _LITERAL.sub('"', remark.text[2:])
    if re.search(r"[^\w\s\"|/!,;.()\[\]{}*:-]", rest) or not _only_rules(rest, text):
        return False
    ends_rule = rest.rstrip().endswith((";", ".")) and not _GOES_ON.match(
        text, remark.end
    )
    before = text[max(remark.start - 2000, 0) : remark.start].rpartition("=")[2]
    has_slashes = "/" in _LITERAL.sub("", re.sub(r"//.*", "", before)) + rest.lstrip(
        "/"
    )
    span = Span(remark.source, remark.start, remark.start + 2)
    if ends_rule or (has_slashes and rest.strip("/ ")):
        message = (
            '"//" is read as in the standard: an empty alternative between two "/"'
        )
        faults.warning(Code.SYNTAX, message, span, "for a comment, write (* ... *)")
        return True
    if rest.strip("/ -*"):
        advice = 'for an empty alternative, write "/ /"'
        faults.warning(
            Code.SYNTAX, '"//" is read as the start of a comment', span, advice
        )
    return False


def _only_rules(rest: str, text: str) -> bool:
    """Whether each run of words is the name of a rule in the text."""
    names = re.findall(r"[^\W\d](?:[\w ]*\w)?", rest)[:20]
    return all(re.search(rf"(?m)(?:^|[;.)])[ \t]*+{name}\s*+=", text) for name in names)
