"""The parser's stack, worked out only when a choice needs it.

The rule methods keep no list of their callers. The ATN makes the same choices as
they do, so walking it over the tokens read so far gives that list, in linear time
for the whole parse.
"""

from __future__ import annotations

from ..parsing.atn import _TransitionNetwork

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from .lookahead_dfa import _Trie

    # The calls made, the point and minimum precedence reached, and what is to be done there.
    _Stride = tuple[list[int], int, int, str]


class _Replay:
    """A caller in `stack` is its minimum precedence times the number of points, plus its point."""

    def __init__(
        self,
        atn: _TransitionNetwork,
        choices: frozenset[int],
        tries: tuple[_Trie, ...],
        strides: dict[tuple[int, int, int], _Stride],
        point: int,
    ) -> None:
        self.atn = atn
        self.choices = choices
        self.tries = tries
        self.strides = strides
        self.point = point
        self.min_precedence = 0
        self.position = 0
        self.stack: list[int] = []
        self.numbers: dict[tuple[int, int], int] = {}
        self.numbered = [0]  # the numbers of the stack's lower parts, by height

    def stack_number(self) -> int:
        """A number that is the same for equal stacks."""
        numbered = self.numbered
        for caller in self.stack[len(numbered) - 1 :]:
            key = numbered[-1], caller
            numbered.append(self.numbers.setdefault(key, len(self.numbers) + 1))
        return numbered[-1]

    def to_choice(
        self, kinds: list[int], decide: abc.Callable[[str, int, int], bool]
    ) -> None:
        """Walk on to the next choice that predicts. `decide` runs a test at a position."""
        points, strides, stack = self.atn.points, self.strides, self.stack
        point, min_precedence, position = self.point, self.min_precedence, self.position
        while True:
            key = point, min_precedence, kinds[position]
            calls, point, min_precedence, operation = strides.get(key) or self.stride(
                *key
            )
            stack += calls
            if operation == "t":
                position += 1
            elif operation == "r":
                del self.numbered[len(stack) :]
                min_precedence, point = stack[-1] // len(points), stack.pop() % len(
                    points
                )
            elif operation == "f":
                self.point, self.min_precedence, self.position = (
                    point,
                    min_precedence,
                    position,
                )
                return
            else:
                subject, _, yes, no = points[point][1]
                point = yes if decide(operation, subject, position) else no

    def stride(self, point: int, min_precedence: int, kind: int) -> _Stride:
        """All the steps from a point that one token decides."""
        key, points = (point, min_precedence, kind), self.atn.points
        calls: list[int] = []
        while point not in self.choices:
            operation, numbers = points[point]
            if operation == "c":
                calls.append(min_precedence * len(points) + numbers[2])
                point, min_precedence = numbers[:2]
            elif operation == "j":
                point, min_precedence = numbers[0], 0
            elif operation in "fot":
                point = numbers[-1]
                if operation == "t":
                    break
            elif operation == "r" and calls:
                min_precedence, point = calls[-1] // len(points), calls.pop() % len(
                    points
                )
            elif operation == "l":
                point = numbers[2 if numbers[0] >= min_precedence else 3]
            elif operation == "k":
                rests = [r for kinds, r in self.tries[numbers[0]] if kinds >> kind & 1]
                if any(rests):
                    break
                point = numbers[2 if rests else 3]
            else:
                break
        else:
            operation = "f"
        if len(self.strides) > 100_000:
            self.strides.clear()
        self.strides[key] = stride = calls, point, min_precedence, operation
        return stride
