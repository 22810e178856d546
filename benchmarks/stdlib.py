"""Parse the whole standard library: `python -m benchmarks.stdlib`.

The exit status is 1 if python.llg refuses a file that `ast.parse` accepts.
"""

import sys
import time

from harness import bundled, stdlib


def main() -> int:
    parser = bundled.parser("python")
    total = refused = size = 0
    spent = 0.0
    for path, text in stdlib.accepted(stdlib.files()):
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
