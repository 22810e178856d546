"""Leaves out the statements of the runtime that a grammar has no use for.

A module gets only the runtime's files that it needs. Within a file, a marker makes the
next statement, clause, parameter or definition depend on the module too:

    # Only with prediction or tests:
    elif point in self.nested_calls:
        closure.deferred_calls.append((point, frame))

A marker names files of the runtime, or `FEATURES`. The code is kept if the module has
any of them. The marker itself never is.
"""

import re
from collections.abc import Collection
from dataclasses import replace

from llgen.codegen.runtime import Piece

FEATURES = (
    "child_lists",  # some node's children are picked out of other values, by `_trees`
    "contextual",  # the scanner tries only the tokens that the parser can take
    "lookarounds",  # the bulk scanner has a pattern that looks around its match
    "pieces",  # overlapping character classes were cut into kinds
    "tests",  # the ATN has words other than t, c, j, r and f
    "typed_nodes",  # the grammar has subclasses of Node
)

# The blank lines before a marker, its margin, its names, and the lines that it governs.
MARKED = re.compile(
    r"^(\n*)( *)# Only with (\w+(?: or \w+)*):\n(.*\n(?:\n*\2[ )\]}].*\n)*)", re.M
)


def specialized(piece: Piece, features: Collection[str]) -> Piece:
    """A file of the runtime as it stands in a module with these files and features."""

    def resolve(marked: re.Match[str]) -> str:
        is_kept = any(name in features for name in marked[3].split(" or "))
        return marked[1] + MARKED.sub(resolve, marked[4]) if is_kept else ""

    body, members = (
        MARKED.sub(resolve, f"{text}\n").strip("\n") if "# Only with" in text else text
        for text in (piece.body, piece.members)
    )
    return replace(piece, body=body, members=members)
