"""A module's plan as text: jinja2 lays it out, and black formats what needs it.

black takes a second for a few thousand lines. The runtime is stored formatted, and the
templates write what black would, so it sees only statements that are too long or not
ASCII, and the pieces that hold the grammar's own code.
"""

import functools
from collections.abc import Callable, Iterable

import jinja2

from llgen.codegen import literals
from llgen.codegen.formatting import (
    WIDTH,
    fits,
    format_code,
    format_scanner,
    format_statement,
)
from llgen.codegen.module import ModulePlan
from llgen.codegen.renaming import Renaming
from llgen.resources import templates


@functools.cache
def _template(renaming: Renaming) -> jinja2.Template:
    def load(name: str) -> str:
        return renaming.everywhere((templates() / name).read_text(encoding="utf-8"))

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(load),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,  # folding constants costs more than it saves in one run
    )
    string, mask = literals.string, literals.mask
    environment.filters.update(
        literal=string,
        mask=mask,
        trie=literals.trie,
        entry=lambda item: f"{string(item[0])}: {item[1]}",
        pair=lambda item: f"({string(item[0])}, {mask(item[1])})",
        test=lambda item: f"({string(item[0])}, {item[1]})",
        rows=_rows,
    )
    return environment.get_template("module.py.jinja")


def render_module(plan: ModulePlan, header: str, *, formatted: bool) -> str:
    def piece(always: bool = False, *, caller: Callable[[], str]) -> str:
        """Whole statements of the module."""
        text = caller()
        if not formatted or (not always and fits(text)):
            return text
        is_scanner = text.startswith("_LEXER = ")  # a name that no grammar can have
        return format_scanner(text) if is_scanner else format_code(text)

    def method(always: bool, *, caller: Callable[[], str]) -> str:
        text = caller()
        # `line` has already formatted the body.
        if not formatted or (not always and fits(text.partition("\n")[0])):
            return text
        return format_code(f"class _:\n{text}").partition("\n")[2]

    @functools.cache
    def line(margin: str, text: str, has_code: bool) -> str:
        if has_code or not formatted or fits(margin + text):
            return margin + text
        return format_statement(margin, text)

    text = _template(plan.renaming).render(
        plan=plan, header=header.rstrip("\n"), piece=piece, method=method, line=line
    )
    # A renamed name is longer, so any line may now be too long.
    return format_code(text) if formatted and plan.renaming else text


def _rows(items: Iterable[str]) -> list[str]:
    """Items with their commas, as many to a row as fit."""
    rows = [""]
    for item in items:
        if rows[-1] and len(rows[-1]) + len(item) > WIDTH - 6:
            rows.append("")
        rows[-1] += f"{item}, "
    return [row.rstrip() for row in rows if row]
