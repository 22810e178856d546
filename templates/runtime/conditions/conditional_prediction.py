"""Prediction in a grammar with conditions."""

from __future__ import annotations

from ..prediction.lookahead_dfa import _NESTED, _DFAState
from ..prediction.prediction import _Prediction
from .conditions import _NO_ACTION_YET, _SEEN_ACTION, _TestEvaluator

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..parsing.parser import Parser


class _ConditionalPrediction(_Prediction):
    """Prediction that tests the conditions which it comes to.

    An action can change a condition's result. So what depends on one is not cached,
    and the replay is given the winners as they were, rather than predict them again.
    """

    def __init__(self, parser: Parser) -> None:
        super().__init__(parser)
        self.changeable = parser.tables.atn.changeable
        self.evaluator = _TestEvaluator()
        self.past: list[tuple[tuple[int, int, int], int]] = []  # choices and winners
        self.used = 0  # how many of those the replay has used; -1 once it has caught up

    def ask(self, topic: str, subject: int, position: int) -> int:
        return self.evaluator.answer(self.parser, topic, subject, position)

    def decide(self, parser: typing.Any, choice: int, min_precedence: int) -> int:
        if not self.changeable:
            return super().decide(parser, choice, min_precedence)
        parser.matched.clear()
        winner = super().decide(parser, choice, min_precedence)
        if self.used < 0:
            self.past, self.used = [], 0
        else:
            self.past.append(((choice, min_precedence, parser.position), winner))
        return winner

    def in_full_context(self, goal: tuple[int, int, int]) -> int:
        winner = super().in_full_context(goal)
        self.used = -1
        return winner

    def past_winner(self, place: tuple[int, int, int]) -> int:
        past = self.past[self.used : self.used + 1]
        if past and past[0][0] == place:
            self.used += 1
            return past[0][1]
        return super().past_winner(place)

    def test(self, operation: str, subject: int, position: int) -> bool:
        if operation == "q" and subject == _SEEN_ACTION:
            return True
        if operation in "pn" and ("p", subject) in self.changeable:
            return super().test("q", 0, position) == (operation == "p")
        return super().test(operation, subject, position)

    def run(self, choice: int, min_precedence: int, position: int, level: int) -> int:
        """The first winner that can also get that far when it is followed alone.

        An action in one alternative leaves the later conditions of all of them open.
        """
        points, barred = self.predictor.atn.points[choice][1], 0
        while True:
            state = self.dfa.start_state(choice, min_precedence, level, barred)
            winner = self.follow_with_conditions(state, position, level, [])
            is_last = state.viable >> winner == 1
            if not winner or is_last or not self.evaluator.left_open:
                return winner
            ends: list[int] = []
            alone = self.dfa.start_state(points[winner - 1], min_precedence, _NESTED)
            self.limit = self.reached
            try:
                self.follow_with_conditions(alone, position, _NESTED, ends)
            finally:
                self.limit = _NO_ACTION_YET
                self.forget()
            if ends:
                return winner
            barred |= 1 << winner

    def follow_with_conditions(
        self, state: _DFAState, position: int, level: int, ends: list[int]
    ) -> int:
        """`follow`, repeated until no condition was answered past an action."""
        evaluator = self.evaluator = _TestEvaluator()
        while True:
            ends.clear()
            winner = self.follow(state, position, level, ends)
            if evaluator.last_answered >= 0 or evaluator.first_action != _NO_ACTION_YET:
                self.forget()
            if not evaluator.answered_past_action():
                return winner
