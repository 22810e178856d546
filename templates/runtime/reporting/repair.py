"""Repairing a stream of tokens until the grammar accepts it."""

from __future__ import annotations

from ..parsing.atn import _State
from ..scanning.lexer import _Cursor, _Scanned
from ..trees.source import _BAD, _END
from .completion import _Completer

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..scanning.lexer import _Lexer

_TokenSpan = tuple[int, int, int]  # a token's kind, start and end
# How many tokens to back up, those to skip, the kinds to insert, and where that leads.
_Repair = tuple[int, list[_TokenSpan], list[int], _State, _Cursor]

_MAX_BACKUP = 12  # how many tokens before an error the typo may lie
_MIN_PARSED = 3  # how many tokens, from the error on, must parse after a repair
_RESUME_PLACES = 8  # how many places to resume at are compared at a time
_MAX_INSERTED = 24  # the most tokens that are inserted in order to resume
_RECENT_ERRORS = 50  # how many errors show whether a text is in the language at all
_MANY_STATES = 5_000  # garbage visits this many; one repeated mistake does not


def _remaining_tokens(lexer: _Lexer, text: str, cursor: _Cursor) -> list[_TokenSpan]:
    """The tokens from a cursor to the end."""
    tokens: list[_TokenSpan] = []
    kind, start, end, cursor = lexer.read(text, cursor, -1)
    while kind != _END:
        tokens.append((kind, start, end))
        kind, start, end, cursor = lexer.read(text, cursor, -1)
    return tokens


