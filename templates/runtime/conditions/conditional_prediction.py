"""Prediction in a grammar with conditions."""

from __future__ import annotations

from ..prediction.lookahead_dfa import _NESTED, _DFAState
from ..prediction.prediction import _Prediction
from .conditions import _NO_ACTION_YET, _SEEN_ACTION, _TestEvaluator

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..module import _ATN, _PREDICTOR


class _ConditionalPrediction(_Prediction):
    """What depends on the effects of actions is not remembered, nor worked out again."""

    def __init__(self, kinds: list[int], start: str, steps: int) -> None:
        super().__init__(kinds, start, steps)
        self.evaluator = _TestEvaluator()
        self.given: list[tuple[tuple[int, int, int], int]] = []  # places and verdicts
        self.retraced = 0  # how many of those; -1 once all are, and the present one

    def ask(self, topic: str, subject: int, position: int) -> int:
        return self.evaluator.answer(self.parser, topic, subject, position)

    def decide(self, parser: typing.Any, choice: int, min_precedence: int) -> int:
        if not _ATN.changeable:
            return super().decide(parser, choice, min_precedence)
        parser.matched.clear()
        verdict = super().decide(parser, choice, min_precedence)
        if self.retraced < 0:
            self.given, self.retraced = [], 0
        else:
            self.given.append(((choice, min_precedence, parser.position), verdict))
        return verdict

    def with_callers(self, goal: tuple[int, int, int]) -> int:
        verdict = super().with_callers(goal)
        self.retraced = -1
        return verdict

    def earlier(self, place: tuple[int, int, int]) -> int:
        given = self.given[self.retraced : self.retraced + 1]
        if given and given[0][0] == place:
            self.retraced += 1
            return given[0][1]
        return super().earlier(place)

    def test(self, operation: str, subject: int, position: int) -> bool:
        if operation == "q" and subject == _SEEN_ACTION:
            return True
        if operation in "pn" and ("p", subject) in _ATN.changeable:
            return super().test("q", 0, position) == (operation == "p")
        return super().test(operation, subject, position)

    def run(self, choice: int, min_precedence: int, position: int, level: int) -> int:
        """One alternative's action leaves the conditions of all open, so check the winner."""
        points, barred = _PREDICTOR.atn.points[choice][1], 0
        while True:
            state = self.dfa.opening(choice, min_precedence, level, barred)
            verdict = self.foresee(state, position, level, [])
            is_last = state.alive >> verdict == 1
            if not verdict or is_last or not self.evaluator.is_unsure:
                return verdict
            ends: list[int] = []
            alone = self.dfa.opening(points[verdict - 1], min_precedence, _NESTED)
            self.limit = self.reached
            try:
                self.foresee(alone, position, _NESTED, ends)
            finally:
                self.limit = _NO_ACTION_YET
                self.forget()
            if ends:
                return verdict
            barred |= 1 << verdict

    def foresee(
        self, state: _DFAState, position: int, level: int, ends: list[int]
    ) -> int:
        evaluator = self.evaluator = _TestEvaluator()
        while True:
            ends.clear()
            verdict = self.follow(state, position, level, ends)
            if evaluator.relied >= 0 or evaluator.first_action != _NO_ACTION_YET:
                self.forget()
            if not evaluator.answered_past_action():
                return verdict
