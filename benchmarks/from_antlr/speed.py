"""Times llgen against ANTLR's Python target, on grammars of antlr/grammars-v4.

    python -m benchmarks.from_antlr.speed CHECKOUT [--only PATTERN] [--cache FOLDER]

It takes four named grammars, and others at even steps through those with 2 kB of
examples or more. Each reads, in order, the examples that fit into 40 kB, of those that
ANTLR parses. Cold is the first pass after the import, and warm the best later one.
"""

import argparse
import compileall
import functools
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.from_antlr.checkout import Entry, entries, read_example
from benchmarks.from_antlr.corpus import Answers, answers, source_of, starts_of
from harness import oracle

NAMED = ("java/java20", "sql/sqlite", "css3", "xml")
OTHERS = 32
LEAST, MOST = 2_000, 40_000  # bytes of examples
PATIENCE = 120  # seconds for one parser on one grammar


def chosen(all_: list[Entry]) -> list[Entry]:
    def size(entry: Entry) -> int:
        return sum(
            n for path, _ in entry.examples if (n := path.stat().st_size) <= MOST
        )

    rest = [each for each in all_ if each.name not in NAMED and size(each) >= LEAST]
    spread = [rest[step * len(rest) // OTHERS] for step in range(OTHERS)]
    return [*(each for each in all_ if each.name in NAMED), *spread]


def workload(entry: Entry, expected: Answers) -> list[tuple[str, str]]:
    found, room = [], MOST
    cases = zip(entry.examples, starts_of(entry), expected, strict=True)
    for (path, _), start, tree in cases:
        if not isinstance(tree, str) and len(text := read_example(path)) <= room:
            found.append((text, start))
            room -= len(text)
    return found


def prepare(entry: Entry, texts: list[tuple[str, str]], jar: Path, to: Path) -> None:
    options = [
        "-Dlanguage=Python3",
        "-no-listener",
        "-Xexact-output-dir",
        "-o",
        str(to),
    ]
    tool = ["java", "-XX:TieredStopAtLevel=1", "-jar", str(jar), "-encoding", "UTF-8"]
    command = [*tool, *options, *map(str, entry.files)]
    subprocess.run(command, check=True, capture_output=True)
    modules = [path.stem for path in entry.files]
    if len(modules) == 1:
        modules = [f"{modules[0]}Lexer", f"{modules[0]}Parser"]
    (to / "by_llgen.py").write_text(source_of(entry), "utf-8")
    (to / "job.json").write_text(json.dumps({"modules": modules, "texts": texts}))
    compileall.compile_dir(to, quiet=1)


def measured(who: str, folder: Path) -> Any:
    command = [sys.executable, "-m", "benchmarks.from_antlr.worker", who, str(folder)]
    environment = {
        k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"
    }
    return json.loads(
        subprocess.check_output(command, env=environment, timeout=PATIENCE)
    )


def compared(entry: Entry, texts: list[tuple[str, str]], jar: Path) -> list[float]:
    """llgen's speed as a multiple of ANTLR's: warm, cold, with the import; its memory."""
    with tempfile.TemporaryDirectory() as folder:
        prepare(entry, texts, jar, Path(folder))
        try:
            theirs = measured("antlr", Path(folder))
        except subprocess.TimeoutExpired:
            print(
                f"{entry.name} is left out: ANTLR takes over {PATIENCE} s", flush=True
            )
            return []
        ours = measured("llgen", Path(folder))
    if ours["trees"] != theirs["trees"]:
        raise SystemExit(f"{entry.name}: the trees differ")
    size = sum(len(text) for text, _ in texts) / 1000
    ratios = [theirs[key] / ours[key] for key in ("warm", "cold")]
    ratios.append((theirs["import"] + theirs["cold"]) / (ours["import"] + ours["cold"]))
    ratios.append(ours["kB"] / theirs["kB"])
    speeds = (f"{size / who['warm']:,.0f}" for who in (theirs, ours))
    cells = [entry.name, f"{size:.0f}", *speeds, *(f"{r:.1f}" for r in ratios[:3])]
    print("|", " | ".join((*cells, f"{ratios[3]:.2f}")), "|", flush=True)
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--only", help="a pattern for the grammars' folders")
    parser.add_argument(
        "--cache", type=Path, help="a folder to keep ANTLR's answers in"
    )
    arguments = parser.parse_args()
    if (jar := oracle.find_jar()) is None:
        parser.error(oracle.HOW_TO_INSTALL)
    listed = list(entries(arguments.checkout))
    if arguments.only:
        listed = [each for each in listed if re.search(arguments.only, each.name)]
    print(
        "| grammar | kB | ANTLR kB/s | llgen kB/s | warm | cold | with import | memory |"
    )
    rows = []
    with ExitStack() as stack:
        antlr = functools.cache(lambda: stack.enter_context(oracle.running(jar)))
        for entry in listed if arguments.only else chosen(listed):
            if texts := workload(entry, answers(entry, antlr, arguments.cache)):
                rows.append(compared(entry, texts, jar))
    rows = list(filter(None, rows))
    names = ("warm", "cold", "with import", "memory")
    for name, ratios in zip(names, zip(*rows, strict=True), strict=True):
        mean = statistics.geometric_mean(ratios)
        print(
            f"{name}: {mean:.2f} over {len(rows)}, from {min(ratios):.2f} to {max(ratios):.2f}"
        )


if __name__ == "__main__":
    main()
