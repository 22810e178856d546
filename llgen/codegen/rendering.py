"""A module's plan as text: jinja2 lays it out, and black formats what needs it.

black takes a second for a few thousand lines. The runtime is stored formatted, and the
templates write what black would, so it sees only pieces with a long line, with text
that is not ASCII, or with the grammar's own code.
"""

import functools
from collections.abc import Callable

import jinja2

from llgen.codegen import literals
from llgen.codegen.module import ModulePlan
from llgen.resources import templates

_WIDTH = 88


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(templates()),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(literal=literals.string, mask=literals.mask)
    return environment.get_template("module.py.jinja")


def render_module(plan: ModulePlan, header: str, *, formatted: bool) -> str:
    def piece(
        always: bool = False, method: bool = False, *, caller: Callable[[], str]
    ) -> str:
        text = caller()
        fits = text.isascii() and max(map(len, text.split("\n"))) <= _WIDTH
        if not formatted or (fits and not always):
            return text
        if method:
            return _black(f"class _:\n{text}").partition("\n")[2]
        return _black(text)

    return _template().render(plan=plan, header=header.rstrip("\n"), piece=piece)


def _black(source: str) -> str:
    import black
    from black.mode import TargetVersion
    from black.report import NothingChanged

    mode = black.Mode({TargetVersion.PY311}, line_length=_WIDTH)
    try:
        return black.format_file_contents(source, fast=True, mode=mode)
    except NothingChanged:
        return source
