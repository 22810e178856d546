"""The grammar's automaton, with its conditions and predicates taken into account."""

from __future__ import annotations

from ..parsing.atn import _State
from ..trees.source import _Source
from ..trees.tree import Token
from .conditions import _NO_ACTION_YET, _TestEvaluator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..module import Parser


class _GuidedStep:
    """A step's `state`, or else a `question` and the turn `after` each answer."""

    def __init__(self, question: tuple[str, int] | None, state: _State | None) -> None:
        self.question = question
        self.state = state
        self.after: dict[int, _GuidedStep] = {}


_GUIDED_STEPS: dict[_State, _GuidedStep] = {}  # first by the kind of token


class _ActionBlindEvaluator(_TestEvaluator):
    """Answers as if no action lay between."""

    def answer(self, parser: object, topic: str, subject: int, position: int) -> int:
        self.first_action = _NO_ACTION_YET
        given = super().answer(parser, topic, subject, position)
        self.first_action = _NO_ACTION_YET
        return given


class _ConditionalSimulator(Parser):
    """Runs no rule. A test that looks past the first `known` tokens is left open."""

    def __init__(self, source: _Source, start: str, state: object) -> None:
        super().__init__(source, start, 10_000, 0, state)
        self.depth_limit = 50
        self.known = 0
        self.evaluator = _TestEvaluator()
        self.needed_more_tokens = False  # whether a test has looked that far

    def peek(self, ahead: int = 0) -> Token:
        if self.position + ahead >= self.known:
            self.furthest_seen = max(self.furthest_seen, self.known + 1)
        return super().peek(ahead)

    def answer(self, topic: str, subject: int, position: int) -> int:
        self.furthest_seen = -1
        self.matched.clear()
        try:
            given = self.evaluator.answer(self, topic, subject, position)
        finally:
            if self.stack:
                self.stack.borrow(0)
        if self.furthest_seen < self.known:
            return given
        self.needed_more_tokens = True
        return -1

    def outcome(self, operation: str, subject: int, position: int) -> bool | None:
        """Whether a test of the ATN is passed, or None if that is not known."""
        if operation == "k" or (operation == "q" and not subject):
            return None
        given = self.answer("q" if operation == "q" else "p", subject, position)
        return None if given < 0 else bool(given) != (operation == "n")

    def advance(self, state: _State, kind: int, position: int) -> _State | None:
        """The state after the token at a position, or None if it cannot come there."""
        root = _GUIDED_STEPS.get(state)
        turn = root.after.get(kind) if root else None
        if turn is not None and turn.question is None:
            return turn.state
        while turn is not None and turn.question is not None:
            outcome = self.outcome(turn.question[0], turn.question[1], position)
            turn = turn.after.get(-1 if outcome is None else outcome)
        after = turn.state if turn else self.learn(state, kind, position)
        if self.evaluator.answered_past_action():
            return self.advance(state, kind, position)
        return after

    def accepts_ignoring_actions(self, state: _State, kind: int, position: int) -> bool:
        """Whether a token can come if the actions still to run change nothing."""
        evaluator, self.evaluator = self.evaluator, _ActionBlindEvaluator()
        try:
            return self.advance(state, kind, position) is not None
        finally:
            self.evaluator = evaluator

    def learn(self, state: _State, kind: int, position: int) -> _State | None:
        asked: dict[tuple[str, int], bool | None] = {}

        def decide(operation: str, subject: int) -> bool | None:
            if operation != "k" and (operation, subject) not in asked:
                asked[operation, subject] = self.outcome(operation, subject, position)
            return asked.get((operation, subject))

        after = state.simulator.step(
            state.simulator.closure(state, 1 << kind, decide), kind
        )
        if len(_GUIDED_STEPS) > 20_000:
            _GUIDED_STEPS.clear()
        turn, key = _GUIDED_STEPS.setdefault(state, _GuidedStep(None, None)), kind
        for question, outcome in asked.items():
            turn = turn.after.setdefault(key, _GuidedStep(question, None))
            key = -1 if outcome is None else outcome
        turn.after.setdefault(key, _GuidedStep(None, after))
        return after
