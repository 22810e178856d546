"""`complete` and `is_incomplete`: how a text that has been typed so far can go on."""

from __future__ import annotations

import re

from ..conditions.simulation import _ConditionalSimulator
from ..parsing.atn import _State
from ..parsing.collector import _without_gc
from ..scanning.lexer import _Cursor, _Scanned
from ..scanning.patterns import _Pattern
from ..trees.source import _BAD, _place_after, _Source
from .frontier import _Frontier
from .trial import _candidates, _TokenTrial

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tables import _Tables


def _is_incomplete(
    tables: _Tables, scanned: _Source, start: str, state: object
) -> bool:
    trial = _TokenTrial(tables, start, state)

    def answer() -> bool:
        if _is_sentence(scanned, trial):
            return False
        typed = _TypedText(scanned.text, trial)
        return typed.at_end() is not None or any(typed.unfinished())

    return _without_gc(answer)


def _completions(
    tables: _Tables, scanned: _Source, start: str, state: object
) -> list[str]:
    trial = _TokenTrial(tables, start, state)

    def answer() -> list[str]:
        typed = _TypedText(scanned.text, trial)
        last = typed.at_end()
        if last is None or typed.ends_in_word:
            return sorted(set().union(*typed.unfinished()) - {""})
        names = typed.terminals(last, typed.index, -2)
        return sorted(names | {"$end"} if _is_sentence(scanned, trial) else names)

    return _without_gc(answer)


def _is_sentence(source: _Source, trial: _TokenTrial) -> bool:
    """Whether the tokens are a valid input. It shares the ATN's states with `trial`."""
    guide = _ConditionalSimulator(trial.tables, source, trial.start, trial.state)
    state = trial.opening
    guide.known = 1 << 60
    for index in range(source.count + 1):
        kind = source.kinds[index]
        if trial.tables.partial.has_tests:
            after = guide.advance(state, kind, index)
        else:
            after = state.advance(kind)
        if after is None:
            return False
        state = after
    return True


class _TypedText:
    """The text's tokens as they stand, and those that more text could make of its end.

    `state` is the ATN's after all the tokens, if it takes them. Each of `open` has
    a token's index, the state before it, and the kinds that it could still become; bit 0
    stands for text to skip.
    """

    def __init__(self, text: str, trial: _TokenTrial) -> None:
        self.text = text
        self.lexer, self.has_tests = trial.tables.lexer, trial.tables.partial.has_tests
        self.frontier = _Frontier(trial.tables, text)
        self.trial = trial
        self.index = 0
        self.placed = 0, (1, 1)  # an offset, and its line and column
        self.open: list[tuple[int, _State, int]] = []
        self.opened: set[_Pattern] = set()
        self.ends_in_word = False
        self.state = self.follow(trial.opening, self.lexer.begin(trial.start))

    def follow(self, state: _State, cursor: _Cursor) -> _State | None:
        lexer, text, kind = self.lexer, self.text, _BAD
        while True:
            acceptable = lexer.matcher.to_try(state, kind) if lexer.contextual else -1
            after, doubtful = None, None
            for token in _candidates(lexer, text, cursor, acceptable):
                if not self.frontier.is_clear(cursor, token):
                    self.note_open(state, cursor, acceptable, token)
                if token[1] == len(text):
                    return self.past_layout(state, cursor)
                after = self.take(state, token)
                if not self.has_tests or (
                    after and self.accepts_ignoring_actions(state, token)
                ):
                    break
                doubtful = doubtful or (after and token)
            else:
                token = doubtful or token
                after = doubtful and self.take(state, token)
            if after is None:
                return None
            state, kind, cursor = after, token[0], token[3]
            self.index += 1

    def take(self, state: _State, token: _Scanned) -> _State | None:
        kind, start, end, _ = token
        if not self.has_tests:
            return state.advance(kind)
        offset, place = self.placed
        self.placed = start, _place_after(self.text[offset:start], *place)
        self.trial.put(self.index, kind, self.text[start:end], start, self.placed[1])
        return self.trial.advance(state, kind, self.index)

    def accepts_ignoring_actions(self, state: _State, token: _Scanned) -> bool:
        return not self.lexer.contextual or self.trial.accepts_ignoring_actions(
            state, token[0], self.index
        )

    def past_layout(self, state: _State, cursor: _Cursor) -> _State:
        """Takes the indents and dedents that a token at the very end would come after."""
        padded = self.text + "\0"
        while True:
            token = self.lexer.read(padded, cursor, state.acceptable())
            is_layout = token[0] > _BAD and token[1] == token[2] == len(self.text)
            after = is_layout and state.advance(token[0]) and self.take(state, token)
            if not after:
                return state
            state, cursor = after, token[3]
            self.index += 1

    def note_open(
        self, state: _State, cursor: _Cursor, acceptable: int, token: _Scanned
    ) -> None:
        text, (_, start, end, _) = self.text, token
        wanted = state.acceptable() | 1 if end > start else 1
        is_last = end == len(text) and _is_word(text[start:end])
        for at in self.frontier.steps(cursor, acceptable, token):
            if at.offset == len(text) and not (token[0] == _BAD and self.lexer.more):
                break  # else a token has been begun
            for pattern in self.frontier.consulted(at, acceptable):
                kinds = self.lexer.yields(at, pattern.kind)
                # One way to go on is enough, and each try may read all the rest.
                is_new = kinds & wanted and pattern not in self.opened
                if (is_new or is_last) and self.frontier.is_open(pattern, at.offset):
                    self.ends_in_word |= is_last and at.offset == start and kinds != 1
                    self.opened.update([pattern] * bool(kinds & wanted))
                    self.open.append((self.index, state, kinds & wanted))
        if is_last and token[0] != _BAD:
            self.open.append((self.index, state, 1 << token[0]))

    def before(self, index: int, state: _State) -> _State | None:
        """The state before a token, were that the first one not to be known."""
        self.trial.known = index
        return self.trial.retrace(index) if self.trial.needed_more_tokens else state

    def at_end(self) -> _State | None:
        return self.state and self.before(self.index, self.state)

    def unfinished(self) -> list[set[str]]:
        """For each token that could go on, the terminals that it may become; "" to skip."""
        found = []
        for index in sorted({index for index, _, _ in self.open}):
            alike = [(state, kinds) for at, state, kinds in self.open if at == index]
            state, kinds = self.before(index, alike[0][0]), 0
            for _, some in alike:
                kinds |= some
            if state is not None:
                names = self.terminals(state, index, kinds & ~1)
                found.append(names | {""} if kinds & 1 else names)
        return found

    def terminals(self, state: _State, index: int, kinds: int) -> set[str]:
        self.trial.known = index
        closure = state.simulator.closure(
            state, kinds, lambda test, subject: self.trial.outcome(test, subject, index)
        )
        return closure.terminals(self.lexer.atn) - {"$end"}


def _is_word(text: str) -> bool:
    """Whether a token is like a name or a keyword, and not like a number or a mark."""
    return bool(re.match(r"\w", text[-1:]) and not re.match(r"[-+.]*\d", text))
