"""Simulating the ATN with its conditions and predicates, where no rule method runs."""

from __future__ import annotations

from ..parsing.atn import _State
from ..parsing.parser import Parser
from ..trees.source import _Source
from ..trees.tree import Token
from .conditions import _TestEvaluator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tables import _Tables


class _TestTree:
    """A decision tree: the next `state`, or a test and the tree `after` each result."""

    def __init__(self, question: tuple[str, int] | None, state: _State | None) -> None:
        self.question = question
        self.state = state
        self.after: dict[int, _TestTree] = {}


_TEST_TREES: dict[_State, _TestTree] = {}  # each root is keyed by token kind


class _ConditionalSimulator(Parser):
    """Steps the ATN over tokens, and evaluates the tests on the way.

    It is a Parser only so that conditions can call `self.peek`, and runs no rule. A
    test that looks past the first `known` tokens is left open.
    """

    def __init__(
        self, tables: _Tables, source: _Source, start: str, state: object
    ) -> None:
        super().__init__(tables, source, start, 10_000, 0, state)
        self.depth_limit = 50
        self.known = 0
        self.evaluator = _TestEvaluator()
        self.needed_more_tokens = False  # whether a test has looked that far

    def peek(self, ahead: int = 0) -> Token:
        if self.position + ahead >= self.known:
            self.furthest_seen = max(self.furthest_seen, self.known + 1)
        return super().peek(ahead)

    def answer(self, topic: str, subject: int, position: int) -> int:
        """1 if a condition or predicate holds, 0 if not, -1 if that is not known."""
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
        root = _TEST_TREES.get(state)
        node = root.after.get(kind) if root else None
        if node is not None and node.question is None:
            return node.state
        while node is not None and node.question is not None:
            outcome = self.outcome(node.question[0], node.question[1], position)
            node = node.after.get(-1 if outcome is None else outcome)
        after = node.state if node else self.add_transition(state, kind, position)
        if self.evaluator.answered_past_action():
            return self.advance(state, kind, position)
        return after

    def accepts_ignoring_actions(self, state: _State, kind: int, position: int) -> bool:
        """Whether a token can come if the actions still to run change nothing."""
        evaluator, self.evaluator = self.evaluator, _TestEvaluator(sees_actions=False)
        try:
            return self.advance(state, kind, position) is not None
        finally:
            self.evaluator = evaluator

    def add_transition(self, state: _State, kind: int, position: int) -> _State | None:
        asked: dict[tuple[str, int], bool | None] = {}

        def decide(operation: str, subject: int) -> bool | None:
            if operation != "k" and (operation, subject) not in asked:
                asked[operation, subject] = self.outcome(operation, subject, position)
            return asked.get((operation, subject))

        closure = state.simulator.closure(state, 1 << kind, decide)
        after = state.simulator.step(closure, kind)
        if len(_TEST_TREES) > 20_000:
            _TEST_TREES.clear()
        node, key = _TEST_TREES.setdefault(state, _TestTree(None, None)), kind
        for question, outcome in asked.items():
            node = node.after.setdefault(key, _TestTree(question, None))
            key = -1 if outcome is None else outcome
        node.after.setdefault(key, _TestTree(None, after))
        return after
