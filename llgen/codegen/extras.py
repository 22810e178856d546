"""The optional parts of a module, which `--with` asks for by name."""

from typing import NamedTuple


class Extra(NamedTuple):
    """Public `names`, and the `pieces` of `runtime/extras` that are behind them.

    An extra that `tests_ahead` tests conditions without running the parser.
    """

    names: tuple[str, ...]
    pieces: tuple[str, ...]
    tests_ahead: bool = False


BY_NAME = {
    "complete": Extra(
        ("complete", "is_incomplete"),
        ("frontier", "trial", "prefixes"),
        tests_ahead=True,
    ),
    "edit": Extra(
        ("Editor", "comments_after", "comments_before"),
        ("comments", "editor"),
    ),
    "lark": Extra(("to_lark",), ("lark_trees",)),
    "stream": Extra(
        ("parse_each", "parse_prefix"),
        ("frontier", "trial", "feed", "long_tokens", "small_items", "items"),
        tests_ahead=True,
    ),
}
