"""Contextual scanning in which a token is tried only if the conditions let it come."""

from __future__ import annotations

from ..parsing.atn import _State
from ..parsing.entry import _checked_text
from ..scanning.lexer import _Cursor, _Scanned
from ..trees.source import _BAD, _END, _PADDING, _Source
from .conditions import _NO_ACTION_YET, _SEEN_ACTION, _TestEvaluator
from .simulation import _ConditionalSimulator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tables import _Tables


def _scan_guided(
    tables: _Tables,
    text: object,
    filename: str | None,
    start: str,
    state: object,
    like: _Source | None = None,
) -> _Source:
    """Scans a text, testing conditions with the caller's `state`.

    If the text is a part of a longer input, `like` is a source that begins where it does.
    """
    source = _GuidedSource(tables, _checked_text(text), filename, start)
    if like is not None:
        source.base, source.origin = like.base, like.origin
    source.rescan(0, state)
    if not tables.atn.changeable:
        source.trail.clear()
    return source


class _GuidedSource(_Source):
    """Tokens that depend on conditions, and so are scanned again after each action.

    `trail` has the ATN's state and the cursor before each token, and at the end.
    """

    def __init__(
        self, tables: _Tables, text: str, filename: str | None, start: str
    ) -> None:
        super().__init__(text, filename, [], [], [])
        self.tables, self.rule = tables, start
        self.state: object = None  # the caller's, as it last was
        self.trail: list[tuple[_State | None, _Cursor]] = [
            (tables.atn.initial_state(start), tables.lexer.begin(start))
        ]

    def rescan(self, first: int, given: object) -> bool:
        """Scans from a token up to the next action, and says whether any has changed."""
        guide = _ConditionalSimulator(self.tables, self, self.rule, given)
        trail, self.state = self.trail, given
        index, stop, changed = first, _NO_ACTION_YET, False
        is_new = len(trail) == 1
        while True:
            state, cursor = trail[index]
            if index == self.count:
                self.splice(index, 0, 1)
                trail.append((None, cursor))
            old = self.kinds[index], self.texts[index]
            kind, after, past = self.choose(guide, state, cursor, index)
            changed = changed or old != (kind, self.texts[index])
            if kind in (_END, _BAD):
                count = index if kind == _END else index + 1
                self.splice(count, self.count - count, 0)
                del trail[count + 1 :]
                return changed
            if index == first and not is_new:
                # The action here is the one that has just run.
                guide.evaluator = _TestEvaluator()
            elif not is_new and stop == _NO_ACTION_YET:
                is_near = guide.evaluator.first_action <= index
                if state is None or (is_near and _must_act(state, kind)):
                    stop = index + self.tables.lookahead
            index += 1
            if self.align(index, after, past) and index > stop:
                return changed

    def choose(
        self,
        guide: _ConditionalSimulator,
        state: _State | None,
        cursor: _Cursor,
        index: int,
    ) -> tuple[int, _State | None, _Cursor]:
        """Stores at an index the winner among the tokens that the conditions allow.

        Returns its kind, and the ATN's state and the cursor after it.
        """
        lexer, before = self.tables.lexer, self.kinds[index - 1] if index else _BAD
        acceptable = lexer.matcher.to_try(state, before) if state else -1
        best = token = lexer.read(self.text, cursor, acceptable)
        found: _State | None = None
        guide.known = index + 1
        while state and token[0] > _BAD and acceptable >> token[0] & 1:
            self.put(index, token)
            after = guide.advance(state, token[0], index)
            is_sure = guide.evaluator.first_action > index
            if after and (
                is_sure or guide.accepts_ignoring_actions(state, token[0], index)
            ):
                return token[0], after, token[3]
            if after and not found:
                best, found = token, after
            acceptable &= ~(1 << token[0])
            token = lexer.read(self.text, cursor, acceptable)
        self.put(index, best)
        return best[0], found, best[3]

    def kind_after(
        self, tokens: list[tuple[int, int, int]], state: _State, cursor: _Cursor
    ) -> int:
        """For error recovery: the kind that `choose` picks after some repaired tokens."""
        near = _GuidedSource(self.tables, self.text, None, self.rule)
        self.place(0)
        near.line_starts, count = self.line_starts, len(tokens[-_PADDING:])
        near.splice(0, 0, count + 1)
        for index, (kind, start, end) in enumerate(tokens[-_PADDING:]):
            near.put(index, (kind, start, end, cursor))
        guide = _ConditionalSimulator(self.tables, near, self.rule, self.state)
        return near.choose(guide, state, cursor, count)[0]

    def put(self, index: int, token: _Scanned) -> None:
        kind, start, end, past = token
        self.complaint = past.complaint
        self.kinds[index], self.starts[index] = kind, start
        self.texts[index] = self.text[
            start : min(end, start + 1) if kind == _BAD else end
        ]

    def splice(self, index: int, gone: int, added: int) -> None:
        """Replaces `gone` tokens at an index by `added` blank ones."""
        self.kinds[index : index + gone] = [_END] * added
        self.texts[index : index + gone] = [""] * added
        self.starts[index : index + gone] = [0] * added
        self.count += added - gone

    def align(self, index: int, state: _State | None, cursor: _Cursor) -> bool:
        """Makes `index` the token at a cursor, and says whether it was so before."""
        trail = self.trail
        while index < self.count and trail[index][1].offset < cursor.offset:
            self.splice(index, 1, 0)
            del trail[index]
        if trail[index][1].offset > cursor.offset:
            self.splice(index, 0, 1)
            trail.insert(index, (state, cursor))
            return False
        is_alike = index < self.count and trail[index][1].key == cursor.key
        trail[index] = state, cursor
        return is_alike


def _must_act(state: _State, kind: int) -> bool:
    """Whether every way to take a token leads past an action."""

    def decide(operation: str, subject: int) -> bool | None:
        return False if (operation, subject) == ("q", _SEEN_ACTION) else None

    return not state.simulator.closure(state, 1 << kind, decide).takes
