"""A module's plan as text: jinja2 lays it out, and black formats what needs it.

black takes a second for a few thousand lines. The runtime is stored formatted, and the
templates write what black would, so it sees only statements that are too long or not
ASCII, and the pieces that hold the grammar's own code.
"""

import functools
from collections.abc import Callable, Iterable

import jinja2

from llgen.codegen import literals
from llgen.codegen.module import ModulePlan
from llgen.codegen.renaming import Renaming
from llgen.resources import templates

_WIDTH = 88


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
    def fits(text: str) -> bool:
        return text.isascii() and max(map(len, text.split("\n"))) <= _WIDTH

    def piece(always: bool = False, *, caller: Callable[[], str]) -> str:
        """Whole statements of the module."""
        text = caller()
        return _black(text) if formatted and (always or not fits(text)) else text

    def method(always: bool, *, caller: Callable[[], str]) -> str:
        text = caller()
        # `line` has seen to the body.
        if not formatted or (not always and fits(text.partition("\n")[0])):
            return text
        return _black(f"class _:\n{text}").partition("\n")[2]

    @functools.cache
    def line(margin: str, text: str, has_code: bool) -> str:
        """One statement, or the head of one, as black would have it at this margin."""
        if has_code or not formatted or fits(margin + text):
            return margin + text
        before = "if _:\n    pass\n" if text.startswith("elif ") else ""
        after = "\n    pass" if text.endswith(":") else ""
        lines = _black(f"{before}{text}{after}\n", _WIDTH - len(margin)).splitlines()
        kept = lines[before.count("\n") : len(lines) - after.count("\n")]
        return "\n".join(margin + each for each in kept)

    text = _template(plan.renaming).render(
        plan=plan, header=header.rstrip("\n"), piece=piece, method=method, line=line
    )
    # Longer names can overfill any line.
    return _black(text) if formatted and plan.renaming else text


def _rows(items: Iterable[str]) -> list[str]:
    """Items with their commas, as many to a row as fit."""
    rows = [""]
    for item in items:
        if rows[-1] and len(rows[-1]) + len(item) > _WIDTH - 6:
            rows.append("")
        rows[-1] += f"{item}, "
    return [row.rstrip() for row in rows if row]


def _black(source: str, width: int = _WIDTH) -> str:
    import black
    from black.mode import TargetVersion
    from black.report import NothingChanged

    mode = black.Mode({TargetVersion.PY311}, line_length=width)
    try:
        return black.format_file_contents(source, fast=True, mode=mode)
    except (NothingChanged, RecursionError):  # Python reads deeper code than black
        return source
