"""Repairing a stream of tokens until the automaton takes it.

At an error, possible repairs race each other through the input that follows, and the
one that gets furthest is made (after Burke and Fisher). First come changes of one
token; failing those, tokens are skipped and the rules under way are finished.
"""

from __future__ import annotations

from ..parsing.atn import _State
from ..scanning.lexer import _Cursor
from ..trees.source import _BAD, _END
from .completion import _Completer, _weight

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..module import _ATN, _KIND_NAMES, _LEXER

_Span = tuple[int, int, int]  # a token's kind, start and end
# How many tokens to take back, those to skip, kinds to supply, and where that leads.
_Repair = tuple[int, list[_Span], list[int], _State, _Cursor]

_BACK = 12  # how many tokens before an error the typo may lie
_PROOF = 3  # how many tokens, from the error on, a repair must account for
_SKIPS = 8  # how many places to resume at are compared at a time
_CLOSINGS = 24  # the most tokens that are supplied in order to resume
_RECENT = 50  # how many errors show whether a text is in the language at all
_MANY_STATES = 5_000  # in the trials, from which on recovery may give up


def _rest(text: str, cursor: _Cursor) -> list[_Span]:
    """The tokens from a cursor to the end."""
    tokens: list[_Span] = []
    kind, start, end, cursor = _LEXER.read(text, cursor, -1)
    while kind != _END:
        tokens.append((kind, start, end))
        kind, start, end, cursor = _LEXER.read(text, cursor, -1)
    return tokens


