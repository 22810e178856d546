"""How time and memory grow with the input and with the grammar."""

from collections.abc import Callable, Iterator
from functools import partial

import llgen
from benchmarks import trees
from benchmarks.measuring import Contender, peak_memory, race
from benchmarks.rows import Cost, Row
from harness import bundled, workloads


def rows(rounds: int) -> Iterator[Row]:
    run = Contender(bundled.parser("json").parse, trees.walk).run
    large = partial(run, [workloads.json_document(10 * workloads.MEGABYTE)])
    small = partial(run, [workloads.json_document()])
    yield from _growth("JSON to a tree, 10 MB", "1 MB", large, small, rounds)

    def generate(text: str) -> str:
        return llgen.generate(llgen.loads(text, notation="llg"))

    generate(workloads.grammar(10))  # the first run also imports
    many, few = (partial(generate, workloads.grammar(n)) for n in (1000, 100))
    yield from _growth("generating 1,000 rules", "100 rules", many, few, rounds)

    chains = [partial(_refuse, _ambiguous_chain(n)) for n in (1200, 120)]
    slow, quick = race(chains, rounds)
    yield Cost("refusing 1,200 ambiguous rules in a chain", "120 rules", slow, quick)


def _ambiguous_chain(rules: int) -> str:
    links = (f'r{n}: a | b | "on_{n}" r{n + 1}\n' for n in range(rules))
    return "".join(links) + f'r{rules}: "end"\na: "x"\nb: "x"\n'


def _refuse(text: str) -> None:
    if llgen.check(llgen.loads(text, notation="llg")).ok:
        raise SystemExit("an ambiguous grammar was accepted")


def _growth(
    work: str,
    against: str,
    large: Callable[[], object],
    small: Callable[[], object],
    rounds: int,
) -> Iterator[Row]:
    slow, quick = race([large, small], rounds)
    yield Cost(work, against, slow, quick)
    peaks = peak_memory(large), peak_memory(small)
    yield Cost(f"peak memory, {work}", against, *peaks, "MB")
