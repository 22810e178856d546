"""Run the benchmarks and print their figures as a Markdown table."""

import argparse
import os
import platform
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import (
    garbage,
    json_values,
    native,
    prediction,
    scaling,
    shared_runtime,
    startup,
    trees,
)
from benchmarks.rows import HEADER, Row
from harness.bundled import ROOT

BENCHMARKS: dict[str, Callable[[int], Iterator[Row]]] = {
    "json": trees.json,
    "shared": shared_runtime.rows,
    "values": json_values.rows,
    "python": trees.python,
    "calc": trees.calc,
    "sql": trees.sql,
    "ini": trees.ini,
    "prediction": prediction.rows,
    "garbage": garbage.rows,
    "memory": trees.memory,
    "import": startup.first_parse,
    "generate": startup.generate,
    "fresh": startup.nothing_stale,
    "scaling": scaling.rows,
    "mypyc": native.rows,
}


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    cpuinfo = Path("/proc/cpuinfo")
    if cpuinfo.exists() and (model := re.search(r"name\s*: (.+)", cpuinfo.read_text())):
        processor = model[1]
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, {python}"


def report(name: str, rounds: int) -> None:
    for row in BENCHMARKS[name](rounds):
        print(row.markdown(), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--rounds", type=int, default=7, help="the best one counts")
    arguments = parser.parse_args()
    for name in arguments.names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name!r}: {', '.join(BENCHMARKS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    print(f"{hardware()}. Best of {arguments.rounds}.\n\n{HEADER}", flush=True)
    for name in arguments.names or BENCHMARKS:
        # A process each, or the heap that one leaves behind would slow the next.
        call = f"from benchmarks.__main__ import report; report({name!r}, {arguments.rounds})"
        if status := subprocess.run([sys.executable, "-c", call], cwd=ROOT).returncode:
            raise SystemExit(status)


if __name__ == "__main__":
    main()
