"""The parser's stack, worked out only when a prediction needs it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from .prediction import _Predictor

    # The calls made, the point and minimum precedence reached, and the next operation.
    _Shortcut = tuple[list[int], int, int, str]


class _Replay:
    """Recovers the parser's stack, which the rule methods do not keep.

    The ATN makes the same choices as they do, so walking it over the tokens read so
    far gives the stack. It goes on where it stopped, so a whole parse is walked once.
    """

    def __init__(self, predictor: _Predictor, start: str) -> None:
        self.predictor = predictor
        self.points = predictor.atn.points
        self.point = predictor.atn.rules[start]
        self.minimum = 0  # the minimum precedence of the rule at `point`
        self.position = 0
        self.stack: list[int] = []  # each is minimum * len(points) + the return point
        self.numbers: dict[tuple[int, int], int] = {}
        self.numbered = [0]  # at n, the `stack_number` of `stack[:n]`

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
        points, shortcuts, stack = self.points, self.predictor.shortcuts, self.stack
        point, minimum, position = self.point, self.minimum, self.position
        while True:
            key = point, minimum, kinds[position]
            calls, point, minimum, operation = shortcuts.get(key) or self.shortcut(*key)
            stack += calls
            if operation == "t":
                position += 1
            elif operation == "r":
                del self.numbered[len(stack) :]
                minimum, point = stack[-1] // len(points), stack.pop() % len(points)
            elif operation == "f":
                self.point, self.minimum, self.position = point, minimum, position
                return
            else:
                subject, _, yes, no = points[point][1]
                point = yes if decide(operation, subject, position) else no

    def shortcut(self, point: int, minimum: int, kind: int) -> _Shortcut:
        """Walk as far as one token decides, and cache where that ends."""
        key, points, tables = (point, minimum, kind), self.points, self.predictor
        tries = tables.atn.tries
        calls: list[int] = []
        while point not in tables.choices:
            operation, numbers = points[point]
            if operation == "c":
                calls.append(minimum * len(points) + numbers[2])
                point, minimum = numbers[:2]
            elif operation == "j":
                point, minimum = numbers[0], 0
            elif operation in "fot":
                point = numbers[-1]
                if operation == "t":
                    break
            elif operation == "r" and calls:
                minimum, point = calls[-1] // len(points), calls.pop() % len(points)
            elif operation == "l":
                point = numbers[2 if numbers[0] >= minimum else 3]
            elif operation == "k":
                rests = [r for mask, r in tries[numbers[0]] if mask >> kind & 1]
                if any(rests):
                    break
                point = numbers[2 if rests else 3]
            else:
                break
        else:
            operation = "f"
        if len(tables.shortcuts) > 100_000:
            tables.shortcuts.clear()
        tables.shortcuts[key] = shortcut = calls, point, minimum, operation
        return shortcut
