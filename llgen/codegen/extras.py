"""The optional parts of a module, which `--with` asks for by name."""

from collections.abc import Callable
from typing import NamedTuple

from llgen.codegen.lark_tables import lark_tables
from llgen.codegen.tool_tables import (
    Settings,
    edge_tables,
    partial_tables,
    stream_tables,
)
from llgen.lexing.plan import Scanner
from llgen.lowering.facts import Facts


class Extra(NamedTuple):
    """Public `names`, and the `pieces` of `runtime/extras` that define them.

    Each of `settings` gives constants that the pieces read, from the kinds' names. An
    extra that `tests_ahead` tests conditions without running the parser.
    """

    names: tuple[str, ...]
    pieces: tuple[str, ...]
    settings: tuple[Callable[[Facts, Scanner, list[str]], Settings], ...]
    tests_ahead: bool = False


BY_NAME = {
    "complete": Extra(
        ("complete", "is_incomplete"),
        ("frontier", "trial", "prefixes"),
        (partial_tables,),
        tests_ahead=True,
    ),
    "edit": Extra(
        ("Editor", "comments_after", "comments_before"),
        ("comments", "editor"),
        (edge_tables,),
    ),
    "lark": Extra(("to_lark",), ("lark_trees",), (lark_tables,)),
    "stream": Extra(
        ("parse_each", "parse_prefix"),
        ("frontier", "trial", "feed", "long_tokens", "small_items", "items"),
        (partial_tables, stream_tables),
        tests_ahead=True,
    ),
}
