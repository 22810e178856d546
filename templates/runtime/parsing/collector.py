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
# Without the GIL each collection searches the whole heap; PyPy's would hold back more.
_CAN_PAUSE = sys.implementation.name == "cpython" and "free-thread" not in sys.version
_HELD: list[object] = []  # references that `_without_gc` keeps for a moment


def _without_gc(work: abc.Callable[..., _Result], *arguments: object) -> _Result:
    """Do work that makes many objects and no garbage, with the collector paused."""
    if not (_CAN_PAUSE and gc.isenabled()):
        return work(*arguments)
    try:
        gc.disable()
        return work(*arguments)
    finally:
        try:
            _collect_young()
        finally:
            _HELD.clear()
            gc.enable()


def _collect_young() -> None:
    """Do the young collection that is due after a pause, faster than it would be done."""
    threshold = gc.get_threshold()[0]
    # The collector meets children before their parents, and takes three times as long
    # unless something else refers to them. That is safe only with one thread: a second
    # reference to a tuple that another is still filling would break it.
    if gc.get_count()[0] > threshold > 0 and len(sys._current_frames()) == 1:
        _HELD.extend(gc.get_objects(0))
        gc.collect(1)
        _HELD.clear()
        gc.enable()
        # New objects prompt the collector to see whether a full pass is due.
        _HELD.extend([[] for _ in range(2 * threshold)])
