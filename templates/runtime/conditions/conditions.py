"""Conditions, tested ahead of the parser."""

from __future__ import annotations

from ..reporting.errors import ParseError

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing


_SEEN_ACTION: typing.Final = 1  # the ATN marks an action as this true condition
_NO_ACTION_YET: typing.Final = 1 << 60


class _TestEvaluator:
    """Evaluates conditions and predicates at positions that the parser has not reached.

    Reading ahead runs no action. So once it has passed an action that can affect a
    test, as a typedef affects "is this name a type?", that test is left open.
    """

    def __init__(self, sees_actions: bool = True) -> None:
        self.sees_actions = sees_actions  # if not, it takes them to change nothing
        self.first_action = _NO_ACTION_YET  # the position of the first that was passed
        self.last_answered = -1  # the last position of a test that an action can affect
        self.left_open = False  # whether a test was left open

    def answer(
        self, parser: typing.Any, topic: str, subject: int, position: int
    ) -> int:
        """1 if a condition ("q") or a predicate ("p") holds, 0 if not, -1 if it may."""
        import builtins

        if topic == "q" and subject == _SEEN_ACTION:
            if self.sees_actions and position < self.first_action:
                self.first_action = position
            return 1
        if (topic, subject) in parser.tables.atn.changeable:
            if position >= self.first_action:
                self.left_open = True
                return -1
            self.last_answered = max(self.last_answered, position)
        test, depth = parser.holds if topic == "q" else parser.matches, parser.depth
        try:
            return int(test(subject, position))
        except builtins.Exception as fault:
            if topic == "p" and isinstance(fault, ParseError):
                raise
            # The parser may never test this. If it does, it raises the error itself.
            parser.depth = depth
            return -1

    def answered_past_action(self) -> bool:
        """Whether a test was answered that an action found since may have affected."""
        last_answered, self.last_answered = self.last_answered, -1
        return last_answered >= self.first_action
