"""Parses the standard library with Lark's python.lark: `python -m benchmarks.from_lark.python`.

The exit status is 1 if llgen refuses a file that Lark parses.
"""

import sys

from harness import stdlib
from harness.python_lark import WORSE, verdicts

if __name__ == "__main__":
    found = verdicts(stdlib.files())
    print(", ".join(f"{verdict}: {count:,}" for verdict, count in found.items()))
    sys.exit(int(WORSE in found))
