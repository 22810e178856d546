"""A module's plan as text: jinja2 lays it out, and black formats what needs it.

black takes a second for a few thousand lines. The runtime is stored formatted, and the
templates write what black would, so it sees only statements that are too long or not
ASCII, and the pieces that hold the grammar's own code.
"""

import functools
from collections.abc import Callable

from llgen.codegen.formatting import fits, format_code, format_statement
from llgen.codegen.included_runtime import included_runtime
from llgen.codegen.module import ModulePlan
from llgen.codegen.module_imports import module_imports
from llgen.codegen.templating import template


def render_module(plan: ModulePlan, header: str, *, formatted: bool) -> str:
    def piece(always: bool = False, *, caller: Callable[[], str]) -> str:
        """Whole statements of the module."""
        text = caller()
        if not formatted or (not always and fits(text)):
            return text
        return format_code(text)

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

    runtime = None if plan.shared else included_runtime(plan)
    text = template("module.py.jinja", plan.renaming).render(
        plan=plan,
        header=header.rstrip("\n"),
        runtime=runtime,
        imports_for=functools.partial(module_imports, plan, runtime),
        renamed=plan.renaming.outside_strings,
        piece=piece,
        method=method,
        line=line,
    )
    # A renamed name is longer, so any line may now be too long.
    return format_code(text) if formatted and plan.renaming else text
