"""Times generating a module against Lark's building its parser, on public grammars.

    python -m benchmarks.from_lark.generation LIST.json FOLDER [--only TEXT] [--rounds N]

The arguments are those of `corpus`. Both sides go from the grammar's text to the end:
Lark to an LALR parser, without its cache, and llgen to the formatted source. Times are
CPU time, the least of some rounds taken in turns.

A warm run has its modules imported and has done one other grammar. It is a fork of its
own, so that no cache, llgen's or that of `re`, knows the grammar from an earlier round.
"""

import gc
import importlib
import multiprocessing
import os
import pkgutil
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import lark

import llgen
from benchmarks.from_lark.corpus import argument_parser, chosen, without_postlexer
from benchmarks.measuring import best
from harness.bundled import GRAMMARS

_LARK_SCRIPT = """
import lark, sys
text, start, folder = sys.argv[1:]
lark.Lark(open(text, encoding="utf-8"), parser="lalr", start=start, import_paths=[folder])
"""


class Subject(NamedTuple):
    """A grammar's text, its start rule and the folder of its imports."""

    text: str
    start: str
    folder: str

    @property
    def for_lark(self) -> str:
        return re.sub(r"(?m)^%indent .*", "", self.text)


def generate(subject: Subject) -> object:
    text, start, folder = subject
    grammar = llgen.loads(text, notation="lark", start=start, import_paths=[folder])
    return llgen.generate(grammar)


def build_lark(subject: Subject) -> object:
    text, start, folder = subject.for_lark, subject.start, subject.folder
    return lark.Lark(text, parser="lalr", start=start, import_paths=[folder])


def warm_up() -> None:
    """llgen imports a stage only when a grammar needs it, so all are imported here."""
    for module in pkgutil.walk_packages(llgen.__path__, "llgen."):
        if module.name.split(".")[1] not in ("project", "workbench", "cli"):
            importlib.import_module(module.name)
    importlib.import_module("black")
    small = Subject((GRAMMARS / "ini.lark").read_text("utf-8"), "start", str(GRAMMARS))
    generate(small)
    build_lark(small)
    gc.collect()


def warm(work: Callable[[Subject], object], subject: Subject) -> float:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(_seconds, (work, subject))


def _seconds(work: Callable[[Subject], object], subject: Subject) -> float:
    gc.collect()  # it touches every object, so the fork copies its pages now
    began = time.process_time()
    work(subject)
    return time.process_time() - began


def new_process(*arguments: str) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return used() - before


def whole_processes(subject: Subject, rounds: int) -> list[float]:
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs, output = (
            os.path.join(scratch, name) for name in ("a.lark", "b.lark", "out.py")
        )
        Path(ours).write_text(subject.text, "utf-8")
        Path(theirs).write_text(subject.for_lark, "utf-8")
        options = "--start", subject.start, "--import-path", subject.folder
        commands = (
            ("-m", "llgen", "generate", ours, "-o", output, "--force", *options),
            ("-c", _LARK_SCRIPT, theirs, subject.start, subject.folder),
        )
        return best([partial(new_process, *each) for each in commands], rounds)


def subject_of(entry: dict[str, Any], folder: Path) -> Subject:
    path = folder / entry["repo"] / entry["path"]
    text = without_postlexer(path.read_text("utf-8"))
    return Subject(text, entry["start"], str(path.parent))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--warm", action="store_true", help="time no whole processes")
    arguments = parser.parse_args()
    warm_up()
    times: dict[str, list[list[float]]] = {"warm": [], "whole process": []}
    earley = []
    for name, entry in chosen(arguments):
        subject = subject_of(entry, arguments.folder)
        if not entry["lalr"]:
            earley += best([partial(warm, generate, subject)], arguments.rounds)
            print(f"warm {earley[-1]:6.3f} s, only for Earley: {name}", flush=True)
            continue
        trials = [partial(warm, work, subject) for work in (generate, build_lark)]
        times["warm"].append(best(trials, arguments.rounds))
        if not arguments.warm:
            times["whole process"].append(whole_processes(subject, arguments.rounds))
        figures = (f"{how} {_ratio(*some[-1])}" for how, some in times.items() if some)
        print(f"{', '.join(figures)}: {name}", flush=True)
    for how, some in times.items():
        if some:
            median = statistics.median(ours / theirs for ours, theirs in some)
            longest = max(ours for ours, _ in some)
            print(
                f"{len(some)} LALR grammars, {how}: the median is {median:.2f} times"
                f" Lark's time, the longest {longest:.2f} s"
            )
    if earley:
        print(f"{len(earley)} Earley grammars, warm: the longest {max(earley):.2f} s")


def _ratio(ours: float, theirs: float) -> str:
    return f"{ours:6.3f} s / {theirs:5.3f} s = {ours / theirs:5.1f}"


if __name__ == "__main__":
    main()
