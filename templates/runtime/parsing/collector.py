"""The cycle collector, which a long parse pauses."""

from __future__ import annotations

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    _Result = typing.TypeVar("_Result")

_MANY_TOKENS: typing.Final = 2_000  # from here on, pausing the collector pays
_HELD: list[object] = []  # references that `_resume_collector` keeps for a moment


def _can_pause_collector() -> bool:
    """Whether the collector is on, and is CPython's usual one.

    Without the GIL each collection searches the whole heap; PyPy's would hold back more.
    """
    is_usual = sys.implementation.name == "cpython" and "free-thread" not in sys.version
    return is_usual and gc.isenabled()


def _resume_collector() -> None:
    """Enable the garbage collector, and first do the young collection that is due."""
    threshold = gc.get_threshold()[0]
    due = gc.get_count()[0] > threshold > 0
    try:
        # The collector meets children before their parents, and takes three times as
        # long unless something else refers to them. That is safe only with one thread:
        # a second reference to a tuple that another is still filling would break it.
        if due and len(sys._current_frames()) == 1:
            _HELD.extend(gc.get_objects(0))
            gc.collect(1)
            _HELD.clear()
            gc.enable()
            # New objects prompt the collector to see whether a full pass is due.
            _HELD.extend([[] for _ in range(2 * threshold)])
    finally:
        _HELD.clear()
        gc.enable()


def _without_gc(work: abc.Callable[[], _Result]) -> _Result:
    """Do work that makes many objects and no garbage, with the collector paused."""
    if not _can_pause_collector():
        return work()
    try:
        gc.disable()
        return work()
    finally:
        _resume_collector()
