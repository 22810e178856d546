"""The shortest way to finish an input that has broken off."""

from __future__ import annotations

from ..parsing.atn import _Frame, _State
from ..trees.source import _BAD, _END

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _TransitionNetwork

_INFINITE = 1 << 60
_MAX_DETOURS = 12  # after so many tokens that bring the end no nearer, give up on it


def _insertion_cost(name: str) -> int:
    """How much it presumes to insert a token: punctuation 0, a name 1, a keyword 2."""
    return 0 if name.upper() == name.lower() else 2 if name[0] == '"' else 1


def _distances(points: list[tuple[str, list[int]]]) -> list[int]:
    """For each point of the ATN, the fewest tokens from there to its rule's return."""
    distances = [_INFINITE] * len(points)
    users: dict[int, list[int]] = {}
    for point, (_, numbers) in enumerate(points):
        for number in numbers:  # not all are points, which costs only time
            users.setdefault(number, []).append(point)
    work = list(range(len(points)))
    while work:
        point = work.pop()
        operation, numbers = points[point]
        distance = 0
        if operation == "t":
            distance = 1 + distances[numbers[1]]
        elif operation == "c":
            distance = distances[numbers[0]] + distances[numbers[2]]
        elif operation != "r":
            targets = numbers if operation == "f" else numbers[2:] or numbers[-1:]
            distance = min([distances[each] for each in targets], default=_INFINITE)
        if distance < distances[point]:
            distances[point] = distance
            work += users.get(point, [])
    return distances


class _Completer:
    """Finds the fewest tokens that finish an input: `} ]` after `[{"a": 1` in JSON."""

    def __init__(self, atn: _TransitionNetwork) -> None:
        self.distances = atn.distances = atn.distances or _distances(atn.points)
        self.costs = [_insertion_cost(name) for name in atn.names]
        kinds = range(_BAD + 1, len(atn.names))
        self.by_cost = sorted(kinds, key=self.costs.__getitem__)
        self.remaining: dict[_Frame, int] = {}
        self.chosen: dict[_State, tuple[int, int]] = {}
        self.effort = 0

    def distance_after(self, call: _Frame) -> int:
        """The fewest tokens from the return of a call to the end of the input."""
        distances, remaining, work = self.distances, self.remaining, [call]
        while work:
            frame = work.pop()
            if frame not in remaining:
                outer = [f for _, f in frame.callers if f not in remaining]
                if outer:
                    work += [frame, *outer]
                else:
                    options = [distances[p] + remaining[f] for p, f in frame.callers]
                    remaining[frame] = min(options, default=0)
        return remaining[call]

    def next_kind(self, state: _State) -> tuple[int, int]:
        """The token that leads soonest to the end, and how many must follow it."""
        if state not in self.chosen:
            closure = state.simulator.closure(state, -1)
            self.effort += len(closure.seen)
            options = [
                (self.distances[point] + self.distance_after(frame), kinds)
                for _, point, frame, kinds in closure.takes
                if not frame.probing and not closure.ends & 1
            ]
            least, best = min(options, default=(0, 0))[0], 0
            for distance, kinds in options:
                best |= kinds if distance == least else 0
            kind = next((k for k in self.by_cost if best >> k & 1), _END)
            self.chosen[state] = kind, least
        return self.chosen[state]

    def path(self, state: _State, most: int) -> list[tuple[int, _State]]:
        """Up to `most` kinds of a shortest ending, each with the state after it."""
        steps: list[tuple[int, _State]] = []
        nearest, last, detours = _INFINITE, _INFINITE, 0
        while len(steps) < most and detours < _MAX_DETOURS:
            kind, left = self.next_kind(state)
            detours = 0 if left < nearest else detours + (left >= last)
            nearest, last = min(nearest, left), left
            after = state.advance(kind)
            if kind == _END or after is None:
                break
            steps.append((kind, after))
            state = after
        return steps
