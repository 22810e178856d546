"""Time and memory, taken in the same way for every contender."""

import gc
import importlib.metadata
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from benchmarks.rows import Row, Speedup, Unmeasured


@dataclass(frozen=True)
class Contender:
    """`parse` and `walk` are timed. `digest` puts a result in a form to compare."""

    parse: Callable[[str], Any]
    walk: Callable[[Any], object] = lambda result: None
    digest: Callable[[Any], object] = repr

    def run(self, texts: Sequence[str]) -> list[Any]:
        results = [self.parse(text) for text in texts]
        for result in results:
            self.walk(result)
        return results

    def digests(self, texts: Sequence[str]) -> list[object]:
        return [self.digest(self.parse(text)) for text in texts]


@dataclass(frozen=True)
class Peer:
    """A rival from the distribution `package`."""

    name: str
    package: str | None
    set_up: Callable[[], Contender]


def seconds(
    work: Callable[[], object], clock: Callable[[], float] = time.perf_counter
) -> float:
    """The time to do the work, to let the collector catch up, and to free the result."""
    gc.collect()
    start = clock()
    result = work()
    # Whatever was made while the collector was paused is still young, and is due.
    gc.collect(1)
    del result
    return clock() - start


def best(trials: Sequence[Callable[[], float]], rounds: int) -> list[float]:
    """Each trial's least figure. They take turns, so a busy spell hits them all."""
    figures = [[trial() for trial in trials] for _ in range(rounds)]
    return [min(column) for column in zip(*figures, strict=True)]


def race(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    return best([partial(seconds, work) for work in works], rounds)


def peak_memory(work: Callable[[], object]) -> int:
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def compare(
    work: str, texts: Sequence[str], ours: Contender, peers: Sequence[Peer], rounds: int
) -> Iterator[Row]:
    """A row for each peer, once its results have proved equal to llgen's."""
    work = f"{work}, {sum(map(len, texts)) / 1e6:.1f} MB"
    expected = ours.digests(texts)
    entered: list[tuple[str, Contender]] = []
    for peer in peers:
        try:
            version = importlib.metadata.version(peer.package) if peer.package else ""
        except importlib.metadata.PackageNotFoundError:
            yield Unmeasured(work, peer.name, "not installed")
            continue
        contender = peer.set_up()
        if contender.digests(texts) != expected:
            raise SystemExit(f"{work}: llgen and {peer.name} give different results")
        name = f"{peer.name} ({version})" if version else peer.name
        entered.append((name, contender))
    del expected  # or every full collection would search it
    contenders = [ours, *(contender for _, contender in entered)]
    own, *times = race([partial(each.run, texts) for each in contenders], rounds)
    for (name, _), theirs in zip(entered, times, strict=True):
        yield Speedup(work, name, own, theirs)
