"""Mending a stream of tokens until the automaton takes it.

At an error, possible repairs race each other through the input that follows, and the
one that gets furthest is made (after Burke and Fisher). First come changes of one
token; failing those, tokens are skipped and the rules under way are finished.
"""

from __future__ import annotations

from .completion import _Finisher
from .lexer import _Cursor
from .machine import _State
from .source import _BAD, _END

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .module import _CHART, _KIND_NAMES, _LEXER

_Span = tuple[int, int, int]  # a token's kind, start and end
# How many tokens to take back, those to skip, kinds to supply, and where that leads.
_Repair = tuple[int, list[_Span], list[int], _State, _Cursor]

_BACK = 12  # how many tokens before an error the slip may lie
_PROOF = 3  # how many tokens after the error a repair must get through
_SKIPS = 8  # how many places to resume at are compared at a time
_CLOSINGS = 24  # the most tokens that are supplied in order to resume


class _Mender:
    """Reads a text into `tokens`, which but for the `skipped` ones are a sentence.

    `refused` has the offset and name of tokens that the parser is known not to take.
    """

    def __init__(self, text: str, start: str, refused: set[tuple[int, str]]) -> None:
        self.text = text
        self.refused = set(refused)
        self.state = _CHART.scanning(start)
        self.cursor = _LEXER.begin(start)
        self.finisher = _Finisher(_CHART)
        self.tokens: list[_Span] = []
        self.skipped: set[int] = set()
        self.supplied: set[int] = set()
        self.faults: list[tuple[_State, _Span]] = []
        self.trail: list[tuple[_State, _Cursor]] = []  # since the last repair
        self.scanned: dict[tuple[_Cursor, int], tuple[int, int, int, _Cursor]] = {}
        self.effort = 0

    def as_written(self) -> list[_Span]:
        return [t for index, t in enumerate(self.tokens) if index not in self.supplied]

    def run(self) -> None:
        while True:
            state, cursor = self.state, self.cursor
            acceptable = state.acceptable() if _LEXER.contextual else -1
            kind, start, end, beyond = _LEXER.read(self.text, cursor, acceptable)
            after = state.after.get(kind) or state.advance(kind)
            self.trail.append((state, cursor))
            if after is None or (start, _KIND_NAMES[kind]) in self.refused:
                self.refused.discard((start, _KIND_NAMES[kind]))
                self.faults.append((state, (kind, start, end)))
                self.effort += state.machine.explore(state, -1).effort
                if not self.mend(start):
                    return
            elif kind == _END:
                return
            else:
                self.tokens.append((kind, start, end))
                self.state, self.cursor = after, beyond

    def read(self, state: _State, cursor: _Cursor) -> tuple[int, int, int, _Cursor]:
        key = cursor, state.acceptable() if _LEXER.contextual else -1
        token = self.scanned.get(key)
        if token is None:
            token = self.scanned[key] = _LEXER.read(self.text, cursor, key[1])
        return token

    def spent(self, offset: int) -> int:
        """How many times over the effort so far has used up a linear allowance."""
        return (self.effort + self.finisher.effort) // (300_000 + 8 * offset)

    def mend(self, offset: int) -> bool:
        """Get past the error at an offset, and say whether there is more to read."""
        self.scanned.clear()
        spent = self.spent(offset)
        repair = None
        if spent < 2:
            repair = self.race(self.edits(0 if spent else _BACK), offset)
        repair = repair or self.resume()
        if repair is None:
            most = 1000 * (len(self.tokens) + 1)  # a bound, should the way be barred
            self.supply([kind for kind, _ in self.finisher.path(self.state, most)])
            return False
        back, skipped, kinds, self.state, self.cursor = repair
        del self.tokens[len(self.tokens) - back :]
        self.skip(skipped)
        self.supply(kinds)
        self.trail.clear()
        return True

    def skip(self, tokens: list[_Span]) -> None:
        self.skipped.update(range(len(self.tokens), len(self.tokens) + len(tokens)))
        self.tokens += tokens

    def supply(self, kinds: list[int]) -> None:
        offset = self.tokens[-1][2] if self.tokens else 0
        self.supplied.update(range(len(self.tokens), len(self.tokens) + len(kinds)))
        self.tokens += [(kind, offset, offset) for kind in kinds]

    def edits(self, furthest: int) -> list[_Repair]:
        """Each insertion, deletion and replacement of a token, the likeliest first."""
        repairs: list[_Repair] = []
        for back in range(min(furthest + 1, len(self.trail))):
            state, cursor = self.trail[-1 - back]
            kind, start, end, beyond = self.read(state, cursor)
            steps = []
            for other in range(_BAD + 1, state.acceptable().bit_length()):
                after = state.advance(other)
                if after is not None:
                    steps.append((other, after))
            repairs += [(back, [], [k], after, cursor) for k, after in steps]
            if kind != _END:
                token = [(kind, start, end)]
                repairs.append((back, token, [], state, beyond))
                repairs += [
                    (back, token, [k], s, beyond) for k, s in steps if k != kind
                ]
        return repairs

    def resume(self) -> _Repair | None:
        """Skip to where a rule under way can go on, if there is such a place."""
        path = self.finisher.path(self.state, _CLOSINGS)
        kinds = [kind for kind, _ in path]
        states = [self.state] + [state for _, state in path]
        while True:
            repairs: list[_Repair] = []
            skipped: list[_Span] = []
            cursor, kind = self.cursor, _BAD
            while len(skipped) < _SKIPS and kind != _END:
                if self.spent(cursor[0]) < 2:
                    for count in range(0 if skipped else 1, len(states)):
                        repairs.append(
                            (0, skipped, kinds[:count], states[count], cursor)
                        )
                kind, start, end, cursor = self.read(self.state, cursor)
                if kind != _END:
                    skipped = [*skipped, (kind, start, end)]
            repair = self.race(repairs, self.cursor[0])
            if repair is not None:
                return repair
            self.skip(skipped)
            self.cursor = cursor
            self.scanned.clear()
            if kind == _END:
                return None

    def race(self, repairs: list[_Repair], offset: int) -> _Repair | None:
        """The first of the repairs that get furthest, if that is well past `offset`."""
        import heapq

        runners = [(r[4][0], rank, 0, r[3], r[4]) for rank, r in enumerate(repairs)]
        runners.sort()
        seen: set[tuple[_State, _Cursor]] = set()
        best, record = None, -1
        while runners:
            _, rank, proof, state, cursor = heapq.heappop(runners)
            if (state, cursor) in seen:
                continue  # a likelier repair has led to the same place
            seen.add((state, cursor))
            self.effort += 1
            kind, start, _, beyond = self.read(state, cursor)
            if proof >= _PROOF and start > record:
                best, record = repairs[rank], start
                if not runners or self.spent(offset):
                    break
            after = state.after.get(kind) or state.advance(kind)
            if after is not None and kind == _END:
                return repairs[rank]
            if after is not None:
                proof += start >= offset
                heapq.heappush(runners, (beyond[0], rank, proof, after, beyond))
        return best
