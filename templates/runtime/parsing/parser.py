"""What the rule methods share. In a single file, they stand in this class itself."""

from __future__ import annotations

import gc
import itertools

from ..conditions.conditions import _SEEN_ACTION  # Only with conditions
from ..reporting.errors import ParseError
from ..reporting.messages import _syntax_error
from ..trees.source import _END, _Source
from ..trees.tree import Node, Token
from .collector import _CAN_PAUSE, _MANY_TOKENS, _without_gc
from .predicates import _predicate_matches  # Only with predicates
from .stack import _COMPILED, _MOST_FRAMES, _NATIVE_FRAMES, _free_frames, _Stack

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..prediction.prediction import _Prediction
    from ..tables import _Tables
    from ..trees.tree import _Child

    _Result = typing.TypeVar("_Result")


def _blanks(cls: type[_Result]) -> abc.Iterator[_Result]:
    """Uninitialised instances. Filling one in is quicker than calling the class."""
    return itertools.starmap(object.__new__, itertools.repeat((cls,)))


_BLANK_TOKENS = _blanks(Token)
_BLANK_NODES = _blanks(Node)


class Parser:
    """A position in a list of tokens."""

    state: typing.Any  # the caller's, for the grammar's own code

    def __init__(
        self,
        tables: _Tables,
        source: _Source,
        start: str,
        max_depth: int,
        max_steps: int,
        state: typing.Any = None,
    ) -> None:
        self.tables = tables
        self.state = state
        self.source = source
        # Only with pickling:
        source.module = tables.module
        self.kinds = source.kinds
        self.texts = source.texts
        self.start = start
        self.position = 0
        # Only with predicates or prediction or simulation:
        self.furthest_seen = 0  # the furthest token that reading ahead has seen
        # Only with predicates or conditions or prediction:
        self.matched: dict[tuple[int, int], bool] = {}  # by predicate and position
        self.max_depth = max_depth
        # Only with prediction:
        self.max_steps = max_steps
        # Only with prediction:
        self.prediction: _Prediction | None = None  # made when first needed
        self.depth = 0
        self.depth_limit = 0  # past this depth a method calls `with_more_stack`
        self.stack: _Stack | None = None

    def take(self, kind: str = "") -> Token:
        """Step over the current token and return it, as a `kind` if one is given."""
        position = self.position
        self.position = position + 1
        kind = kind or self.tables.names[self.kinds[position]]
        if not _COMPILED:
            for token in _BLANK_TOKENS:
                token.kind = kind
                token.text = self.texts[position]
                token._source = self.source
                token._index = position
                return token
        return Token(kind, self.texts[position], self.source, position)

    def node(self, kind: str, children: list[_Child], first: int) -> Node:
        """A node for the tokens from `first` up to the current one."""
        if not _COMPILED:
            for node in _BLANK_NODES:
                node.kind = kind
                node.children = children
                node._source = self.source
                node._first = first
                node._stop = self.position
                return node
        return Node(kind, children, self.source, first, self.position)

    def peek(self, ahead: int = 0) -> Token:
        """The next token, one further ahead, or with -1 the last one that was read."""
        index = max(0, min(self.position + ahead, self.source.count))
        kind = self.tables.names[self.source.kinds[index]]
        return Token(kind, self.texts[index], self.source, index)

    def error(self) -> ParseError:
        """The syntax error at the current token, or in the lookahead from it."""
        last = self.position + self.tables.lookahead - 1
        # Only with predicates or prediction or simulation:
        last = max(last, self.furthest_seen)
        return _syntax_error(self.tables, self.source, self.start, self.position, last)

    def with_more_stack(
        self, rule: abc.Callable[..., _Result], min_precedence: int = 0
    ) -> _Result:
        """Call a method again with more stack, or raise ParseError past `max_depth`."""
        limit = self.depth_limit
        stack = self.stack = self.stack or _Stack(self.tables.frames)
        if _COMPILED or self.depth > self.max_depth or stack.needed > _MOST_FRAMES:
            message = f"nested too deeply: more than {limit} levels"
            raise ParseError(message, self.peek())
        self.depth -= 1
        self.depth_limit = min(self.max_depth, limit + stack.levels)
        result = stack.call(rule, min_precedence)
        self.depth_limit = limit
        return result

    def run_to_end(self, rule: abc.Callable[[], _Result]) -> _Result:
        """Call the method of a start rule, and check that no token is left."""
        if self.source.count > _MANY_TOKENS and _CAN_PAUSE and gc.isenabled():
            # A growing tree holds no garbage, but the collector would keep searching it.
            value: _Result = _without_gc(self.run_to_end, rule)
            return value
        frames = self.tables.frames
        limit = (_NATIVE_FRAMES if _COMPILED else _free_frames()) // frames - 1
        most = self.max_depth  # `min` and `max` are slow, so they are seldom called
        self.depth_limit = limit if 0 < limit < most else max(0, min(most, limit))
        try:
            if not (self.depth_limit or _COMPILED):
                self.stack = _Stack(frames)
            result = self.stack.call(rule, 0) if self.stack else rule()
            if self.kinds[self.position] != _END:
                raise self.error()
            return result
        except ParseError as error:
            if not error.line:  # an action has raised it without a place
                error._place_at(self.peek(-1))
            # The frames of a deep parse say nothing that the message does not.
            error.__traceback__ = None
            raise
        finally:
            if self.stack:
                self.stack.borrow(0)

    # Only with predicates:
    def ahead(self, entry: int) -> bool:
        """Whether the input from here on starts with a match of the predicate."""
        return self.matches(entry, self.position)

    # Only with predicates:
    def ahead_uncached(self, entry: int) -> bool:
        """The same, for a predicate whose outcome an action may have changed."""
        self.matched.clear()
        return self.matches(entry, self.position)

    # Only with predicates:
    def matches(self, entry: int, first: int) -> bool:
        """Whether a predicate matches at a position. The result is memoised."""
        known = self.matched.get((entry, first))
        if known is not None:
            return known
        self.depth += 1
        if self.depth > self.depth_limit:
            return self.with_more_stack(lambda: self.matches(entry, first))
        known = self.matched[entry, first] = _predicate_matches(self, entry, first)
        self.depth -= 1
        return known

    # Only with conditions:
    def holds(self, number: int, position: int) -> bool:
        """Whether a condition of the ATN would hold at a position."""
        here, self.position = self.position, position
        try:
            return number == _SEEN_ACTION or bool(self.tables.conditions[number](self))
        finally:
            self.position = here

    # Only with prediction:
    def predict(self, choice: int, min_precedence: int = 0) -> int:
        """Which alternative to take, counted from 1. This builds nothing."""
        predictor, position = self.tables.predictor, self.position
        winner = predictor.cached_winner(choice, min_precedence, self.kinds, position)
        return winner or self.prediction_state().decide(self, choice, min_precedence)

    # Only with prediction:
    def record_test(self, condition: object) -> bool:
        """A test's result, which is kept for when a prediction replays the parse."""
        holds = bool(condition)
        self.prediction_state().conditions.append(holds)
        return holds

    # Only with prediction:
    def prediction_state(self) -> _Prediction:
        if self.prediction is None:
            self.prediction = self.tables.predictor.begin(self)
        return self.prediction

    # Only with guided:
    def rescan(self) -> None:
        """After an action: the tokens ahead may depend on what it has done."""
        if self.source.rescan(self.position, self.state):
            self.matched.clear()
            # Only with prediction:
            if self.prediction:
                self.prediction.forget()
