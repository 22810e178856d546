"""The cycle collector, which finds little to do while a parser is generated."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLD = 50_000  # new objects, which take a few megabytes


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """The stages keep most of what they make, and searching it is a quarter of the time.

    Only the block that raised the threshold puts it back, so threads may overlap.
    """
    before = gc.get_threshold()[0]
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
