"""Runs the ATN over tokens as they arrive, before there are enough for the parser."""

from __future__ import annotations

from ..conditions.conditions import _TestEvaluator
from ..conditions.simulation import _ConditionalSimulator
from ..parsing.atn import _State
from ..trees.source import _BAD, _END, _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..scanning.lexer import _Cursor, _Lexer, _Scanned
    from ..tables import _Tables


class _TokenTrial(_ConditionalSimulator):
    """Tests predicates and conditions on a list of tokens that grows at its end.

    A test that needs a token which has not come yet is left undecided.
    """

    def __init__(self, tables: _Tables, start: str, state: object) -> None:
        super().__init__(tables, _Source("", None, [], [], []), start, state)
        self.opening = tables.atn.initial_state(start)
        self.is_thorough = False
        self.kinds = self.kinds[:]  # predicates may see an end where conditions do not

    def put(
        self, index: int, kind: int, text: str, start: int, place: tuple[int, int]
    ) -> None:
        """Stores a token at an index, and forgets all those after it."""
        source, count = self.source, self.source.count
        source.kinds[index:count], source.texts[index:count] = [kind], [text]
        self.kinds[index:count] = [kind]
        source.starts[index:count], source.places[index] = [start], place
        source.count = self.known = index + 1

    def answer(self, topic: str, subject: int, position: int) -> int:
        """After `retrace`, also decides a test on which all possible next tokens agree."""
        given = super().answer(topic, subject, position)
        if given >= 0 or not self.is_thorough or self.furthest_seen != self.known:
            return given
        known, kept, answers = self.known, self.kinds[self.known], set()
        self.known += 1
        for kind in range(len(self.tables.names)):
            self.kinds[known] = kind
            answers.add(super().answer(topic, subject, position))
        self.known, self.kinds[known] = known, kept
        return answers.pop() if len(answers) == 1 else -1

    def can_end(self, state: _State, index: int) -> bool:
        """Whether the input could end before an index. Conditions still see that token."""
        evaluator, self.evaluator = self.evaluator, _TestEvaluator()
        self.evaluator.first_action = evaluator.first_action
        kind, self.kinds[index] = self.kinds[index], _END
        after = self.advance(state, _END, index)
        self.kinds[index], self.evaluator = kind, evaluator
        return after is not None

    def must_end(self, state: _State, index: int) -> bool:
        """Whether the input ends here, whatever comes next."""
        if state.acceptable() != 1 << _END:
            return False
        needed_more_tokens, self.needed_more_tokens = self.needed_more_tokens, False
        ends = self.can_end(state, index) and not self.needed_more_tokens
        self.needed_more_tokens = needed_more_tokens
        return ends

    def retrace(self, stop: int) -> _State | None:
        """The ATN's state before a token, found anew with all the tokens that have come."""
        self.evaluator, self.is_thorough = _TestEvaluator(), True
        state: _State | None = self.opening
        for index in range(stop):
            state = state and self.advance(state, self.kinds[index], index)
        return state

    def is_sentence(self, stop: int) -> bool:
        """Whether the tokens before an index are a whole valid input."""
        kinds, known = self.kinds, self.known
        self.kinds, self.known = [*kinds[:stop], _END], 1 << 60
        state = self.retrace(stop)
        found = state is not None and self.advance(state, _END, stop) is not None
        self.kinds, self.known = kinds, known
        return found


def _candidates(
    lexer: _Lexer, text: str, cursor: _Cursor, acceptable: int
) -> abc.Iterable[_Scanned]:
    """The token at a cursor, then those that would win there if a condition bars it."""
    token = lexer.read(text, cursor, acceptable)
    if not lexer.contextual:
        return [token]
    return _runners_up(lexer, token, text, cursor, acceptable)


def _runners_up(
    lexer: _Lexer, token: _Scanned, text: str, cursor: _Cursor, acceptable: int
) -> abc.Iterator[_Scanned]:
    yield token
    while token[0] > _BAD and acceptable >> token[0] & 1:
        acceptable &= ~(1 << token[0])
        token = lexer.read(text, cursor, acceptable)
        if token[0] > _BAD and acceptable >> token[0] & 1:
            yield token
