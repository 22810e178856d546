"""The shortest way to finish an input that has broken off."""

from __future__ import annotations

from ..parsing.atn import _Frame, _State
from ..trees.source import _BAD, _END

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..module import _ATN, _KIND_NAMES

_NEVER = 1 << 60
_DETOURS = 12  # in a row that end no nearer, after which the end counts as barred


def _weight(kind: int) -> int:
    """How much a token says if supplied: a mark, an empty name, or a keyword."""
    name = _KIND_NAMES[kind]
    return 0 if name.upper() == name.lower() else 2 if name[0] == '"' else 1


def _distance(point: int, distances: list[int]) -> int:
    """The fewest tokens from a point to its rule's return."""
    operation, numbers = _ATN.points[point]
    if operation == "r":
        return 0
    if operation == "t":
        return min(1 + distances[numbers[1]], _NEVER)
    if operation == "c":
        return min(distances[numbers[0]] + distances[numbers[2]], _NEVER)
    targets = numbers if operation == "f" else numbers[2:] or numbers[-1:]
    return min([distances[target] for target in targets], default=_NEVER)


class _Completer:
    """Picks, in any state, the token that leads soonest to the end."""

    def __init__(self) -> None:
        _ATN.distances = _ATN.distances or _ATN.solve(_NEVER, _distance)
        self.distances = _ATN.distances
        self.plainest = sorted(range(_BAD + 1, len(_KIND_NAMES)), key=_weight)
        self.owed: dict[_Frame, int] = {}  # the fewest tokens after a call returns
        self.chosen: dict[_State, tuple[int, int]] = {}
        self.effort = 0

    def after(self, call: _Frame) -> int:
        owed, work = self.owed, [call]
        while work:
            frame = work.pop()
            if frame not in owed:
                outer = [f for _, f in frame.callers if f not in owed]
                if outer:
                    work += [frame, *outer]
                else:
                    options = [self.distances[p] + owed[f] for p, f in frame.callers]
                    owed[frame] = min(options, default=0)
        return owed[call]

    def choose(self, state: _State) -> tuple[int, int]:
        """The token, and how many must follow it if no directive bars any."""
        if state not in self.chosen:
            closure = state.simulator.closure(state, -1)
            self.effort += len(closure.seen)
            options = [
                (self.distances[point] + self.after(frame), kinds)
                for _, point, frame, kinds in closure.takes
                if not frame.probing and not closure.ends & 1
            ]
            least, best = min(options, default=(0, 0))[0], 0
            for distance, kinds in options:
                best |= kinds if distance == least else 0
            kind = next((k for k in self.plainest if best >> k & 1), _END)
            self.chosen[state] = kind, least
        return self.chosen[state]

    def path(self, state: _State, most: int) -> list[tuple[int, _State]]:
        """The first tokens of a shortest ending, each with the state after it."""
        steps: list[tuple[int, _State]] = []
        nearest, last, detours = _NEVER, _NEVER, 0
        while len(steps) < most and detours < _DETOURS:
            kind, left = self.choose(state)
            detours = 0 if left < nearest else detours + (left >= last)
            nearest, last = min(nearest, left), left
            after = state.advance(kind)
            if kind == _END or after is None:
                break
            steps.append((kind, after))
            state = after
        return steps
