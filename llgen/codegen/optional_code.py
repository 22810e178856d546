"""Leaves out the statements of the runtime that a grammar has no use for.

A module gets only the runtime's files that it needs. Within a file, a marker makes the
next statement, clause, parameter or definition depend on the module too:

    # Only with prediction or tests:
    elif point in self.nested_calls:
        closure.deferred_calls.append((point, frame))

A marker names files of the runtime, or `FEATURES`. The code is kept if the module has
any of them. The marker itself never is. After an import, the same words say that only
marked code uses it, so that it does not bring its file into the module.
"""

from collections.abc import Collection

FEATURES = (
    "child_lists",  # some node's children are picked out of other values, by `_trees`
    "copies",  # the ATN has rules that messages show under another name, or none
    "contextual",  # the scanner tries only the tokens that the parser can take
    "hint",  # some tokens have no pattern, which the message for bad text says
    "lookarounds",  # the bulk scanner has a pattern that looks around its match
    "masks",  # a table has a set of several kinds as a bit mask
    "pieces",  # overlapping character classes were cut into kinds
    "respelled_kinds",  # a kind is spelled otherwise in the name of a visitor's method
    "terminals",  # a terminal takes other kinds of token than the one of its name
    "tests",  # the ATN has words other than t, c, j and f
    "typed_nodes",  # the grammar has subclasses of Node
    "unions",  # it has names for unions of them
)
MARKER = "# Only with "


def marked_names(line: str) -> list[str]:
    """The names of the marker that is this line: a and b for `# Only with a or b:`."""
    text = line.lstrip()
    return text[len(MARKER) : -1].split(" or ") if text.startswith(MARKER) else []


def specialized(text: str, features: Collection[str]) -> str:
    """Code of the runtime as it stands in a module with these files and features."""
    lines = text.split("\n")
    for index in reversed([n for n, line in enumerate(lines) if MARKER in line]):
        names = marked_names(lines[index])
        if any(name in features for name in names):
            del lines[index]
        elif names:
            _leave_out(lines, index)
    return "\n".join(lines)


def _leave_out(lines: list[str], marker: int) -> None:
    """Deletes a marker and its code. Of the blank lines around them, one gap is left."""
    margin = lines[marker].removesuffix(lines[marker].lstrip())
    inside = tuple(margin + start for start in " )]}")
    start, stop, following = marker, marker + 2, marker + 2
    while following < len(lines) and (
        not lines[following] or lines[following].startswith(inside)
    ):
        following += 1
        stop = following if lines[following - 1] else stop
    is_followed = following == stop < len(lines) and lines[stop].startswith(margin)
    while start and not lines[start - 1] and not is_followed:
        start -= 1
    del lines[start:stop]
