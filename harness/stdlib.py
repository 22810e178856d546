"""The standard library of the running Python, as input for parsers."""

import ast
import sysconfig
import tokenize
import warnings
from collections.abc import Iterator
from pathlib import Path


def files() -> list[Path]:
    paths = Path(sysconfig.get_path("stdlib")).rglob("*.py")
    return sorted(
        p for p in paths if not {"site-packages", "dist-packages"} & {*p.parts}
    )


def accepted(paths: list[Path]) -> Iterator[tuple[Path, str]]:
    """Each file that is Python 3.11 to `ast.parse`, decoded by its coding line."""
    for path in paths:
        try:
            with warnings.catch_warnings(action="ignore"):
                ast.parse(path.read_bytes(), feature_version=(3, 11))
        except (SyntaxError, ValueError):
            continue
        with tokenize.open(path) as file:
            yield path, file.read()