class _Repairer:
    """Reads a text into `tokens`, which but for the `skipped` ones are a sentence.

    `refused` has the offset and name of tokens that the parser is known not to take,
    and `chosen` the kinds that it has taken at some offsets. Elsewhere, if conditions
    have a say in scanning, `guided` gives the kind after some tokens.
    """

    def __init__(
        self,
        text: str,
        start: str,
        refused: set[tuple[int, str]],
        chosen: dict[int, int],
        guided: abc.Callable[[list[_Span], _State, _Cursor], int] | None,
    ) -> None:
        self.text = text
        self.chosen = chosen
        self.guided = guided
        self.refused = set(refused)
        self.state = _ATN.initial_state(start)
        self.cursor = _LEXER.begin(start)
        self.completer = _Completer()
        self.tokens: list[_Span] = []
        self.skipped: set[int] = set()
        self.faults: list[tuple[_State, int, int, int, _Cursor]] = []
        self.trail: list[tuple[_State, _Cursor]] = []  # since the last repair
        self.scanned: dict[tuple[_Cursor, int], tuple[int, int, int, _Cursor]] = {}
        # Effort is reckoned as if no state were cached, so that results never vary.
        self.met: set[_State] = set()
        self.effort = 0
        self.counts: list[tuple[int, int]] = []  # all and skipped tokens, at each error
        self.gave_up = False

    def run(self) -> list[_Span]:
        while True:
            state, cursor = self.state, self.cursor
            acceptable = state.acceptable() if _LEXER.contextual else -1
            kind, start, end, beyond = _LEXER.read(self.text, cursor, acceptable)
            taken = self.chosen.get(start, kind)
            if self.guided and start not in self.chosen:
                taken = self.guided(self.tokens, state, cursor)
            if taken != kind and end > start and acceptable >> taken & 1:
                kind, start, end, beyond = _LEXER.read(self.text, cursor, 1 << taken)
            after = state.after.get(kind) or state.advance(kind)
            self.trail.append((state, cursor))
            if after is None or (start, _KIND_NAMES[kind]) in self.refused:
                # An error may name the token otherwise than it was scanned.
                shown = _LEXER.found(self.text, start, kind, state)[0]
                self.refused -= {(start, _KIND_NAMES[k]) for k in (kind, shown)}
                self.faults.append((state, kind, start, end, beyond))
                self.effort += len(state.simulator.closure(state, -1).seen)
                if kind == _END or not self.repair_at(start):
                    most = 1000 + 20 * len(self.tokens)
                    self.supply([k for k, _ in self.completer.path(self.state, most)])
                    return self.tokens
            elif kind == _END:
                return self.tokens
            else:
                self.tokens.append((kind, start, end))
                self.state, self.cursor = after, beyond

    def read(self, state: _State, cursor: _Cursor) -> tuple[int, int, int, _Cursor]:
        key = cursor, state.acceptable() if _LEXER.contextual else -1
        token = self.scanned.get(key)
        if token is None:
            token = self.scanned[key] = _LEXER.read(self.text, cursor, key[1])
            self.effort += (token[2] - cursor[0]) // 100
        return token

    def is_hopeless(self) -> bool:
        """Whether repairs are costly, and of late skip over a third of the tokens.

        A mistake that is repeated, however often, leads to few states.
        """
        if len(self.counts) <= _RECENT or len(self.met) < _MANY_STATES:
            return False
        tokens, skipped = self.counts[-1 - _RECENT]
        return 3 * (len(self.skipped) - skipped) > len(self.tokens) - tokens

    def spent(self, offset: int) -> int:
        """How many times over the effort so far has used up a linear allowance."""
        return (self.effort + self.completer.effort) // (100_000 + 8 * offset)

    def repair_at(self, offset: int) -> bool:
        """Get past the error at an offset, and say whether there is more to read."""
        self.scanned.clear()
        self.counts.append((len(self.tokens), len(self.skipped)))
        if self.is_hopeless():
            self.gave_up = True
            self.skip(_rest(self.text, self.cursor))
            return False
        spent = self.spent(offset)
        repair = None
        if spent < 2:
            repair = self.race(self.edits(0 if spent else _BACK), offset)
        repair = repair or self.resume()
        if repair is None:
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
        self.tokens += [(kind, offset, offset) for kind in kinds]

    def edits(self, furthest: int) -> list[_Repair]:
        """Each insertion, deletion and replacement of a token, the likeliest first."""
        repairs: list[_Repair] = []
        for back in range(min(furthest + 1, len(self.trail))):
            state, cursor = self.trail[-1 - back]
            kind, start, end, beyond = self.read(state, cursor)
            token, mask = [(kind, start, end)], state.acceptable()
            others = [other for other in self.completer.plainest if mask >> other & 1]
            steps = [(k, after) for k in others if (after := state.advance(k))]
            beyond, supply = _LEXER.drop(cursor, kind, beyond), _LEXER.supply
            inserted: list[_Repair] = [
                (back, [], [k], s, supply(cursor, k)) for k, s in steps
            ]
            # Supplying punctuation changes the least, and making up a word the most.
            marks = sum([_weight(other) == 0 for other, _ in steps])
            if self.text.startswith(("\n", "\r"), start):
                marks = len(steps)  # joining two lines changes more still
            inserted.insert(marks, (back, token, [], state, beyond))
            repairs += inserted
            if self.text.find("\n", cursor[0], start) >= 0:
                late = start, cursor[1], cursor[2]  # a bracket may begin the new line
                repairs += [
                    (back, [], [k], s, supply(late, k)) for k, s in steps[:marks]
                ]
            repairs += [
                (back, token, [k], s, supply(beyond, k)) for k, s in steps if k != kind
            ]
        return repairs

    def resume(self) -> _Repair | None:
        """Skip to where a rule under way can go on, if there is such a place."""
        path = self.completer.path(self.state, _CLOSINGS)
        kinds = [kind for kind, _ in path]
        while True:
            repairs: list[_Repair] = []
            skipped: list[_Span] = []
            cursor, kind = self.cursor, _BAD
            while len(skipped) < _SKIPS and kind != _END:
                if self.spent(cursor[0]) < 2:
                    repairs.append((0, skipped, [], self.state, cursor))
                    closed = cursor
                    for count, (closer, state) in enumerate(path, 1):
                        closed = _LEXER.supply(closed, closer)
                        repairs.append((0, skipped, kinds[:count], state, closed))
                kind, start, end, beyond = self.read(self.state, cursor)
                if kind != _END:
                    skipped = [*skipped, (kind, start, end)]
                    cursor = _LEXER.drop(cursor, kind, beyond)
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

        runners = []
        for rank, repair in enumerate(repairs):
            skipped, state, cursor = repair[1], repair[3], repair[4]
            proof = int(len(skipped) == 1 and skipped[0][1] >= offset)
            runners.append((cursor[0], rank, proof, state, cursor))
        runners.sort()
        seen = {self.trail[-1]}
        best, record, early = None, -1, True
        while runners:
            rank, proof, state, cursor = heapq.heappop(runners)[1:]
            if (state, cursor) in seen:
                continue  # a likelier repair, or the error itself, was here
            seen.add((state, cursor))
            self.effort += 1 if state in self.met else 10
            self.met.add(state)
            kind, start, _, beyond = self.read(state, cursor)
            if proof >= _PROOF and start > record:
                best, record = repairs[rank], start
                if not runners or (proof > _BACK and self.spent(offset)):
                    break
            after = state.after.get(kind) or state.advance(kind)
            if after is not None and kind == _END:
                return repairs[rank]
            if after is not None:
                proof += start >= offset
                heapq.heappush(runners, (beyond[0], rank, proof, after, beyond))
            elif proof >= _PROOF and early:
                # This looks like a second error, which no repair may win by skipping.
                runners, early = sorted([r for r in runners if r[2]]), False
        return best
