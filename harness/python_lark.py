"""Lark's own grammar of Python, run by llgen and by Lark on the same files."""

from collections import Counter
from pathlib import Path

import lark
from lark.indenter import PythonIndenter

import llgen
from harness import stdlib

ADDED = "%start file_input\n%indent _NEWLINE _INDENT _DEDENT\n"
WORSE = "only Lark parses"


def verdicts(paths: list[Path]) -> Counter[str]:
    text = (Path(lark.__file__).parent / "grammars/python.lark").read_text("utf-8")
    ours = llgen.compile(llgen.loads(ADDED + text, notation="lark"))
    indenter = PythonIndenter()
    theirs = lark.Lark(text, parser="lalr", postlex=indenter, start="file_input")

    def verdict(source: str) -> str:
        try:
            ours.parse(source)
        except ours.ParseError:
            try:
                theirs.parse(source)
            except lark.LarkError:
                return "both refuse"
            return WORSE
        return "llgen parses"

    return Counter(verdict(source + "\n") for _, source in stdlib.accepted(paths))
