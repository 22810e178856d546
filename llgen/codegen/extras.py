"""The optional parts of a module, which `--with` asks for by name."""

from collections.abc import Callable
from typing import NamedTuple

from llgen.codegen.lark_tables import lark_tables
from llgen.codegen.tool_tables import Settings, edge_tables, partial_tables
from llgen.lexing.scanner import Scanner
from llgen.lowering.facts import Facts


class Extra(NamedTuple):
    """Public `names`, and the `pieces` of `runtime/extras` that define them.

    `settings` is given the kinds' constants, and gives those that the pieces read. An
    extra that `tests_ahead` tests conditions without running the parser.
    """

    names: tuple[str, ...]
    pieces: tuple[str, ...]
    settings: Callable[[Facts, Scanner, list[str]], Settings]
    tests_ahead: bool = False


BY_NAME = {
    "complete": Extra(
        ("complete", "is_incomplete"),
        ("frontier", "trial", "prefixes"),
        partial_tables,
        tests_ahead=True,
    ),
    "edit": Extra(
        ("Editor", "comments_after", "comments_before"),
        ("comments", "editor"),
        edge_tables,
    ),
    "lark": Extra(("to_lark",), ("lark_trees",), lark_tables),
    "stream": Extra(
        ("parse_each", "parse_prefix"),
        ("frontier", "trial", "feed", "small_items", "items"),
        partial_tables,
        tests_ahead=True,
    ),
}
