"""The cycle collector, which finds little to do while a parser is generated."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLD = 50_000  # new objects, which take a few megabytes
_IS_CPYTHON = sys.implementation.name == "cpython"  # PyPy has no thresholds
# Without the GIL there are no generations: any collection stops all threads, and
# searches all that the process holds.
_HAS_GENERATIONS = _IS_CPYTHON and "free-threading" not in sys.version


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """The stages keep most of what they make, and searching it is a quarter of the time.

    Only the block that raised the threshold puts it back, so threads may overlap.
    """
    before = gc.get_threshold()[0] if _HAS_GENERATIONS else 0
    if not (gc.isenabled() and 0 < before < _THRESHOLD):
        yield
        return
    gc.set_threshold(_THRESHOLD)
    try:
        yield
        gc.collect(1)  # which is due, and frees this stage's cycles before the next
    finally:
        if gc.get_threshold()[0] == _THRESHOLD:
            gc.set_threshold(before)


def tune_for_short_run() -> None:
    """For a process that is llgen's own, ends soon, and keeps most of what it makes."""
    if _IS_CPYTHON:
        gc.set_threshold(1_000_000)
        atexit.register(gc.freeze)  # or all of it would be searched and freed at exit
