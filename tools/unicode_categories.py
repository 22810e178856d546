r"""Writes llgen/regex/categories.txt: what `\w`, `\d` and `\s` match, and what has a case.

    python3.11 -m tools.unicode_categories python3.9 > categories.txt

The argument is the oldest Python that runs a module. The letters and digits that it lacks
come from properties.txt, so run this again after tools/unicode_properties.py, and move the
result into place. The lines have the format of that file.
"""

import ast
import subprocess
import sys

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex.properties import characters_with

ASK = """
import re, sys
everything = "".join(map(chr, range(sys.maxunicode + 1)))
print([(m.start(), m.end() - 1) for m in re.finditer(sys.argv[1] + "+", everything)])
"""


def main(oldest_python: str) -> None:
    def category(escape: str) -> Ranges:
        command = [oldest_python, "-c", ASK, escape]
        return tuple(ast.literal_eval(subprocess.check_output(command, text=True)))

    everything = map(chr, range(sys.maxunicode + 1))
    words = intervals.union(characters_with("L") + characters_with("N"))
    rows = {
        "w": category(r"\w"),
        "d": category(r"\d"),
        "s": category(r"\s"),
        "later-w": intervals.difference(words, category(r"\w")),
        "later-d": intervals.difference(characters_with("Nd"), category(r"\d")),
        "cased": intervals.of(
            "".join(c for c in everything if c.lower() != c or c.upper() != c)
        ),
    }
    print("# Derived from the Unicode Character Database, (c) Unicode, Inc.")
    for name, chars in rows.items():
        points = [point for low, high in chars for point in (low, high + 1)]
        gaps = (f"{b - a:x}" for a, b in zip([0, *points], points, strict=False))
        print(name, ":", *gaps)


if __name__ == "__main__":
    main(sys.argv[1])
