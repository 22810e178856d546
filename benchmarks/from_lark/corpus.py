"""Compares llgen with Lark on other people's grammars.

    python -m benchmarks.from_lark.corpus LIST.json FOLDER [--only TEXT] [--verbose]

LIST.json is an array of objects with `repo`, `path`, `start`, `lalr` and `inputs`.
FOLDER holds a checkout of each `repo`, as `owner/name`. No code in it is run, so a
project's postlexer is not: a grammar that declares indents and dedents gets `%indent`,
and any other declared token is given a text, for both parsers alike.
"""

import argparse
import json
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from llgen import notations, pipeline
from llgen.comparison.differences import Kind
from llgen.comparison.runs import Case, Comparison, Tally
from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.model import Grammar
from llgen.options import Options, Settings
from llgen.project.modules import import_source

_DECLARED = re.compile(r"(?m)^%declare +([\w ]+)")


def without_postlexer(text: str) -> str:
    declared = [name for line in _DECLARED.findall(text) for name in line.split()]
    newline = re.search(r"(?m)^(_NEWLINE|_NL)\b", text)
    if newline and declared == ["_INDENT", "_DEDENT"]:
        return f"{text}\n%indent {newline[1]} _INDENT _DEDENT\n"
    texts = (f'{name}: "\\u{0xE000 + n:04x}"\n' for n, name in enumerate(declared))
    return _DECLARED.sub("", text) + "\n" + "".join(texts)


def read(entry: dict[str, Any], folder: Path) -> tuple[Grammar, Settings]:
    path = folder / entry["repo"] / entry["path"]
    text, settings = path.read_text("utf-8"), Settings(start=(entry["start"],))
    grammar = notations.read_text(
        without_postlexer(text), name=str(path), path=path, settings=settings
    )
    return grammar, settings


def module_of(built: pipeline.Build) -> ModuleType:
    return import_source(pipeline.render(built, "", formatted=False), "corpus")


def real_inputs(entry: dict[str, Any], folder: Path) -> list[Case]:
    return [
        Case((folder / entry["repo"] / name).read_text("utf-8"), entry["start"], name)
        for name in entry["inputs"]
    ]


def try_grammar(entry: dict[str, Any], folder: Path, arguments: Any) -> tuple[str, str]:
    """The verdict, and the figures."""
    began = time.process_time()
    try:
        grammar, settings = read(entry, folder)
        built = pipeline.build(grammar, Options(extras=("lark",)), notes=False)
        module = module_of(built)
    except GrammarError as error:
        errors = [each for each in error.diagnostics if each.severity == "error"]
        if arguments.verbose:
            print(*errors[:3], sep="\n")
        return "refused", ", ".join(sorted({each.code for each in errors}))
    figures = f"{time.process_time() - began:.1f} s"
    warnings = Counter(str(each.code) for each in built.report.diagnostics)
    figures += "".join(f", {count} {code}" for code, count in sorted(warnings.items()))
    if not entry["lalr"]:
        return "generates", figures
    comparison = Comparison(grammar, settings)
    given = comparison.on_files(module, real_inputs(entry, folder))
    sampled = comparison.on_samples(module, arguments.sentences, arguments.seed)
    figures += f"; same on {_agreed(given)} files, {_agreed(sampled)} sentences"
    if more := given.counts[Kind.ACCEPTED] + sampled.counts[Kind.ACCEPTED]:
        figures += f", accepts {more} more"
    wrong = [
        (kind, *found)
        for tally in (given, sampled)
        for kind, found in tally.first.items()
        if kind is not Kind.ACCEPTED
    ]
    for kind, case, found in wrong if arguments.verbose else ():
        print(f"  {kind.value}: {case.name or repr(case.text)} {found.path[-3:]}")
        print(f"    Lark:  {found.theirs}\n    llgen: {found.ours}")
    return "differs" if wrong else "agrees", figures


def _agreed(tally: Tally) -> str:
    wrong = tally.counts.total() - tally.counts[Kind.ACCEPTED]
    return f"{tally.accepted - wrong}/{tally.accepted}"


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("list", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="a pattern for the grammars' paths")
    return parser


def chosen(arguments: argparse.Namespace) -> Iterator[tuple[str, dict[str, Any]]]:
    """The entries that were asked for, each with its name."""
    for entry in json.loads(arguments.list.read_text("utf-8")):
        if re.search(arguments.only, name := f"{entry['repo']}/{entry['path']}"):
            yield name, entry


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--sentences", type=int, default=150)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="show the differences")
    arguments = parser.parse_args()
    verdicts = Counter[tuple[str, str]]()
    for name, entry in chosen(arguments):
        verdict, figures = try_grammar(entry, arguments.folder, arguments)
        verdicts["LALR" if entry["lalr"] else "Earley", verdict] += 1
        print(f"{verdict:9} {name}: {figures}", flush=True)
    for (kind, verdict), count in sorted(verdicts.items()):
        print(f"{kind} {verdict}: {count}")
    return int(any(verdict in ("refused", "differs") for _, verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main())
