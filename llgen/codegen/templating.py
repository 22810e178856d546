"""The jinja2 templates of generated code, and the filters that they use."""

import functools
from collections.abc import Iterable

import jinja2

from llgen.codegen import literals
from llgen.codegen.formatting import WIDTH
from llgen.codegen.renaming import Renaming
from llgen.resources import templates


def template(name: str, renaming: Renaming | None = None) -> jinja2.Template:
    return _environment(renaming or Renaming()).get_template(name)


@functools.cache
def _environment(renaming: Renaming) -> jinja2.Environment:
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
    environment.filters.update(
        literal=literals.string,
        literals=literals.strings,
        tuple=literals.tuple_of,
        rows=_rows,
    )
    return environment


def _rows(items: Iterable[str], width: int = WIDTH - 6) -> list[str]:
    """Items with their commas, as many to a row as fit."""
    rows = [""]
    for item in items:
        if rows[-1] and len(rows[-1]) + len(item) > width:
            rows.append("")
        rows[-1] += f"{item}, "
    return [row.rstrip() for row in rows if row]
