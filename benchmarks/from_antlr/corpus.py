"""Compares llgen's trees with ANTLR's on the grammars of antlr/grammars-v4.

    python -m benchmarks.from_antlr.corpus CHECKOUT [--only PATTERN] [--cache FOLDER]

No code in the checkout is run: a grammar with any is left out. An example counts if
ANTLR reads all of it without an error.
"""

import argparse
import functools
import hashlib
import itertools
import pickle
import re
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from types import ModuleType

from benchmarks.from_antlr.checkout import Entry, entries, read_example
from harness import oracle
from harness.oracle import FlatTree, Oracle, Refused
from llgen import notations, pipeline
from llgen.grammar.diagnostics import GrammarError
from llgen.options import Options, Settings
from llgen.project.modules import import_source

# For each example its tree, or why it has none; or else why the grammar is refused.
Answers = list[FlatTree | str] | str


def starts_of(entry: Entry) -> list[str]:
    """The start rule of each example; where none is named, the first that llgen takes."""
    if all(start for _, start in entry.examples):
        return [start or "" for _, start in entry.examples]
    default = notations.read_file(entry.files[-1]).starts[0]
    return [start or default for _, start in entry.examples]


def source_of(entry: Entry) -> str:
    """As with no options, unless an example starts from a rule that must be named."""
    path, wanted = entry.files[-1], tuple(dict.fromkeys(starts_of(entry)))
    grammar = notations.read_file(path)
    if not set(wanted) <= set(grammar.starts):
        grammar = notations.read_file(path, settings=Settings(start=wanted))
    built = pipeline.build(grammar, Options(), notes=False)
    return pipeline.render(built, "", formatted=False)


def answers(entry: Entry, antlr: Callable[[], Oracle], cache: Path | None) -> Answers:
    texts = [read_example(path) for path, _ in entry.examples]
    starts = starts_of(entry)
    grammars = [
        path.read_bytes() for path in sorted(entry.files[0].parent.glob("*.g4"))
    ]
    key = hashlib.sha256(repr((entry.name, grammars, texts, starts)).encode())
    if cache and (kept := cache / key.hexdigest()).exists():
        known: Answers = pickle.loads(kept.read_bytes())
        return known

    def answer(text: str, start: str) -> FlatTree | str:
        try:
            return antlr().parse(text, start)
        except Refused as refusal:
            return str(refusal)

    found: Answers
    try:
        antlr().load(entry.files)
        found = list(map(answer, texts, starts))
    except Refused as refusal:
        found = str(refusal)
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(pickle.dumps(found))
    return found


def difference(module: ModuleType, text: str, start: str, tree: FlatTree) -> str | None:
    try:
        ours = oracle.flattened(module.parse(text, start=start))
    except module.ParseError as error:
        return f"refused at {error.line}:{error.column}: {error.message[:200]}"
    for index, (mine, theirs) in enumerate(itertools.zip_longest(ours, tree)):
        if mine != theirs:
            around = slice(max(index - 6, 0), index + 4)
            return f"another tree\n    ANTLR: {tree[around]}\n    llgen: {ours[around]}"
    return None


def try_grammar(entry: Entry, expected: Answers) -> tuple[str, str]:
    """The verdict, and the figures."""
    if isinstance(expected, str):
        return "no oracle", expected
    began = time.process_time()
    try:
        module = import_source(source_of(entry), entry.name)
    except GrammarError as error:
        errors = [each for each in error.diagnostics if each.severity == "error"]
        return "refused", f"{len(errors)} errors, the first: {errors[0]}"
    ready = time.process_time()
    cases = zip(entry.examples, starts_of(entry), expected, strict=True)
    outcomes = {
        path: difference(module, read_example(path), start, tree)
        for (path, _), start, tree in cases
        if not isinstance(tree, str)
    }
    wrong = [f"\n  {path.name}: {why}" for path, why in outcomes.items() if why]
    figures = (
        f"{len(outcomes) - len(wrong)}/{len(outcomes)} of {len(expected)} examples;"
        f" {ready - began:.1f} s to generate, {time.process_time() - ready:.1f} s to compare"
    )
    return "differs" if wrong else "agrees", figures + "".join(wrong[:2])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument(
        "--only", default="", help="a pattern for the grammars' folders"
    )
    parser.add_argument(
        "--cache", type=Path, help="a folder to keep ANTLR's answers in"
    )
    arguments = parser.parse_args()
    if (jar := oracle.find_jar()) is None:
        parser.error(oracle.HOW_TO_INSTALL)
    verdicts = Counter[str]()
    with ExitStack() as stack:
        antlr = functools.cache(lambda: stack.enter_context(oracle.running(jar)))
        for entry in entries(arguments.checkout):
            if re.search(arguments.only, entry.name):
                expected = answers(entry, antlr, arguments.cache)
                verdict, figures = try_grammar(entry, expected)
                verdicts[verdict] += 1
                print(f"{verdict:9} {entry.name}: {figures}", flush=True)
    print(", ".join(f"{verdict}: {n}" for verdict, n in sorted(verdicts.items())))
    return int(bool(verdicts["refused"] or verdicts["differs"]))


if __name__ == "__main__":
    sys.exit(main())
