"""Formatting with black, which is slow, and so is given only what needs it."""

import re
import textwrap

WIDTH = 88

# The line for one token in the scanner's definition. No string in it holds a line end.
_ROW = re.compile(r"^_(?:Pattern|Literal|Caseless|Lookaround)\(.*\),\n", re.MULTILINE)
_ROWS = re.compile(f"(?:{_ROW.pattern})+", re.MULTILINE)
_PLAIN_LITERAL = re.compile(r"""^(_\w+\(\w+, )'([^'"\\]*)'""")
# An argument that black spells as it stands: it keeps single quotes around a double one.
_ARGUMENT = re.compile(
    r"""(?:\w+=)?(?:r"(?:[^"\\]|\\.)*"|"[^"\\]*"|r'(?=[^']*(?<!\\)")[^']*'|\w+)(?=, |$)"""
)


def fits(text: str) -> bool:
    return text.isascii() and max(map(len, text.split("\n"))) <= WIDTH


def format_code(source: str, width: int = WIDTH) -> str:
    import black
    from black.mode import TargetVersion
    from black.report import NothingChanged

    mode = black.Mode({TargetVersion.PY311}, line_length=width)
    try:
        return black.format_file_contents(source, fast=True, mode=mode)
    except (NothingChanged, RecursionError):  # Python reads deeper code than black
        return source


def format_statement(margin: str, text: str) -> str:
    """One statement, or the head of one, as black would have it at this margin."""
    before = "if _:\n    pass\n" if text.startswith("elif ") else ""
    after = "\n    pass" if text.endswith(":") else ""
    lines = format_code(f"{before}{text}{after}\n", WIDTH - len(margin)).splitlines()
    kept = lines[before.count("\n") : len(lines) - after.count("\n")]
    return "\n".join(margin + each for each in kept)


def format_scanner(source: str) -> str:
    """The scanner's definition as black would have it, but quicker for its rows."""
    runs = iter(_ROWS.findall(source))

    def rows(place: re.Match[str]) -> str:
        return "".join(_format_row(place[1], row) for row in _ROW.findall(next(runs)))

    outline = format_code(_ROWS.sub("...,\n", source))
    return re.sub(r"(?m)^( *)\.\.\.,\n", rows, outline)


def _format_row(margin: str, row: str) -> str:
    row = _PLAIN_LITERAL.sub(r'\1"\2"', row)
    name, _, inside = row.removesuffix("),\n").partition("(")
    arguments = _ARGUMENT.findall(inside)
    if row.isascii() and ", ".join(arguments) == inside:
        if fits(margin + row):
            return margin + row
        body = f"{margin}    {inside}\n"
        if not fits(body):
            body = "".join(f"{margin}    {each},\n" for each in arguments)
        return f"{margin}{name}(\n{body}{margin}),\n"
    outer = margin[4:]
    listed = format_code(f"[\n{row}]\n", WIDTH - len(outer))
    return textwrap.indent(listed.removeprefix("[\n").removesuffix("]\n"), outer)
