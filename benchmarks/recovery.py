"""How often one typo in the input gives exactly one error, and two give two.

Run as `python -m benchmarks.recovery`. The figures depend on the seed alone.
"""

import argparse
from collections import Counter

from harness.typos import LANGUAGES, measure


def share(errors: Counter[int], number: int) -> str:
    return (
        f"{errors[number]} of {errors.total()} ({errors[number] / errors.total():.1%})"
    )


def main() -> None:
    command = argparse.ArgumentParser(description=__doc__)
    command.add_argument("--typos", type=int, default=1000, help="for each language")
    command.add_argument("--seed", type=int, default=1)
    given = command.parse_args()
    print("| language | one typo, one error | two typos, two errors | two typos, one |")
    print("| --- | --- | --- | --- |")
    for language in LANGUAGES:
        tally = measure(language, given.typos, given.seed)
        cells = share(tally.singles, 1), share(tally.pairs, 2), share(tally.pairs, 1)
        print(f"| {language} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
