"""Room on the interpreter's stack for input that nests deeply."""

from __future__ import annotations

import _thread
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    _Result = typing.TypeVar("_Result")

# Compiled, a call takes some 130 bytes of a C stack that is smallest on Windows.
_NATIVE_FRAMES: typing.Final = 10_000 if sys.platform == "win32" else 40_000
# Before 3.11 calls between Python methods take some too, about 500 bytes each.
_USES_C_STACK = sys.version_info[:2] < (3, 11) or sys.implementation.name != "cpython"
_MOST_FRAMES: typing.Final = _NATIVE_FRAMES // 4 if _USES_C_STACK else sys.maxsize
_STACK_STEP: typing.Final = 100  # by how many frames the recursion limit is raised


def _free_frames() -> int:
    """How many frames a parse can use as things stand, and leave plenty to actions."""
    limit = sys.getrecursionlimit()  # above the usual, it may be another thread's loan
    third = limit // 3 if limit < 1000 else 333
    try:
        sys._getframe(third)
    except ValueError:
        return 2 * third // 3
    return 0


_COMPILED: typing.Final = not hasattr(_free_frames, "__code__")  # by mypyc


def _allow_frames(frames: int) -> None:
    """Let this thread go deeper by some frames or, if negative, take them back."""
    import builtins

    if sys.version_info[:2] < (3, 12) and sys.implementation.name == "cpython":
        # Here the recursion limit is all that keeps C code from overflowing its stack,
        # in every thread. So it stays, and this thread's own count is changed instead.
        try:
            from ctypes import pythonapi as api

            enter, leave = api.Py_EnterRecursiveCall, api.Py_LeaveRecursiveCall
        except (builtins.ImportError, builtins.AttributeError):  # there is no ctypes
            pass
        else:
            # All in one go, so that no signal comes between.
            list(map(leave if frames > 0 else enter, [b""] * abs(frames)))
            return
    # Each change is relative, so overlapping parses leave the limit as it was.
    # The lock is kept in `sys` because every generated module must use the same.
    with vars(sys).setdefault("_llgen_lock", _thread.allocate_lock()):
        sys.setrecursionlimit(sys.getrecursionlimit() + frames)


class _Stack:
    """Extends the recursion limit by as many frames as a deep parse has added."""

    def __init__(self, frames_per_level: int) -> None:
        self.levels = 1 + _STACK_STEP // frames_per_level  # that fit in one step
        self.step = _STACK_STEP + 2 * frames_per_level
        self.top: object = None  # the newest frame that `needed` counts
        self.needed = 0
        self.borrowed = 0

    def call(self, rule: abc.Callable[..., _Result], min_precedence: int) -> _Result:
        """Call a rule's method, with the limit extended by one more step."""
        top, needed = self.top, self.needed
        self.top = frame = sys._getframe()
        self.needed += self.step if top is None else 0
        while top is not None and frame is not top and frame.f_back is not None:
            self.needed, frame = self.needed + 1, frame.f_back
        try:
            self.borrow(self.step)
            return rule(min_precedence) if min_precedence else rule()
        finally:
            self.top, self.needed = top, needed
            self.borrow(2 * self.step)

    def borrow(self, slack: int) -> None:
        """Adjust the limit, unless it already has at most `slack` frames to spare."""
        if not 0 <= self.borrowed - self.needed <= slack:
            _allow_frames(self.needed - self.borrowed)
            self.borrowed = self.needed