class _Repairer:
    """Scans a text into `tokens` that, without the `skipped` ones, are valid input.

    At an error it tries each edit of one token, and makes the one after which most
    input parses (Burke and Fisher's method). If none will do, it skips tokens and
    finishes open rules. An inserted token has no text.
    """

    def __init__(
        self, lexer: _Lexer, text: str, start: str, refused: set[tuple[int, str]]
    ) -> None:
        self.lexer, self.text = lexer, text
        self.refused = set(refused)  # offsets and names of tokens that the parser bars
        # Only with contextual:
        self.chosen: dict[int, int] = {}  # the kinds that the parser took, by offset
        # Only with contextual:
        self.guided: typing.Any = None  # gives a kind, if conditions affect scanning
        self.state = lexer.atn.initial_state(start)
        self.cursor = lexer.begin(start)
        self.completer = _Completer(lexer.atn)
        self.tokens: list[_TokenSpan] = []
        self.skipped: set[int] = set()
        self.errors: list[tuple[_State, int, int, int, _Cursor]] = []
        self.history: list[tuple[_State, _Cursor]] = []  # since the last repair
        self.scanned: dict[object, _Scanned] = {}
        # Effort is counted as if no state were cached, so that results never vary.
        self.visited: set[_State] = set()
        self.effort = 0
        self.counts: list[tuple[int, int]] = []  # all and skipped tokens, at each error
        self.gave_up = False

    def run(self) -> list[_TokenSpan]:
        lexer, names = self.lexer, self.lexer.names
        while True:
            state, cursor = self.state, self.cursor
            acceptable = state.acceptable() if lexer.contextual else -1
            kind, start, end, beyond = lexer.read(self.text, cursor, acceptable)
            # Only with contextual:
            if self.chosen or self.guided:
                taken = self.chosen.get(start, kind)
                if self.guided and start not in self.chosen:
                    taken = self.guided(self.tokens, state, cursor)
                if taken != kind and end > start and acceptable >> taken & 1:
                    only = 1 << taken
                    kind, start, end, beyond = lexer.read(self.text, cursor, only)
            after = state.after.get(kind) or state.advance(kind)
            self.history.append((state, cursor))
            # Only with modes:
            if after is None and start == len(self.text) and self.back_to_quote():
                continue
            if after is None or (start, names[kind]) in self.refused:
                self.refused.discard((start, names[kind]))
                # Only with contextual:
                if self.refused:  # an error may name the token as another kind
                    shown = lexer.misplaced(self.text, start, kind, state)[0]
                    self.refused.discard((start, names[shown]))
                self.errors.append((state, kind, start, end, beyond))
                self.effort += len(state.simulator.closure(state, -1).seen)
                if kind == _END or not self.repair_at(start):
                    most = 1000 + 20 * len(self.tokens)
                    self.insert([k for k, _ in self.completer.path(self.state, most)])
                    return self.tokens
            elif kind == _END:
                return self.tokens
            else:
                self.tokens.append((kind, start, end))
                self.state, self.cursor = after, beyond

    # Only with modes:
    def back_to_quote(self) -> bool:
        """If the text ends in an unclosed string, go back and make its first line bad."""
        modal, first = self.lexer.modal, len(self.tokens) + 1 - len(self.history)
        if modal is None:
            return False
        tokens = [(kind, start) for kind, start, _ in self.tokens[first:]]
        index = modal.unclosed(self.text, self.history[0][1], tokens, self.state)
        if index < 0 or self.overspent(tokens[index][1]) >= 2:
            return False
        self.effort += len(tokens) + (len(self.text) - tokens[index][1]) // 100
        self.state, cursor = self.history[index]
        self.cursor = modal.reject(cursor, tokens[index][1])
        del self.tokens[first + index :], self.history[:]
        return True

    def read(self, state: _State, cursor: _Cursor) -> _Scanned:
        """The token at a cursor, and the cursor after it. Repairs share these."""
        key = cursor.key, state.acceptable() if self.lexer.contextual else -1
        token = self.scanned.get(key)
        if token is None:
            token = self.scanned[key] = self.lexer.read(self.text, cursor, key[1])
            self.effort += (token[2] - cursor.offset) // 100
        return token

    def should_give_up(self) -> bool:
        """Whether repairs visit many states, and of late skip a third of the tokens."""
        if len(self.counts) <= _RECENT_ERRORS or len(self.visited) < _MANY_STATES:
            return False
        tokens, skipped = self.counts[-1 - _RECENT_ERRORS]
        return 3 * (len(self.skipped) - skipped) > len(self.tokens) - tokens

    def overspent(self, offset: int) -> int:
        """The effort so far, in whole multiples of a budget linear in `offset`."""
        return (self.effort + self.completer.effort) // (100_000 + 8 * offset)

    def repair_at(self, offset: int) -> bool:
        """Get past the error at an offset, and say whether there is more to read."""
        self.scanned.clear()
        self.counts.append((len(self.tokens), len(self.skipped)))
        if self.should_give_up():
            self.gave_up = True
            self.skip(_remaining_tokens(self.lexer, self.text, self.cursor))
            return False
        spent = self.overspent(offset)
        edits = self.edits(0 if spent else _MAX_BACKUP) if spent < 2 else []
        # Only with modes:
        if not spent and self.cursor.modes and self.cursor.modes.below:
            edits += self.mode_closings()
        repair = self.best_of(edits, offset) or self.resume()
        if repair is None:
            return False
        back, skipped, kinds, self.state, self.cursor = repair
        del self.tokens[len(self.tokens) - back :]
        self.skip(skipped)
        self.insert(kinds)
        self.history.clear()
        return True

    # Only with modes:
    def mode_closings(self) -> list[_Repair]:
        """Insertions that leave several modes, as `}"` does after `"${x`."""
        repairs: list[_Repair] = []
        kinds, cursor = [], self.cursor
        for kind, state in self.completer.path(self.state, _MAX_INSERTED):
            before, cursor = cursor, self.lexer.supply(cursor, kind)
            kinds.append(kind)
            if cursor.modes is before.modes.below:
                repairs.append((0, [], kinds[:], state, cursor))
        return repairs

    def skip(self, tokens: list[_TokenSpan]) -> None:
        self.skipped.update(range(len(self.tokens), len(self.tokens) + len(tokens)))
        self.tokens += tokens

    def insert(self, kinds: list[int]) -> None:
        offset = self.tokens[-1][2] if self.tokens else 0
        self.tokens += [(kind, offset, offset) for kind in kinds]

    def edits(self, max_backup: int) -> list[_Repair]:
        """Each insertion, deletion and replacement of a token, the likeliest first."""
        repairs: list[_Repair] = []
        for back in range(min(max_backup + 1, len(self.history))):
            state, cursor = self.history[-1 - back]
            kind, start, end, beyond = self.read(state, cursor)
            token, mask = [(kind, start, end)], state.acceptable()
            others = [other for other in self.completer.by_cost if mask >> other & 1]
            steps = [(k, after) for k in others if (after := state.advance(k))]
            # Only with modes or layout:
            beyond = self.lexer.drop(self.text, cursor, kind, beyond)
            inserted: list[_Repair] = [(back, [], [k], s, cursor) for k, s in steps]
            # Inserting punctuation is likelier than deleting, and that than a new word.
            cheap = sum([self.completer.costs[other] == 0 for other, _ in steps])
            if self.text.startswith(("\n", "\r"), start):
                cheap = len(steps)  # deleting a line end is the least likely
            inserted.insert(cheap, (back, token, [], state, beyond))
            repairs += inserted
            # Only with modes or layout or contextual:
            if (cursor.modes or cursor.layout or self.lexer.contextual) and (
                self.text.find("\n", cursor.offset, start) >= 0
            ):
                late = cursor.at(start)  # a bracket may begin the new line
                repairs += [(back, [], [k], s, late) for k, s in steps[:cheap]]
            repairs += [(back, token, [k], s, beyond) for k, s in steps if k != kind]
        # Only with modes or layout:
        if self.cursor.modes or self.cursor.layout:
            supply = self.lexer.supply
            return [
                (back, skipped, kinds, state, supply(at, kinds[0]) if kinds else at)
                for back, skipped, kinds, state, at in repairs
            ]
        return repairs

    def resume(self) -> _Repair | None:
        """Panic mode: skip to a token at which an open rule can go on, if any."""
        path = self.completer.path(self.state, _MAX_INSERTED)
        kinds = [kind for kind, _ in path]
        while True:
            repairs: list[_Repair] = []
            skipped: list[_TokenSpan] = []
            cursor, kind = self.cursor, _BAD
            while len(skipped) < _RESUME_PLACES and kind != _END:
                if self.overspent(cursor.offset) < 2:
                    repairs.append((0, skipped, [], self.state, cursor))
                    closed = cursor
                    for count, (_, state) in enumerate(path, 1):
                        # Only with modes or layout:
                        closed = self.lexer.supply(closed, kinds[count - 1])
                        repairs.append((0, skipped, kinds[:count], state, closed))
                kind, start, end, beyond = self.read(self.state, cursor)
                if kind != _END:
                    # Only with modes or layout:
                    beyond = self.lexer.drop(self.text, cursor, kind, beyond)
                    skipped, cursor = [*skipped, (kind, start, end)], beyond
            repair = self.best_of(repairs, self.cursor.offset)
            if repair is not None:
                return repair
            self.skip(skipped)
            self.cursor = cursor
            self.scanned.clear()
            if kind == _END:
                return None

    def best_of(self, repairs: list[_Repair], offset: int) -> _Repair | None:
        """Parse on after all repairs in step; the first that gets furthest wins."""
        import heapq

        queue = []
        for rank, (_, skipped, _, state, cursor) in enumerate(repairs):
            parsed = int(len(skipped) == 1 and skipped[0][1] >= offset)
            queue.append((cursor.offset, rank, parsed, state, cursor))
        queue.sort()
        seen = {(self.history[-1][0], self.history[-1][1].key)}
        best, furthest, may_skip = None, -1, True
        while queue:
            rank, parsed, state, cursor = heapq.heappop(queue)[1:]
            if (state, cursor.key) in seen:
                continue  # a likelier repair, or the error itself, was here
            seen.add((state, cursor.key))
            self.effort += 1 if state in self.visited else 10
            self.visited.add(state)
            kind, start, _, beyond = self.read(state, cursor)
            if parsed >= _MIN_PARSED and start > furthest:
                best, furthest = repairs[rank], start
                if not queue or (parsed > _MAX_BACKUP and self.overspent(offset)):
                    break
            after = state.after.get(kind) or state.advance(kind)
            if after is not None and kind == _END:
                return repairs[rank]
            if after is not None:
                parsed += start >= offset
                heapq.heappush(queue, (beyond.offset, rank, parsed, after, beyond))
            elif parsed >= _MIN_PARSED and may_skip:
                # This looks like a second error, which no repair may win by skipping.
                queue, may_skip = sorted([r for r in queue if r[2]]), False
        return best
