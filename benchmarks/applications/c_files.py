"""c.llg against pycparser: `python -m benchmarks.applications.c_files FOLDER...`.

Each `.c` file under the folders goes through `cc -E`, with the system's own headers.
Those on which the two parsers disagree are listed, and then the exit status is 1.
"""

import argparse
import gc
import importlib
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import bundled

# Without GNU's own syntax, which neither parser reads.
FLAGS = (
    *("-E", "-w", "-std=c11", "-U__GNUC__", "-D_DEFAULT_SOURCE", "-D__attribute__(x)="),
    *("-D__extension__=", "-D__builtin_va_list=char*", "-D__builtin_offsetof=offsetof"),
    *("-D__alignof__=_Alignof", "-D__inline=inline", "-D__restrict=restrict"),
)


def preprocessed(folders: list[Path], flags: list[str]) -> Iterator[tuple[Path, str]]:
    """The files that the preprocessor takes."""
    for path in sorted(path for folder in folders for path in folder.rglob("*.c")):
        done = subprocess.run(["cc", *FLAGS, *flags, path], capture_output=True)
        if not done.returncode:
            yield path, done.stdout.decode(errors="replace")


def verdict(
    parse: Callable[[str], object], refusals: tuple[type[Exception], ...], text: str
) -> tuple[str, float]:
    """The complaint, if any, and the CPU time to parse, collect and free the tree."""
    gc.collect(1)
    start, complaint = time.process_time(), ""
    try:
        tree = parse(text)
        gc.collect(1)
        del tree
    except refusals as error:
        complaint = str(error).partition("\n")[0] or type(error).__name__
    return complaint, time.process_time() - start


def main() -> int:
    command = argparse.ArgumentParser(description=__doc__)
    command.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    command.add_argument("-I", action="append", default=[], help="more headers")
    given = command.parse_args()
    ours, peer = bundled.parser("c"), importlib.import_module("pycparser")
    theirs = peer.CParser()
    their_refusals = (peer.c_parser.ParseError, RecursionError, AssertionError)
    counts: Counter[tuple[bool, bool]] = Counter()
    size, our_time, their_time = 0, 0.0, 0.0
    for path, text in preprocessed(given.folders, [f"-I{each}" for each in given.I]):
        our_word, our_seconds = verdict(ours.parse, (ours.ParseError,), text)
        their_word, their_seconds = verdict(theirs.parse, their_refusals, text)
        counts[not our_word, not their_word] += 1
        if bool(our_word) != bool(their_word):
            print(
                f"{path}: {'llgen' if our_word else 'pycparser'}: {our_word or their_word}"
            )
        elif not our_word:
            size += len(text)
            our_time += our_seconds
            their_time += their_seconds
    print(
        f"Of {counts.total():,} files, both accept {counts[True, True]:,} and both refuse"
        f" {counts[False, False]:,}. Only llgen accepts {counts[True, False]:,}, and only"
        f" pycparser {peer.__version__} {counts[False, True]:,}."
    )
    if size:
        print(
            f"The {size / 1e6:.1f} MB that both accept: {our_time:.1f} s against"
            f" {their_time:.1f} s, {their_time / our_time:.2f} times as fast."
        )
    return int(bool(counts[True, False] or counts[False, True]))


if __name__ == "__main__":
    sys.exit(main())
