"""Syntactic predicates. They run on the ATN, so they build nothing."""

from __future__ import annotations

from .atn import _Simulator, _State
from .parser_base import _BaseMixin

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..module import _ATN

# The simulator for predicates. It decides tests, so it cannot share the ATN's cache.
_PREDICATE_ATN: list[_Simulator] = []


class _PredicateMixin(_BaseMixin):
    def ahead(self, entry: int) -> bool:
        """Whether the input from here on starts with a match of the predicate."""
        return self.matches(entry, self.position)

    def ahead_uncached(self, entry: int) -> bool:
        """The same, for a predicate whose outcome an action may have changed."""
        self.matched.clear()
        return self.matches(entry, self.position)

    def matches(self, entry: int, first: int) -> bool:
        """Whether a predicate matches at a position. The result is memoised."""
        known = self.matched.get((entry, first))
        if known is not None:
            return known
        self.depth += 1
        if self.depth > self.depth_limit:
            return self.with_more_stack(lambda: self.matches(entry, first))
        kinds, position = self.kinds, first
        if not _PREDICATE_ATN or len(_PREDICATE_ATN[0].states) > 20_000:
            _PREDICATE_ATN[:] = [_Simulator(_ATN.simulator().atn)]
        state: _State | None = _PREDICATE_ATN[0].state_at(entry)
        while state is not None and state.configs:
            state = state.after.get(kinds[position]) or self.step(state, position)
            position += 1
        self.depth -= 1
        self.furthest_seen = max(self.furthest_seen, position - 1)
        self.matched[entry, first] = state is not None
        return state is not None

    def step(self, state: _State, position: int) -> _State | None:
        """The next state: an empty one on a match, and None on a mismatch."""
        simulator, kind = state.simulator, self.kinds[position]
        if not (state.kinds >> kind) & 1:
            return None
        nested: list[int] = []

        def decide(operation: str, entry: int) -> bool | None:
            if operation == "k" or (operation, entry) == ("q", 0):
                return None
            nested.append(entry)
            if operation == "q":
                parser: typing.Any = self
                return bool(parser.holds(entry, position))
            return self.matches(entry, position) == (operation == "p")

        closure = simulator.closure(state, 1 << kind, decide)
        after = simulator.step(closure, 0 if closure.ends else kind)
        if not nested:
            if after is None:
                state.kinds &= ~(1 << kind)
            else:
                state.after[kind] = after
        return after
