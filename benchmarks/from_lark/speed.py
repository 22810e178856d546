"""Times parsing against Lark's LALR parser, on public grammars and their own inputs.

    python -m benchmarks.from_lark.speed LIST.json FOLDER [--only TEXT] [--rounds N]

The arguments are those of `corpus`. A grammar without real inputs that Lark accepts gets
150 sampled sentences. Each text is parsed and its tree walked, and the collector catches up
at the end. Lark keeps no positions, as by its default. Times are CPU time, the least of
some rounds taken in turns.
"""

import gc
import statistics
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import trees
from benchmarks.from_lark import corpus
from benchmarks.measuring import Contender, best, seconds
from benchmarks.peers import with_lark
from llgen import pipeline
from llgen.comparison.differences import Kind
from llgen.comparison.reference import lark_parser
from llgen.comparison.runs import Comparison
from llgen.options import Options

_COLUMNS = "each tree dropped", "all trees kept", "with to_lark"
_SENTENCES = 150
_CHARACTERS = 20_000  # in a round at least, so that the clock's steps do not matter


def one_by_one(contender: Contender, texts: Sequence[str]) -> None:
    parse, walk = contender.parse, contender.walk
    for text in texts:
        walk(parse(text))


def measure(
    entry: dict[str, Any], folder: Path, rounds: int
) -> tuple[str, list[float]]:
    """What was read, and how many times as fast as Lark it was for each of the columns."""
    grammar, settings = corpus.read(entry, folder)
    built = pipeline.build(grammar, Options(extras=("lark",)), notes=False)
    module, comparison = corpus.module_of(built), Comparison(grammar, settings)
    tally = comparison.on_files(module, corpus.real_inputs(entry, folder))
    inputs = "files" if tally.parsed else "sentences"
    if not tally.parsed:
        tally = comparison.on_samples(module, _SENTENCES, 0)
    if tally.counts.keys() - {Kind.ACCEPTED}:
        raise SystemExit(f"{entry['path']}: llgen and Lark give different results")
    texts = [case.text for case in tally.parsed]
    size = sum(map(len, texts))
    read = f"{len(texts)} {inputs} of {size // len(texts):,} characters"
    texts *= -(-_CHARACTERS // size)
    lark = Contender(
        lark_parser(grammar, settings, positions=False).parse, with_lark.walk
    )
    # Once `to_lark` has run, a module expects to be asked for positions.
    ours = Contender(corpus.module_of(built).parse, trees.walk)
    converted = Contender(
        lambda text: module.to_lark(module.parse(text)), with_lark.walk
    )
    works: list[Callable[[], object]] = [
        *(partial(one_by_one, each, texts) for each in (lark, ours, converted)),
        *(partial(each.run, texts) for each in (lark, ours)),
    ]
    del built, comparison, tally
    gc.collect()
    gc.freeze()  # or every full collection would search the generator's heap
    trials = [partial(seconds, work, time.process_time) for work in works]
    theirs, dropped, with_to_lark, theirs_kept, kept = best(trials, rounds)
    gc.unfreeze()
    return read, [theirs / dropped, theirs_kept / kept, theirs / with_to_lark]


def main() -> None:
    parser = corpus.argument_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    print(f"| grammar | input | {' | '.join(_COLUMNS)} |\n{'| --- ' * 5}|")
    rows = []
    for name, entry in corpus.chosen(arguments):
        if entry["lalr"]:
            read, ratios = measure(entry, arguments.folder, arguments.rounds)
            rows.append(ratios)
            _show(name, read, ratios)
    summaries: dict[str, Callable[[Sequence[float]], float]] = {
        "geometric mean": statistics.geometric_mean,
        "slowest": min,
        "fastest": max,
    }
    for name, summary in summaries.items() if rows else ():
        _show(name, f"{len(rows)} grammars", [*map(summary, zip(*rows, strict=True))])


def _show(name: str, read: str, ratios: Sequence[float]) -> None:
    cells = " | ".join(f"{ratio:.2f}" for ratio in ratios)
    print(f"| {name} | {read} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
