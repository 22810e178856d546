"""The settings that shape a generated parser."""

from collections.abc import Callable
from typing import NamedTuple

DEFAULT_LOOKAHEAD = 3  # without a cap, the most tokens that a method tests by itself
EXTRAS = ("complete", "edit", "lark", "stream")
LEXERS = ("basic", "contextual")


class Options(NamedTuple):
    """`k` caps the lookahead, if given; `strict` demands LL(1) as written; `extras` are sorted."""

    k: int | None = None
    strict: bool = False
    plain: bool = False  # the parser of the textbook, in place of the tuned one
    extras: tuple[str, ...] = ()
    # The module that holds the runtime, as the parser imports it: "._runtime" inside a
    # package, "my_runtime" outside one. With None, the parser holds its own.
    runtime: str | None = None


class Settings(NamedTuple):
    """What changes a grammar as it is read. None leaves a matter to the grammar."""

    start: tuple[str, ...] = ()
    import_paths: tuple[str, ...] = ()
    ignore_case: bool = False
    keep_all_tokens: bool = False
    placeholders: bool | None = None
    lexer: str | None = None


AS_WRITTEN = Settings()

Progress = Callable[[str], None]  # is told what a long piece of work has come to


def silently(stage: str) -> None:
    """The progress that nobody watches."""
