"""Parse the whole standard library: `python -m benchmarks.stdlib`.

The exit status is 1 if python.llg refuses a file that `ast.parse` accepts.
"""

import ast
import sys
import sysconfig
import time
import tokenize
import warnings
from collections.abc import Iterator
from pathlib import Path

from benchmarks import bundled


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


def main() -> int:
    parser = bundled.parser("python")
    total = refused = size = 0
    spent = 0.0
    for path, text in accepted(files()):
        start = time.perf_counter()
        try:
            parser.parse(text, filename=str(path))
        except parser.ParseError as error:
            print(error, file=sys.stderr)
            refused += 1
        spent += time.perf_counter() - start
        total += 1
        size += len(text)
    print(
        f"Parsed {total - refused:,} of the {total:,} files that ast.parse accepts:"
        f" {size / 1e6:.1f} MB in {spent:.1f} s."
    )
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main())
