"""Conditions, tested ahead of the parser."""

from __future__ import annotations

from ..parsing.parser_base import _BaseMixin
from ..reporting.errors import ParseError

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..module import _ATN, _ATN_CONDITIONS

_SEEN_ACTION: typing.Final = 1  # in the ATN, as a condition that always holds
_NO_ACTION_YET: typing.Final = 1 << 60


class _ConditionMixin(_BaseMixin):
    def holds(self, number: int, position: int) -> bool:
        """Whether a condition of the ATN would hold at a position."""
        here, self.position = self.position, position
        try:
            return number == _SEEN_ACTION or bool(_ATN_CONDITIONS[number](self))
        finally:
            self.position = here


class _TestEvaluator:
    """Answers the ATN's tests as the parser will, where that can be known.

    Reading ahead runs no action. Past the position where it has `first_action`, by passing one
    that a condition may see, such a condition is left open. `relied` is the furthest
    position at which one was answered.
    """

    def __init__(self) -> None:
        self.first_action = _NO_ACTION_YET
        self.relied = -1
        self.is_unsure = False  # whether a test was left open

    def answer(
        self, parser: typing.Any, topic: str, subject: int, position: int
    ) -> int:
        """1 if a condition ("q") or a predicate ("p") holds, 0 if not, -1 if it may."""
        import builtins

        if topic == "q" and subject == _SEEN_ACTION:
            self.first_action = min(self.first_action, position)
            return 1
        if (topic, subject) in _ATN.changeable:
            if position >= self.first_action:
                self.is_unsure = True
                return -1
            self.relied = max(self.relied, position)
        test, depth = parser.holds if topic == "q" else parser.matches, parser.depth
        try:
            return int(test(subject, position))
        except builtins.Exception as fault:
            if topic == "p" and isinstance(fault, ParseError):
                raise
            # The parser may never come this way. If it does, it raises this itself.
            parser.depth = depth
            return -1

    def answered_past_action(self) -> bool:
        """Whether an answer was given past an action that only turned up later."""
        relied, self.relied = self.relied, -1
        return relied >= self.first_action
